//! The syntax of `#[bitfield]`, shared by the macro and the reader of `.rs` files.
//!
//! `parse` finds every mistake that needs no numbers. Types and expressions are left as syntax:
//! the macro hands them to rustc, and the reader resolves them itself.

// syn's trees are `Debug` only with a feature that every user would have to compile.
#![allow(missing_debug_implementations)]

mod ast;
mod attributes;
mod clashes;
mod error;
mod field;
mod names;
mod options;
mod parse;
mod serde;

pub use ast::{
    Body, Declaration, Enum, Field, Group, Packing, Struct, ValueType, Variant, bare_expr,
    bare_type, name_of,
};
pub use attributes::{Attributes, Position, Range, Rounded};
pub use clashes::{Accessors, Clash, Owner, accessor_names, clashes, clashes_beside, op_names};
pub use error::Error;
pub use parse::{Macro, Parsed, parse};
pub use serde::{Rename, Serde, Spelling};
