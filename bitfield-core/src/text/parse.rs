//! Reads words and values. What is ambiguous or does not fit is refused, never rounded or cut.

use crate::meaning::{Formula, Interval};
use crate::validate::message::Message;
use crate::{Abi, FieldLayout, Kind, Layout, Number, NumberError, Refusal, U256};
use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use alloy_primitives::{Address, hex};
use core::fmt;

/// Why a text is not a word, or not a value of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(String);

impl ParseError {
    pub(super) fn new(text: &str, problem: impl fmt::Display) -> Self {
        Self(format!("`{}` {problem}", Message::new("@", &[text], &[]).as_str()))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for ParseError {}

/// Reads a word: hex after `0x`, exactly 64 hex digits, or decimal. Quotes and spaces around it,
/// `_` within it, and the estimate that `cast` prints after it (`12345 [1.234e4]`) are ignored.
/// Decimal digits are refused as ambiguous if they are 64, or 40 or more with a leading zero; but
/// one zero before 64 digits marks them as decimal.
///
/// ```
/// use evm_bitfield_core::{U256, parse_word};
///
/// assert_eq!(parse_word(" \"0xFF_00\" "), Ok(U256::from(0xff00)));
/// // Hex without its prefix, or a decimal number?
/// assert!(parse_word(&"1".repeat(64)).is_err());
/// ```
pub fn parse_word(text: &str) -> Result<U256, ParseError> {
    // A stream of words is nearly always in this form.
    if let Some(Ok(bytes)) =
        text.strip_prefix("0x").filter(|digits| digits.len() == 64).map(hex::decode_to_array)
    {
        return Ok(U256::from_be_bytes::<32>(bytes));
    }
    let text = unquote(text);
    if let Some(digits) = before_estimate(text) {
        return radix(digits, 10).map_err(|problem| ParseError::new(text, problem));
    }
    let digits = without_separators(text);
    let word = match strip_hex_prefix(&digits) {
        Some(digits) if digits.len() > 64 && is_hex(digits) => {
            Err(format!("has {} hex digits, but a word has at most 64", digits.len()))
        }
        Some(digits) => radix(digits, 16),
        None if digits.len() == 64 && is_decimal(&digits) => {
            Err("is ambiguous: 64 digits may be hex or decimal; put `0x` before hex, or `0` before decimal".into())
        }
        None if looks_padded(&digits) => Err(
            "is ambiguous: it looks like padded hex; put `0x` before hex, or take the zeros off decimal".into(),
        ),
        None if digits.len() == 64 && is_hex(&digits) => radix(&digits, 16),
        None => radix(&digits, 10),
    };
    word.map_err(|problem| ParseError::new(text, problem))
}

impl Layout {
    /// As [`parse_word`]; a layout whose ABI type is `int256` also takes a negative number.
    pub fn parse_word(&self, text: &str) -> Result<U256, ParseError> {
        if self.abi() != Abi::Int256 || !unquote(text).starts_with('-') {
            return parse_word(text);
        }
        let number = before_estimate(unquote(text)).unwrap_or(unquote(text));
        let number = integer(number).map_err(|problem| ParseError::new(text, problem))?;
        if !Interval::of_bits(true, 256).contains(number) {
            return Err(ParseError::new(text, "is below the least `int256`"));
        }
        Ok(number.to_word())
    }
}

impl FieldLayout {
    /// Reads a value of this field: an integer (`-5`, `0xff`, `1_000`, `1.5e18`), `true` or `false`,
    /// a variant's name, an address, whose checksum must hold if it is in mixed case, or hex bytes.
    ///
    /// An integer must be one that a checked write takes, and is given before rounding.
    /// An enum also takes any number that fits its bits, since a stored word may hold one.
    /// A nested layout or a whole array takes its bits as an integer.
    pub fn parse_value(&self, text: &str) -> Result<U256, ParseError> {
        let text = unquote(text);
        let value = match self.kind() {
            Kind::Bool if text == "1" || text.eq_ignore_ascii_case("true") => Ok(U256::ONE),
            Kind::Bool if text == "0" || text.eq_ignore_ascii_case("false") => Ok(U256::ZERO),
            Kind::Bool => {
                Err(format!("is not a value of `{}`; use `true` or `false`", self.name()))
            }
            Kind::Address => address(text),
            Kind::Bytes => {
                hex_digits(text, self.width() / 4).map(|bits| bits << (256 - self.width()))
            }
            Kind::Enum(layout) if !text.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                let variant = layout.variants().iter().find(|variant| variant.name() == text);
                variant.map(|variant| U256::from(variant.value())).ok_or_else(|| {
                    let names = some_of(layout.variants().iter().map(|variant| variant.name()));
                    format!("is not a variant of `{}`, which has {names}", layout.name())
                })
            }
            Kind::Uint | Kind::Int => {
                integer(text).and_then(|number| self.encode(number).map(|_| number.to_word()))
            }
            Kind::Enum(_) | Kind::Nested(_) | Kind::Array { .. } => integer(text)
                .and_then(|number| self.fit(number, Interval::of_bits(false, self.width()))),
        };
        value.map_err(|problem| ParseError::new(text, problem))
    }

    /// Reads any integer that the bits can give, valid or not.
    #[cfg(feature = "serde")]
    pub(super) fn parse_readable(&self, text: &str) -> Result<U256, ParseError> {
        let (text, meaning) = (unquote(text), self.meaning());
        let readable = |number: Number| match meaning.readable().contains(number) {
            true => Ok(number.to_word()),
            false => Err(self.out_of_range(meaning.valid())),
        };
        integer(text).and_then(readable).map_err(|problem| ParseError::new(text, problem))
    }

    /// The bits that a checked write stores in an integer field, or what is wrong with the number.
    pub(super) fn encode(&self, number: Number) -> Result<U256, String> {
        let (name, meaning) = (self.name(), self.meaning());
        let value = self.fit(number, meaning.valid())?;
        meaning.encode(value).map_err(|refusal| {
            match (refusal, meaning.formula(), meaning.sentinel()) {
                (Refusal::Inexact, Formula::Scaled { factor, .. }, _) => {
                    format!("is not a multiple of {factor}, which `{name}` counts in")
                }
                (Refusal::Inexact, Formula::Float { exponent_bits }, _) => {
                    let bits = self.width() - exponent_bits;
                    format!("has more than the {bits} significant bits that `{name}` stores")
                }
                (.., Some(sentinel)) if meaning.ordinary().contains(number) => {
                    format!(
                        "would be stored in `{name}` as zeros, which read as {}",
                        sentinel.value
                    )
                }
                _ => self.out_of_range(meaning.ordinary()),
            }
        })
    }

    /// Compares numbers, because on the stack -1 and 2^256 - 1 are one word.
    fn fit(&self, number: Number, holds: Interval) -> Result<U256, String> {
        if holds.contains(number) { Ok(number.to_word()) } else { Err(self.out_of_range(holds)) }
    }

    fn out_of_range(&self, Interval { min, max }: Interval) -> String {
        format!("is out of range for `{}`, which holds {min} to {max}", self.name())
    }
}

/// The first few names, for a message.
pub(super) fn some_of<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let mut shown: Vec<_> = names.by_ref().take(16).collect();
    shown.extend(names.next().map(|_| "..."));
    shown.join(", ")
}

/// The `12345` of `12345 [1.234e4]`, which is how `cast` prints a decimal integer.
fn before_estimate(text: &str) -> Option<&str> {
    let (number, estimate) = text.strip_suffix(']')?.split_once(" [")?;
    let (mantissa, exponent) = estimate.split_once('e')?;
    (is_decimal(&mantissa.replace(['-', '.'], "")) && is_decimal(exponent)).then_some(number)
}

fn unquote(text: &str) -> &str {
    let text = text.trim();
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(text, str::trim)
}

fn without_separators(text: &str) -> Cow<'_, str> {
    if text.contains('_') && !text.starts_with('_') {
        text.replace('_', "").into()
    } else {
        text.into()
    }
}

fn strip_hex_prefix(text: &str) -> Option<&str> {
    text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
}

fn is_decimal(digits: &str) -> bool {
    digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether decimal digits are more likely an address or words in hex, with a digit lost or gained.
/// One zero before 64 digits is not: that is how a decimal of that length is told from hex.
fn looks_padded(digits: &str) -> bool {
    let is_marked_decimal = digits.len() == 65 && !digits.starts_with("00");
    digits.len() >= 40 && digits.starts_with('0') && is_decimal(digits) && !is_marked_decimal
}

fn is_hex(digits: &str) -> bool {
    digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn radix(digits: &str, radix: u32) -> Result<U256, String> {
    match digits.chars().find(|digit| !digit.is_digit(radix)) {
        None if digits.is_empty() => Err("has no digits".into()),
        None => U256::from_str_radix(digits, radix.into())
            .map_err(|_| NumberError::TooLarge.problem().into()),
        Some(_) if is_hex(digits) => Err("is not decimal; put `0x` before hex".into()),
        Some(other) => Err(format!("is not a number: {other:?} is not a digit")),
    }
}

fn integer(text: &str) -> Result<Number, String> {
    let unsigned = without_separators(text.strip_prefix(['-', '+']).unwrap_or(text));
    let as_digits = || match strip_hex_prefix(&unsigned) {
        Some(digits) => radix(digits, 16),
        None => radix(&unsigned, 10),
    };
    // `0b11` is more likely hex without its prefix than binary, and a second sign is a mistake.
    let is_plain =
        !unsigned.starts_with(['-', '+']) && !matches!(unsigned.get(..2), Some("0b" | "0o"));
    let magnitude = match Number::parse(&unsigned) {
        Ok(number) if is_plain => number.magnitude(),
        Err(error @ (NumberError::NotWhole | NumberError::TooLarge)) => {
            return Err(error.problem().into());
        }
        // This names the character at fault.
        _ => as_digits()?,
    };
    Ok(Number::new(text.starts_with('-'), magnitude))
}

/// Exactly `count` hex digits: a shorter text could be padded at either end.
fn hex_digits(text: &str, count: u32) -> Result<U256, String> {
    let digits = without_separators(strip_hex_prefix(text).unwrap_or(text));
    if is_hex(&digits) && digits.len() != count as usize {
        return Err(format!(
            "has {} hex digits, but {} bytes have {count}",
            digits.len(),
            count / 2
        ));
    }
    radix(&digits, 16)
}

fn address(text: &str) -> Result<U256, String> {
    let value = hex_digits(text, 40)?;
    let digits = without_separators(strip_hex_prefix(text).unwrap_or(text));
    let mixed_case = digits.contains(char::is_lowercase) && digits.contains(char::is_uppercase);
    if mixed_case && Address::from_word(value.into()).to_checksum(None)[2..] != *digits {
        return Err(
            "has a wrong checksum, so it may be mistyped; if it is right, write it in lower case"
                .into(),
        );
    }
    Ok(value)
}
