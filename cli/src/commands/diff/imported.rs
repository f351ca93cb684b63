//! What `import` prints beside its declarations: the slots of variables, and Solidity's types.
//!
//! The declarations alone cannot show that a variable moved, or that a mapping has another type.

use super::declarations::whole;
use super::{Finding, Report};
use evm_bitfield_core::{ChangeKind, Declaration, Severity, U256, parse_word};
use std::collections::{BTreeMap, BTreeSet};

/// The entries of a file, by their module or struct and their name. A file that `import` did not
/// print has none.
pub(super) struct Imported<'a>(BTreeMap<(&'a str, &'a str), Entry<'a>>);

struct Entry<'a> {
    /// `None` for a member, which its struct's declaration places.
    slot: Option<U256>,
    /// Solidity's type and name.
    declaration: &'a str,
    /// Whether a packed struct has the type too, and so compares it.
    is_declared: bool,
}

impl<'a> Imported<'a> {
    /// `import` prints one item a line, and its modules are marked so that rustfmt leaves them.
    pub(super) fn scan(text: &'a str) -> Self {
        let (mut entries, mut scope, mut docs) = (BTreeMap::new(), None, "");
        for line in text.split(['\n', '\r']).map(str::trim) {
            let name_after = |start| line.strip_prefix(start)?.split([' ', ':']).next();
            if let Some(text) = line.strip_prefix("/// ") {
                docs = text;
            } else if let Some(name) = name_after("pub mod ") {
                let is_placing =
                    matches!(name, "slots" | "namespaces") || docs.contains("too large");
                scope = is_placing.then_some(name);
            } else if let Some(name) = name_after("pub struct ") {
                scope = Some(name);
            } else if let Some(scope) = scope {
                let declaration = docs.strip_prefix('`').or(docs.strip_prefix("The root of `"));
                let Some((declaration, note)) = declaration.and_then(|it| it.split_once('`'))
                else {
                    continue;
                };
                let is_declared = note.starts_with(", in [") || scope == "namespaces";
                if let Some((name, slot)) = name_after("pub const ").zip(limbs(line)) {
                    entries.insert(
                        (scope, name),
                        Entry { slot: Some(slot), declaration, is_declared },
                    );
                } else if let Some(name) = name_after("pub ").filter(|name| is_stand_in(name, note))
                {
                    entries.insert((scope, name), Entry { slot: None, declaration, is_declared });
                }
            }
        }
        Self(entries)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn compare(
        &self,
        new: &Self,
        old_words: &[Declaration],
        new_words: &[Declaration],
        report: &mut Report,
    ) {
        use {ChangeKind::*, Severity::*};
        if self.is_empty() {
            return;
        }
        let added = new.0.iter().filter(|(key, _)| !self.0.contains_key(key));
        let added: BTreeMap<_, _> =
            added.filter_map(|(&(scope, _), it)| Some(((scope, it.slot?), it))).collect();
        for (&(scope, name), old) in &self.0 {
            let mut add = |kind, what: String| {
                let (layout, field) = (scope.into(), Some(name.into()));
                let message = format!("`{}` {what}", old.name());
                report.findings.push(Finding { layout, field, kind, severity: Breaking, message });
            };
            let now = match (new.0.get(&(scope, name)), old.slot) {
                (Some(now), _) => now,
                (None, None) => continue,
                (None, Some(slot)) => match added.get(&(scope, slot)) {
                    Some(now) if now.ty() == old.ty() => {
                        add(
                            Renamed,
                            format!(
                                "was renamed to `{}`, which may be a reuse of its slot",
                                now.name()
                            ),
                        );
                        now
                    }
                    _ => {
                        add(Removed, format!("was removed from slot {slot}"));
                        continue;
                    }
                },
            };
            if let Some((from, to)) = old.slot.zip(now.slot).filter(|(from, to)| from != to) {
                add(Moved, format!("was moved from slot {from} to slot {to}"));
            }
            if !(old.is_declared && now.is_declared) && old.ty() != now.ty() {
                add(Retyped, format!("changed from `{}` to `{}`", old.ty(), now.ty()));
            }
        }
        report.findings.extend(self.resized_elements(old_words, new_words));
        report.unchecked.push(
            "what only solc's storage layouts tell, such as which variables are gaps; `diff` takes \
             those files too"
                .into(),
        );
    }

    /// Structs that take other room, and are the elements of an array.
    fn resized_elements(&self, old: &[Declaration], new: &[Declaration]) -> Vec<Finding> {
        let size = |it: &Declaration| match it {
            Declaration::Packed(layout) => Some(layout.word_count()),
            _ => None,
        };
        let sizes: BTreeMap<_, _> = new.iter().map(|it| (it.name(), size(it))).collect();
        let arrays = self.0.values().filter(|entry| !entry.is_declared);
        let elements =
            arrays.filter_map(|entry| entry.declaration.rsplit_once("struct ")?.1.split_once('['));
        let elements: BTreeSet<_> = elements.map(|(name, _)| name).collect();
        let is_element = |it: &&Declaration| {
            let name = it.docs().strip_prefix("`struct ").and_then(|docs| docs.split_once('`'));
            name.is_some_and(|(name, _)| elements.contains(name))
        };
        let is_resized =
            |it: &&Declaration| sizes.get(it.name()).is_some_and(|new| *new != size(it));
        let message =
            "an array holds this struct, so its new size moves all elements but the first";
        let resized = old.iter().filter(is_element).filter(is_resized);
        resized.map(|it| whole(it, ChangeKind::Base, Severity::Breaking, message.into())).collect()
    }
}

impl Entry<'_> {
    fn name(&self) -> &str {
        self.declaration.rsplit(' ').next().unwrap_or_default()
    }

    /// The type without the contracts that declare its parts, which an upgrade usually renames.
    fn ty(&self) -> String {
        let ty = self.declaration.strip_suffix(self.name()).unwrap_or_default().trim_end();
        let words = ty.split_inclusive([' ', '(']);
        words.map(|word| word.rsplit('.').next().unwrap_or(word)).collect()
    }
}

/// Whether a member is only the slot of a mapping, a dynamic array or a byte string.
fn is_stand_in(name: &str, note: &str) -> bool {
    note.starts_with(": the ") && ["_root", "_length", "_head"].iter().any(|end| name.contains(end))
}

/// The number in a line that has `U256::from_limbs([1, 0, 0, 0])`.
fn limbs(line: &str) -> Option<U256> {
    let list = line.split_once("from_limbs([")?.1.split_once(']')?.0;
    let limbs = list.split(',').map(|limb| parse_word(limb).ok()?.try_into().ok());
    Some(U256::from_limbs(limbs.collect::<Option<Vec<u64>>>()?.try_into().ok()?))
}
