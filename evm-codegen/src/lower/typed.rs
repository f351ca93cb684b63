//! Accessors in pieces, for a language whose values have types and whose errors name a field.
//!
//! Each function gives the candidates for one piece. A check is apart from its write, so that the
//! back end can fail in its own way.

use super::choice::{Choices, explore};
use super::merge::Merged;
use super::range::{Check, Limit, is_enum};
use super::write::{self, Source, Trust};
use super::{Sign, arithmetic, encoding, index, low_mask, power_of_two, read, validity};
use crate::Panic;
use crate::ir::{Builder, Function, Operand};
use evm_bitfield_core::meaning::{Formula, Interval};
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

impl Carrier {
    /// How many bits count.
    const fn bits(self) -> u32 {
        if let Self::Narrow(bits) = self { bits } else { 256 }
    }

    /// An integer for `field` without its dirt.
    fn clean(self, b: &Builder, field: &FieldLayout, value: Operand) -> Operand {
        match self {
            Self::Narrow(bits) if field.meaning().is_signed() => b.signextend(bits / 8 - 1, value),
            _ => b.and(low_mask(self.bits()), value),
        }
    }
}

const PLAIN_FLAG: Formula = Formula::Flag { inverted: false };

/// Every function of `N` parameters that `body` can build.
fn forms<const N: usize>(
    body: impl Fn(&Builder, &mut Choices, [Operand; N]) -> Option<Operand>,
) -> Vec<Function> {
    explore(N, |b, choices, params| body(b, choices, std::array::from_fn(|at| params[at])))
}

fn is_array(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Array { .. })
}

/// `word, index → value`, where only an array looks at the index.
pub(crate) fn get(field: &FieldLayout, carrier: Carrier) -> Vec<Function> {
    let (offset, width) = (field.offset(), field.width());
    forms(|b, choices, [word, index]| match field.meaning().formula() {
        _ if is_array(field) => index::get(b, choices, field, word, index),
        // A branch drops both negations, and solc's own cleanup merges with them. Bit 0 needs none.
        PLAIN_FLAG if width == 1 && offset > 0 && choices.pick(&[true, false]) => {
            Some(b.iszero(b.iszero(b.and(field.shifted_mask(), word))))
        }
        // solc's legacy pipeline turns two shifts into a mask of 32 bytes, which at 200 runs it then
        // computes with six opcodes. It leaves a division alone, and viaIR makes that a shift.
        Formula::LeftAligned if carrier != Carrier::Word && offset > 0 && field.end() < 256 => {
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

/// `word → not zero` when it has a stray bit. The constant 0 if the fields fill the base.
pub(crate) fn stray(layout: &Layout) -> Vec<Function> {
    forms(|b, _, [word]| Some(validity::stray(b, layout, word)))
}

/// Each scalar of `layout` that can be invalid, with `word → not zero` when it is.
pub(crate) fn invalid(layout: &Layout) -> Vec<(FieldLayout, Vec<Function>)> {
    let test = |scalar: FieldLayout| {
        let forms = forms(|b, _, [word]| Some(validity::invalid(b, &scalar, word)));
        (forms[0].result() != 0.into()).then_some((scalar, forms))
    };
    validity::scalars(layout).into_iter().filter_map(test).collect()
}

/// `word, amount → word`, which panics unless the result is valid.
pub(crate) fn add_to_field(field: &FieldLayout, sign: Sign, carrier: Carrier) -> Vec<Function> {
    forms(|b, choices, [word, amount]| {
        let amount = carrier.clean(b, field, amount);
        arithmetic::in_field(b, choices, field, sign, [word, amount], carrier.bits())
    })
}

/// `word, other → word`, which panics if a field overflows.
pub(crate) fn add_words(layout: &Layout, sign: Sign) -> Vec<Function> {
    forms(|b, choices, words| arithmetic::of_words(b, choices, layout, sign, words))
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
        let (limit, meaning) = (Limit::of(field), field.meaning());
        let Carrier::Narrow(type_bits) = carrier else {
            return Some(match limit {
                Limit::Unsigned(bits @ ..256)
                    if field.kind() == Kind::Uint && choices.pick(&[true, false]) =>
                {
                    b.gt(value, low_mask(bits))
                }
                _ => whole_word(choices, value),
            });
        };
        // Only the bits of the type are tested: a shift would refuse a valid value for its dirt.
        let excess = |bits| low_mask(type_bits) & !low_mask(bits);
        Some(match limit {
            _ if is_enum(field) => whole_word(choices, b.and(low_mask(type_bits), value)),
            _ if matches!(meaning.formula(), Formula::Flag { .. }) => 0.into(),
            Limit::LeftAligned => 0.into(),
            Limit::Unsigned(bits) => b.and(excess(bits), value),
            // No carry runs downwards, so the dirt cannot reach the tested bits.
            Limit::Signed(bits) => b.and(excess(bits), b.add(power_of_two(bits - 1), value)),
            Limit::Variants(_) | Limit::Irregular => {
                let of_type = Interval::of_bits(meaning.is_signed(), type_bits);
                encoding::refused(b, &meaning, of_type, carrier.clean(b, field, value))
            }
        })
    })
}

/// A value that has passed [`misfit`].
pub(super) fn fitting<'a>(
    b: &Builder,
    field: &'a FieldLayout,
    value: Operand,
    carrier: Carrier,
) -> Source<'a> {
    let meaning = field.meaning();
    match meaning.formula() {
        _ if carrier == Carrier::Word => Source::accepted(b, field, value),
        Formula::Flag { inverted: true } => Source::accepted(b, field, value),
        Formula::Flag { inverted: false } => Source::accepted(b, field, b.iszero(b.iszero(value))),
        // Dirt stays beside the stored bits, where the write's own mask removes it.
        Formula::Unsigned | Formula::Signed | Formula::LeftAligned | Formula::Biased { .. }
            if meaning.sentinel().is_none() =>
        {
            Source::dirty(field, encoding::encode(b, &meaning, value))
        }
        _ => Source::accepted(b, field, carrier.clean(b, field, value)),
    }
}

/// `word, index, value → word` without any check, where only an array looks at the index.
/// The value has passed [`misfit`] for this carrier; with none, it is any word and is truncated.
pub(crate) fn store(field: &FieldLayout, carrier: Option<Carrier>) -> Vec<Function> {
    let scalar = field.scalar();
    forms(|b, choices, [word, index, value]| {
        let is_flag =
            field.meaning().formula() == PLAIN_FLAG && field.width() == 1 && !is_array(field);
        if is_flag && matches!(carrier, Some(Carrier::Narrow(_))) && choices.pick(&[true, false]) {
            // Set the bit, and flip it back for `false`: one negation cleans the value.
            let flip = b.shl(field.offset(), b.iszero(value));
            return Some(b.xor(flip, b.or(word, field.shifted_mask())));
        }
        if let (Some(Carrier::Narrow(bits)), Formula::Scaled { signed: false, .. }) =
            (carrier, scalar.meaning().formula())
            && !is_array(field)
        {
            // In this order of operands, viaIR reuses the value that it cleaned for the check.
            let source = Source::accepted(b, field, b.and(value, low_mask(bits)));
            return Some(
                b.or(b.and(!field.shifted_mask(), word), source.clean_at(b, field.offset())),
            );
        }
        let source = match carrier {
            Some(carrier) => fitting(b, &scalar, value, carrier),
            None => Source::new(b, choices, &scalar, value, Trust::Truncate),
        };
        Some(match is_array(field) {
            true => index::store(b, choices, field, word, index, source),
            false => write::store(b, choices, source, word),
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
    let mut merged = Merged::masking(values.iter().map(|&(field, _)| field));
    let step = |at: usize| {
        let (field, carrier) = values[at];
        merged.add(&b, fitting(&b, field, params[1 + at], carrier));
        (at, merged.bits())
    };
    let steps = order.into_iter().map(step).collect();
    let result = merged.finish(&b, word, &[]);
    Merge { function: b.finish(result), steps }
}
