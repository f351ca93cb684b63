//! Ways to reach an array element whose index is known only at run time.

use super::read::{self, Bits};
use super::write::{Source, Trust};
use super::{Choices, encoding};
use crate::Panic;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::{FieldLayout, Kind};
use std::cmp::Ordering::{Equal, Greater, Less};

pub(crate) fn get(
    b: &Builder,
    choices: &mut Choices,
    array: &FieldLayout,
    word: Operand,
    index: Operand,
) -> Option<Operand> {
    let element = array.scalar();
    let width = element.width();
    check_index(b, choices, array, index);
    let (first, meaning) = (element.offset(), element.meaning());
    let reversed = array.ty().is_reversed();
    if width == 8 && first.is_multiple_of(8) && element.kind() == Kind::Uint {
        let position =
            if reversed { b.add(31 - first / 8, index) } else { b.sub(31 - first / 8, index) };
        return Some(encoding::decode(b, &meaning, b.byte(position, word)));
    }
    // Move the element to where element 0 is, to the bottom of the word, or to its top.
    let offset = choices.pick(&[first, 0, 256 - width]);
    let distance = stride(b, width, index);
    let word = match (reversed, offset.cmp(&first)) {
        (false, Less | Equal) => b.shr(b.add(first - offset, distance), word),
        (false, Greater) => b.shl(b.sub(offset - first, distance), word),
        (true, Less) => b.shr(b.sub(first - offset, distance), word),
        (true, Equal | Greater) => b.shl(b.add(offset - first, distance), word),
    };
    read::value(b, choices, &element, Bits { word, offset, width })
}

pub(crate) fn set(
    b: &Builder,
    choices: &mut Choices,
    array: &FieldLayout,
    word: Operand,
    index: Operand,
    value: Operand,
    trust: Trust,
) -> Option<Operand> {
    let element = array.scalar();
    check_index(b, choices, array, index);
    let source = Source::new(b, choices, &element, value, trust);
    Some(store(b, choices, array, word, index, source))
}

/// The write alone, for an index that is in bounds.
pub(super) fn store(
    b: &Builder,
    choices: &mut Choices,
    array: &FieldLayout,
    word: Operand,
    index: Operand,
    source: Source<'_>,
) -> Operand {
    let element = source.field;
    let offset = || match (array.ty().is_reversed(), stride(b, element.width(), index)) {
        (false, distance) => b.add(element.offset(), distance),
        (true, distance) => b.sub(element.offset(), distance),
    };
    store_at(b, choices, word, source, offset)
}

/// Writes `source` at the bit that `offset` works out.
pub(super) fn store_at(
    b: &Builder,
    choices: &mut Choices,
    word: Operand,
    source: Source<'_>,
    offset: impl FnOnce() -> Operand,
) -> Operand {
    let element = source.field;
    if choices.pick(&[true, false]) {
        let bits = source.moved_to(b, 0);
        let offset = offset();
        let difference = b.and(element.mask(), b.xor(bits, b.shr(offset, word)));
        b.xor(b.shl(offset, difference), word)
    } else {
        let bits = source.clean_at(b, 0);
        let offset = offset();
        let kept = b.not(b.shl(offset, element.mask()));
        b.or(b.and(kept, word), b.shl(offset, bits))
    }
}

fn check_index(b: &Builder, choices: &mut Choices, array: &FieldLayout, index: Operand) {
    b.revert_if(is_bad(b, choices, array, index), Panic::BadIndex);
}

pub(super) fn is_bad(
    b: &Builder,
    choices: &mut Choices,
    array: &FieldLayout,
    index: Operand,
) -> Operand {
    let len = array.width() / array.scalar().width();
    if choices.pick(&[true, false]) { b.gt(index, len - 1) } else { b.iszero(b.lt(index, len)) }
}

/// `index * width`.
pub(super) fn stride(b: &Builder, width: u32, index: Operand) -> Operand {
    if width.is_power_of_two() { b.shl(width.ilog2(), index) } else { b.mul(width, index) }
}
