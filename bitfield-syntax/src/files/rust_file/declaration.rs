//! Finds the items under our attributes, and makes drafts of what the macro's parser reads.

use super::Reader;
use super::attribute::Attribute;
use super::constant::{Site, overflow};
use super::integer::{IntType, Integer};
use super::library::{Known, attribute_macro};
use super::names::{Query, Target};
use super::outline::{Candidate, Item, Namespace};
use super::tokens::{self, span, span_of};
use crate::files::draft::{Body, Draft, Drafts, Field, Group, Spanned, Variant, Word};
use crate::files::report::{Problem, Report, brief};
use crate::rust::{self, Macro, name_of};
use evm_bitfield_core::{CPacking, Position, U256};
use proc_macro2::{Ident, TokenTree};
use std::collections::{HashMap, HashSet};

/// Which of an item's attributes declares it, and as what; or why that cannot be known.
type Marker = Result<(usize, Macro), Problem>;

impl Reader {
    pub(super) fn drafts(&mut self) -> Drafts {
        let mut report = std::mem::take(&mut self.outline.report);
        let spellings = self.attribute_spellings();
        self.report_strays(&spellings, &mut report);
        let mut markers = Vec::new();
        for (index, candidate) in self.outline.candidates.iter().enumerate() {
            if let Some(marker) = self.marker(candidate, &spellings) {
                self.draft_indices.insert(index, markers.len());
                markers.push((candidate, marker));
            } else {
                report.check(check_undeclared(candidate));
            }
        }
        let mut namesakes: HashMap<String, usize> = HashMap::new();
        let draft = |(candidate, marker): (&Candidate, Marker)| {
            let path = self.outline.qualify(candidate.scope, &candidate.name);
            let count = *namesakes.entry(path.clone()).and_modify(|it| *it += 1).or_insert(1);
            let qualified = Some(if count == 1 { path } else { format!("{path}#{count}") });
            let mut draft = Draft {
                name: Spanned::new(&candidate.name, candidate.span),
                qualified,
                ..Draft::default()
            };
            let read = marker.and_then(|marker| self.read(candidate, marker, &mut draft));
            draft.report.check(read);
            draft
        };
        Drafts { list: markers.into_iter().map(draft).collect(), report }
    }

    /// The names that our attributes may have: their own, and what `use … as` makes of those.
    fn attribute_spellings(&self) -> HashSet<String> {
        let mut renames: HashMap<&str, Vec<&str>> = HashMap::new();
        for (name, bindings) in self.outline.scopes.iter().flat_map(|scope| &scope.names) {
            for binding in bindings {
                if let Item::Import(index) = binding.item {
                    renames.entry(&self.outline.imports[index].name).or_default().push(name);
                }
            }
        }
        let (mut spellings, mut stack) = (HashSet::new(), vec!["bitfield", "packed_struct"]);
        while let Some(name) = stack.pop() {
            spellings.insert(name.to_owned());
            stack.extend(renames.remove(name).unwrap_or_default());
        }
        spellings
    }

    fn report_strays(&self, spellings: &HashSet<String>, report: &mut Report) {
        for stray in self.outline.strays.iter().filter(|stray| spellings.contains(&stray.name)) {
            let (fault, help) = match &stray.within {
                Some(name) => (
                    format!("is inside the macro `{name}!`, which only rustc can expand"),
                    "move the declaration out of the macro, or pick another by name",
                ),
                None => (
                    "is not at the start of a struct or an enum".into(),
                    "move it, or end the item before it",
                ),
            };
            report.add(
                Problem::new(stray.span, format!("this `#[{}]` {fault}", brief(&stray.name)))
                    .help(help),
            );
        }
    }

    /// `None` for an item that is not a declaration.
    fn marker(&self, candidate: &Candidate, spellings: &HashSet<String>) -> Option<Marker> {
        let may_be_ours = |attribute: &Attribute| spellings.contains(&attribute.name());
        let (index, attribute) = Attribute::leading(&candidate.tokens)
            .enumerate()
            .find(|(_, it)| may_be_ours(it) || it.conditional().iter().any(may_be_ours))?;
        // A macro below ours sees only what ours emits.
        let mut others = Attribute::leading(&candidate.tokens).enumerate();
        if let Some((_, other)) =
            others.find(|(at, it)| it.is_cfg() || *at < index && it.may_change_item())
        {
            let (name, attribute) = (brief(&candidate.name), brief(&other.name()));
            let problem = Problem::new(
                other.span(),
                format!("`{name}` depends on `#[{attribute}]`, which only rustc can evaluate"),
            );
            return Some(Err(
                problem.help("remove the attribute, or put it on a module around the declaration")
            ));
        }
        Some(self.attribute_macro(candidate.scope, &attribute).map(|found| (index, found)))
    }

    fn attribute_macro(&self, scope: usize, attribute: &Attribute) -> Result<Macro, Problem> {
        let path: Vec<&Ident> = attribute.path.iter().collect();
        let by_name = attribute_macro(&attribute.name());
        let refuse = |what: &str| {
            let message = format!(
                "`#[{}]` is {what}, not known to be evm-bitfield's",
                brief(&attribute.name())
            );
            Problem::new(attribute.span(), message)
                .help("import it from `evm_bitfield`, or give it `crate = path`")
        };
        let target = if path.len() == 1 && !attribute.absolute {
            let query = Query {
                name: &attribute.name(),
                span: attribute.span(),
                namespace: Namespace::Macro,
            };
            self.first_segment(scope, query, false)?
        } else {
            Some(self.resolve(scope, attribute.absolute, &path, Namespace::Macro)?)
        };
        match target {
            Some(Target::Known(Known::Attribute(found))) => Ok(found),
            Some(Target::Foreign(path)) => by_name
                .filter(|_| attribute.crate_path().is_some())
                .ok_or_else(|| refuse(&format!("`{path}`"))),
            // With no import in sight, it comes from `#[macro_use]` or from a glob.
            _ => by_name.ok_or_else(|| refuse("defined elsewhere")),
        }
    }

    fn read(
        &self,
        candidate: &Candidate,
        (index, found): (usize, Macro),
        draft: &mut Draft,
    ) -> Result<(), Problem> {
        let query =
            Query { name: &candidate.name, span: candidate.span, namespace: Namespace::Type };
        draft.report.check(self.defined(candidate.scope, query));
        let arguments =
            Attribute::at(&candidate.tokens, index * 2).map(|it| it.arguments).unwrap_or_default();
        let item: Vec<TokenTree> =
            [&candidate.tokens[..index * 2], &candidate.tokens[index * 2 + 2..]].concat();
        let parsed = rust::parse(found, tokens::checked(&arguments)?, tokens::checked(&item)?);
        if parsed.declaration.is_none() {
            // The macro is given only what rustc could parse, so its parser does not say what is wrong.
            tokens::parse::<syn::DeriveInput>(&item)?;
        }
        parsed.errors.iter().for_each(|error| draft.report.add(problem(error, candidate)));
        let Some(declaration) = parsed.declaration else { return Ok(()) };

        let (site, report) =
            (Site { scope: candidate.scope, span: candidate.span }, &mut draft.report);
        let (body, fields) = match &declaration.body {
            rust::Body::Struct(word) => {
                (Body::Layout(Box::new(self.word(site, word, report))), &word.fields[..])
            }
            rust::Body::Packed(members) => (Body::Packed, &members[..]),
            rust::Body::Enum(enumeration) => {
                (self.enumeration(site, enumeration, report)?, &[][..])
            }
        };
        draft.fields =
            fields.iter().map(|field| self.field(candidate.scope, field, report)).collect();
        (draft.body, draft.docs) = (Some(body), declaration.docs);
        Ok(())
    }

    fn word(&self, site: Site, word: &rust::Struct, report: &mut Report) -> Word {
        let packing = word.packing.as_ref().map(|options| {
            let pack = options.pack.as_ref().and_then(|pack| report.check(self.number(site, pack)));
            let packing = pack.into_iter().fold(CPacking::new(options.abi), CPacking::pack);
            if options.packed { packing.packed() } else { packing }
        });
        let group = |group: &rust::Group| Group {
            name: name(&group.ident),
            fields: group.fields.iter().map(name).collect(),
        };
        let groups = word.groups.iter().map(group).collect();
        Word { base: Spanned::new(word.base, span(word.base_span)), abi: word.abi, packing, groups }
    }

    fn field(&self, scope: usize, field: &rust::Field, report: &mut Report) -> Field {
        let name = name(&field.ident);
        let site = Site { scope, span: name.span };
        let mut number = |expr| report.check(self.number(site, expr));
        let position = match &field.position {
            rust::Position::Auto => Some(Position::Auto),
            rust::Position::Width(width) => number(width).map(Position::Width),
            rust::Position::At { offset, width } => number(offset)
                .zip(number(width))
                .map(|(offset, width)| Position::At { offset, width }),
            rust::Position::Range { start, end, inclusive } => {
                let end = number(end).map(|end| end.saturating_add((*inclusive).into()));
                number(start).zip(end).map(|(start, end)| Position::Range { start, end })
            }
        };
        let align = field.align.as_ref().map(number);
        let is_sound =
            position.is_some() && align != Some(None) && !field.misplaced && !field.misnamed;
        let span = span(field.position_span).to(span_of(&field.ty));
        Field {
            ty: report.check(self.field_type(site, &field.ty)).filter(|_| is_sound),
            position: position.unwrap_or(Position::Auto),
            private: field.is_private(),
            whole_bytes: field.whole_bytes,
            packed: field.packed,
            align: align.flatten(),
            ..Field::new(name, field.docs.clone(), span)
        }
    }

    fn enumeration(
        &self,
        site: Site,
        enumeration: &rust::Enum,
        report: &mut Report,
    ) -> Result<Body, Problem> {
        let type_name = enumeration.discriminant_type();
        let ty = IntType::named(&type_name).ok_or_else(|| {
            Problem::new(site.span, format!("`{}` is not an integer type", brief(&type_name)))
        })?;
        let mut variants = Vec::new();
        // `None` after a discriminant that is unknown.
        let mut next = Some(U256::ZERO);
        for variant in &enumeration.variants {
            let name = name(&variant.ident);
            let value = match (&variant.discriminant, next) {
                (Some(expr), _) => self.evaluate(site, expr, ty),
                (None, Some(value)) => {
                    ty.exact(value).ok_or_else(|| overflow(name.span, Integer { ty, value }, ty))
                }
                (None, None) => continue,
            };
            let value = report.check(value);
            next = value.map(|it| it.value.wrapping_add(U256::ONE));
            let span = variant.discriminant.as_ref().map_or(name.span, span_of);
            let value = value.map(|it| Spanned::new(it.to_i128().unwrap_or(i128::MAX), span));
            variants.extend(value.map(|value| Variant { name, docs: variant.docs.clone(), value }));
        }
        let width = Spanned::new(enumeration.width, span(enumeration.width_span));
        Ok(Body::Enum { width, variants, non_exhaustive: enumeration.non_exhaustive })
    }
}

fn name(ident: &Ident) -> Spanned<String> {
    Spanned::new(name_of(ident), span(ident.span()))
}

fn problem(error: &rust::Error, candidate: &Candidate) -> Problem {
    let at = Some(span(error.start).to(span(error.end))).filter(|at| at.start < at.end);
    let (message, help) = error
        .message
        .split_once("; ")
        .map_or((&*error.message, None), |(message, help)| (message, Some(help.into())));
    let related = error.related.map(|other| (span(other), "clashes with this".into()));
    Problem { help, related, ..Problem::new(at.unwrap_or(candidate.span), message) }
}

/// Refuses a struct whose fields have bits, but whose `#[bitfield]` is missing or misspelt.
fn check_undeclared(candidate: &Candidate) -> Result<(), Problem> {
    let Some(TokenTree::Group(body)) = candidate.tokens.last() else { return Ok(()) };
    let fields: Vec<TokenTree> = body.stream().into_iter().collect();
    // Another crate's derive may have a helper called `bits`.
    let derives = Attribute::leading(&candidate.tokens).any(|it| it.name() == "derive");
    let mut attributes = (0..fields.len()).filter_map(|at| Attribute::at(&fields, at));
    let Some(placing) = attributes.find(|it| it.name() == "at" || it.name() == "bits" && !derives)
    else {
        return Ok(());
    };
    let message =
        format!("`#[{}]` applies only to a field of a `#[bitfield]` struct", placing.name());
    Err(Problem::new(placing.span(), message)
        .help(format!("put `#[bitfield]` on `{}`", brief(&candidate.name))))
}
