//! Why a value or a word was refused.

use crate::access::field_bits::Value;
use crate::access::limits::Limits;
use crate::{Number, Refusal, U256};
use core::fmt;
use evm_bitfield_core::__private::Message;

/// A value that does not fit its field.
///
/// The numbers are words as Solidity holds them: when [`is_signed`](Self::is_signed), read them
/// with [`I256::from_raw`](crate::I256).
///
/// ```
/// use evm_bitfield::{U256, bitfield};
///
/// #[bitfield(u8)]
/// struct Account { #[bits(3)] tier: u8 }
///
/// let error = Account::ZERO.try_with_tier(9).unwrap_err();
/// assert_eq!((error.field(), error.max()), ("tier", U256::from(7)));
/// assert_eq!(error.to_string(), "field `tier` cannot hold 9; its range is 0..=7");
/// ```
#[derive(Clone, Copy)]
pub struct RangeError {
    limits: &'static Limits<'static>,
    value: U256,
    index: Option<u32>,
    negative: bool,
    overflow: bool,
}

impl RangeError {
    /// `value` is sign-extended to a word.
    #[inline(always)]
    pub(crate) const fn new(
        limits: &'static Limits<'static>,
        index: Option<u32>,
        value: Value,
        negative: bool,
    ) -> Self {
        Self {
            limits,
            value: U256::from_limbs(value.limbs),
            index,
            negative,
            overflow: value.overflow,
        }
    }

    /// The field's name.
    pub const fn field(&self) -> &'static str {
        self.limits.bits.name
    }

    /// The element's index, if the field is an array. Through nested arrays it counts every scalar.
    pub const fn index(&self) -> Option<usize> {
        match self.index {
            Some(index) => Some(index as usize),
            None => None,
        }
    }

    /// Whether the field is signed.
    pub const fn is_signed(&self) -> bool {
        self.limits.bits.signed
    }

    /// The value, or the sum or difference that would have been stored, modulo 2^256. It is 0 for a
    /// sum or difference whose magnitude needs more than 256 bits.
    pub const fn value(&self) -> U256 {
        self.value
    }

    /// The least value that the field can hold.
    pub const fn min(&self) -> U256 {
        self.limits.valid().min.to_word()
    }

    /// The greatest value that the field can hold.
    pub const fn max(&self) -> U256 {
        self.limits.valid().max.to_word()
    }

    /// [`Refusal::Inexact`] if the value lies between two that the field can store, and else
    /// [`Refusal::OutOfRange`].
    pub const fn refusal(&self) -> Refusal {
        match self.number() {
            Some(value) if self.limits.is_inexact(value) => Refusal::Inexact,
            _ => Refusal::OutOfRange,
        }
    }

    const fn number(&self) -> Option<Number> {
        let magnitude = if self.negative { self.value.wrapping_neg() } else { self.value };
        if self.overflow { None } else { Some(Number::new(self.negative, magnitude)) }
    }

    const fn message(&self) -> Message {
        self.limits.message(self.index, self.number())
    }

    #[cold]
    #[track_caller]
    pub(crate) const fn raise(self) -> ! {
        panic!("{}", self.message().as_str())
    }
}

/// `Result::unwrap`, for constants.
#[inline(always)]
#[track_caller]
pub const fn or_raise<T: Copy>(result: Result<T, RangeError>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => error.raise(),
    }
}

impl PartialEq for RangeError {
    fn eq(&self, other: &Self) -> bool {
        let key = |it: &Self| (it.field(), it.index, it.value, it.number(), it.limits.valid());
        key(self) == key(other)
    }
}

impl Eq for RangeError {}

impl fmt::Display for RangeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().as_str())
    }
}

impl fmt::Debug for RangeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RangeError").field(&self.message()).finish()
    }
}

impl core::error::Error for RangeError {}

/// Stored bits that are no variant of their enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InvalidVariant {
    enum_name: &'static str,
    value: u64,
}

impl InvalidVariant {
    #[doc(hidden)]
    #[inline]
    pub const fn new(enum_name: &'static str, value: u64) -> Self {
        Self { enum_name, value }
    }

    /// The enum's name.
    pub const fn enum_name(&self) -> &'static str {
        self.enum_name
    }

    /// The stored bits.
    pub const fn value(&self) -> u64 {
        self.value
    }
}

impl fmt::Display for InvalidVariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is not a variant of `{}`", self.value, self.enum_name)
    }
}

impl core::error::Error for InvalidVariant {}

/// Why the fields of an unpacked struct make no word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldError {
    /// A checked write refuses a field's value.
    Range(RangeError),
    /// An enum field holds no variant.
    #[non_exhaustive]
    Variant {
        /// The field's name.
        field: &'static str,
        /// What it holds.
        error: InvalidVariant,
    },
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Range(error) => error.fmt(f),
            Self::Variant { field, error } => InvalidBits::Variant { field, error }.fmt(f),
        }
    }
}

impl core::error::Error for FieldError {}

/// Why `try_from_bits` or `try_from_words` refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidBits {
    /// Bits are set that belong to no field.
    #[non_exhaustive]
    Stray {
        /// The first word that has some: 0 for a bitfield.
        word: usize,
        /// Those bits.
        bits: U256,
    },
    /// An enum field holds no variant.
    #[non_exhaustive]
    Variant {
        /// The field's name, in the innermost layout.
        field: &'static str,
        /// What it holds.
        error: InvalidVariant,
    },
    /// A field reads as a value outside its range, or is a float that wraps.
    #[non_exhaustive]
    OutOfRange {
        /// The field's name, in the innermost layout.
        field: &'static str,
        /// Its stored bits.
        bits: U256,
    },
}

impl fmt::Display for InvalidBits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stray { word, bits } => {
                write!(f, "bits {bits:#x} ")?;
                if *word != 0 {
                    write!(f, "of word {word} ")?;
                }
                f.write_str("belong to no field; `sanitize` clears them")
            }
            Self::Variant { field, error } => write!(f, "field `{field}` is invalid: {error}"),
            Self::OutOfRange { field, bits } => {
                write!(
                    f,
                    "field `{field}` is invalid: its bits {bits:#x} read as no value in range"
                )
            }
        }
    }
}

impl core::error::Error for InvalidBits {}
