//! Reads Rust, Ora and JSON declarations of packed EVM words, and prints them as Rust and JSON.
//!
//! Start with `SourceFile`. All of it needs the default feature `files`; without that, the crate
//! is only the parser behind `#[bitfield]`.

#[cfg(feature = "files")]
mod files;
#[doc(hidden)]
pub mod rust;

#[cfg(feature = "files")]
pub use files::*;
