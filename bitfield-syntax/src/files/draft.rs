//! What every front end makes of a declaration: numbers and resolved names, with spans, unchecked.

use super::depth::too_deep;
use super::report::{Problem, Report, Span};
use evm_bitfield_core::__private::Attributes;
use evm_bitfield_core::{Abi, Arithmetic, CPacking, FieldType, MAX_DEPTH, Order};

/// A value, and where it was written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spanned<T> {
    pub(crate) value: T,
    pub(crate) span: Span,
}

impl<T> Spanned<T> {
    pub(crate) fn new(value: impl Into<T>, span: Span) -> Self {
        Self { value: value.into(), span }
    }
}

/// A file's declarations in order, and the problems that belong to none of them.
#[derive(Debug, Default)]
pub(crate) struct Drafts {
    pub(crate) list: Vec<Draft>,
    pub(crate) report: Report,
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub(crate) name: Spanned<String>,
    /// A longer name that tells it from others of its name, such as `pool::Flags`.
    pub(crate) qualified: Option<String>,
    /// It is there only for another declaration's sake.
    pub(crate) auxiliary: bool,
    pub(crate) docs: String,
    /// `None` if too little could be read; the report says why.
    pub(crate) body: Option<Body>,
    pub(crate) fields: Vec<Field>,
    pub(crate) report: Report,
}

#[derive(Debug)]
pub(crate) enum Body {
    Layout(Box<Word>),
    Packed,
    /// A value type, whose one field is the type that it wraps. It is no `Declaration`.
    Value,
    Enum {
        width: Spanned<u32>,
        variants: Vec<Variant>,
        non_exhaustive: bool,
    },
}

/// What a layout has beside its fields.
#[derive(Debug, Default)]
pub(crate) struct Word {
    pub(crate) base: Spanned<u32>,
    pub(crate) abi: Abi,
    pub(crate) packing: Option<CPacking>,
    pub(crate) order: Order,
    pub(crate) ops: Arithmetic,
    pub(crate) groups: Vec<Group>,
}

#[derive(Debug)]
pub(crate) struct Group {
    pub(crate) name: Spanned<String>,
    pub(crate) fields: Vec<Spanned<String>>,
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub(crate) name: Spanned<String>,
    pub(crate) docs: String,
    pub(crate) value: Spanned<i128>,
}

/// A field of a layout, or a member of a packed struct.
#[derive(Debug)]
pub(crate) struct Field {
    pub(crate) name: Spanned<String>,
    pub(crate) docs: String,
    /// `None` if any part of the field has a problem, which the report holds.
    pub(crate) ty: Option<Type>,
    pub(crate) attributes: Attributes,
    /// What a fault in the field's type or bits points at.
    pub(crate) span: Span,
    pub(crate) private: bool,
}

impl Field {
    /// A public field without attributes, whose type is still to be set.
    pub(crate) fn new(name: Spanned<String>, docs: String, span: Span) -> Self {
        Self { name, docs, ty: None, attributes: Attributes::NONE, span, private: false }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub(crate) scalar: Scalar,
    /// The length of each array around the scalar, innermost first.
    pub(crate) lengths: Vec<u64>,
    /// Whether element 0 is the highest, whatever the order of the layout.
    pub(crate) reversed: bool,
    /// A value type around the scalar that has no draft of its own.
    pub(crate) name: Option<TypeName>,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeName {
    pub(crate) name: Spanned<String>,
    pub(crate) docs: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Bool,
    Uint(u32),
    Int(u32),
    Address,
    /// With its length in bytes.
    Bytes(u32),
    /// An index into [`Drafts::list`].
    Declared(usize),
}

impl Scalar {
    /// The type, or the index of its declaration.
    pub(crate) fn builtin(self) -> Result<FieldType, usize> {
        Ok(match self {
            Self::Bool => FieldType::bool(),
            Self::Uint(bits) => FieldType::uint(bits),
            Self::Int(bits) => FieldType::int(bits),
            Self::Address => FieldType::address(),
            Self::Bytes(byte_len) => FieldType::bytes(byte_len),
            Self::Declared(index) => return Err(index),
        })
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Self { scalar, lengths: Vec::new(), reversed: false, name: None }
    }
}

impl Type {
    pub(crate) fn array(mut self, len: u64, span: Span) -> Result<Self, Problem> {
        if self.lengths.len() >= MAX_DEPTH as usize {
            return Err(too_deep(span, "this type"));
        }
        self.lengths.push(len);
        Ok(self)
    }
}
