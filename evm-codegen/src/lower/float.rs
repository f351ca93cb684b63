//! Writes a float, `mantissa << exponent`, without a branch or a loop.

use super::low_mask;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::Rounding;
use evm_bitfield_core::meaning::Meaning;

/// The bits for a value that a checked write takes.
pub(super) fn encode(
    b: &Builder,
    meaning: &Meaning<'_>,
    exponent_bits: u32,
    value: Operand,
) -> Operand {
    let mantissa_bits = meaning.width() - exponent_bits;
    let greatest =
        (meaning.ordinary().max.magnitude().bit_len() as u32).saturating_sub(mantissa_bits);
    let mut exponent = least_exponent(b, mantissa_bits, greatest, value);
    let mut mantissa = b.shr(exponent, value);
    if meaning.rounding() == Some(Rounding::Up) {
        mantissa = b.add(b.lt(b.shl(exponent, mantissa), value), mantissa);
        // A mantissa of all ones rounds up to a power of two, which loses nothing when it is halved.
        let carry = b.shr(mantissa_bits, mantissa);
        (mantissa, exponent) = (b.shr(carry, mantissa), b.add(carry, exponent));
    }
    b.or(b.shl(exponent_bits, mantissa), exponent)
}

/// How far `value` must be shifted to fit the mantissa, which is at most `greatest`. A binary
/// search finds the bits of that number from the highest down.
fn least_exponent(b: &Builder, mantissa_bits: u32, greatest: u32, value: Operand) -> Operand {
    let steps = u32::BITS - greatest.leading_zeros();
    (0..steps).rev().fold(0.into(), |exponent, bit| {
        // What is left needs a shift of `2^bit` or more if it is wider than this.
        let width = mantissa_bits + (1 << bit) - 1;
        b.or(b.shl(bit, b.gt(b.shr(exponent, value), low_mask(width))), exponent)
    })
}

/// 1 if the set bits of `value` span more than a mantissa; otherwise 0.
pub(super) fn inexact(b: &Builder, mantissa_bits: u32, value: Operand) -> Operand {
    let below_lowest_set_bit = b.and(b.not(value), b.sub(value, 1));
    b.gt(b.shr(mantissa_bits, value), below_lowest_set_bit)
}

/// Not zero if the shift that reads `stored` loses a bit.
pub(super) fn wraps(
    b: &Builder,
    meaning: &Meaning<'_>,
    exponent_bits: u32,
    stored: Operand,
) -> Operand {
    if !meaning.can_wrap() {
        return 0.into();
    }
    let room = b.sub(256, b.and(low_mask(exponent_bits), stored));
    b.shr(room, b.shr(exponent_bits, stored))
}
