//! Whether the words stored under one layout keep their meaning under another.

use crate::{EnumLayout, FieldLayout, Kind, Layout, PackedLayout, U256};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// What became of a field, or of the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// The word has another width.
    Base,
    /// The word has another type in the ABI, so selectors change.
    Abi,
    /// A field starts at another bit.
    Moved,
    /// A field has fewer bits.
    Narrowed,
    /// A field has more bits.
    Widened,
    /// A field holds another kind of value.
    Retyped,
    /// A field is gone.
    Removed,
    /// A field is new.
    Added,
    /// A field or variant has the bits that another name had.
    Renamed,
    /// A variant has another value.
    VariantChanged,
    /// A variant is gone.
    VariantRemoved,
    /// A variant is new.
    VariantAdded,
}

impl ChangeKind {
    /// The name in JSON, such as `variant_removed`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Base => "base",
            Self::Abi => "abi",
            Self::Moved => "moved",
            Self::Narrowed => "narrowed",
            Self::Widened => "widened",
            Self::Retyped => "retyped",
            Self::Removed => "removed",
            Self::Added => "added",
            Self::Renamed => "renamed",
            Self::VariantChanged => "variant_changed",
            Self::VariantRemoved => "variant_removed",
            Self::VariantAdded => "variant_added",
        }
    }
}

/// What a change does to stored words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Nothing.
    Note,
    /// Nothing, under a condition that only the user can check.
    Warning,
    /// They may read differently. A rename counts, since it may be a reuse of old bits.
    Breaking,
}

/// One difference between two layouts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What happened.
    pub kind: ChangeKind,
    /// Whether it matters.
    pub severity: Severity,
    /// The path of the field, as in [`Layout::leaves`]; `None` for the whole word.
    pub field: Option<String>,
    message: String,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Layout {
    /// The differences that words stored under this layout meet under `new`. Only bits and their
    /// meaning count: not docs, groups, the order of declaration or the names of types.
    ///
    /// ```
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout, Severity};
    ///
    /// let with = |width| Layout::builder("Pool", 256).field(FieldSpec::new("tick", FieldType::int(width))).build();
    /// // Stored negative values would read as positive ones.
    /// assert_eq!(with(24)?.diff(&with(32)?)[0].severity, Severity::Breaking);
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub fn diff(&self, new: &Self) -> Vec<Change> {
        let whole = |kind, severity, message| Change { kind, severity, field: None, message };
        let mut changes = Vec::new();
        if self.base() != new.base() {
            let message = format!("the base changed from {} to {} bits", self.base(), new.base());
            changes.push(whole(ChangeKind::Base, Severity::Breaking, message));
        }
        if self.abi() != new.abi() {
            let message =
                "the ABI type changed, and so does the selector of each function that takes it"
                    .into();
            changes.push(whole(ChangeKind::Abi, Severity::Warning, message));
        }
        changes.extend(compare(&Leaf::of_word(self), &Leaf::of_word(new)));
        changes
    }
}

impl PackedLayout {
    /// As [`Layout::diff`]. A change in the number of words is a warning: it moves what follows the
    /// struct in storage and the elements of an array, but not the values of a mapping.
    pub fn diff(&self, new: &Self) -> Vec<Change> {
        let mut changes = compare(&Leaf::of_struct(self), &Leaf::of_struct(new));
        if self.word_count() != new.word_count() {
            let message = format!(
                "the struct went from {} to {} words, which moves whatever follows it in storage or in an array",
                self.word_count(),
                new.word_count()
            );
            changes.push(Change {
                kind: ChangeKind::Base,
                severity: Severity::Warning,
                field: None,
                message,
            });
        }
        changes
    }
}

/// A scalar, and where it is.
struct Leaf {
    path: String,
    /// The word of a packed struct.
    word: Option<u32>,
    field: FieldLayout,
}

impl Leaf {
    fn of_word(layout: &Layout) -> Vec<Self> {
        layout.leaves().into_iter().map(|(path, field)| Self { path, word: None, field }).collect()
    }

    fn of_struct(layout: &PackedLayout) -> Vec<Self> {
        layout
            .leaves()
            .into_iter()
            .map(|(path, word, field)| Self { path, word: Some(word), field })
            .collect()
    }

    fn start(&self) -> (Option<u32>, u32) {
        (self.word, self.field.offset())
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

fn compare(old: &[Leaf], new: &[Leaf]) -> Vec<Change> {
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
            changes.push(before.change(ChangeKind::Renamed, Severity::Breaking, what));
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
            compare_variants(before, old_enum, new_enum, &mut changes);
        }
    }
    changes.extend(
        added.values().map(|leaf| compare_added(leaf, was_used(leaf, leaf.field.shifted_mask()))),
    );
    changes
}

fn compare_added(leaf: &Leaf, takes_used_bits: bool) -> Change {
    let zero_is_invalid = leaf.field.check(U256::ZERO).is_err();
    let (severity, condition) = match (takes_used_bits, zero_is_invalid) {
        (true, _) => (Severity::Breaking, "which held another field"),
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
    let (kind, severity, effect) = match new.kind() {
        _ if before.start() != after.start() => (Moved, Breaking, ""),
        _ if new.width() == old.width() => return None,
        _ if new.width() < old.width() => (Narrowed, Breaking, ", which cuts stored values"),
        Kind::Int => {
            (Widened, Breaking, "; it is signed, so stored negative values would read as positive")
        }
        Kind::Bytes => (Widened, Breaking, "; stored bytes would no longer come first"),
        _ if takes_used_bits => (Widened, Breaking, ", over bits that held another field"),
        _ => (Widened, Warning, "; the new bits must be zero in stored words"),
    };
    Some(before.change(
        kind,
        severity,
        format_args!("was {} from {} to {}{effect}", kind.name(), before.bits(), after.bits()),
    ))
}

fn compare_variants(leaf: &Leaf, old: &EnumLayout, new: &EnumLayout, changes: &mut Vec<Change>) {
    use {ChangeKind::*, Severity::*};
    let old_names: BTreeSet<_> = old.variants().iter().map(|variant| variant.name()).collect();
    let new_values: BTreeMap<_, _> =
        new.variants().iter().map(|variant| (variant.name(), variant.value())).collect();
    let mut added: BTreeMap<_, _> = new_values
        .iter()
        .filter(|(name, _)| !old_names.contains(*name))
        .map(|(&name, &value)| (value, name))
        .collect();
    for (name, value) in old.variants().iter().map(|variant| (variant.name(), variant.value())) {
        let (kind, what) = match new_values.get(name) {
            Some(&now) if now == value => continue,
            Some(now) => (VariantChanged, format!("changed from {value} to {now}")),
            None => match added.remove(&value) {
                Some(now) => (
                    Renamed,
                    format!("was renamed to `{now}`, which may be a reuse of the value {value}"),
                ),
                None => (
                    VariantRemoved,
                    format!("was removed, so a stored {value} would not read as before"),
                ),
            },
        };
        changes.push(leaf.change(
            kind,
            Breaking,
            format_args!("has the variant `{name}`, which {what}"),
        ));
    }
    for (value, name) in added {
        changes.push(leaf.change(
            VariantAdded,
            Note,
            format_args!("has the new variant `{name}` = {value}"),
        ));
    }
}
