//! Whole files, read without rustc, and printed back.
//!
//! A front end (`json`, `ora`, `rust_file`) makes `draft`s, `link` checks them with core's
//! validator, and `file` hands out the declarations or the `diagnostic`s.

mod attributes;
mod catalog;
mod declaration;
mod depth;
mod diagnostic;
mod draft;
mod file;
mod json;
mod link;
mod ora;
mod report;
mod rust_file;
#[cfg(feature = "solidity")]
#[doc(hidden)]
pub mod solidity;
mod text;
mod to_rust;

pub use declaration::Declaration;
pub use diagnostic::{Diagnostic, Diagnostics, Failure, Location};
pub use file::{Format, SourceFile};
pub use json::to_json;
#[doc(hidden)]
pub use text::read_text;
pub use to_rust::{Unspellable, to_rust};
