//! Ways to write several fields with one clear.

use super::Choices;
use super::range::{self, Check, is_enum};
use super::write::{Source, may_store_negative};
use crate::Panic;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::{FieldLayout, U256};

/// `word` with each field holding its value, which is checked, or its constant, which is truncated.
pub(crate) fn update(
    b: &Builder,
    choices: &mut Choices,
    word: Operand,
    values: &[(&FieldLayout, Operand)],
    constants: &[(&FieldLayout, U256)],
) -> Option<Operand> {
    // Checking first is cheaper, but `DUP` cannot reach the first of many values.
    let mut checks = if choices.pick(&[true, false]) {
        range::check(b, choices, values);
        None
    } else {
        let mut check = |panic, enums| {
            Check::new(
                choices,
                panic,
                values.iter().map(|&(field, _)| field).filter(|field| is_enum(field) == enums),
            )
        };
        Some([check(Panic::OutOfRange, false), check(Panic::InvalidVariant, true)])
    };
    let mut merged = Merged::new(choices, word, values);
    for &(field, value) in values.iter().rev() {
        if let Some(checks) = &mut checks {
            checks[usize::from(is_enum(field))].add(b, field, value);
        }
        merged.add(b, Source::accepted(b, field, value));
    }
    checks.into_iter().flatten().for_each(|check| check.finish(b, choices));
    Some(merged.finish(b, word, constants))
}

/// The bits of several values, gathered last to first as the stack yields them.
///
/// With rising offsets this is Horner's rule: the bits so far are shifted and the next value is
/// taken as it lies, which needs no `SWAP`.
pub(super) struct Merged {
    bits: Operand,
    /// How far `bits` must still be shifted left.
    pending_shift: u32,
    mask: U256,
    /// The value at this offset is the highest, and may keep the dirt above it, for a final mask to remove.
    dirty_offset: Option<u32>,
}

impl Merged {
    pub(super) fn new(
        choices: &mut Choices,
        word: Operand,
        values: &[(&FieldLayout, Operand)],
    ) -> Self {
        let highest = values.iter().map(|&(field, _)| field).max_by_key(|field| field.offset());
        let signed = highest.filter(|field| may_store_negative(field));
        // At the top of the word the shift removes the dirt.
        let dirty = signed.filter(|field| {
            field.end() == 256 || (word != 0.into() && choices.pick(&[false, true]))
        });
        Self::keeping_dirt_of(dirty)
    }

    /// One that masks each dirty value of `fields` as it takes it, unless a shift will clean it.
    pub(super) fn masking<'a>(mut fields: impl Iterator<Item = &'a FieldLayout>) -> Self {
        Self::keeping_dirt_of(fields.find(|field| field.end() == 256))
    }

    fn keeping_dirt_of(highest: Option<&FieldLayout>) -> Self {
        let dirty_offset = highest.map(FieldLayout::offset);
        Self { bits: 0.into(), pending_shift: 256, mask: U256::ZERO, dirty_offset }
    }

    /// The bits so far, with the lowest value at bit 0.
    pub(super) const fn bits(&self) -> Operand {
        self.bits
    }

    pub(super) fn add(&mut self, b: &Builder, source: Source<'_>) {
        let offset = source.field.offset();
        if offset < self.pending_shift {
            (self.bits, self.pending_shift) =
                (b.shl(self.pending_shift - offset, self.bits), offset);
        }
        let place = offset - self.pending_shift;
        let bits = if self.dirty_offset == Some(offset) {
            source.moved_to(b, place)
        } else {
            source.clean_at(b, place)
        };
        self.bits = b.or(self.bits, bits);
        self.mask |= source.field.shifted_mask();
    }

    pub(super) fn finish(
        self,
        b: &Builder,
        word: Operand,
        constants: &[(&FieldLayout, U256)],
    ) -> Operand {
        let bits = b.shl(self.pending_shift, self.bits);
        // A constant's ones need no clearing, so a constant `true` is one `OR`.
        let ones = constants
            .iter()
            .fold(U256::ZERO, |ones, (field, value)| field.set_truncated(ones, *value));
        let zeros =
            constants.iter().fold(U256::ZERO, |all, (field, _)| all | field.shifted_mask()) & !ones;
        let word = if self.dirty_offset.is_some() && !self.mask.bit(255) {
            b.and(!zeros, b.xor(b.and(self.mask, b.xor(word, bits)), word))
        } else {
            b.or(b.and(!(self.mask | zeros), word), bits)
        };
        b.or(ones, word)
    }
}
