//! Layout JSON, the stored format. `docs/formats.md` is its reference.

mod node;
mod print;
mod read;
mod read_encoding;
mod read_field;

pub use print::to_json;
pub(crate) use read::read;

/// The newest format. A declaration that needs none of its keys is printed as format 1.
const FORMAT: u32 = 2;
/// The greatest integer that JavaScript reads exactly, with all below it.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
