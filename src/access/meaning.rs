//! Converts between the bits and the value of a field that has attributes.
//!
//! Core's [`Meaning`] works on 256-bit numbers. A type of up to 128 bits reads the same data, but
//! computes in machine integers, where a constant scale folds into one multiplication.

use super::field_bits::{FieldBits, Value};
use super::limbs::{Limbs, same, sign_extend, truncate};
use crate::access::limits::Limits;
use crate::{FieldType, RangeError, U256};
use core::marker::PhantomData;
use evm_bitfield_core::meaning::{Formula, Meaning};
use evm_bitfield_core::{Number, Rounding};

/// A field, as a type, so that its numbers are constants even in a debug build.
pub trait Described {
    /// Its bits and its type.
    const BITS: &'static FieldBits;
}

/// The meaning of one scalar of `ty` in `width` bits. `None` if it has no attribute, or one that
/// was refused.
pub(crate) const fn meaning_of(ty: &FieldType, width: u32) -> Option<Meaning<'static>> {
    if !ty.is_encoded() {
        return None;
    }
    match Meaning::new(ty.shape(), width, ty.static_encoding()) {
        Ok(meaning) => Some(meaning),
        Err(_) => None,
    }
}

/// The conversions of the field `D`.
pub(crate) struct Converter<D>(PhantomData<D>);

impl<D: Described> Converter<D> {
    const MEANING: Option<&'static Meaning<'static>> = const { &D::BITS.meaning() }.as_ref();
    pub(crate) const LIMITS: &'static Limits<'static> =
        &Limits { bits: D::BITS, meaning: Self::MEANING };
    /// Whether the field has attributes. One that has none may be converted here only if it is
    /// unsigned or as wide as its type.
    pub(crate) const ENCODED: bool = Self::MEANING.is_some();

    const WIDTH: u32 = D::BITS.width;
    const TYPE_BITS: u32 = D::BITS.type_bits;
    const SIGNED: bool = D::BITS.signed;
    const FORMULA: Formula = match Self::MEANING {
        Some(meaning) => meaning.formula(),
        None => Formula::Unsigned,
    };
    const ROUNDING: Option<Rounding> =
        if let Some(meaning) = Self::MEANING { meaning.rounding() } else { None };
    /// The low halves of the sentinel's value and bits.
    const SENTINEL: Option<(u128, u128)> = match Self::MEANING {
        Some(meaning) => match meaning.sentinel() {
            Some(sentinel) => Some((low(sentinel.value.to_word()), low(sentinel.bits))),
            None => None,
        },
        None => None,
    };
    /// The low half of the least value that a write takes, and how many values follow it.
    const ORDINARY: (u128, u128) = {
        let values = Self::LIMITS.ordinary();
        let min = low(values.min.to_word());
        (min, low(values.max.to_word()).wrapping_sub(min))
    };
    /// The low half of the scale or the bias.
    const OPERAND: u128 = match Self::FORMULA {
        Formula::Scaled { factor, .. } => low(factor),
        Formula::Biased { bias } => low(bias.to_word()),
        _ => 1,
    };

    /// The value of `bits`, at the width of its type.
    #[inline(always)]
    pub(crate) const fn decode(bits: Limbs) -> Limbs {
        let value = match Self::MEANING {
            _ if const { Self::TYPE_BITS <= 128 } => split(Self::decode_narrow(join(&bits))),
            Some(meaning) => meaning.decode(U256::from_limbs(bits)).into_limbs(),
            None => bits,
        };
        truncate(&value, Self::TYPE_BITS)
    }

    #[inline(always)]
    const fn decode_narrow(bits: u128) -> u128 {
        if let Some((value, _)) = Self::SENTINEL
            && bits == 0
        {
            return value;
        }
        let number = Self::extend(bits, Self::WIDTH);
        match Self::FORMULA {
            Formula::Flag { inverted } => ((bits == 0) == inverted) as u128,
            Formula::Scaled { .. } => number.wrapping_mul(Self::OPERAND),
            Formula::Biased { .. } => bits.wrapping_sub(Self::OPERAND),
            // No narrow type is a float, and `bytesN` takes no attribute.
            Formula::Unsigned | Formula::Signed | Formula::Float { .. } | Formula::LeftAligned => {
                number
            }
        }
    }

    /// The bits that a checked write of `value` stores.
    #[inline(always)]
    pub(crate) const fn encode(value: &Value) -> Option<Limbs> {
        if const { Self::TYPE_BITS <= 128 } {
            return match Self::encode_narrow(Self::extend(join(&value.limbs), Self::TYPE_BITS)) {
                Some(bits) => Some(split(bits)),
                None => None,
            };
        }
        match Self::MEANING {
            _ if value.overflow => None,
            Some(meaning) => match meaning.encode(U256::from_limbs(Self::word(value))) {
                Ok(bits) => Some(bits.into_limbs()),
                Err(_) => None,
            },
            None if same(&truncate(&value.limbs, Self::WIDTH), &value.limbs) => Some(value.limbs),
            None => None,
        }
    }

    /// `value` is sign-extended to 128 bits if its type is signed.
    #[inline(always)]
    const fn encode_narrow(value: u128) -> Option<u128> {
        if let Some((sentinel, bits)) = Self::SENTINEL
            && value == sentinel
        {
            return Some(bits);
        }
        let (distance, count) = (value.wrapping_sub(Self::ORDINARY.0), Self::ORDINARY.1);
        // The optimiser does not narrow this comparison for us.
        let beyond = if const { Self::TYPE_BITS <= 64 } {
            distance as u64 > count as u64
        } else {
            distance > count
        };
        if beyond {
            return None;
        }
        let stored = match Self::FORMULA {
            Formula::Flag { inverted } => value ^ inverted as u128,
            Formula::Scaled { .. } => match Self::unscale(value) {
                Some(stored) => stored,
                None => return None,
            },
            Formula::Biased { .. } => value.wrapping_add(Self::OPERAND),
            Formula::Unsigned | Formula::Signed | Formula::Float { .. } | Formula::LeftAligned => {
                value
            }
        };
        let bits = join(&truncate(&split(stored), Self::WIDTH));
        if Self::SENTINEL.is_some() && bits == 0 { None } else { Some(bits) }
    }

    #[inline(always)]
    const fn unscale(value: u128) -> Option<u128> {
        let negative = Self::SIGNED && (value as i128) < 0;
        let (magnitude, factor) =
            (if negative { value.wrapping_neg() } else { value }, Self::OPERAND);
        let (quotient, exact) = if const { Self::TYPE_BITS <= 64 } {
            let (magnitude, factor) = (magnitude as u64, factor as u64);
            ((magnitude / factor) as u128, magnitude % factor == 0)
        } else {
            (magnitude / factor, magnitude % factor == 0)
        };
        let rounded = match Self::ROUNDING {
            Some(Rounding::Down) => quotient,
            Some(Rounding::Up) => quotient + !exact as u128,
            None if exact => quotient,
            None => return None,
        };
        Some(if negative { rounded.wrapping_neg() } else { rounded })
    }

    /// What a truncating write stores: the low bits, or a flag's own bit.
    #[inline(always)]
    pub(crate) const fn low_bits(value: &Value) -> Limbs {
        let [first, b, c, d] = value.limbs;
        let inverted = const { matches!(Self::FORMULA, Formula::Flag { inverted: true }) };
        truncate(&[first ^ inverted as u64, b, c, d], Self::WIDTH)
    }

    /// The bits after `amount` is added to their value, or taken from it.
    #[inline(always)]
    pub(crate) const fn offset(
        bits: Limbs,
        amount: &Value,
        subtract: bool,
    ) -> Result<Limbs, RangeError> {
        if const { Self::TYPE_BITS <= 128 } {
            let a = Self::extend(join(&bits), Self::WIDTH);
            let b = Self::extend(join(&amount.limbs), Self::TYPE_BITS);
            let (sum, wrapped) = if Self::SIGNED {
                let (a, b) = (a as i128, b as i128);
                let (sum, wrapped) =
                    if subtract { a.overflowing_sub(b) } else { a.overflowing_add(b) };
                (sum as u128, wrapped)
            } else if subtract {
                a.overflowing_sub(b)
            } else {
                a.overflowing_add(b)
            };
            if !wrapped && sum.wrapping_sub(Self::ORDINARY.0) <= Self::ORDINARY.1 {
                return Ok(truncate(&split(sum), Self::WIDTH));
            }
        }
        // A type of up to 128 bits gets here only if its result is out of range, to build the error.
        let value = Self::number(&Value::new(Self::decode(bits)));
        let sum = match Self::number(amount) {
            _ if amount.overflow => None,
            amount if subtract => value.checked_sub(amount),
            amount => value.checked_add(amount),
        };
        match sum {
            Some(sum)
                if const { Self::TYPE_BITS > 128 } && Self::LIMITS.ordinary().contains(sum) =>
            {
                Ok(truncate(sum.to_word().as_limbs(), Self::WIDTH))
            }
            Some(sum) => {
                let value = Value::new(sum.to_word().into_limbs());
                Err(RangeError::new(Self::LIMITS, None, value, sum.is_negative()))
            }
            None => Err(RangeError::new(Self::LIMITS, None, Value::OVERFLOW, false)),
        }
    }

    /// `value` as a stack word.
    #[inline(always)]
    const fn word(value: &Value) -> Limbs {
        if Self::SIGNED { sign_extend(&value.limbs, Self::TYPE_BITS) } else { value.limbs }
    }

    #[inline(always)]
    const fn number(value: &Value) -> Number {
        let word = U256::from_limbs(Self::word(value));
        if Self::SIGNED { Number::signed(word) } else { Number::unsigned(word) }
    }

    /// The low `width` bits of `bits`, sign-extended if the type is signed.
    #[inline(always)]
    const fn extend(bits: u128, width: u32) -> u128 {
        if Self::SIGNED { join(&sign_extend(&split(bits), width)) } else { bits }
    }
}

const fn low(word: U256) -> u128 {
    join(word.as_limbs())
}

#[inline(always)]
const fn join(limbs: &Limbs) -> u128 {
    (limbs[1] as u128) << 64 | limbs[0] as u128
}

#[inline(always)]
const fn split(number: u128) -> Limbs {
    [number as u64, (number >> 64) as u64, 0, 0]
}
