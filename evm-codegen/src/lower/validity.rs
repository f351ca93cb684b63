//! Tests whether the bits of a word are valid.

use super::read::{self, Bits};
use super::{Choices, encoding, float, range};
use crate::ir::{Builder, Operand};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, Layout};

/// 1 if the base of `word` has no stray bit and every field is valid; otherwise 0.
pub(super) fn is_valid(b: &Builder, layout: &Layout, word: Operand) -> Operand {
    let stray = stray(b, layout, word);
    b.iszero(scalars(layout).iter().fold(stray, |any, scalar| b.or(any, invalid(b, scalar, word))))
}

/// The bits of the base that are set in `word` and belong to no field.
pub(super) fn stray(b: &Builder, layout: &Layout, word: Operand) -> Operand {
    b.and(layout.base_mask() & !layout.used_mask(), word)
}

/// Each scalar of `layout`, those in arrays and in nested layouts too, at its bits in the word.
pub(crate) fn scalars(layout: &Layout) -> Vec<FieldLayout> {
    layout.leaves().into_iter().map(|(_, leaf)| leaf).collect()
}

/// Not zero if the bits of `scalar` are invalid. The constant 0 if no bits are.
pub(super) fn invalid(b: &Builder, scalar: &FieldLayout, word: Operand) -> Operand {
    let meaning = scalar.meaning();
    // Each read takes its first form: the choices of many fields would multiply.
    let stored = read::stored(b, &mut Choices::default(), &meaning, Bits::of(scalar, word))
        .expect("the first form suits every field");
    if let Kind::Enum(layout) = scalar.kind() {
        if layout.fills(scalar.width()) {
            return 0.into();
        }
        return b.iszero(range::is_variant(b, layout, stored, true));
    }
    let mut invalid = 0.into();
    if scalar.encoding().has_range() {
        let value = encoding::decode(b, &meaning, stored);
        invalid = encoding::outside(b, meaning.range(), meaning.readable(), value);
        if let Some(sentinel) = meaning.sentinel().filter(|it| !meaning.range().contains(it.value))
        {
            invalid = b.gt(invalid, b.eq(value, sentinel.value.to_word()));
        }
    }
    if let Formula::Float { exponent_bits } = meaning.formula() {
        invalid = b.or(invalid, float::wraps(b, &meaning, exponent_bits, stored));
    }
    invalid
}
