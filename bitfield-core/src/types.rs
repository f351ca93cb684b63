//! The types that a field can have.

use crate::shared::Shared;
use crate::{EnumLayout, Layout, U256};
use alloc::sync::Arc;

/// What a field holds.
///
/// Exhaustive on purpose: a back end that ignored a kind would emit wrong bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<'a> {
    /// One bit, or a whole byte in which any set bit means `true`.
    Bool,
    /// An unsigned integer.
    Uint,
    /// A two's complement integer.
    Int,
    /// 160 bits.
    Address,
    /// Solidity's `bytesN`: the first byte is the most significant.
    Bytes,
    /// One of the variants of an enum.
    Enum(&'a EnumLayout),
    /// The word of another layout.
    Nested(&'a Layout),
    /// Equal elements, the first one lowest. [`FieldLayout::element`](crate::FieldLayout::element) describes each.
    Array {
        /// The number of elements.
        len: u32,
    },
}

impl Kind<'_> {
    /// The kind's name in layout JSON.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Uint => "uint",
            Self::Int => "int",
            Self::Address => "address",
            Self::Bytes => "bytes",
            Self::Enum(_) => "enum",
            Self::Nested(_) => "nested",
            Self::Array { .. } => "array",
        }
    }
}

/// The declared type of a field. The field itself may be narrower.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldType {
    shape: Shape,
    definition: Definition,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Definition {
    Builtin,
    Enum(Shared<EnumLayout>),
    /// The used mask is copied here because a constant cannot look through `Shared`.
    Nested(Shared<Layout>, U256),
}

/// A scalar [`Kind`] without its definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Class {
    Bool,
    Uint,
    Int,
    Address,
    Bytes,
    Enum,
    Nested,
}

/// The numbers of a [`FieldType`]: all that the rules need, and `Copy`, so that constants can use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub(crate) class: Class,
    /// The width of one element's type.
    pub(crate) bits: u32,
    /// The least width that keeps every used bit of a nested layout.
    pub(crate) used_bits: u32,
    /// 1 for a scalar.
    pub(crate) len: u64,
    /// 0 for a scalar; the rules refuse more than 1.
    pub(crate) dimensions: u8,
    /// How many layouts are nested in this type.
    pub(crate) depth: u32,
}

impl Shape {
    /// A built-in scalar.
    pub const fn scalar(class: Class, bits: u32) -> Self {
        Self { class, bits, used_bits: 0, len: 1, dimensions: 0, depth: 0 }
    }

    /// A layout over `base` bits, the lowest `used_bits` of which hold its fields.
    pub const fn nested(base: u32, used_bits: u32, depth: u32) -> Self {
        Self { used_bits, depth, ..Self::scalar(Class::Nested, base) }
    }

    /// `len` elements of this shape.
    #[must_use]
    pub const fn array(self, len: u64) -> Self {
        Self { len, dimensions: self.dimensions.saturating_add(1), ..self }
    }

    /// The class of the scalar, or of each element.
    pub const fn class(self) -> Class {
        self.class
    }

    /// The width of the scalar's type, or of each element's.
    pub const fn bits(self) -> u32 {
        self.bits
    }

    /// The number of elements, if it is an array.
    pub const fn array_len(self) -> Option<u64> {
        if self.dimensions == 0 { None } else { Some(self.len) }
    }
}

impl FieldType {
    const fn builtin(class: Class, bits: u32) -> Self {
        Self { shape: Shape::scalar(class, bits), definition: Definition::Builtin }
    }

    /// `bool`.
    pub const fn bool() -> Self {
        Self::builtin(Class::Bool, 1)
    }

    /// An unsigned integer of `bits` bits.
    pub const fn uint(bits: u32) -> Self {
        Self::builtin(Class::Uint, bits)
    }

    /// A signed integer of `bits` bits.
    pub const fn int(bits: u32) -> Self {
        Self::builtin(Class::Int, bits)
    }

    /// `address`.
    pub const fn address() -> Self {
        Self::builtin(Class::Address, 160)
    }

    /// `bytesN`, where `N` is `byte_len`.
    pub const fn bytes(byte_len: u32) -> Self {
        Self::builtin(Class::Bytes, byte_len.saturating_mul(8))
    }

    /// An enum.
    pub fn enumeration(layout: impl Into<Arc<EnumLayout>>) -> Self {
        let layout = Shared::<EnumLayout>::new(layout);
        Self {
            shape: Shape::scalar(Class::Enum, layout.width()),
            definition: Definition::Enum(layout),
        }
    }

    /// Another layout's word.
    pub fn nested(layout: impl Into<Arc<Layout>>) -> Self {
        let layout = Shared::<Layout>::new(layout);
        let used_mask = layout.used_mask();
        Self { shape: layout.shape(), definition: Definition::Nested(layout, used_mask) }
    }

    #[doc(hidden)]
    pub const fn static_enumeration(layout: &'static EnumLayout) -> Self {
        let definition = Definition::Enum(Shared::Static(layout));
        Self { shape: Shape::scalar(Class::Enum, layout.width()), definition }
    }

    #[doc(hidden)]
    pub const fn static_nested(layout: &'static Layout) -> Self {
        Self {
            shape: layout.shape(),
            definition: Definition::Nested(Shared::Static(layout), layout.used_mask()),
        }
    }

    #[doc(hidden)]
    pub const fn static_clone(&self) -> Self {
        match &self.definition {
            Definition::Builtin => Self { shape: self.shape, definition: Definition::Builtin },
            Definition::Enum(layout) => {
                let definition = Definition::Enum(Shared::Static(layout.constant()));
                Self { shape: self.shape, definition }
            }
            Definition::Nested(layout, used_mask) => {
                let definition = Definition::Nested(Shared::Static(layout.constant()), *used_mask);
                Self { shape: self.shape, definition }
            }
        }
    }

    #[doc(hidden)]
    pub const fn as_static_enumeration(&self) -> Option<&'static EnumLayout> {
        if let Definition::Enum(layout) = &self.definition { Some(layout.constant()) } else { None }
    }

    #[doc(hidden)]
    pub const fn as_static_nested(&self) -> Option<&'static Layout> {
        match &self.definition {
            Definition::Nested(layout, _) => Some(layout.constant()),
            Definition::Builtin | Definition::Enum(_) => None,
        }
    }

    /// An array of `len` values of this type.
    #[must_use]
    pub const fn array(mut self, len: u64) -> Self {
        self.shape = self.shape.array(len);
        self
    }

    /// What the type holds.
    #[inline]
    pub fn kind(&self) -> Kind<'_> {
        if self.shape.dimensions > 0 {
            return Kind::Array { len: u32::try_from(self.shape.len).unwrap_or(u32::MAX) };
        }
        match (&self.definition, self.shape.class) {
            (Definition::Enum(layout), _) => Kind::Enum(layout),
            (Definition::Nested(layout, _), _) => Kind::Nested(layout),
            (Definition::Builtin, Class::Bool) => Kind::Bool,
            (Definition::Builtin, Class::Int) => Kind::Int,
            (Definition::Builtin, Class::Address) => Kind::Address,
            (Definition::Builtin, Class::Bytes) => Kind::Bytes,
            (Definition::Builtin, Class::Uint | Class::Enum | Class::Nested) => Kind::Uint,
        }
    }

    /// The width of the type; for an array, of its element type.
    pub const fn bits(&self) -> u32 {
        self.shape.bits
    }

    /// The type of an array's elements; for any other type, itself.
    #[must_use]
    pub fn element(&self) -> Self {
        Self {
            shape: Shape { len: 1, dimensions: 0, ..self.shape },
            definition: self.definition.clone(),
        }
    }

    pub(crate) const fn nested_used_mask(&self) -> Option<U256> {
        match self.definition {
            Definition::Nested(_, used_mask) => Some(used_mask),
            Definition::Builtin | Definition::Enum(_) => None,
        }
    }

    #[doc(hidden)]
    pub const fn shape(&self) -> Shape {
        self.shape
    }
}
