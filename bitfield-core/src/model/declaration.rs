//! The things that a file can declare.

use crate::{EnumLayout, Layout, PackedLayout};
use alloc::sync::Arc;
use alloc::vec::Vec;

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

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        match self {
            Self::Layout(layout) => layout.docs(),
            Self::Packed(layout) => layout.docs(),
            Self::Enum(layout) => layout.docs(),
        }
    }

    /// Each word that has a field: one for a layout, and none for an enum.
    pub fn words(&self) -> Vec<Layout> {
        match self {
            Self::Layout(layout) => alloc::vec![Layout::clone(layout)],
            Self::Packed(layout) => layout.words().map(|(_, word)| word).collect(),
            Self::Enum(_) => Vec::new(),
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
