//! Layout JSON, the stored format. `docs/formats.md` is its reference.

mod node;
mod print;
mod read;
mod read_field;

pub use print::to_json;
pub(crate) use read::read;

use evm_bitfield_core::Abi;

const FORMAT: u32 = 1;
/// The greatest integer that JavaScript reads exactly, with all below it.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;
/// The values of the key `abi`. Without it, the type is `uintN`.
const ABIS: [(&str, Abi); 2] = [("bytes32", Abi::Bytes32), ("int256", Abi::Int256)];
