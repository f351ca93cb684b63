//! Ways to read a field.

use super::{Choices, encoding, low_mask, range};
use crate::ir::{Builder, Operand};
use evm_bitfield_core::meaning::{Formula, Meaning};
use evm_bitfield_core::{FieldLayout, Kind};

/// Bits `offset..offset + width` of a word whose other bits may be anything.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    pub(super) word: Operand,
    pub(super) offset: u32,
    pub(super) width: u32,
}

impl Bits {
    pub(super) const fn of(field: &FieldLayout, word: Operand) -> Self {
        Self { word, offset: field.offset(), width: field.width() }
    }

    /// The number of bits above these.
    const fn headroom(self) -> u32 {
        256 - self.offset - self.width
    }

    fn at_top(self, b: &Builder) -> Operand {
        b.shl(self.headroom(), self.word)
    }

    fn at_bottom(self, b: &Builder) -> Operand {
        b.shr(self.offset, self.word)
    }

    fn in_place(self, b: &Builder) -> Operand {
        b.and(low_mask(self.width) << self.offset, self.word)
    }
}

type Form = fn(&Builder, Bits) -> Option<Operand>;

// The mask is the first operand throughout: with it last, solc's legacy pipeline does not inline.
const SHIFT_AND_MASK: Form = |b, bits| {
    let mask = if bits.headroom() == 0 { 256 } else { bits.width };
    Some(b.and(low_mask(mask), bits.at_bottom(b)))
};
const TWO_SHIFTS: Form = |b, bits| Some(b.shr(256 - bits.width, bits.at_top(b)));
const ONE_BYTE: Form = |b, bits| {
    (bits.width == 8 && bits.offset.is_multiple_of(8))
        .then(|| b.byte(bits.headroom() / 8, bits.word))
};
/// One bit at the top is the sign, and `PUSH0` is cheaper than pushing a shift.
const SIGN_BIT: Form = |b, bits| (bits.width == 1).then(|| b.slt(bits.at_top(b), 0));
const UNSIGNED: &[Form] = &[SHIFT_AND_MASK, TWO_SHIFTS, ONE_BYTE, SIGN_BIT];

const ARITHMETIC_SHIFT: Form = |b, bits| Some(b.sar(256 - bits.width, bits.at_top(b)));
const SIGN_EXTEND: Form = |b, bits| {
    bits.width.is_multiple_of(8).then(|| b.signextend(bits.width / 8 - 1, bits.at_bottom(b)))
};
const SIGNED: &[Form] = &[ARITHMETIC_SHIFT, SIGN_EXTEND];

const LEFT_BY_MASK: Form = |b, bits| Some(b.and(!low_mask(256 - bits.width), bits.at_top(b)));
const LEFT_BY_SHIFTS: Form = |b, bits| Some(b.shl(256 - bits.width, bits.at_bottom(b)));
const LEFT_ALIGNED: &[Form] = &[LEFT_BY_MASK, LEFT_BY_SHIFTS];

const IN_PLACE: Form = |b, bits| Some(bits.in_place(b));
const ANY_BIT_SET: &[Form] = &[IN_PLACE, SHIFT_AND_MASK, TWO_SHIFTS, ONE_BYTE, SIGN_BIT];

pub(crate) fn get(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    word: Operand,
) -> Option<Operand> {
    value(b, choices, field, Bits::of(field, word))
}

pub(crate) fn test(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    word: Operand,
) -> Option<Operand> {
    let set = choices.pick(ANY_BIT_SET)(b, Bits::of(field, word))?;
    Some(if field.meaning().formula() == (Formula::Flag { inverted: true }) {
        b.iszero(set)
    } else {
        set
    })
}

/// The number in `bits`, extended to a word.
pub(super) fn stored(
    b: &Builder,
    choices: &mut Choices,
    meaning: &Meaning<'_>,
    bits: Bits,
) -> Option<Operand> {
    choices.pick(if encoding::stores_sign(meaning) { SIGNED } else { UNSIGNED })(b, bits)
}

/// The value that `bits` hold, by the meaning of `field`.
pub(super) fn value(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    bits: Bits,
) -> Option<Operand> {
    let meaning = field.meaning();
    match meaning.formula() {
        Formula::Flag { inverted: true } => Some(b.iszero(choices.pick(ANY_BIT_SET)(b, bits)?)),
        Formula::Flag { inverted: false } if bits.width > 1 => {
            let set = choices.pick(ANY_BIT_SET)(b, bits)?;
            Some(if choices.pick(&[true, false]) { b.iszero(b.iszero(set)) } else { b.gt(set, 0) })
        }
        Formula::LeftAligned => choices.pick(LEFT_ALIGNED)(b, bits),
        // Each part can come straight from the word, unless a sentinel needs all the bits anyway.
        Formula::Float { exponent_bits }
            if meaning.sentinel().is_none() && choices.pick(&[true, false]) =>
        {
            let upper = Bits {
                offset: bits.offset + exponent_bits,
                width: bits.width - exponent_bits,
                ..bits
            };
            let mantissa = choices.pick(UNSIGNED)(b, upper)?;
            Some(b.shl(choices.pick(UNSIGNED)(b, Bits { width: exponent_bits, ..bits })?, mantissa))
        }
        Formula::Flag { inverted: false }
        | Formula::Unsigned
        | Formula::Signed
        | Formula::Scaled { .. }
        | Formula::Biased { .. }
        | Formula::Float { .. } => {
            let value = encoding::decode(b, &meaning, stored(b, choices, &meaning, bits)?);
            if matches!(field.kind(), Kind::Enum(layout) if !layout.fills(bits.width)) {
                range::check(b, choices, &[(field, value)]);
            }
            Some(value)
        }
    }
}
