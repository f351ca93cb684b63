//! Python 3.10 or later with no dependency, in which a word is an immutable object.
//!
//! ```
//! use evm_bitfield_codegen::python::{self, Options};
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout};
//!
//! let fee = FieldSpec::new("lpFee", FieldType::uint(24));
//! let state = Layout::builder("PoolState", 256).field(fee).build()?;
//! let files = python::generate(&[state.into()], &Options::default())?;
//! assert_eq!(files[0].name(), "pool_state.py");
//! assert!(files[0].contents().contains("def lp_fee(self) -> int:"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod items;
mod language;

pub use super::error::Error;
pub use super::options::Options;

use super::script;
use crate::files::GeneratedFile;
use evm_bitfield_core::Declaration;
use language::Python;

/// `name.py` for each layout and packed struct. Each file also has the types that it holds.
pub fn generate(
    declarations: &[Declaration],
    options: &Options,
) -> Result<Vec<GeneratedFile>, Error> {
    script::generate(&Python, declarations, options)
}

/// The same as one module.
pub fn module(declarations: &[Declaration], options: &Options) -> Result<String, Error> {
    script::single(&Python, declarations, options)
}
