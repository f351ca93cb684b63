//! The types that a field can have.

use crate::model::shared::Shared;
use crate::{Encoding, EnumLayout, Layout, U256, ValueType};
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
    /// Equal elements, the first one lowest unless the type [is reversed](FieldType::is_reversed).
    /// [`FieldLayout::element`](crate::FieldLayout::element) describes each.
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

/// The declared type of a field, with its [`Encoding`]. The field itself may be narrower.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldType {
    shape: Shape,
    definition: Definition,
    /// `None` if it is plain.
    encoding: Option<Shared<Encoding>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Definition {
    Builtin,
    Value(Shared<ValueType>),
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
    /// Whether element 0 of an array is the highest.
    pub(crate) reversed: bool,
    /// How many layouts are nested in this type.
    pub(crate) depth: u32,
}

impl Shape {
    /// A built-in scalar.
    pub const fn scalar(class: Class, bits: u32) -> Self {
        Self { class, bits, used_bits: 0, len: 1, dimensions: 0, reversed: false, depth: 0 }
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

    /// This array with element 0 highest. A scalar stays as it is.
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self { reversed: self.dimensions > 0, ..self }
    }

    /// Whether element 0 of an array is the highest.
    pub const fn is_reversed(self) -> bool {
        self.reversed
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
    const fn new(shape: Shape, definition: Definition) -> Self {
        Self { shape, definition, encoding: None }
    }

    pub(crate) const fn builtin(class: Class, bits: u32) -> Self {
        Self::new(Shape::scalar(class, bits), Definition::Builtin)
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
        Self::new(Shape::scalar(Class::Enum, layout.width()), Definition::Enum(layout))
    }

    /// Another layout's word.
    pub fn nested(layout: impl Into<Arc<Layout>>) -> Self {
        let layout = Shared::<Layout>::new(layout);
        let used_mask = layout.used_mask();
        Self::new(layout.shape(), Definition::Nested(layout, used_mask))
    }

    /// A value type.
    pub fn value(ty: impl Into<Arc<ValueType>>) -> Self {
        let ty = Shared::<ValueType>::new(ty);
        Self::new(ty.shape, Definition::Value(ty))
    }

    #[doc(hidden)]
    pub const fn static_enumeration(layout: &'static EnumLayout) -> Self {
        Self::new(
            Shape::scalar(Class::Enum, layout.width()),
            Definition::Enum(Shared::Static(layout)),
        )
    }

    #[doc(hidden)]
    pub const fn static_nested(layout: &'static Layout) -> Self {
        Self::new(layout.shape(), Definition::Nested(Shared::Static(layout), layout.used_mask()))
    }

    #[doc(hidden)]
    pub const fn static_value(ty: &'static ValueType) -> Self {
        Self::new(ty.shape, Definition::Value(Shared::Static(ty)))
    }

    #[doc(hidden)]
    pub const fn static_clone(&self) -> Self {
        let definition = match &self.definition {
            Definition::Builtin => Definition::Builtin,
            Definition::Value(ty) => Definition::Value(Shared::Static(ty.constant())),
            Definition::Enum(layout) => Definition::Enum(Shared::Static(layout.constant())),
            Definition::Nested(layout, used_mask) => {
                Definition::Nested(Shared::Static(layout.constant()), *used_mask)
            }
        };
        let encoding = match &self.encoding {
            Some(encoding) => Some(Shared::Static(encoding.constant())),
            None => None,
        };
        Self { shape: self.shape, definition, encoding }
    }

    /// As [`encoded`](Self::encoded), for constants.
    #[doc(hidden)]
    pub const fn static_encoded(mut self, encoding: &'static Encoding) -> Self {
        let encoding = if encoding.is_plain() { None } else { Some(Shared::Static(encoding)) };
        // A constant cannot run a destructor, and its types own nothing.
        core::mem::forget(core::mem::replace(&mut self.encoding, encoding));
        self
    }

    /// As [`encoding`](Self::encoding), for a type that was built in a constant.
    #[doc(hidden)]
    pub const fn static_encoding(&self) -> &'static Encoding {
        match &self.encoding {
            Some(encoding) => encoding.constant(),
            None => &Encoding::PLAIN,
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
            Definition::Builtin | Definition::Value(_) | Definition::Enum(_) => None,
        }
    }

    /// An array of `len` values of this type.
    #[must_use]
    pub const fn array(mut self, len: u64) -> Self {
        self.shape = self.shape.array(len);
        self
    }

    /// This array with element 0 highest, as in `abi.encodePacked`. A scalar stays as it is.
    #[must_use]
    pub const fn reversed(mut self) -> Self {
        self.shape = self.shape.reversed();
        self
    }

    /// Whether this is an array whose element 0 is the highest.
    pub const fn is_reversed(&self) -> bool {
        self.shape.reversed
    }

    /// This type with `encoding` in place of the one that it had.
    #[must_use]
    pub fn encoded(self, encoding: Encoding) -> Self {
        Self { encoding: (!encoding.is_plain()).then(|| Shared::new(encoding)), ..self }
    }

    /// The attributes of the scalar, or of each element.
    #[inline]
    pub fn encoding(&self) -> &Encoding {
        self.encoding.as_deref().unwrap_or(&Encoding::PLAIN)
    }

    /// Whether the type has any attribute.
    #[inline]
    pub const fn is_encoded(&self) -> bool {
        self.encoding.is_some()
    }

    /// The value type of the scalar, or of each element.
    pub fn value_type(&self) -> Option<&ValueType> {
        if let Definition::Value(ty) = &self.definition { Some(ty) } else { None }
    }

    pub(crate) const fn is_builtin(&self) -> bool {
        matches!(self.definition, Definition::Builtin)
    }

    /// The enum of the scalar, or of each element.
    pub(crate) fn enum_layout(&self) -> Option<&EnumLayout> {
        if let Definition::Enum(layout) = &self.definition { Some(layout) } else { None }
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
            (_, Class::Bool) => Kind::Bool,
            (_, Class::Int) => Kind::Int,
            (_, Class::Address) => Kind::Address,
            (_, Class::Bytes) => Kind::Bytes,
            (_, Class::Uint | Class::Enum | Class::Nested) => Kind::Uint,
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
            shape: Shape { len: 1, dimensions: 0, reversed: false, ..self.shape },
            ..self.clone()
        }
    }

    pub(crate) const fn nested_used_mask(&self) -> Option<U256> {
        match self.definition {
            Definition::Nested(_, used_mask) => Some(used_mask),
            Definition::Builtin | Definition::Value(_) | Definition::Enum(_) => None,
        }
    }

    #[doc(hidden)]
    pub const fn shape(&self) -> Shape {
        self.shape
    }
}
