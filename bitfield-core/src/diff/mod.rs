//! Whether the words stored under one layout keep their meaning under another.

mod leaves;
mod order;
mod variants;

use crate::{EnumLayout, Layout, PackedLayout};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use leaves::{Leaf, compare};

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
    /// A field has another scale, bias, float, inversion or sentinel.
    Reinterpreted,
    /// A field has another range of valid values.
    Range,
    /// Fields keep their bits, but `pack` or a group takes their values in another order.
    Reordered,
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
            Self::Reinterpreted => "reinterpreted",
            Self::Range => "range",
            Self::Reordered => "reordered",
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
    /// The differences that words stored under this layout meet under `new`. Bits and their
    /// meaning count, and docs and the names of types do not. Another order of `pack`'s arguments
    /// is a warning.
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
        order::compare(self, new, "", &mut changes);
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

impl EnumLayout {
    /// The differences that values stored as this enum meet under `new`.
    pub fn diff(&self, new: &Self) -> Vec<Change> {
        let change = |kind, severity, what| Change {
            kind,
            severity,
            field: None,
            message: format!("enum `{}` {what}", self.name()),
        };
        let mut changes = Vec::new();
        if self.width() != new.width() {
            let what = format!("went from {} to {} bits", self.width(), new.width());
            changes.push(match self.width() < new.width() {
                true => change(
                    ChangeKind::Widened,
                    Severity::Warning,
                    what + ", which may move the fields after it",
                ),
                false => change(ChangeKind::Narrowed, Severity::Breaking, what),
            });
        }
        changes.extend(
            variants::compare(self, new)
                .into_iter()
                .map(|(kind, severity, what)| change(kind, severity, what)),
        );
        changes
    }
}
