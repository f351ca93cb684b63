//! The specification's plain shift and mask. Everything else is tested against this, so it is
//! never tuned and shares no code with what it checks.

use crate::{FieldLayout, Kind, Layout, U256};
use core::fmt;

/// Why a field cannot give or take a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The value does not fit the field.
    OutOfRange,
    /// The value is not a variant of the field's enum.
    InvalidVariant,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OutOfRange => "the value is out of range",
            Self::InvalidVariant => "the value is not a variant of the enum",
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

    /// The value in `word`. Fails only for an invalid variant.
    pub fn get(&self, word: U256) -> Result<U256, Refusal> {
        let bits = self.get_bits(word);
        let spare = 256 - self.width() as usize;
        match self.kind() {
            Kind::Bool => Ok(U256::from(bits != U256::ZERO)),
            Kind::Int => Ok((bits << spare).arithmetic_shr(spare)),
            Kind::Bytes => Ok(bits << spare),
            Kind::Enum(_) => self.check(bits).map(|()| bits),
            Kind::Uint | Kind::Address | Kind::Nested(_) | Kind::Array { .. } => Ok(bits),
        }
    }

    /// Whether the field can hold `value`.
    pub fn check(&self, value: U256) -> Result<(), Refusal> {
        let fits = match self.kind() {
            Kind::Enum(layout) => {
                let variant = u64::try_from(value).ok().and_then(|value| layout.variant(value));
                return variant.map(|_| ()).ok_or(Refusal::InvalidVariant);
            }
            // As unsigned words, the negative values run from the minimum to all ones.
            Kind::Int => value <= self.max() || value >= self.min(),
            Kind::Bytes => value & !self.max() == U256::ZERO,
            Kind::Array { .. } => value <= self.mask(),
            Kind::Bool | Kind::Uint | Kind::Address | Kind::Nested(_) => value <= self.max(),
        };
        if fits { Ok(()) } else { Err(Refusal::OutOfRange) }
    }

    /// `word` with this field holding `value`. Every other bit is kept.
    pub fn set(&self, word: U256, value: U256) -> Result<U256, Refusal> {
        self.check(value).map(|()| self.set_truncated(word, value))
    }

    /// As [`set`](Self::set), but keeps what fits: the low bits, or for `bytesN` the leading bytes.
    pub fn set_truncated(&self, word: U256, value: U256) -> U256 {
        let bits = match self.kind() {
            Kind::Bytes => value >> (256 - self.width()),
            Kind::Bool => value & U256::ONE,
            Kind::Uint
            | Kind::Int
            | Kind::Address
            | Kind::Enum(_)
            | Kind::Nested(_)
            | Kind::Array { .. } => value,
        };
        self.set_bits(word, bits)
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
}
