//! Ways to write one field.

use super::{Choices, encoding, range};
use crate::ir::{Builder, Operand};
use evm_bitfield_core::FieldLayout;
use evm_bitfield_core::meaning::Formula;

/// What a write makes of a value that might not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trust {
    Check,
    Truncate,
    InRange,
}

/// The number that a write stores.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) field: &'a FieldLayout,
    value: Operand,
    /// Whether the value may have bits set beside those that are stored.
    dirty: bool,
}

impl<'a> Source<'a> {
    /// Checks the value, if `trust` asks for that.
    pub(super) fn new(
        b: &Builder,
        choices: &mut Choices,
        field: &'a FieldLayout,
        value: Operand,
        trust: Trust,
    ) -> Self {
        match (trust, field.meaning().formula()) {
            // The mask of a byte-wide `bool` would let seven more bits in.
            (Trust::Truncate, Formula::Flag { .. }) if field.width() > 1 => {
                Self::accepted(b, field, b.and(1, value))
            }
            (Trust::Truncate, Formula::Flag { inverted: true }) => Self::dirty(field, b.not(value)),
            (Trust::Truncate, _) => Self::dirty(field, value),
            (Trust::InRange, _) => Self::accepted(b, field, value),
            (Trust::Check, _) => {
                range::check(b, choices, &[(field, value)]);
                Self::accepted(b, field, value)
            }
        }
    }

    /// A value that a checked write takes.
    pub(super) fn accepted(b: &Builder, field: &'a FieldLayout, value: Operand) -> Self {
        Self {
            field,
            value: encoding::encode(b, &field.meaning(), value),
            dirty: may_store_negative(field),
        }
    }

    /// A number to store as it is, with anything beside its stored bits.
    pub(super) const fn dirty(field: &'a FieldLayout, value: Operand) -> Self {
        Self { field, value, dirty: true }
    }

    fn is_left_aligned(self) -> bool {
        self.field.meaning().formula() == Formula::LeftAligned
    }

    /// The value with its stored bits at `offset`, and perhaps dirt beside them.
    pub(super) fn moved_to(self, b: &Builder, offset: u32) -> Operand {
        match self.is_left_aligned() {
            true => b.shr(256 - self.field.width() - offset, self.value),
            false => b.shl(offset, self.value),
        }
    }

    /// The stored bits at `offset`, and nothing else.
    pub(super) fn clean_at(self, b: &Builder, offset: u32) -> Operand {
        // Dirt lies above a number and below bytes, so a shift to that end of the word removes it.
        let end = if self.is_left_aligned() { 0 } else { 256 - self.field.width() };
        match self.is_left_aligned() {
            _ if !self.dirty || offset == end => self.moved_to(b, offset),
            true => b.and(self.field.mask() << offset, self.moved_to(b, offset)),
            false => b.shl(offset, b.and(self.field.mask(), self.value)),
        }
    }
}

/// Whether the number for a valid value can have ones above the field's bits.
pub(super) fn may_store_negative(field: &FieldLayout) -> bool {
    let meaning = field.meaning();
    encoding::stores_sign(&meaning) && meaning.ordinary().min.is_negative()
}

type Form = fn(&Builder, Source<'_>, Operand) -> Operand;

const CLEAR_AND_OR: Form = |b, source, word| {
    let bits = source.clean_at(b, source.field.offset());
    // With the new bits first, solc needs one `SWAP` less.
    b.or(bits, b.and(!source.field.shifted_mask(), word))
};
/// `word ^ ((word ^ bits) & mask)` needs one mask, and that mask also removes the value's dirt.
const FLIP_DIFFERENCE: Form = |b, source, word| {
    let difference = b.xor(word, source.moved_to(b, source.field.offset()));
    b.xor(b.and(source.field.shifted_mask(), difference), word)
};
/// The same at bit 0, cut out by two shifts: no mask at all.
const FLIP_BY_SHIFTS: Form = |b, source, word| {
    let field = source.field;
    let difference = b.xor(source.moved_to(b, 0), b.shr(field.offset(), word));
    b.xor(b.shr(256 - field.end(), b.shl(256 - field.width(), difference)), word)
};

pub(crate) fn set(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    word: Operand,
    value: Operand,
    trust: Trust,
) -> Option<Operand> {
    let source = Source::new(b, choices, field, value, trust);
    Some(store(b, choices, source, word))
}

pub(super) fn store(
    b: &Builder,
    choices: &mut Choices,
    source: Source<'_>,
    word: Operand,
) -> Operand {
    choices.pick(&[CLEAR_AND_OR, FLIP_DIFFERENCE, FLIP_BY_SHIFTS])(b, source, word)
}
