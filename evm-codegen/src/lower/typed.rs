//! Accessors in pieces, for a language whose values have types and whose errors name a field.
//!
//! Each function gives the candidates for one piece. A check is apart from its write, so that the
//! back end can fail in its own way.

use super::choice::{Choices, explore};
use super::merge::Merged;
use super::range::Check;
use super::write::{self, Source, Trust};
use super::{index, low_mask, power_of_two, read};
use crate::Panic;
use crate::ir::{Builder, Function, Operand};
use evm_bitfield_core::{FieldLayout, Kind, Layout};
use std::cmp::Reverse;

/// How a value arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    /// Every bit counts.
    Word,
    /// In a type of this many bits, with dirt beside them. A `bool` is true unless it is zero.
    Narrow(u32),
}

/// Every function of `N` parameters that `body` can build.
fn forms<const N: usize>(
    body: impl Fn(&Builder, &mut Choices, [Operand; N]) -> Option<Operand>,
) -> Vec<Function> {
    explore(N, |b, choices, params| body(b, choices, std::array::from_fn(|at| params[at])))
}

/// `word, index → value`, where only an array looks at the index.
pub(crate) fn get(field: &FieldLayout, carrier: Carrier) -> Vec<Function> {
    let (offset, width) = (field.offset(), field.width());
    forms(|b, choices, [word, index]| match field.kind() {
        Kind::Array { .. } => index::get(b, choices, field, word, index),
        // A branch drops both negations, and solc's own cleanup merges with them. Bit 0 needs none.
        Kind::Bool if width == 1 && offset > 0 && choices.pick(&[true, false]) => {
            Some(b.iszero(b.iszero(b.and(field.shifted_mask(), word))))
        }
        // solc's legacy pipeline turns two shifts into a mask of 32 bytes, which at 200 runs it then
        // computes with six opcodes. It leaves a division alone, and viaIR makes that a shift.
        Kind::Bytes if carrier != Carrier::Word && offset > 0 && field.end() < 256 => {
            Some(b.shl(256 - width, b.div(word, power_of_two(offset))))
        }
        _ => read::get(b, choices, field, word),
    })
}

/// `word → zero or not`.
pub(crate) fn test(field: &FieldLayout) -> Vec<Function> {
    forms(|b, choices, [word]| read::test(b, choices, field, word))
}

/// `word → word`.
pub(crate) fn sanitize(layout: &Layout) -> Vec<Function> {
    forms(|b, _, [word]| Some(b.and(layout.used_mask(), word)))
}

/// `index → not zero` when the index is past the end.
pub(crate) fn bad_index(array: &FieldLayout) -> Vec<Function> {
    forms(|b, choices, [index]| Some(index::is_bad(b, choices, array, index)))
}

/// `value → not zero` when it does not fit the scalar `field`. The constant 0 if every value fits.
pub(crate) fn misfit(field: &FieldLayout, carrier: Carrier) -> Vec<Function> {
    forms(|b, choices, [value]| {
        let whole_word = |choices: &mut Choices, value| {
            let mut check = Check::new(choices, Panic::OutOfRange, [field].into_iter());
            check.add(b, field, value);
            check.failed(b, choices)
        };
        let Carrier::Narrow(type_bits) = carrier else {
            let has_maximum = matches!(field.kind(), Kind::Uint) && field.width() < 256;
            return Some(if has_maximum && choices.pick(&[true, false]) {
                b.gt(value, field.max())
            } else {
                whole_word(choices, value)
            });
        };
        // Only the bits of the type are tested: a shift would refuse a valid value for its dirt.
        let excess = low_mask(type_bits) & !field.mask();
        Some(match field.kind() {
            Kind::Bool | Kind::Address | Kind::Bytes => 0.into(),
            Kind::Uint | Kind::Nested(_) | Kind::Array { .. } => b.and(excess, value),
            // No carry runs downwards, so the dirt cannot reach the tested bits.
            Kind::Int => b.and(excess, b.add(power_of_two(field.width() - 1), value)),
            Kind::Enum(_) => whole_word(choices, b.and(low_mask(type_bits), value)),
        })
    })
}

/// A value that has passed [`misfit`].
fn fitting<'a>(
    b: &Builder,
    field: &'a FieldLayout,
    value: Operand,
    carrier: Carrier,
) -> Source<'a> {
    match (carrier, field.kind()) {
        (Carrier::Word, _) => Source::in_range(field, value),
        (Carrier::Narrow(_), Kind::Bool) => Source::in_range(field, b.iszero(b.iszero(value))),
        (Carrier::Narrow(_), _) => Source::dirty(field, value),
    }
}

/// `word, index, value → word` without any check, where only an array looks at the index.
/// The value has passed [`misfit`] for this carrier; with none, it is any word and is truncated.
pub(crate) fn store(field: &FieldLayout, carrier: Option<Carrier>) -> Vec<Function> {
    let scalar = field.scalar();
    forms(|b, choices, [word, index, value]| {
        let is_flag = field.kind() == Kind::Bool && field.width() == 1;
        if is_flag && matches!(carrier, Some(Carrier::Narrow(_))) && choices.pick(&[true, false]) {
            // Set the bit, and flip it back for `false`: one negation cleans the value.
            let flip = b.shl(field.offset(), b.iszero(value));
            return Some(b.xor(flip, b.or(word, field.shifted_mask())));
        }
        let source = match carrier {
            Some(carrier) => fitting(b, &scalar, value, carrier),
            None => Source::new(b, choices, &scalar, value, Trust::Truncate),
        };
        Some(match field.kind() {
            Kind::Array { .. } => index::store(b, choices, field, word, index, source),
            _ => write::store(b, choices, source, word),
        })
    })
}

/// A write of several scalars with one clear.
pub(crate) struct Merge {
    /// `word, values… → word`.
    pub(crate) function: Function,
    /// From the highest value to the lowest: its position among the values, and the bits so far.
    /// Each of those is used only by the next, or by the result.
    pub(crate) steps: Vec<(usize, Operand)>,
}

/// Writes values that have passed [`misfit`] into the word, or into zero unless `keeps_word`.
pub(crate) fn merge(values: &[(&FieldLayout, Carrier)], keeps_word: bool) -> Merge {
    let b = Builder::new(1 + values.len() as u32);
    let params: Vec<_> = b.params().collect();
    let word = if keeps_word { params[0] } else { 0.into() };
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by_key(|&at| Reverse(values[at].0.offset()));
    let mut merged = Merged::clean();
    let step = |at: usize| {
        let (field, carrier) = values[at];
        merged.add(&b, fitting(&b, field, params[1 + at], carrier));
        (at, merged.bits())
    };
    let steps = order.into_iter().map(step).collect();
    let result = merged.finish(&b, word, &[]);
    Merge { function: b.finish(result), steps }
}
