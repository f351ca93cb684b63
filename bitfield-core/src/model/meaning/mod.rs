//! The one meaning: how a field's bits become a value, and which values are valid.
//!
//! Lowering, SMT, `diff`, text, the optimizer and each emitter read a [`Meaning`], and never work
//! these facts out from a kind and a width. The reference keeps its own arithmetic, to check this.

mod derive;
mod interval;

pub use interval::Interval;

use super::number::divide;
use crate::validate::rules::check;
use crate::{Number, Refusal, Rounding, U256, Variant};

/// How bits become a value, unless a [`Sentinel`] claims them. Match it without a wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// The bits themselves: an unsigned integer, an address, an enum or a nested layout.
    Unsigned,
    /// Two's complement.
    Signed,
    /// `bytesN`: the bits, moved to the top of the stack word.
    LeftAligned,
    /// 1 if any bit is set, and 0 otherwise. A write stores 1 or 0.
    Flag {
        /// Whether the value is the opposite.
        inverted: bool,
    },
    /// The stored number times `factor`.
    Scaled {
        /// At least 1.
        factor: U256,
        /// Whether the stored number is two's complement.
        signed: bool,
    },
    /// The unsigned bits less `bias`.
    Biased {
        /// It may be negative.
        bias: Number,
    },
    /// The upper bits, shifted left by the lower bits, modulo 2^256.
    Float {
        /// The number of lower bits: 1 to 8, and fewer than the field has.
        exponent_bits: u32,
    },
}

/// A value that all-zero bits read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sentinel {
    /// The value. It is always valid.
    pub value: Number,
    /// What a write of it stores: its bits by the formula if those are exact, and else zeros.
    pub bits: U256,
}

/// The meaning of one scalar. Its functions take bits at bit 0, and values as stack words.
///
/// # Invariants
/// 1. `readable` covers `valid`, and the field's type holds `readable`.
/// 2. `range` covers `ordinary`, and the formula can store both ends of `range` after rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning<'a> {
    width: u32,
    signed: bool,
    formula: Formula,
    rounding: Option<Rounding>,
    sentinel: Option<Sentinel>,
    variants: Option<&'a [Variant]>,
    readable: Interval,
    range: Interval,
    ordinary: Interval,
}

impl<'a> Meaning<'a> {
    /// The number of stored bits.
    #[inline]
    pub const fn width(&self) -> u32 {
        self.width
    }

    /// Whether a value on the stack is two's complement. The stored bits need not be.
    #[inline]
    pub const fn is_signed(&self) -> bool {
        self.signed
    }

    /// How bits become a value.
    #[inline]
    pub const fn formula(&self) -> Formula {
        self.formula
    }

    /// How a checked write rounds. With `None`, it refuses a value that it cannot store exactly.
    #[inline]
    pub const fn rounding(&self) -> Option<Rounding> {
        self.rounding
    }

    /// What all-zero bits read as, in place of the formula's value.
    #[inline]
    pub const fn sentinel(&self) -> Option<Sentinel> {
        self.sentinel
    }

    /// The only valid values, if the field is an enum.
    #[inline]
    pub const fn variants(&self) -> Option<&'a [Variant]> {
        self.variants
    }

    /// What any bits can give, valid or not. This is all that an optimizer may assume of a read.
    #[inline]
    pub const fn readable(&self) -> Interval {
        self.readable
    }

    /// The least and the greatest value that a checked write takes. It may refuse some between.
    #[inline]
    pub const fn valid(&self) -> Interval {
        self.ordinary.including(self.sentinel)
    }

    /// [`valid`](Self::valid), without the sentinel. A checked write takes a value in here unless it
    /// is inexact and not rounded, is no variant, or would store zeros in a field with a sentinel.
    /// What it reads back needs no second check.
    #[inline]
    pub const fn ordinary(&self) -> Interval {
        self.ordinary
    }

    /// The declared range, with open ends closed by the formula. Bits are valid if they read as the
    /// sentinel, or without wrapping as a value in here, which for an enum must be a variant.
    #[inline]
    pub const fn range(&self) -> Interval {
        self.range
    }

    /// The width of the narrowest integer that holds every readable value, signed as the value is.
    pub const fn value_bits(&self) -> u32 {
        let Interval { min, max } = self.readable;
        let (low, high) = (significant_bits(min), significant_bits(max));
        let bits = if low > high { low } else { high } + self.signed as u32;
        if bits == 0 { 1 } else { bits }
    }

    /// Whether it is a float whose greatest exponent shifts bits out of the word.
    pub const fn can_wrap(&self) -> bool {
        let Formula::Float { exponent_bits } = self.formula else { return false };
        self.width - exponent_bits + (1 << exponent_bits) - 1 > 256
    }

    /// A value on the stack, as a number.
    #[inline]
    pub const fn number(&self, value: U256) -> Number {
        if self.signed { Number::signed(value) } else { Number::unsigned(value) }
    }

    /// The value that `bits` read as, valid or not.
    #[inline]
    pub const fn decode(&self, bits: U256) -> U256 {
        match self.sentinel {
            Some(sentinel) if bits.const_is_zero() => sentinel.value.to_word(),
            _ => self.load(bits),
        }
    }

    /// The bits that a checked write of `value` stores.
    #[inline]
    pub const fn encode(&self, value: U256) -> Result<U256, Refusal> {
        let number = self.number(value);
        match self.sentinel {
            Some(sentinel) if sentinel.value.equals(number) => return Ok(sentinel.bits),
            _ if !self.is_named(value) => return Err(Refusal::InvalidVariant),
            _ if !self.range.contains(number) => return Err(Refusal::OutOfRange),
            _ => {}
        }
        let bits = check!(self.store(number, self.rounding));
        let taken = self.sentinel.is_some() && bits.const_is_zero();
        if taken || !self.ordinary.contains(number) { Err(Refusal::OutOfRange) } else { Ok(bits) }
    }

    /// Whether `bits` are valid. The fields of a nested layout are not looked at.
    #[inline]
    pub const fn is_valid(&self, bits: U256) -> bool {
        if let Formula::Float { exponent_bits } = self.formula {
            let (mantissa, exponent) = float_parts(bits, exponent_bits);
            if mantissa.bit_len() + exponent > 256 {
                return false;
            }
        }
        let value = self.decode(bits);
        let number = self.number(value);
        matches!(self.sentinel, Some(sentinel) if sentinel.value.equals(number))
            || (self.range.contains(number) && self.is_named(value))
    }

    const fn is_named(&self, value: U256) -> bool {
        let Some(mut rest) = self.variants else { return true };
        let [value, 0, 0, 0] = value.into_limbs() else { return false };
        while let [variant, others @ ..] = rest {
            if variant.value() == value {
                return true;
            }
            rest = others;
        }
        false
    }

    /// The formula's value of `bits`.
    #[inline]
    const fn load(&self, bits: U256) -> U256 {
        let negative = bits.bit(self.width as usize - 1);
        let extended = if negative { bits.bitor(low_mask(self.width).not()) } else { bits };
        match self.formula {
            Formula::Unsigned => bits,
            Formula::Signed => extended,
            Formula::LeftAligned => bits.wrapping_shl(256 - self.width as usize),
            Formula::Flag { inverted } => flag(bits.const_is_zero() == inverted),
            Formula::Scaled { factor, signed: true } => extended.wrapping_mul(factor),
            Formula::Scaled { factor, signed: false } => bits.wrapping_mul(factor),
            Formula::Biased { bias } => bits.wrapping_sub(bias.to_word()),
            Formula::Float { exponent_bits } => {
                let (mantissa, exponent) = float_parts(bits, exponent_bits);
                mantissa.wrapping_shl(exponent)
            }
        }
    }

    /// The formula's bits for `value`, which lies between the least and greatest that it gives.
    #[inline]
    const fn store(&self, value: Number, rounding: Option<Rounding>) -> Result<U256, Refusal> {
        let word = value.to_word();
        let stored = match self.formula {
            Formula::Unsigned | Formula::Signed => word,
            Formula::LeftAligned if word.wrapping_shl(self.width as usize).const_is_zero() => {
                word.wrapping_shr(256 - self.width as usize)
            }
            Formula::LeftAligned => return Err(Refusal::OutOfRange),
            Formula::Flag { inverted } => flag(word.const_is_zero() == inverted),
            Formula::Scaled { factor, .. } => {
                let (quotient, remainder) = divide(value.magnitude(), factor);
                Number::new(value.is_negative(), check!(round(quotient, remainder, rounding)))
                    .to_word()
            }
            Formula::Biased { bias } => word.wrapping_add(bias.to_word()),
            Formula::Float { exponent_bits } => {
                let mantissa_bits = (self.width - exponent_bits) as usize;
                let exponent = word.bit_len().saturating_sub(mantissa_bits);
                let lost = word.bitand(low_mask(exponent as u32));
                let mantissa = check!(round(word.wrapping_shr(exponent), lost, rounding));
                // Rounding up may carry out of the mantissa, which leaves a power of two.
                let carry = mantissa.bit_len().saturating_sub(mantissa_bits);
                let exponent = U256::from_limbs([(exponent + carry) as u64, 0, 0, 0]);
                mantissa.wrapping_shr(carry).wrapping_shl(exponent_bits as usize).bitor(exponent)
            }
        };
        Ok(stored.bitand(low_mask(self.width)))
    }
}

#[inline]
const fn round(kept: U256, lost: U256, rounding: Option<Rounding>) -> Result<U256, Refusal> {
    match rounding {
        _ if lost.const_is_zero() => Ok(kept),
        Some(Rounding::Down) => Ok(kept),
        Some(Rounding::Up) => Ok(kept.wrapping_add(U256::ONE)),
        None => Err(Refusal::Inexact),
    }
}

#[inline]
const fn float_parts(bits: U256, exponent_bits: u32) -> (U256, usize) {
    let exponent = bits.as_limbs()[0] as usize & ((1 << exponent_bits) - 1);
    (bits.wrapping_shr(exponent_bits as usize), exponent)
}

#[inline]
const fn flag(value: bool) -> U256 {
    if value { U256::ONE } else { U256::ZERO }
}

/// The bits that `number` needs beside its sign.
const fn significant_bits(number: Number) -> u32 {
    let word = number.to_word();
    (if number.is_negative() { word.not() } else { word }).bit_len() as u32
}

/// `2^width - 1`, for a width of 0 to 256.
#[inline]
const fn low_mask(width: u32) -> U256 {
    U256::MAX.wrapping_shr(256 - width as usize)
}
