//! A word as hex and an enum as its variant's name, for `Display`, `FromStr` and serde.

use crate::{Bitfield, U256};
use alloc::format;
use core::fmt;

/// A text that `FromStr` cannot read as a word or a variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FromStrError {
    type_name: &'static str,
    problem: Problem,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Problem {
    Malformed,
    Ambiguous,
    TooWide { base: u32 },
    NoVariant { names: &'static [&'static str] },
}

impl fmt::Display for FromStrError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the text is no `{}`", self.type_name)?;
        match self.problem {
            Problem::Malformed => f.write_str("; write hex digits after `0x`, or decimal digits"),
            Problem::Ambiguous => {
                f.write_str(": it may be hex or decimal; write it in hex, after `0x`")
            }
            Problem::TooWide { base } => write!(f, ": it does not fit {base} bits"),
            Problem::NoVariant { names } => write!(f, "; there are {}", names.join(", ")),
        }
    }
}

impl core::error::Error for FromStrError {}

/// `0x`, and a digit for every four of `base` bits.
pub fn hex(word: U256, base: u32) -> impl fmt::Display {
    fmt::from_fn(move |f| f.pad(&format!("0x{word:0digits$x}", digits = base as usize / 4)))
}

/// A number of at most `base` bits, for the type `type_name`.
pub(crate) fn parse_number(
    text: &str,
    type_name: &'static str,
    base: u32,
) -> Result<U256, FromStrError> {
    let refuse = |problem| FromStrError { type_name, problem };
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        _ => (text, 10),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(refuse(Problem::Malformed));
    }
    // 64 digits or a leading zero suggest hex without its prefix, which would read as another word.
    if radix == 10 && (digits.len() == 64 || digits.len() > 1 && digits.starts_with('0')) {
        return Err(refuse(Problem::Ambiguous));
    }
    let word = U256::from_str_radix(digits, radix.into()).ok();
    word.filter(|word| word.bit_len() <= base as usize).ok_or(refuse(Problem::TooWide { base }))
}

/// The word of `T`, whose name is `name`, that `text` gives. Stray bits are kept.
pub fn parse_word<T: Bitfield>(text: &str, name: &'static str) -> Result<T, FromStrError> {
    let word = parse_number(text, name, T::LAYOUT.base())?;
    Ok(T::from_word(word).expect("the word fits the base"))
}

/// The one of `variants` that `text` names.
pub fn parse_variant<T: Copy>(
    text: &str,
    type_name: &'static str,
    names: &'static [&'static str],
    variants: &[T],
) -> Result<T, FromStrError> {
    let found = names.iter().zip(variants).find(|(name, _)| **name == text);
    found
        .map(|(_, variant)| *variant)
        .ok_or(FromStrError { type_name, problem: Problem::NoVariant { names } })
}
