//! Pairs the scalars of two layouts, by path and then by place, and compares each pair.

use super::{Change, ChangeKind, Severity, variants};
use crate::meaning::{Formula, Meaning};
use crate::{Arithmetic, Encoding, FieldLayout, Kind, Layout, PackedLayout, U256};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A scalar, and where it is.
pub(super) struct Leaf {
    path: String,
    /// The word of a packed struct.
    word: Option<u32>,
    field: FieldLayout,
}

impl Leaf {
    pub(super) fn of_word(layout: &Layout) -> Vec<Self> {
        layout.leaves().into_iter().map(|(path, field)| Self { path, word: None, field }).collect()
    }

    pub(super) fn of_struct(layout: &PackedLayout) -> Vec<Self> {
        layout
            .leaves()
            .into_iter()
            .map(|(path, word, field)| Self { path, word: Some(word), field })
            .collect()
    }

    fn start(&self) -> (Option<u32>, u32) {
        (self.word, self.field.offset())
    }

    /// The names and indices of the path, each with its distance from the end.
    fn steps(&self) -> impl Iterator<Item = (usize, &str)> {
        self.path.rsplit(['.', '[']).enumerate()
    }

    fn bits(&self) -> String {
        let word = self.word.map(|word| format!(" of word {word}")).unwrap_or_default();
        format!("bits {}..{}{word}", self.field.offset(), self.field.end())
    }

    fn change(&self, kind: ChangeKind, severity: Severity, what: fmt::Arguments<'_>) -> Change {
        Change {
            kind,
            severity,
            field: Some(self.path.clone()),
            message: format!("field `{}` {what}", self.path),
        }
    }
}

pub(super) fn compare(old: &[Leaf], new: &[Leaf]) -> Vec<Change> {
    let mut used = BTreeMap::<_, U256>::new();
    old.iter().for_each(|leaf| *used.entry(leaf.word).or_default() |= leaf.field.shifted_mask());
    let was_used = |leaf: &Leaf, mask: U256| {
        used.get(&leaf.word).is_some_and(|used| !(*used & mask).is_zero())
    };

    let old_paths: BTreeSet<_> = old.iter().map(|leaf| &leaf.path).collect();
    let new_by_path: BTreeMap<_, _> = new.iter().map(|leaf| (&leaf.path, leaf)).collect();
    let mut added: BTreeMap<_, _> = new
        .iter()
        .filter(|leaf| !old_paths.contains(&leaf.path))
        .map(|leaf| (leaf.start(), leaf))
        .collect();

    let added_steps: BTreeMap<_, &Leaf> =
        added.values().rev().flat_map(|&leaf| leaf.steps().map(move |step| (step, leaf))).collect();

    let mut changes = Vec::new();
    for before in old {
        let same_kind = |after: &&Leaf| after.field.kind().name() == before.field.kind().name();
        let after = if let Some(&after) = new_by_path.get(&before.path) {
            after
        } else if let Some(after) = added.get(&before.start()).copied().filter(same_kind) {
            added.remove(&before.start());
            let what = format_args!(
                "was renamed to `{}`, which may be a reuse of its old bits",
                after.path
            );
            // If a name that the path lost turns up in another new path, the field moved there.
            let mut lost = before.steps().filter(|&step| after.steps().all(|kept| kept != step));
            changes.push(match lost.find_map(|step| added_steps.get(&step)) {
                None => before.change(ChangeKind::Renamed, Severity::Breaking, what),
                Some(heir) => {
                    let what = format_args!(
                        "seems to be `{}` now, in {}, while `{}` has its {}",
                        heir.path,
                        heir.bits(),
                        after.path,
                        before.bits()
                    );
                    before.change(ChangeKind::Moved, Severity::Breaking, what)
                }
            });
            after
        } else {
            let what = format_args!("was removed; keep {} as a private field", before.bits());
            changes.push(before.change(ChangeKind::Removed, Severity::Breaking, what));
            continue;
        };
        let gained = after.field.shifted_mask() & !before.field.shifted_mask();
        changes.extend(compare_bits(before, after, was_used(after, gained)));
        if let (Kind::Enum(old_enum), Kind::Enum(new_enum)) =
            (before.field.kind(), after.field.kind())
        {
            let found = variants::compare(old_enum, new_enum).into_iter();
            changes.extend(found.map(|(kind, severity, what)| {
                before.change(kind, severity, format_args!("{what}"))
            }));
        } else if same_kind(&after) {
            changes.extend(compare_meaning(before, after));
        }
    }
    changes.extend(
        added.values().map(|leaf| compare_added(leaf, was_used(leaf, leaf.field.shifted_mask()))),
    );
    changes
}

fn compare_added(leaf: &Leaf, takes_used_bits: bool) -> Change {
    let zero_is_invalid = !leaf.field.is_valid(U256::ZERO);
    let (severity, condition) = match (takes_used_bits, zero_is_invalid) {
        (true, _) => (Severity::Breaking, "which held another field"),
        (false, true) if leaf.field.encoding().has_range() => (
            Severity::Breaking,
            "but zero bits are outside its range, so stored words would be invalid",
        ),
        (false, true) => {
            (Severity::Breaking, "but its enum has no variant 0, so stored words would not read")
        }
        (false, false) => (Severity::Warning, "which must be zero in stored words"),
    };
    leaf.change(ChangeKind::Added, severity, format_args!("is new in {}, {condition}", leaf.bits()))
}

fn compare_bits(before: &Leaf, after: &Leaf, takes_used_bits: bool) -> Option<Change> {
    use {ChangeKind::*, Severity::*};
    let (old, new) = (&before.field, &after.field);
    if old.kind().name() != new.kind().name() {
        let what = format_args!(
            "changed from `{}` in {} to `{}` in {}",
            old.type_name(),
            before.bits(),
            new.type_name(),
            after.bits()
        );
        return Some(before.change(Retyped, Breaking, what));
    }
    let (kind, severity, effect) = match old.meaning().formula() {
        _ if before.start() != after.start() => (Moved, Breaking, ""),
        _ if new.width() == old.width() => return None,
        _ if new.width() < old.width() => (Narrowed, Breaking, ", which cuts stored values"),
        Formula::Signed | Formula::Scaled { signed: true, .. } => {
            (Widened, Breaking, "; it is signed, so stored negative values would read as positive")
        }
        Formula::LeftAligned => (Widened, Breaking, "; stored bytes would no longer come first"),
        _ if takes_used_bits => (Widened, Breaking, ", over bits that held another field"),
        _ => (Widened, Warning, "; the new bits must be zero in stored words"),
    };
    Some(before.change(
        kind,
        severity,
        format_args!("was {} from {} to {}{effect}", kind.name(), before.bits(), after.bits()),
    ))
}

/// A change in what the same bits read as, or else in which values are valid.
fn compare_meaning(before: &Leaf, after: &Leaf) -> Option<Change> {
    let (old, new) = (before.field.meaning(), after.field.meaning());
    let reading = |meaning: Meaning<'_>| {
        let formula = match meaning.formula() {
            Formula::Scaled { factor: U256::ONE, signed: true } => Formula::Signed,
            Formula::Scaled { factor: U256::ONE, signed: false } => Formula::Unsigned,
            Formula::Biased { bias: crate::Number::ZERO } => Formula::Unsigned,
            formula => formula,
        };
        (formula, meaning.sentinel().map(|sentinel| sentinel.value))
    };
    if reading(old) != reading(new) {
        let spell = |leaf: &Leaf| {
            let encoding =
                Encoding { min: None, max: None, ops: Arithmetic::NONE, ..*leaf.field.encoding() };
            if encoding.is_plain() { "plain".into() } else { format!("`{encoding}`") }
        };
        let what = format_args!(
            "changed from {} to {}, so stored bits read as other values",
            spell(before),
            spell(after)
        );
        return Some(before.change(ChangeKind::Reinterpreted, Severity::Breaking, what));
    }
    let (old, new) = (old.range(), new.range());
    if old == new || !(before.field.encoding().has_range() || after.field.encoding().has_range()) {
        return None;
    }
    let (severity, effect) = match new.covers(old) {
        true => (Severity::Note, ""),
        false => (Severity::Warning, "; stored values must lie within it"),
    };
    let what = format_args!(
        "had the range {}..={}, and now has {}..={}{effect}",
        old.min, old.max, new.min, new.max
    );
    Some(before.change(ChangeKind::Range, severity, what))
}
