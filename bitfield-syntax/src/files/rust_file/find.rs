//! Finds the items that are under our attributes, and reports those that cannot be read.

use super::Reader;
use super::attribute::Attribute;
use super::library::{Known, attribute_macro};
use super::names::{Query, Target};
use super::outline::{Candidate, Item, Namespace};
use crate::files::draft::{Draft, Drafts, Spanned};
use crate::files::report::{Problem, Report, brief};
use crate::rust::Macro;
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
        if let Some(found) = by_name.filter(|_| attribute.crate_path().is_some()) {
            return Ok(found);
        }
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
            Some(Target::Foreign(path)) => Err(refuse(&format!("`{path}`"))),
            // With no import in sight, it comes from `#[macro_use]`, or the file is an excerpt.
            _ => by_name.ok_or_else(|| refuse("defined elsewhere")),
        }
    }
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
