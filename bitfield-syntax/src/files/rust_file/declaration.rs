//! Makes a draft of what the macro's parser reads, with its types and numbers resolved.

use super::Reader;
use super::attribute::Attribute;
use super::constant::{Site, overflow};
use super::integer::{IntType, Integer};

use super::names::Query;
use super::outline::{Candidate, Namespace};
use super::tokens::{self, group, span, span_of, word};
use crate::files::attributes::evaluate;
use crate::files::draft::{Body, Draft, Field, Group, Spanned, Variant, Word};
use crate::files::report::{Problem, Report, Span, brief};
use crate::rust::{self, Macro, name_of};
use evm_bitfield_core::__private::Attributes;
use evm_bitfield_core::{CPacking, Order, U256};
use proc_macro2::{Delimiter, Ident, TokenTree};
use std::collections::{BTreeSet, HashMap};

impl Reader {
    /// Fills in `draft` from an item whose attribute number `index` is ours.
    pub(super) fn read(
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
        let hints = self.group_hints(&arguments, parsed.declaration.as_ref());
        for problem in parsed.errors.iter().map(|error| problem(error, candidate)) {
            let near = hints.get(&problem.span).filter(|_| problem.help.is_none());
            draft.report.add(problem.suggest(near.map(String::as_str)));
        }
        let Some(declaration) = parsed.declaration else { return Ok(()) };

        let (site, report) =
            (Site { scope: candidate.scope, span: candidate.span }, &mut draft.report);
        let (body, fields) = match &declaration.body {
            rust::Body::Struct(word) => {
                (Body::Layout(Box::new(self.word(site, word, report))), &word.fields[..])
            }
            rust::Body::Packed(members) => (Body::Packed, &members[..]),
            rust::Body::Value(value) => {
                let inner = Field::new(draft.name.clone(), String::new(), span_of(&value.ty));
                draft
                    .fields
                    .push(Field { ty: report.check(self.field_type(site, &value.ty)), ..inner });
                (Body::Value, &[][..])
            }
            rust::Body::Enum(enumeration) => {
                (self.enumeration(site, enumeration, report)?, &[][..])
            }
        };
        draft.fields.extend(fields.iter().map(|field| self.field(candidate.scope, field, report)));
        (draft.body, draft.docs) = (Some(body), declaration.docs);
        Ok(())
    }

    /// For the name of each group that lists an unknown field, the field that is nearest. The parser
    /// refuses such a group, but does not bring a speller into every user's build.
    fn group_hints(
        &self,
        options: &[TokenTree],
        declaration: Option<&rust::Declaration>,
    ) -> HashMap<Span, String> {
        let Some(rust::Body::Struct(layout)) = declaration.map(|it| &it.body) else {
            return HashMap::new();
        };
        let fields: BTreeSet<String> = layout.fields.iter().map(rust::Field::name).collect();
        let lists = options.iter().filter_map(|option| group(Some(option), Delimiter::Parenthesis));
        let groups: Vec<TokenTree> = lists.flat_map(proc_macro2::Group::stream).collect();
        let hint = |tokens: &[TokenTree]| {
            let members = group(tokens.last(), Delimiter::Bracket)?.stream().into_iter();
            let mut names = members.map(|member| word(Some(&member)).replace("r#", ""));
            let unknown = names.find(|name| !name.is_empty() && !fields.contains(name))?;
            let near = self.speller.near(&unknown, fields.iter().map(String::as_str))?;
            Some((span(tokens[0].span()), near.into()))
        };
        groups.windows(3).filter_map(hint).collect()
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
        let order = if word.msb_first.is_some() { Order::Msb } else { Order::Lsb };
        let base = Spanned::new(word.base, span(word.base_span));
        Word { base, abi: word.abi, packing, order, ops: word.ops, groups }
    }

    fn field(&self, scope: usize, field: &rust::Field, report: &mut Report) -> Field {
        let name = name(&field.ident);
        let site = Site { scope, span: name.span };
        let attributes = evaluate(
            &field.attributes,
            report,
            |expr| self.number(site, expr),
            |expr| self.value(site, expr),
        );
        let is_sound =
            attributes.is_some() && !field.misplaced && !field.misnamed && !field.misread;
        let first = field
            .attributes
            .meanings()
            .map(|(_, at)| span(at))
            .chain([span(field.position_span())]);
        let span = first.min_by_key(|at| at.start).unwrap_or(name.span).to(span_of(&field.ty));
        Field {
            ty: report.check(self.field_type(site, &field.ty)).filter(|_| is_sound),
            private: field.is_private(),
            attributes: attributes.unwrap_or(Attributes::NONE),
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
