//! Between a value and the number that a field stores for it, by the field's [`Meaning`].

use super::{float, low_mask};
use crate::ir::{Builder, Operand};
use evm_bitfield_core::meaning::{Formula, Interval, Meaning};
use evm_bitfield_core::{Number, Rounding, U256};

/// Whether the stored bits are two's complement. Those of a biased field never are.
pub(super) const fn stores_sign(meaning: &Meaning<'_>) -> bool {
    matches!(meaning.formula(), Formula::Signed | Formula::Scaled { signed: true, .. })
}

/// The value of `stored`, which is extended to a word as [`stores_sign`] says.
pub(super) fn decode(b: &Builder, meaning: &Meaning<'_>, stored: Operand) -> Operand {
    let by_formula = |stored| match meaning.formula() {
        Formula::Unsigned | Formula::Signed | Formula::LeftAligned | Formula::Flag { .. } => stored,
        Formula::Scaled { factor, .. } => match log2(factor) {
            Some(shift) => b.shl(shift, stored),
            None => b.mul(factor, stored),
        },
        Formula::Biased { bias } if bias.is_negative() => b.add(bias.magnitude(), stored),
        Formula::Biased { bias } => b.sub(stored, bias.magnitude()),
        Formula::Float { exponent_bits } => {
            b.shl(b.and(low_mask(exponent_bits), stored), b.shr(exponent_bits, stored))
        }
    };
    let value = by_formula(stored);
    let Some(sentinel) = meaning.sentinel() else { return value };
    let correction = b.sub(sentinel.value.to_word(), by_formula(0.into()));
    b.add(b.mul(correction, b.iszero(stored)), value)
}

/// The number to store for a value that a checked write takes.
pub(super) fn encode(b: &Builder, meaning: &Meaning<'_>, value: Operand) -> Operand {
    let by_formula = |value| match meaning.formula() {
        Formula::Unsigned | Formula::Signed | Formula::LeftAligned => value,
        Formula::Flag { inverted } => {
            if inverted {
                b.iszero(value)
            } else {
                value
            }
        }
        Formula::Scaled { factor, .. } => unscale(b, meaning, factor, value),
        Formula::Biased { bias } if bias.is_negative() => b.sub(value, bias.magnitude()),
        Formula::Biased { bias } => b.add(bias.magnitude(), value),
        Formula::Float { exponent_bits } => float::encode(b, meaning, exponent_bits, value),
    };
    let stored = by_formula(value);
    let Some(sentinel) = meaning.sentinel() else { return stored };
    // The builder folds constants, so this is the difference between what the formula makes of the
    // sentinel and what must be stored for it. It is usually zero, and then no code is left.
    let sentinel_value = sentinel.value.to_word();
    let correction = b.xor(by_formula(sentinel_value.into()), sentinel.bits);
    b.xor(b.mul(correction, b.eq(value, sentinel_value)), stored)
}

/// `value / factor`, rounded as the field asks.
fn unscale(b: &Builder, meaning: &Meaning<'_>, factor: U256, value: Operand) -> Operand {
    let Interval { min, max } = meaning.ordinary();
    let rounds_up = meaning.rounding() == Some(Rounding::Up);
    if min.is_negative() {
        let quotient = b.sdiv(value, factor);
        if !rounds_up {
            return quotient;
        }
        // The remainder has the sign of the value, and one more step that way is away from zero.
        let rest = b.smod(value, factor);
        return b.add(b.sub(b.sgt(rest, 0), b.slt(rest, 0)), quotient);
    }
    let divide =
        |value| log2(factor).map_or_else(|| b.div(value, factor), |shift| b.shr(shift, value));
    let slack = factor - U256::ONE;
    match (rounds_up, max.magnitude().checked_add(slack)) {
        (false, _) => divide(value),
        (true, Some(_)) => divide(b.add(slack, value)),
        (true, None) => b.add(b.gt(b.modulo(value, factor), 0), divide(value)),
    }
}

/// Whether a checked write takes every value of [`Meaning::ordinary`], and no other.
pub(super) fn takes_interval(meaning: &Meaning<'_>) -> bool {
    let has_gaps = matches!(meaning.formula(), Formula::Scaled { .. } | Formula::Float { .. });
    meaning.sentinel().is_none() && (!has_gaps || meaning.rounding().is_some())
}

/// Not zero if a checked write refuses `value`, which lies in `possible`.
pub(super) fn refused(
    b: &Builder,
    meaning: &Meaning<'_>,
    possible: Interval,
    value: Operand,
) -> Operand {
    let ordinary = meaning.ordinary();
    let by_formula = |value| {
        let mut refused = outside(b, ordinary, possible, value);
        if meaning.rounding().is_none() {
            refused = b.or(refused, inexact(b, meaning, value));
        }
        // Core has cut the values that would store zeros from the ends of `ordinary`. A signed
        // field has them in the middle.
        if meaning.sentinel().is_some() && stores_sign(meaning) && ordinary.contains(Number::ZERO) {
            refused = b.or(
                refused,
                b.iszero(match (meaning.formula(), meaning.rounding()) {
                    (Formula::Scaled { factor, .. }, Some(Rounding::Down)) => b.sdiv(value, factor),
                    _ => value,
                }),
            );
        }
        refused
    };
    let refused = by_formula(value);
    match meaning.sentinel().map(|sentinel| sentinel.value.to_word()) {
        Some(sentinel) if by_formula(sentinel.into()) != 0.into() => {
            b.mul(b.iszero(b.eq(value, sentinel)), refused)
        }
        _ => refused,
    }
}

/// Not zero if `value` lies between two that the field can store.
fn inexact(b: &Builder, meaning: &Meaning<'_>, value: Operand) -> Operand {
    match meaning.formula() {
        Formula::Scaled { factor, .. } if factor.is_power_of_two() => {
            b.and(factor - U256::ONE, value)
        }
        Formula::Scaled { factor, signed: true } => b.smod(value, factor),
        Formula::Scaled { factor, signed: false } => b.modulo(value, factor),
        Formula::Float { exponent_bits } => {
            float::inexact(b, meaning.width() - exponent_bits, value)
        }
        Formula::Unsigned
        | Formula::Signed
        | Formula::LeftAligned
        | Formula::Flag { .. }
        | Formula::Biased { .. } => 0.into(),
    }
}

/// 1 if `value`, which lies in `possible`, is not in `allowed`; otherwise 0.
pub(super) fn outside(
    b: &Builder,
    allowed: Interval,
    possible: Interval,
    value: Operand,
) -> Operand {
    let (min, max) = (allowed.min.to_word(), allowed.max.to_word());
    let signed = possible.min.is_negative();
    match (possible.min.is_below(allowed.min), allowed.max.is_below(possible.max)) {
        (false, false) => 0.into(),
        (false, true) if signed => b.sgt(value, max),
        (false, true) => b.gt(value, max),
        (true, false) if signed => b.slt(value, min),
        (true, false) => b.lt(value, min),
        // A value below the minimum wraps around, so one comparison tests both ends.
        (true, true) => b.gt(b.sub(value, min), max - min),
    }
}

fn log2(factor: U256) -> Option<u32> {
    factor.is_power_of_two().then(|| factor.trailing_zeros() as u32)
}
