//! Words and values as people and JSON write them.

mod decimal;
#[cfg(feature = "serde")]
mod deserialize;
mod display;
mod parse;
#[cfg(feature = "serde")]
mod serialize;
mod unused;

pub use display::{Decoded, DecodedStruct};
pub use parse::{ParseError, parse_word};

/// The key under which a decoded word keeps the bits that its fields do not show.
const UNUSED: &str = "_unused";
