//! Reads Rust, Ora and JSON declarations of packed EVM words.

#[doc(hidden)]
pub mod rust;
