//! How the options of a declaration are spelt, in Rust and in JSON alike.

pub use evm_bitfield_core::Declaration;
use evm_bitfield_core::{Abi, Layout};

/// The values of the option `abi`. Without it, the type is `uintN`.
pub(crate) const ABIS: [(&str, Abi); 2] = [("bytes32", Abi::Bytes32), ("int256", Abi::Int256)];

pub(crate) fn abi_option(layout: &Layout) -> Option<&'static str> {
    ABIS.into_iter().find(|&(_, abi)| abi == layout.abi()).map(|(name, _)| name)
}
