//! Solidity libraries: a value type for each layout, with checked accessors attached.
//!
//! Write the files with [`files::write`](crate::files::write) from `build.rs`, or fail a test when
//! [`files::stale`](crate::files::stale) finds any, and the contracts stay in step with the Rust.
//!
//! ```
//! use evm_bitfield_codegen::files::{self, Overwrite};
//! use evm_bitfield_codegen::solidity::{self, Options};
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! // For a `#[bitfield]` struct, this is `Slot0::LAYOUT`.
//! let slot0 = Layout::builder("Slot0", 256)
//!     .field(FieldSpec::new("sqrt_price_x96", FieldType::uint(160)))
//!     .field(FieldSpec::new("tick", FieldType::int(24)))
//!     .build()?;
//! let generated = solidity::generate([&slot0], &Options::default().with_license("MIT"))?;
//! assert!(generated[0].contents().contains("function withTick(Slot0 self, int24 value)"));
//! files::write(folder, &generated, Overwrite::Generated)?;
//! assert!(folder.join("Slot0.sol").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accessors;
mod arithmetic;
mod constants;
mod enums;
mod file;
mod library;
mod member;
mod options;
pub(super) mod reserved;
mod syntax;
mod types;
mod value_type;
mod whole_word;

pub use super::error::Error;
pub use options::{Item, Options, Types};
#[doc(hidden)]
pub use reserved::escape;

use crate::files::GeneratedFile;
use evm_bitfield_core::Layout;

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/solidity.md")]
struct Manual;

/// `Name.sol` for each of `layouts`, and then for each nested layout, each enum that is shared or
/// has gaps, and each value type.
///
/// The files import each other from one folder.
pub fn generate<'a>(
    layouts: impl IntoIterator<Item = &'a Layout>,
    options: &Options,
) -> Result<Vec<GeneratedFile>, Error> {
    generate_tagged(layouts, options).map(|(files, _)| files)
}

/// A generated function, and which accessor it is.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tagged {
    /// The name of its file.
    pub file: String,
    /// The name of its layout.
    pub layout: String,
    /// `None` for a free function.
    pub library: Option<String>,
    /// Its name.
    pub function: String,
    /// The text of a `@custom:bitfield` tag, such as `set tier else TierOutOfRange`.
    pub tag: String,
    /// The name of each field of the layout that has an error, and that of the error.
    pub errors: Vec<(String, String)>,
}

/// As [`generate`], with each accessor that a user can call.
#[doc(hidden)]
pub fn generate_tagged<'a>(
    layouts: impl IntoIterator<Item = &'a Layout>,
    options: &Options,
) -> Result<(Vec<GeneratedFile>, Vec<Tagged>), Error> {
    file::Files::new(&layouts.into_iter().collect::<Vec<_>>(), options)?.print()
}
