//! Solidity's types, as far as storage is concerned.

use evm_bitfield_core::{FieldLayout, FieldSpec, FieldType, Kind, Layout, U256};
use std::ops::Index;

/// Types refer to each other by index, because a struct may reach itself through a mapping or a
/// dynamic array.
pub(crate) type TypeId = usize;

/// Every type of a contract.
///
/// # Invariants
/// No struct or fixed array contains itself by value, and the items of a struct do not overlap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Types {
    pub(crate) all: Vec<Type>,
    /// Each type comes after those that it contains by value.
    pub(crate) inner_first: Vec<TypeId>,
    /// How many of the first types the variables and namespaces use. The rest come from the other
    /// structs in the syntax trees, which only a path's root can name.
    pub(crate) used: usize,
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.all[id]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    /// As Solidity spells it: `struct Pool.State`.
    pub(crate) label: String,
    pub(crate) shape: Shape,
    /// How many slots it touches where it stands: at least 1.
    pub(crate) slots: U256,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Scalar(Scalar),
    /// `bytes` or `string`.
    Bytes,
    Struct(Vec<Item>),
    /// A dynamic array has no `len`.
    Array {
        element: TypeId,
        len: Option<U256>,
    },
    Mapping {
        key: TypeId,
        value: TypeId,
    },
}

/// A state variable or a member of a struct.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) name: String,
    pub(crate) slot: U256,
    pub(crate) byte_offset: u32,
    pub(crate) ty: TypeId,
}

/// A value type.
#[derive(Clone, Debug)]
pub(crate) struct Scalar {
    /// 1 to 32.
    pub(crate) byte_len: u32,
    pub(crate) origin: Origin,
    /// `None` for a user-defined value type, unless a syntax tree told what it wraps.
    pub(crate) declared: Option<FieldType>,
    /// The layout or the enum that gives the bits their meaning.
    pub(crate) joined: Option<FieldType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Builtin,
    Enum,
    UserDefined,
}

impl Type {
    /// The name with its contract, if it has one: `Pool.State`.
    pub(crate) fn qualified_name(&self) -> &str {
        self.label.split_once(' ').map_or(&self.label, |(_, name)| name)
    }

    /// The name alone: `State`.
    pub(crate) fn name(&self) -> &str {
        let name = self.qualified_name();
        name.rsplit_once('.').map_or(name, |(_, name)| name)
    }

    /// Whether it is a struct, an enum or a user-defined value type.
    pub(crate) fn is_declared(&self) -> bool {
        match &self.shape {
            Shape::Scalar(scalar) => scalar.origin != Origin::Builtin,
            shape => matches!(shape, Shape::Struct(_)),
        }
    }

    /// The size of a value that may share a slot.
    pub(crate) fn byte_len(&self) -> Option<u32> {
        if let Shape::Scalar(scalar) = &self.shape { Some(scalar.byte_len) } else { None }
    }

    /// How many array elements of this type share a slot.
    pub(crate) fn per_slot(&self) -> u32 {
        32 / self.byte_len().unwrap_or(32)
    }
}

impl Scalar {
    /// The built-in value type that solc calls `label`.
    pub(crate) fn builtin(label: &str) -> Option<Self> {
        let size = |prefix| label.strip_prefix(prefix)?.parse::<u32>().ok();
        let integer = |prefix| if label == prefix { Some(256) } else { size(prefix) };
        // `fixed128x18` is stored as an `int128`.
        let fixed = |prefix| label.strip_prefix(prefix)?.split_once('x')?.0.parse::<u32>().ok();
        let ty = if label == "bool" {
            FieldType::bool()
        } else if matches!(label, "address" | "address payable") || label.starts_with("contract ") {
            FieldType::address()
        } else if let Some(bits) = integer("uint").or_else(|| fixed("ufixed")) {
            FieldType::uint(bits)
        } else if let Some(bits) = integer("int").or_else(|| fixed("fixed")) {
            FieldType::int(bits)
        } else {
            FieldType::bytes(size("bytes")?)
        };
        let bits = if label == "bool" { 8 } else { ty.bits() };
        (matches!(bits, 8..=256) && bits.is_multiple_of(8)).then_some(Self {
            byte_len: bits / 8,
            origin: Origin::Builtin,
            declared: Some(ty),
            joined: None,
        })
    }

    pub(crate) fn bits(&self) -> u32 {
        self.byte_len * 8
    }

    /// Whether nothing says what the bits mean.
    pub(crate) fn is_hidden(&self) -> bool {
        self.declared.is_none() && self.joined.is_none()
    }

    /// The best that is known of the type.
    pub(crate) fn ty(&self) -> FieldType {
        let known = self.joined.as_ref().or(self.declared.as_ref());
        known.cloned().unwrap_or(FieldType::uint(self.bits()))
    }
}

/// A value of `ty` at these bits of a slot, if the type can have that width.
pub(crate) fn field(name: &str, ty: FieldType, offset: u32, width: u32) -> Option<FieldLayout> {
    let whole_bytes = matches!(ty.kind(), Kind::Bool | Kind::Enum(_));
    let field = FieldSpec::new(name, ty).at(offset, width).whole_bytes(whole_bytes);
    let layout = Layout::builder("Slot", 256).field(field).build().ok()?;
    layout.fields().first().cloned()
}
