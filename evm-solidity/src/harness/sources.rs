//! Makes the texts that solc is given. Every line of the user's keeps its number.
//!
//! An entry stands beside its function, so that it can call a private one, and so that each type
//! means what it does there. Each import is rewritten to the file that it was resolved to, so solc
//! reads nothing itself.

use super::{Harness, entry};
use crate::Binding;
use evm_bitfield_syntax::solidity::{ContractKind, File, FileId, Item, ItemId, Project};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Holds the external functions for libraries and free functions.
const CONTRACT: &str = "BitfieldHarness_";

/// The sources of one harness.
pub(super) struct Sources {
    /// What the name of each unit starts with, to keep it apart from those of other harnesses.
    pub(super) prefix: String,
    /// The name and the text of each.
    pub(super) units: Vec<(String, String)>,
    /// One for each binding.
    pub(super) externals: Vec<External>,
}

/// An external function without parameters.
pub(super) struct External {
    pub(super) unit: String,
    pub(super) contract: String,
    pub(super) function: String,
}

impl Sources {
    pub(super) fn new(Harness { project, bindings }: Harness<'_>, number: usize) -> Self {
        let prefix = format!("harness{number}@");
        let unit = |file: FileId| format!("{prefix}{}", project[file].name);
        let (mut changes, mut externals) = (BTreeMap::<FileId, Changes>::new(), Vec::new());
        for (at, binding) in bindings.iter().enumerate() {
            let item =
                &project[binding.site.item.expect("a harness calls functions that have source")];
            let (file, function) = (item.scope.file, format!("bitfieldEntry{at}_"));
            let contract = changes.entry(file).or_default().add(project, item, binding, &function);
            externals.push(External { unit: unit(file), contract: contract.into(), function });
        }
        let text = |(id, file): (FileId, &File)| {
            let mut changes = changes.remove(&id).unwrap_or_default();
            let imports = file.imports.iter().filter_map(|it| Some((it.span.clone(), it.file?)));
            changes.edits.extend(imports.map(|(span, file)| (span, literal(&unit(file)))));
            (unit(id), changes.apply(&file.text))
        };
        let units = project.files().map(text).collect();
        Self { prefix, units, externals }
    }
}

/// What one file gains.
#[derive(Default)]
struct Changes {
    edits: Vec<(Range<usize>, String)>,
    made_concrete: BTreeSet<ItemId>,
    free_functions: String,
    wrappers: String,
}

impl Changes {
    /// Adds the external function `name` that calls `item`, and gives the contract that has it.
    fn add<'a>(
        &mut self,
        project: &'a Project,
        item: &Item,
        binding: &Binding,
        name: &str,
    ) -> &'a str {
        let body = entry::body(project, item, binding);
        // The first call never runs. It keeps solc from inlining the entry into the dispatcher, where
        // the function's `msg.sig` would be merged with the dispatcher's and escape the executor.
        let wrapper = |owner: &str| {
            let call = format!("{owner}{name}body();");
            format!(
                "function {name}() external payable {{ if (msg.data.length == 0) {call} {call} }} "
            )
        };
        let Some(id) = item.scope.container else {
            self.free_functions += &format!("function {name}body() {{ {body} }}\n");
            self.wrappers += &wrapper("");
            return CONTRACT;
        };
        let container = &project[id];
        let kind = container.as_contract().map(|contract| contract.kind);
        if kind == Some(ContractKind::Abstract) && self.made_concrete.insert(id) {
            self.make_concrete(project, id);
        }
        let brace = container.span.end - 1;
        self.edits.push((brace..brace, format!(" function {name}body() internal {{ {body} }} ")));
        if kind == Some(ContractKind::Library) {
            self.wrappers += &wrapper(&format!("{}.", container.name));
            return CONTRACT;
        }
        self.edits.push((brace..brace, wrapper("")));
        &container.name
    }

    /// An abstract contract has no code. The copy loses the keyword, and its missing bodies revert.
    fn make_concrete(&mut self, project: &Project, id: ItemId) {
        let (start, file) = (project[id].span.start, &project[project[id].scope.file]);
        self.edits.push((start..start + "abstract".len(), String::new()));
        for item in file.items.iter().map(|&it| &project[it]) {
            if item.scope.container == Some(id)
                && item.as_function().is_some_and(|it| it.body.is_none())
            {
                self.edits.push((item.span.end - 1..item.span.end, " { revert(); }".into()));
            }
        }
    }

    fn apply(mut self, text: &str) -> String {
        self.edits.sort_by_key(|(span, _)| span.start);
        let (mut edited, mut from) = (String::new(), 0);
        for (span, new) in &self.edits {
            edited.extend([&text[from..span.start], new]);
            from = span.end;
        }
        edited += &text[from..];
        if !self.wrappers.is_empty() {
            edited +=
                &format!("\n{}contract {CONTRACT} {{\n{}}}\n", self.free_functions, self.wrappers);
        }
        edited
    }
}

fn literal(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
