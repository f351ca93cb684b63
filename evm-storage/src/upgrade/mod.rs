//! Whether the state that one contract stored keeps its meaning under another.
//!
//! Only places count. If every old value is found at its old bits with its old meaning, then
//! whatever is new or has grown lies in bits that held nothing.

mod items;
mod types;
mod values;

use crate::StorageLayout;
use crate::layout::Namespace;
use crate::types::{Item, TypeId, Types};
use evm_bitfield_core::{ChangeKind, Severity};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fmt;

/// The result of [`StorageLayout::diff`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upgrade {
    /// Every difference. A struct is reported once, at the shortest path to it.
    pub changes: Vec<StorageChange>,
    /// What the files do not tell, and so was not compared, as sentences.
    pub unchecked: Vec<String>,
}

/// One difference between the storage of two contracts. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StorageChange {
    /// What happened.
    pub kind: ChangeKind,
    /// Whether it matters.
    pub severity: Severity,
    /// Where, with `[]` for any key or index: `pools[].slot0.tick`.
    pub path: String,
    message: String,
}

impl fmt::Display for StorageChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Upgrade {
    /// Whether no change is breaking. See [`unchecked`](Self::unchecked) for what that covers.
    pub fn is_compatible(&self) -> bool {
        self.changes.iter().all(|change| change.severity != Severity::Breaking)
    }

    /// Takes each rename for no more than a rename, and not for a reuse of old bits.
    #[must_use]
    pub fn allow_renames(mut self) -> Self {
        let renames = self.changes.iter_mut().filter(|it| it.kind == ChangeKind::Renamed);
        renames.for_each(|change| change.severity = Severity::Note);
        self
    }
}

impl StorageLayout {
    /// What the state that this contract stored meets when `new` takes over, as behind a proxy.
    ///
    /// It compares variables, the members of structs, the keys and values of mappings, the elements
    /// of arrays, enums and ERC-7201 namespaces. It looks inside value types that are
    /// [joined](Self::join) on both sides. Transient variables keep nothing, and are left out.
    ///
    /// ```
    /// # let json = include_str!("../example.json");
    /// use evm_bitfield_storage::StorageLayout;
    ///
    /// let old = StorageLayout::parse(json, None)?;
    /// let new = StorageLayout::parse(&json.replace("int24", "uint24"), None)?;
    /// let upgrade = old.diff(&new);
    /// assert!(!upgrade.is_compatible());
    /// assert_eq!(upgrade.changes[0].to_string(), "`positions[].tick` changed from `int24` to `uint24`");
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn diff(&self, new: &Self) -> Upgrade {
        let mut comparison = Comparison {
            old: &self.types,
            new: &new.types,
            changes: Vec::new(),
            unchecked: BTreeSet::new(),
            pending: VecDeque::new(),
            seen: BTreeSet::new(),
        };
        comparison.items("", &self.persistent(), &new.persistent());
        comparison.namespaces(self, new);
        while let Some((path, old, new)) = comparison.pending.pop_front() {
            comparison.items(&format!("{path}."), old, new);
        }
        let (before, after) = (self.namespace_doubts(), new.namespace_doubts());
        for doubt in before.iter().chain(&after) {
            let side = match (before.contains(doubt), after.contains(doubt)) {
                (true, true) => "both files",
                (true, false) => "the old file",
                (false, _) => "the new file",
            };
            comparison.unchecked.insert(format!("in {side}, {doubt}"));
        }
        Upgrade { changes: comparison.changes, unchecked: Vec::from_iter(comparison.unchecked) }
    }

    fn persistent(&self) -> Vec<Item> {
        self.variables.iter().filter(|it| !it.transient).map(|it| it.item.clone()).collect()
    }
}

struct Comparison<'a> {
    old: &'a Types,
    new: &'a Types,
    changes: Vec<StorageChange>,
    unchecked: BTreeSet<String>,
    /// Structs whose members are yet to be compared, with their path. They wait here because a
    /// struct may hold itself, or nest deeper than the stack allows.
    pending: VecDeque<(String, &'a [Item], &'a [Item])>,
    /// The pairs of structs that have been in `pending`.
    seen: BTreeSet<(TypeId, TypeId)>,
}

impl Comparison<'_> {
    /// `what` goes on from the path.
    fn report(
        &mut self,
        path: &str,
        kind: ChangeKind,
        severity: Severity,
        what: impl fmt::Display,
    ) {
        let (path, message) = (path.into(), format!("`{path}` {what}"));
        self.changes.push(StorageChange { kind, severity, path, message });
    }

    fn namespaces(&mut self, old: &StorageLayout, new: &StorageLayout) {
        use {ChangeKind::*, Severity::*};
        let (before, after) = (by_id(old), by_id(new));
        let path = |id: &str| format!("erc7201({})", crate::error::printable(id));
        for (id, olds) in &before {
            match (&olds[..], after.get(id).map(|news| &news[..])) {
                (_, None) if new.namespace_doubts().is_empty() => {
                    self.report(&path(id), Removed, Breaking, "was removed");
                }
                (_, None) => {
                    let what = "was removed, or the new file lacks the syntax tree that has it";
                    self.report(&path(id), Removed, Breaking, what);
                }
                ([Namespace { ty: Ok(old), .. }], Some([Namespace { ty: Ok(new), .. }])) => {
                    self.types(path(id), *old, *new);
                }
                // The omissions name a namespace that cannot be placed.
                ([_], Some([_])) => {}
                _ => {
                    let path = path(id);
                    self.unchecked.insert(format!("`{path}`, because several structs claim it"));
                }
            }
        }
        for id in after.keys().filter(|id| !before.contains_key(*id)) {
            self.report(&path(id), Added, Note, "is new");
        }
    }
}

fn by_id(storage: &StorageLayout) -> BTreeMap<&str, Vec<&Namespace>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    storage.namespaces.iter().for_each(|space| all.entry(&*space.id).or_default().push(space));
    all
}
