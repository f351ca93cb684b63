//! Words and values as people and JSON write them.

mod decimal;
#[cfg(feature = "serde")]
mod deferred;
#[cfg(feature = "serde")]
mod deserialize;
mod display;
mod parse;
mod raw;
#[cfg(feature = "serde")]
mod serialize;
mod unused;

pub use display::{Decoded, DecodedStruct};
pub use parse::{ParseError, parse_word};

/// The key under which a decoded word keeps the bits that its fields do not show.
const UNUSED: &str = "_unused";
/// The key under which it keeps the bits that the values of its fields would not give back.
const RAW: &str = "_raw";
