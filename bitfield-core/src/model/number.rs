//! The integers that attributes name, which may be negative or as large as a word.

use crate::U256;
use core::cmp::Ordering;
use core::fmt;
use core::str::FromStr;

/// An integer whose magnitude fits 256 bits. Unlike a stack word, it tells -1 from 2^256 - 1.
///
/// ```
/// use evm_bitfield_core::Number;
///
/// assert_eq!("99.9999e16".parse(), Ok(Number::from(999_999_000_000_000_000u64)));
/// assert!(Number::from(-1) < Number::ZERO);
/// ```
///
/// # Invariants
/// Zero is not negative.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Number {
    negative: bool,
    magnitude: U256,
}

/// Why a text is not a [`Number`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberError {
    /// It is not written as a number.
    Malformed,
    /// It has a fraction.
    NotWhole,
    /// Its magnitude needs more than 256 bits.
    TooLarge,
}

impl NumberError {
    /// What is wrong, as the rest of a sentence that starts with the text.
    pub const fn problem(self) -> &'static str {
        match self {
            Self::Malformed => "is not a number",
            Self::NotWhole => "is not a whole number",
            Self::TooLarge => "does not fit in 256 bits",
        }
    }
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the text {}", self.problem())
    }
}

impl core::error::Error for NumberError {}

impl Number {
    /// 0.
    pub const ZERO: Self = Self::unsigned(U256::ZERO);
    /// 1.
    pub const ONE: Self = Self::unsigned(U256::ONE);

    /// The number with this sign and magnitude.
    #[inline]
    pub const fn new(negative: bool, magnitude: U256) -> Self {
        Self { negative: negative && !magnitude.const_is_zero(), magnitude }
    }

    /// `word`, read as unsigned.
    #[inline]
    pub const fn unsigned(word: U256) -> Self {
        Self { negative: false, magnitude: word }
    }

    /// `word`, read as two's complement.
    #[inline]
    pub const fn signed(word: U256) -> Self {
        if word.bit(255) { Self::new(true, word.wrapping_neg()) } else { Self::unsigned(word) }
    }

    /// As `From<u128>`, for constants.
    #[inline]
    pub const fn from_u128(value: u128) -> Self {
        Self::unsigned(U256::from_limbs([value as u64, (value >> 64) as u64, 0, 0]))
    }

    /// As `From<i128>`, for constants.
    #[inline]
    pub const fn from_i128(value: i128) -> Self {
        Self { negative: value < 0, ..Self::from_u128(value.unsigned_abs()) }
    }

    /// Whether it is below zero.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.negative
    }

    /// The absolute value.
    #[inline]
    pub const fn magnitude(self) -> U256 {
        self.magnitude
    }

    /// The number modulo 2^256, as the EVM holds it on the stack.
    #[inline]
    pub const fn to_word(self) -> U256 {
        if self.negative { self.magnitude.wrapping_neg() } else { self.magnitude }
    }

    /// `-self`.
    #[inline]
    #[must_use]
    pub const fn negated(self) -> Self {
        Self::new(!self.negative, self.magnitude)
    }

    /// The sum, unless its magnitude needs more than 256 bits.
    #[inline]
    pub const fn checked_add(self, other: Self) -> Option<Self> {
        if self.negative == other.negative {
            let (sum, overflowed) = self.magnitude.overflowing_add(other.magnitude);
            return if overflowed { None } else { Some(Self::new(self.negative, sum)) };
        }
        Some(match self.magnitude.overflowing_sub(other.magnitude) {
            (difference, false) => Self::new(self.negative, difference),
            (difference, true) => Self::new(other.negative, difference.wrapping_neg()),
        })
    }

    /// The difference, unless its magnitude needs more than 256 bits.
    #[inline]
    pub const fn checked_sub(self, other: Self) -> Option<Self> {
        self.checked_add(other.negated())
    }

    /// The product, unless its magnitude needs more than 256 bits.
    #[inline]
    pub const fn checked_mul(self, other: Self) -> Option<Self> {
        match self.magnitude.checked_mul(other.magnitude) {
            Some(product) => Some(Self::new(self.negative != other.negative, product)),
            None => None,
        }
    }

    /// As `<`, for constants.
    #[inline]
    pub const fn is_below(self, other: Self) -> bool {
        match (self.negative, other.negative) {
            (false, false) => self.magnitude.overflowing_sub(other.magnitude).1,
            (true, true) => other.magnitude.overflowing_sub(self.magnitude).1,
            (negative, _) => negative,
        }
    }

    /// As `==`, for constants.
    #[inline]
    pub const fn equals(self, other: Self) -> bool {
        self.negative == other.negative && self.magnitude.const_eq(&other.magnitude)
    }

    /// Reads an optional sign, then decimal digits or digits after `0x`, `0o` or `0b`. `_` may
    /// separate digits. A decimal may have a fraction and an exponent if it comes out whole.
    pub const fn parse(text: &str) -> Result<Self, NumberError> {
        let (negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] | rest => (false, rest),
        };
        let magnitude = match unsigned {
            [b'0', b'x' | b'X', rest @ ..] => digits(U256::ZERO, rest, 16),
            [b'0', b'o', rest @ ..] => digits(U256::ZERO, rest, 8),
            [b'0', b'b', rest @ ..] => digits(U256::ZERO, rest, 2),
            [b'_', ..] => Err(NumberError::Malformed),
            _ => decimal(unsigned),
        };
        match magnitude {
            Ok(magnitude) => Ok(Self::new(negative, magnitude)),
            Err(error) => Err(error),
        }
    }
}

const fn small(value: u64) -> U256 {
    U256::from_limbs([value, 0, 0, 0])
}

/// `value` followed by the digits of `text`, of which there must be one.
const fn digits(mut value: U256, mut text: &[u8], radix: u32) -> Result<U256, NumberError> {
    let (mut any, mut overflowed) = (false, false);
    while let [byte, rest @ ..] = text {
        if let Some(digit) = (*byte as char).to_digit(radix) {
            let (shifted, high) = value.overflowing_mul(small(radix as u64));
            let (sum, carry) = shifted.overflowing_add(small(digit as u64));
            (value, any, overflowed) = (sum, true, overflowed || high || carry);
        } else if *byte != b'_' {
            return Err(NumberError::Malformed);
        }
        text = rest;
    }
    match (any, overflowed) {
        (false, _) => Err(NumberError::Malformed),
        (true, true) => Err(NumberError::TooLarge),
        (true, false) => Ok(value),
    }
}

/// The text before the first `mark`, in either letter case, and the text after it.
const fn split(text: &[u8], mark: u8) -> (&[u8], Option<&[u8]>) {
    let mut at = 0;
    while at < text.len() {
        if text[at].eq_ignore_ascii_case(&mark) {
            return (text.split_at(at).0, Some(text.split_at(at + 1).1));
        }
        at += 1;
    }
    (text, None)
}

const fn decimal(text: &[u8]) -> Result<U256, NumberError> {
    use crate::validate::rules::check;
    let (mantissa, exponent) = split(text, b'e');
    let (whole, fraction) = split(mantissa, b'.');
    let mut value = match (whole, fraction) {
        ([], Some([_, ..])) => U256::ZERO,
        _ => check!(digits(U256::ZERO, whole, 10)),
    };
    let mut zeros = match exponent {
        Some([b'+', rest @ ..] | rest) => check!(digits(U256::ZERO, rest, 10)),
        // Refuse `1.000`: many locales read it as one thousand.
        None if fraction.is_some() => return Err(NumberError::NotWhole),
        None => return Ok(value),
    };
    if let Some(mut fraction) = fraction {
        while let [rest @ .., b'0' | b'_'] = fraction {
            fraction = rest;
        }
        if !fraction.is_empty() {
            value = check!(digits(value, fraction, 10));
        }
        while let [byte, rest @ ..] = fraction {
            let Some(left) = zeros.checked_sub(small((*byte != b'_') as u64)) else {
                return Err(NumberError::NotWhole);
            };
            (zeros, fraction) = (left, rest);
        }
    }
    // This ends within 78 rounds, when the value overflows.
    while !zeros.const_is_zero() && !value.const_is_zero() {
        value = check!(digits(value, b"0", 10));
        zeros = zeros.wrapping_sub(U256::ONE);
    }
    Ok(value)
}

/// The quotient and the remainder, for a divisor that is not zero. ruint's is not a `const fn`.
#[inline]
pub(crate) const fn divide(dividend: U256, divisor: U256) -> (U256, U256) {
    if let [divisor, 0, 0, 0] = divisor.into_limbs() {
        let (mut limbs, mut remainder, mut at) = (dividend.into_limbs(), 0, 4);
        while at > 0 {
            at -= 1;
            (limbs[at], remainder) = if remainder == 0 {
                (limbs[at] / divisor, limbs[at] % divisor)
            } else {
                let wide = (remainder as u128) << 64 | limbs[at] as u128;
                ((wide / divisor as u128) as u64, (wide % divisor as u128) as u64)
            };
        }
        return (U256::from_limbs(limbs), small(remainder));
    }
    let (mut quotient, mut remainder) = (U256::ZERO, dividend);
    let mut bit = (dividend.bit_len() + 1).saturating_sub(divisor.bit_len());
    while bit > 0 {
        bit -= 1;
        if let Some(left) = remainder.checked_sub(divisor.wrapping_shl(bit)) {
            remainder = left;
            quotient.set_bit(bit, true);
        }
    }
    (quotient, remainder)
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        other.is_below(*self).cmp(&self.is_below(*other))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<U256> for Number {
    fn from(value: U256) -> Self {
        Self::unsigned(value)
    }
}

macro_rules! from_primitives {
    ($new:ident: $($ty:ty)*) => {$(
        impl From<$ty> for Number {
            fn from(value: $ty) -> Self {
                Self::$new(value.into())
            }
        }
    )*};
}
from_primitives!(from_u128: u8 u16 u32 u64 u128);
from_primitives!(from_i128: i8 i16 i32 i64 i128);

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        Self::parse(text)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.negative { "-" } else { "" }, self.magnitude)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
