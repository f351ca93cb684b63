//! The specification's plain shift and mask. Everything else is tested against this, so it is
//! never tuned and shares no code with what it checks.

mod numbers;

use crate::{FieldLayout, Kind, Layout, U256};
use core::fmt;
use numbers::Integer;

/// Why a field cannot give or take a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The value does not fit the field.
    OutOfRange,
    /// The value is not a variant of the field's enum.
    InvalidVariant,
    /// The value lies between two that the field can store, and the field does not round.
    Inexact,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfRange => "the value is out of range",
            Self::InvalidVariant => "the value is not a variant of the enum",
            Self::Inexact => "the value cannot be stored exactly",
        })
    }
}

impl core::error::Error for Refusal {}

/// The value of a whole array is its bits, unsigned: use [`element`](Self::element) to reach one.
impl FieldLayout {
    /// The stored bits, moved down to bit 0.
    #[inline]
    pub fn get_bits(&self, word: U256) -> U256 {
        (word >> self.offset()) & self.mask()
    }

    /// The value in `word`, even if it is out of range. Fails only for an invalid variant.
    pub fn get(&self, word: U256) -> Result<U256, Refusal> {
        let bits = self.get_bits(word);
        let spare = 256 - self.width() as usize;
        match self.kind() {
            Kind::Bool => Ok(U256::from(bits.is_zero() == self.encoding().inverted)),
            _ if self.is_encoded_integer() => Ok(Integer::of(self).get(bits)),
            Kind::Int => Ok((bits << spare).arithmetic_shr(spare)),
            Kind::Bytes => Ok(bits << spare),
            Kind::Enum(_) => self.check(bits).map(|()| bits),
            Kind::Uint | Kind::Address | Kind::Nested(_) | Kind::Array { .. } => Ok(bits),
        }
    }

    /// Whether a checked write takes `value`.
    pub fn check(&self, value: U256) -> Result<(), Refusal> {
        let fits = match self.kind() {
            Kind::Enum(layout) => {
                let variant = u64::try_from(value).ok().and_then(|value| layout.variant(value));
                return variant.map(|_| ()).ok_or(Refusal::InvalidVariant);
            }
            _ if self.is_encoded_integer() => {
                return Integer::of(self).store(value).map(|_| ());
            }
            // As unsigned words, the negative values run from the minimum to all ones.
            Kind::Int => value <= self.mask() >> 1 || value >= !(self.mask() >> 1u8),
            Kind::Bytes => (value << self.width()).is_zero(),
            Kind::Bool => value <= U256::ONE,
            Kind::Uint | Kind::Address | Kind::Nested(_) | Kind::Array { .. } => {
                value <= self.mask()
            }
        };
        if fits { Ok(()) } else { Err(Refusal::OutOfRange) }
    }

    /// `word` with this field holding `value`, rounded if the field rounds. Every other bit is kept.
    pub fn set(&self, word: U256, value: U256) -> Result<U256, Refusal> {
        self.check(value).map(|()| self.set_truncated(word, value))
    }

    /// As [`set`](Self::set), but keeps what fits: the low bits, or for `bytesN` the leading bytes.
    /// A range is ignored. A field with [raw bits](crate::Encoding::has_raw) cannot truncate, so a
    /// value that `set` refuses leaves it unchanged.
    pub fn set_truncated(&self, word: U256, value: U256) -> U256 {
        let bits = match self.kind() {
            Kind::Bytes => value >> (256 - self.width()),
            Kind::Bool => U256::from(value.bit(0) != self.encoding().inverted),
            Kind::Uint | Kind::Int if self.encoding().has_raw() => {
                Integer::of(self).store(value).unwrap_or(self.get_bits(word))
            }
            Kind::Uint
            | Kind::Int
            | Kind::Address
            | Kind::Enum(_)
            | Kind::Nested(_)
            | Kind::Array { .. } => value,
        };
        self.set_bits(word, bits)
    }

    /// Whether the field's bits in `word` read as a value in range, without wrapping. It looks at
    /// every element of an array and every field of a nested layout, but not at stray bits.
    pub fn is_valid(&self, word: U256) -> bool {
        let bits = self.get_bits(word);
        match self.kind() {
            Kind::Uint | Kind::Int => !self.ty().is_encoded() || Integer::of(self).is_valid(bits),
            Kind::Enum(_) => self.check(bits).is_ok(),
            Kind::Nested(inner) => inner.fields().iter().all(|field| field.is_valid(bits)),
            Kind::Array { .. } => self.elements().all(|element| element.is_valid(word)),
            Kind::Bool | Kind::Address | Kind::Bytes => true,
        }
    }

    /// `word` with `amount` added to this integer field, if a checked write takes the sum.
    /// `amount` is signed if the field is.
    pub fn checked_add(&self, word: U256, amount: U256) -> Result<U256, Refusal> {
        Ok(self.set_bits(word, Integer::of(self).offset(self.get_bits(word), amount, false)?))
    }

    /// As [`checked_add`](Self::checked_add), but subtracts.
    pub fn checked_sub(&self, word: U256, amount: U256) -> Result<U256, Refusal> {
        Ok(self.set_bits(word, Integer::of(self).offset(self.get_bits(word), amount, true)?))
    }

    /// `word` with the low bits of `bits` stored in this field, whatever they mean.
    pub fn set_bits(&self, word: U256, bits: U256) -> U256 {
        let cleared = word & !(self.mask() << self.offset());
        cleared | ((bits & self.mask()) << self.offset())
    }
}

impl Layout {
    /// `word` without the bits that no field uses.
    pub fn sanitize(&self, word: U256) -> U256 {
        word & self.used_mask()
    }

    /// Whether `word` has no stray bit, and every field [is valid](FieldLayout::is_valid).
    pub fn is_valid(&self, word: U256) -> bool {
        self.sanitize(word) == word && self.fields().iter().all(|field| field.is_valid(word))
    }

    /// The sum of two words whose fields are integers, field by field, unless one overflows.
    /// Unused bits come from `left`.
    pub fn checked_add(&self, left: U256, right: U256) -> Result<U256, Refusal> {
        self.fields()
            .iter()
            .try_fold(left, |word, field| field.checked_add(word, field.get(right)?))
    }

    /// As [`checked_add`](Self::checked_add), but subtracts.
    pub fn checked_sub(&self, left: U256, right: U256) -> Result<U256, Refusal> {
        self.fields()
            .iter()
            .try_fold(left, |word, field| field.checked_sub(word, field.get(right)?))
    }
}
