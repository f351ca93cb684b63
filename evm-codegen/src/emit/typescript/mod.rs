//! TypeScript with no dependency, whose values have the types that viem gives them.
//!
//! ```
//! use evm_bitfield_codegen::typescript::{self, Options};
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout};
//!
//! let pool = Layout::builder("Pool", 256).field(FieldSpec::new("lp_fee", FieldType::uint(24))).build()?;
//! let files = typescript::generate(&[pool.into()], &Options::default())?;
//! assert_eq!(files[0].name(), "Pool.ts");
//! assert!(files[0].contents().contains("lpFee(word: WordLike): number"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod items;
mod language;

pub use super::error::Error;
pub use super::options::Options;

use super::script;
use crate::files::GeneratedFile;
use evm_bitfield_core::Declaration;
use language::TypeScript;

/// `Name.ts` for each layout and packed struct. Each file also has the types that it holds.
pub fn generate(
    declarations: &[Declaration],
    options: &Options,
) -> Result<Vec<GeneratedFile>, Error> {
    script::generate(&TypeScript, declarations, options)
}

/// The same as one module.
pub fn module(declarations: &[Declaration], options: &Options) -> Result<String, Error> {
    script::single(&TypeScript, declarations, options)
}
