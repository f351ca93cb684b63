//! Why a value or a word was refused.

use crate::U256;
use crate::slot::{Slot, Value};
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
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RangeError {
    field: &'static str,
    value: U256,
    width: u16,
    index: Option<u32>,
    signed: bool,
    negative: bool,
    overflow: bool,
}

impl RangeError {
    /// `value` is sign-extended to a word.
    #[inline(always)]
    pub(crate) const fn new(slot: &Slot, index: Option<u32>, value: Value, negative: bool) -> Self {
        Self {
            field: slot.name,
            value: U256::from_limbs(value.limbs),
            width: slot.width as u16,
            index,
            signed: slot.signed,
            negative,
            overflow: value.overflow,
        }
    }

    /// The field's name.
    pub const fn field(&self) -> &'static str {
        self.field
    }

    /// The element's index, if the field is an array.
    pub const fn index(&self) -> Option<usize> {
        match self.index {
            Some(index) => Some(index as usize),
            None => None,
        }
    }

    /// Whether the field is signed.
    pub const fn is_signed(&self) -> bool {
        self.signed
    }

    /// The value; of a type wider than a word, its low 256 bits.
    pub const fn value(&self) -> U256 {
        self.value
    }

    /// The least value that the field can hold.
    pub const fn min(&self) -> U256 {
        if self.signed { self.max().not() } else { U256::ZERO }
    }

    /// The greatest value that the field can hold.
    pub const fn max(&self) -> U256 {
        U256::MAX.wrapping_shr(256 - self.width as usize + self.signed as usize)
    }

    const fn message(&self) -> Message {
        let value = Decimal::new(self.value, self.negative);
        let value = if self.overflow { "a value of over 256 bits" } else { value.as_str() };
        let (min, max) = (Decimal::new(self.min(), self.signed), Decimal::new(self.max(), false));
        let names = [self.field, value, min.as_str(), max.as_str()];
        match self.index {
            None => Message::new("field `@` cannot hold @; its range is @..=@", &names, &[]),
            Some(index) => Message::new(
                "field `@[#]` cannot hold @; its range is @..=@",
                &names,
                &[index as i128],
            ),
        }
    }

    #[cold]
    #[track_caller]
    pub(crate) const fn raise(self) -> ! {
        panic!("{}", self.message().as_str())
    }
}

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

/// A word in decimal, where `Display` cannot run.
struct Decimal {
    /// A sign and 78 digits, aligned right.
    text: [u8; 79],
    start: usize,
}

impl Decimal {
    const fn new(word: U256, negative: bool) -> Self {
        let mut limbs = if negative { word.wrapping_neg() } else { word }.into_limbs();
        let (mut text, mut start) = ([b'-'; 79], 79);
        loop {
            let (mut remainder, mut index) = (0, limbs.len());
            while index > 0 {
                index -= 1;
                let dividend = remainder << 64 | limbs[index] as u128;
                (limbs[index], remainder) = ((dividend / 10) as u64, dividend % 10);
            }
            start -= 1;
            text[start] = b'0' + remainder as u8;
            if matches!(limbs, [0, 0, 0, 0]) {
                return Self { text, start: start - negative as usize };
            }
        }
    }

    const fn as_str(&self) -> &str {
        match str::from_utf8(self.text.split_at(self.start).1) {
            Ok(text) => text,
            Err(_) => panic!("digits are ASCII"),
        }
    }
}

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
        }
    }
}

impl core::error::Error for InvalidBits {}
