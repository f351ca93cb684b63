//! Ways to check that values fit their fields, with one branch for each kind of panic.

use super::{Choices, encoding, low_mask, power_of_two};
use crate::Panic;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::meaning::{Formula, Interval};
use evm_bitfield_core::{EnumLayout, FieldLayout, Kind, U256};
use std::cmp::Reverse;

/// Reverts unless each value fits its field.
pub(crate) fn check(b: &Builder, choices: &mut Choices, values: &[(&FieldLayout, Operand)]) {
    if let [(field, value)] = *values
        && let Some((min, count)) = interval(field)
        && choices.pick(&[false, true])
    {
        // The negation is free where success takes the jump.
        return b.revert_if(b.iszero(b.lt(b.sub(value, min), count)), Panic::OutOfRange);
    }
    // Widest first, so that each step of the check is a right shift.
    let mut values = values.to_vec();
    values.sort_by_key(|(field, _)| Reverse(Limit::of(field).allowed_width()));
    let (enums, numbers): (Vec<_>, Vec<_>) =
        values.into_iter().partition(|(field, _)| is_enum(field));
    for (values, panic) in [(numbers, Panic::OutOfRange), (enums, Panic::InvalidVariant)] {
        if !values.is_empty() {
            let mut check = Check::new(choices, panic, values.iter().map(|&(field, _)| field));
            values.iter().for_each(|&(field, value)| check.add(b, field, value));
            check.finish(b, choices);
        }
    }
}

/// The least value and the number of values, if `field` takes an interval that is no integer's.
fn interval(field: &FieldLayout) -> Option<(U256, U256)> {
    let meaning = field.meaning();
    let is_interval =
        matches!(Limit::of(field), Limit::Irregular) && encoding::takes_interval(&meaning);
    let Interval { min, max } = meaning.ordinary();
    is_interval.then(|| (min.to_word(), max.to_word() - min.to_word() + U256::ONE))
}

pub(super) fn is_enum(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Enum(_))
}

/// The values that a checked write of a scalar takes, in the form that is cheapest to test.
#[derive(Clone, Copy)]
pub(super) enum Limit<'a> {
    /// What an unsigned integer of this many bits holds.
    Unsigned(u32),
    /// What a signed integer of this many bits holds.
    Signed(u32),
    /// No bit is set below the field's bytes.
    LeftAligned,
    /// The variants of an enum that has gaps.
    Variants(&'a EnumLayout),
    /// Any other set, which [`encoding::refused`] tests.
    Irregular,
}

impl<'a> Limit<'a> {
    pub(super) fn of(field: &'a FieldLayout) -> Self {
        if let Kind::Enum(layout) = field.kind() {
            let is_full = layout.fills(layout.width());
            return if is_full { Self::Unsigned(layout.width()) } else { Self::Variants(layout) };
        }
        let meaning = field.meaning();
        let values = meaning.ordinary();
        let signed = values.min.is_negative();
        let bits = values.max.magnitude().bit_len() as u32 + u32::from(signed);
        match meaning.formula() {
            Formula::LeftAligned => Self::LeftAligned,
            _ if !encoding::takes_interval(&meaning) || bits > 256 => Self::Irregular,
            _ if values != Interval::of_bits(signed, bits) => Self::Irregular,
            _ if signed => Self::Signed(bits),
            _ => Self::Unsigned(bits),
        }
    }

    /// How many low bits may be set in the word that [`Check::add`] makes of a value.
    const fn allowed_width(self) -> u32 {
        match self {
            Self::Unsigned(bits) | Self::Signed(bits) => bits,
            Self::LeftAligned | Self::Variants(_) | Self::Irregular => 0,
        }
    }
}

/// Several values on their way to one branch.
///
/// Each becomes a word that must be below a power of two. Two such words join into one: shift the
/// wider down by the difference of the widths, and `or` them.
pub(super) struct Check {
    panic: Panic,
    /// Whether to spend gas on a shift where that avoids a wide constant.
    short_constants: bool,
    excess: Operand,
    /// The low bits of `excess` that may be set.
    width: u32,
}

impl Check {
    pub(super) fn new<'a>(
        choices: &mut Choices,
        panic: Panic,
        mut fields: impl Iterator<Item = &'a FieldLayout>,
    ) -> Self {
        let has_choice =
            fields.any(|field| is_enum(field) || matches!(Limit::of(field), Limit::Signed(_)));
        let short_constants = has_choice && choices.pick(&[false, true]);
        Self { panic, short_constants, excess: 0.into(), width: 256 }
    }

    pub(super) fn add(&mut self, b: &Builder, field: &FieldLayout, value: Operand) {
        let limit = Limit::of(field);
        let allowed = limit.allowed_width();
        if allowed == 256 {
            return;
        }
        let by_sign = matches!(limit, Limit::Signed(_)) && self.short_constants;
        let width = if by_sign { 1 } else { allowed };
        // Done first, while the word so far is still on top of the stack.
        if width < self.width {
            (self.excess, self.width) = (b.shr(self.width - width, self.excess), width);
        }
        let word = match limit {
            Limit::Unsigned(_) => value,
            // In range, the bits from the sign up are all equal: as a number, 0 or -1.
            Limit::Signed(bits) if by_sign => b.add(1, b.sar(bits - 1, value)),
            // The bias moves -2^(w-1)..2^(w-1) onto 0..2^w.
            Limit::Signed(bits) => b.add(power_of_two(bits - 1), value),
            Limit::LeftAligned => b.shl(field.width(), value),
            Limit::Variants(layout) => b.iszero(is_variant(b, layout, value, self.short_constants)),
            Limit::Irregular => {
                let meaning = field.meaning();
                encoding::refused(b, &meaning, Interval::of_bits(meaning.is_signed(), 256), value)
            }
        };
        self.excess = b.or(self.excess, b.shr(width - self.width, word));
    }

    pub(super) fn finish(self, b: &Builder, choices: &mut Choices) {
        b.revert_if(self.failed(b, choices), self.panic);
    }

    /// Not zero if a value does not fit.
    pub(super) fn failed(&self, b: &Builder, choices: &mut Choices) -> Operand {
        match self.width {
            0 | 256 => self.excess,
            width if choices.pick(&[true, false]) => b.shr(width, self.excess),
            // The negation is free where success takes the jump.
            width => b.iszero(b.lt(self.excess, power_of_two(width))),
        }
    }
}

/// 1 if `value`, which may be any word, is a variant; otherwise 0.
pub(super) fn is_variant(
    b: &Builder,
    layout: &EnumLayout,
    value: Operand,
    short_constants: bool,
) -> Operand {
    let mut values: Vec<u64> = layout.variants().iter().map(|variant| variant.value()).collect();
    values.sort_unstable();
    let (mut rest, mut found) = (&values[..], Operand::from(0));
    while let [first, ..] = *rest {
        let run = rest.iter().zip(0..).take_while(|&(&next, step)| next - first == step).count();
        // Counting from 0 saves the subtraction.
        let start = if rest[rest.len() - 1] < 256 { 0 } else { first };
        let near = rest.partition_point(|&next| next - start < 256);
        let (taken, test) = if near > run {
            let bitmap = rest[..near]
                .iter()
                .fold(U256::ZERO, |bitmap, &next| bitmap | power_of_two((next - start) as u32));
            let index = b.sub(value, U256::from(start));
            // A shift by 256 or more gives 0, which refuses every value outside the bitmap.
            let test = if short_constants {
                b.and(low_mask(1), b.shr(index, bitmap))
            } else {
                b.slt(b.shl(index, bitmap.reverse_bits()), 0)
            };
            (near, test)
        } else if run == 1 {
            (run, b.eq(value, U256::from(first)))
        } else {
            (run, b.lt(b.sub(value, U256::from(first)), U256::from(run)))
        };
        found = b.or(found, test);
        rest = &rest[taken..];
    }
    found
}
