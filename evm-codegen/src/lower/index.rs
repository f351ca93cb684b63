//! Ways to reach an array element whose index is known only at run time.

use super::Choices;
use super::read::{self, Bits};
use super::write::{Source, Trust};
use crate::Panic;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::{FieldLayout, Kind};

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
    if width == 8 && array.offset().is_multiple_of(8) && element.kind() == Kind::Uint {
        return Some(b.byte(b.sub(31 - array.offset() / 8, index), word));
    }
    // Move the element to where element 0 is, to the bottom of the word, or to its top.
    let offset = choices.pick(&[array.offset(), 0, 256 - width]);
    let distance = stride(b, width, index);
    let word = match array.offset().checked_sub(offset) {
        Some(further) => b.shr(b.add(further, distance), word),
        None => b.shl(b.sub(offset - array.offset(), distance), word),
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
    let offset = || b.add(array.offset(), stride(b, element.width(), index));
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
fn stride(b: &Builder, width: u32, index: Operand) -> Operand {
    if width.is_power_of_two() { b.shl(width.ilog2(), index) } else { b.mul(width, index) }
}
