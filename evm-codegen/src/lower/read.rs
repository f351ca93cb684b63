//! Ways to read a field.

use super::{Choices, low_mask, range};
use crate::ir::{Builder, Operand};
use evm_bitfield_core::{FieldLayout, Kind};

/// Bits `offset..offset + width` of a word whose other bits may be anything.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    pub(super) word: Operand,
    pub(super) offset: u32,
    pub(super) width: u32,
}

impl Bits {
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
    value(b, choices, field, Bits { word, offset: field.offset(), width: field.width() })
}

pub(crate) fn test(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    word: Operand,
) -> Option<Operand> {
    choices.pick(ANY_BIT_SET)(b, Bits { word, offset: field.offset(), width: field.width() })
}

/// The value that `bits` hold, by the kind of `field`.
pub(super) fn value(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    bits: Bits,
) -> Option<Operand> {
    match field.kind() {
        Kind::Bool if bits.width > 1 => {
            let set = choices.pick(ANY_BIT_SET)(b, bits)?;
            Some(if choices.pick(&[true, false]) { b.iszero(b.iszero(set)) } else { b.gt(set, 0) })
        }
        Kind::Bool | Kind::Uint | Kind::Address | Kind::Nested(_) | Kind::Array { .. } => {
            choices.pick(UNSIGNED)(b, bits)
        }
        Kind::Int => choices.pick(SIGNED)(b, bits),
        Kind::Bytes => choices.pick(LEFT_ALIGNED)(b, bits),
        Kind::Enum(layout) => {
            let value = choices.pick(UNSIGNED)(b, bits)?;
            if !layout.fills(bits.width) {
                range::check(b, choices, &[(field, value)]);
            }
            Some(value)
        }
    }
}
