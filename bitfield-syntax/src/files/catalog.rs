//! Lists each type that some declarations hold, once, for the printers.

use super::Declaration;
use evm_bitfield_core::{Encoding, EnumLayout, FieldType, Kind, Layout, MemberType, PackedLayout};
use std::collections::HashMap;

/// A borrowed declaration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Definition<'a> {
    Layout(&'a Layout),
    Packed(&'a PackedLayout),
    Enum(&'a EnumLayout),
}

impl<'a> From<&'a Declaration> for Definition<'a> {
    fn from(declaration: &'a Declaration) -> Self {
        match declaration {
            Declaration::Layout(layout) => Self::Layout(layout),
            Declaration::Packed(layout) => Self::Packed(layout),
            Declaration::Enum(layout) => Self::Enum(layout),
        }
    }
}

/// The type of a field or member, without the arrays around it.
pub(crate) enum Leaf<'a> {
    Value(FieldType),
    Packed(&'a PackedLayout),
}

impl<'a> Leaf<'a> {
    /// With the lengths of the arrays, outermost first.
    pub(crate) fn of_member(mut ty: &'a MemberType) -> (Self, Vec<u64>) {
        let mut lengths = Vec::new();
        while let Some((element, len)) = ty.as_array() {
            lengths.push(len);
            ty = element;
        }
        let leaf = ty.as_value().cloned().map(Self::Value).or(ty.as_packed().map(Self::Packed));
        (leaf.expect("a member is a value, an array or a struct"), lengths)
    }

    pub(crate) fn encoding(&self) -> &Encoding {
        if let Self::Value(ty) = self { ty.encoding() } else { &Encoding::PLAIN }
    }

    /// The stored width of a member's scalar, if it is narrower than its type.
    pub(crate) fn narrowed_width(mut ty: &MemberType) -> Option<u32> {
        while let Some((element, _)) = ty.as_array() {
            ty = element;
        }
        ty.value_width().filter(|&width| ty.as_value().is_some_and(|ty| width < ty.bits()))
    }
}

impl<'a> Definition<'a> {
    pub(crate) fn name(self) -> &'a str {
        match self {
            Self::Layout(layout) => layout.name(),
            Self::Packed(layout) => layout.name(),
            Self::Enum(layout) => layout.name(),
        }
    }

    pub(crate) fn docs(self) -> &'a str {
        match self {
            Self::Layout(layout) => layout.docs(),
            Self::Packed(layout) => layout.docs(),
            Self::Enum(layout) => layout.docs(),
        }
    }

    /// The declaration of a type that is not built in.
    pub(crate) fn of(leaf: &'a Leaf<'_>) -> Option<Self> {
        match leaf {
            Leaf::Packed(layout) => Some(Self::Packed(layout)),
            Leaf::Value(ty) => match ty.kind() {
                Kind::Enum(layout) => Some(Self::Enum(layout)),
                Kind::Nested(layout) => Some(Self::Layout(layout)),
                _ => None,
            },
        }
    }

    /// The types of its own fields.
    pub(crate) fn leaves(self) -> Vec<Leaf<'a>> {
        match self {
            Self::Layout(layout) => layout
                .fields()
                .iter()
                .chain(layout.padding())
                .map(|it| Leaf::Value(it.ty().element()))
                .collect(),
            Self::Packed(layout) => {
                layout.members().iter().map(|it| Leaf::of_member(it.ty()).0).collect()
            }
            Self::Enum(_) => Vec::new(),
        }
    }

    /// Cheap, since the parts of a layout are shared.
    fn to_declaration(self) -> Declaration {
        match self {
            Self::Layout(layout) => layout.clone().into(),
            Self::Packed(layout) => layout.clone().into(),
            Self::Enum(layout) => layout.clone().into(),
        }
    }

    fn address(self) -> usize {
        match self {
            Self::Layout(layout) => std::ptr::from_ref(layout).addr(),
            Self::Packed(layout) => std::ptr::from_ref(layout).addr(),
            Self::Enum(layout) => std::ptr::from_ref(layout).addr(),
        }
    }
}

/// Distinct definitions, each after those that it holds.
#[derive(Default)]
pub(crate) struct Catalog {
    pub(crate) definitions: Vec<Declaration>,
    /// For each definition, the indices of those that its fields name.
    pub(crate) held: Vec<Vec<usize>>,
    by_address: HashMap<usize, usize>,
    by_name: HashMap<String, Vec<usize>>,
}

impl Catalog {
    /// How many namesakes a definition is compared with. Past that it may be listed twice, which
    /// costs only space, while comparing all would take quadratic time.
    const MAX_NAMESAKES: usize = 16;

    /// Adds a definition and all that it holds, and gives its index.
    pub(crate) fn add(&mut self, definition: Definition<'_>) -> usize {
        if let Some(&index) = self.by_address.get(&definition.address()) {
            return index;
        }
        let leaves = definition.leaves();
        let held: Vec<usize> =
            leaves.iter().filter_map(Definition::of).map(|held| self.add(held)).collect();
        let namesakes = self.by_name.entry(definition.name().into()).or_default();
        let is_same = |&index: &usize| {
            self.held[index] == held && Definition::from(&self.definitions[index]) == definition
        };
        let known = namesakes.iter().copied().take(Self::MAX_NAMESAKES).find(is_same);
        let index = known.unwrap_or_else(|| {
            namesakes.push(self.definitions.len());
            self.definitions.push(definition.to_declaration());
            self.held.push(held);
            self.definitions.len() - 1
        });
        self.by_address.insert(definition.address(), index);
        index
    }

    /// The index of a definition that has been added.
    pub(crate) fn index(&self, definition: Definition<'_>) -> usize {
        self.by_address[&definition.address()]
    }
}
