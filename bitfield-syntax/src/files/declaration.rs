//! The things that a file can declare.

use evm_bitfield_core::{Abi, EnumLayout, Layout, PackedLayout};
use std::sync::Arc;

/// The values of the option `abi`, in Rust and in JSON. Without it, the type is `uintN`.
pub(crate) const ABIS: [(&str, Abi); 2] = [("bytes32", Abi::Bytes32), ("int256", Abi::Int256)];

pub(crate) fn abi_option(layout: &Layout) -> Option<&'static str> {
    ABIS.into_iter().find(|&(_, abi)| abi == layout.abi()).map(|(name, _)| name)
}

/// A checked declaration.
///
/// Exhaustive on purpose: a tool that ignored a kind would leave declarations out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declaration {
    /// The fields of one word.
    Layout(Arc<Layout>),
    /// A struct packed by bytes, as solc stores it.
    Packed(Arc<PackedLayout>),
    /// An enum that fields can hold.
    Enum(Arc<EnumLayout>),
}

impl Declaration {
    /// The declared name.
    pub fn name(&self) -> &str {
        match self {
            Self::Layout(layout) => layout.name(),
            Self::Packed(layout) => layout.name(),
            Self::Enum(layout) => layout.name(),
        }
    }
}

impl From<Layout> for Declaration {
    fn from(layout: Layout) -> Self {
        Self::Layout(layout.into())
    }
}

impl From<PackedLayout> for Declaration {
    fn from(layout: PackedLayout) -> Self {
        Self::Packed(layout.into())
    }
}

impl From<EnumLayout> for Declaration {
    fn from(layout: EnumLayout) -> Self {
        Self::Enum(layout.into())
    }
}
