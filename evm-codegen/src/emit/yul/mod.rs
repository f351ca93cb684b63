//! Accessors as plain Yul functions.
//!
//! A file holds only function definitions, so it can be pasted into the `code` of an object or into
//! an `assembly` block. They do what the [opcodes](crate::Op) do, and fail with `Panic(uint256)`.
//!
//! ```
//! use evm_bitfield_codegen::yul::{self, Options};
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout};
//!
//! let slot0 = Layout::builder("Slot0", 256)
//!     .field(FieldSpec::new("sqrt_price_x96", FieldType::uint(160)))
//!     .field(FieldSpec::new("tick", FieldType::int(24)))
//!     .build()?;
//! let files = yul::generate([&slot0], &Options::default().with_license("MIT"))?;
//! assert_eq!(files[0].name(), "Slot0.yul");
//! assert!(files[0].contents().contains("function Slot0_withTick(word, value) -> result {"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Solidity's assembly blocks are Yul too, so that emitter uses `expr`, `select` and `statement`.
pub(crate) mod expr;
mod functions;
pub(crate) mod select;
pub(crate) mod statement;
mod values;
mod whole_word;

pub use super::error::Error;
pub use super::options::Options;

use super::comment;
use super::types;
use crate::Panic;
use crate::files::GeneratedFile;
use evm_bitfield_core::Layout;

/// `Name.yul` for each of `layouts`, and then for each layout that is nested in one.
pub fn generate<'a>(
    layouts: impl IntoIterator<Item = &'a Layout>,
    options: &Options,
) -> Result<Vec<GeneratedFile>, Error> {
    let header = comment::header(options)?;
    let reachable = types::reachable(&layouts.into_iter().collect::<Vec<_>>())?;
    let file = |layout: &Layout| {
        let contents = format!("{header}{}", functions::print(layout, options)?);
        Ok(GeneratedFile::new(format!("{}.yul", layout.name()), contents))
    };
    types::layouts(&reachable).map(file).collect()
}

/// The statements that revert with `Panic(code)`. They write only to scratch memory.
pub(crate) fn panic_body(code: &str) -> [String; 3] {
    [
        format!("mstore(0x00, {:#x})", Panic::SELECTOR),
        format!("mstore(0x20, {code})"),
        "revert(0x1c, 0x24)".into(),
    ]
}
