//! A declaration as it is written: types and numbers are still syntax, with their spans.

use super::attributes::Attributes;
use super::clashes::Accessors;
use super::serde::{Rename, Serde};
use evm_bitfield_core::{Abi, Arithmetic, CAbi};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Attribute, Expr, Ident, Path, Type, Visibility};

/// An item under `#[bitfield]` or `#[packed_struct]`.
#[derive(Clone)]
pub struct Declaration {
    /// The item's name.
    pub ident: Ident,
    /// The item's visibility.
    pub vis: Visibility,
    /// The text of its doc comments.
    pub docs: String,
    /// What it derives.
    pub derives: Vec<Path>,
    /// Its attributes, docs included, but for `derive` and those that were refused.
    pub attrs: Vec<Attribute>,
    /// `crate = path`.
    pub crate_path: Option<Path>,
    /// The items of `impls(…)`, each of which suits this kind of item.
    pub impls: Vec<Ident>,
    /// What `#[serde(…)]` says.
    pub serde: Serde,
    /// What kind of item it is.
    pub body: Body,
}

/// The part of a [`Declaration`] that depends on its kind.
#[derive(Clone)]
pub enum Body {
    /// `#[bitfield] struct`.
    Struct(Struct),
    /// `#[bitfield] enum`.
    Enum(Enum),
    /// `#[packed_struct] struct`. Of the attributes that place, a member has at most `#[bits(width)]`.
    Packed(Vec<Field>),
    /// `#[bitfield] struct Name(T);`.
    Value(Box<ValueType>),
}

/// One word.
#[derive(Clone)]
pub struct Struct {
    /// A valid base: 256 when none is given, or the given one was refused.
    pub base: u32,
    /// Where the base is written, or else the item's name.
    pub base_span: Span,
    /// `abi = "…"`.
    pub abi: Abi,
    /// Where `order = "msb"` is written, if it is.
    pub msb_first: Option<Span>,
    /// `ops(add, sub)`.
    pub ops: Arithmetic,
    /// Where `ops` is written, or else the item's name.
    pub ops_span: Span,
    /// The options of a C layout.
    pub packing: Option<Packing>,
    /// The fields, padding included.
    pub fields: Vec<Field>,
    /// The groups that were not refused.
    pub groups: Vec<Group>,
}

/// `packing = "…"`, with `pack = N` and `packed`.
#[derive(Clone)]
pub struct Packing {
    /// Whose rules to follow.
    pub abi: CAbi,
    /// `pack = N`.
    pub pack: Option<Box<Expr>>,
    /// `packed`.
    pub packed: bool,
}

/// `name = [fields]` in `group(…)`.
#[derive(Clone)]
pub struct Group {
    /// The group's name.
    pub ident: Ident,
    /// The fields that it lists.
    pub fields: Vec<Ident>,
}

/// A field of a bitfield or a member of a packed struct.
#[derive(Clone)]
pub struct Field {
    /// The field's name.
    pub ident: Ident,
    /// The visibility of its accessors.
    pub vis: Visibility,
    /// The text of its doc comments.
    pub docs: String,
    /// The attributes that go on its accessors: docs, lint levels and `deprecated`.
    pub forwarded: Vec<Attribute>,
    /// Its type.
    pub ty: Type,
    /// Where it goes, and what its bits mean.
    pub attributes: Attributes,
    /// Under `#[indexed]`, the type as it is written, which is an alias of an array.
    pub indexed: Option<Type>,
    /// What `#[serde(…)]` says.
    pub rename: Rename,
    /// An error about its position was reported, so that placing it would only add false ones.
    pub misplaced: bool,
    /// An attribute of meaning was refused, so that checking the others would only add false errors.
    pub misread: bool,
    /// An error about its name was reported, so it must get no accessors.
    pub misnamed: bool,
}

/// A value type: a tuple struct around one integer, address or byte array.
#[derive(Clone)]
pub struct ValueType {
    /// The visibility of the inner value.
    pub vis: Visibility,
    /// The attributes of the inner value, docs included.
    pub attrs: Vec<Attribute>,
    /// The inner type.
    pub ty: Type,
}

/// An enum that a field can hold.
#[derive(Clone)]
pub struct Enum {
    /// A valid width: 64 when none is given, or the given one was refused.
    pub width: u32,
    /// Where the width is written, or else the item's name.
    pub width_span: Span,
    /// The integer type in the item's own `#[repr]`.
    pub repr: Option<Ident>,
    /// `#[non_exhaustive]`.
    pub non_exhaustive: bool,
    /// The variants.
    pub variants: Vec<Variant>,
}

/// A variant of an [`Enum`].
#[derive(Clone)]
pub struct Variant {
    /// The variant's name.
    pub ident: Ident,
    /// The text of its doc comments.
    pub docs: String,
    /// Its attributes, docs included.
    pub attrs: Vec<Attribute>,
    /// What `#[serde(…)]` says.
    pub rename: Rename,
    /// `= value`.
    pub discriminant: Option<Expr>,
}

/// An identifier as layouts spell it: without `r#`.
pub fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// `ty` without parentheses, or the invisible group that `macro_rules!` puts around `$t:ty`.
pub fn bare_type(mut ty: &Type) -> &Type {
    loop {
        match ty {
            Type::Group(inner) => ty = &inner.elem,
            Type::Paren(inner) => ty = &inner.elem,
            _ => return ty,
        }
    }
}

/// As [`bare_type`], for an expression.
pub fn bare_expr(mut expr: &Expr) -> &Expr {
    loop {
        match expr {
            Expr::Group(inner) => expr = &inner.expr,
            Expr::Paren(inner) => expr = &inner.expr,
            _ => return expr,
        }
    }
}

impl Field {
    /// The name, without `r#`.
    pub fn name(&self) -> String {
        name_of(&self.ident)
    }

    /// Where `at` or `bits` is written, or else the field's name.
    pub fn position_span(&self) -> Span {
        self.attributes.position_span().unwrap_or_else(|| self.ident.span())
    }

    /// Which accessors the field has.
    pub fn accessors(&self) -> Accessors {
        let (raw, ops) = (self.attributes.has_raw(), self.attributes.ops);
        Accessors { is_array: self.indexed.is_some() || self.element().is_some(), raw, ops }
    }

    /// Whether the name starts with `_`.
    pub fn is_padding(&self) -> bool {
        self.name().starts_with('_')
    }

    /// Whether the field is anything but plain `pub`.
    pub fn is_private(&self) -> bool {
        !matches!(self.vis, Visibility::Public(_))
    }

    /// The element type, if the type is written as `[T; N]`. A macro cannot see through an alias.
    pub fn element(&self) -> Option<&Type> {
        if let Type::Array(array) = bare_type(&self.ty) { Some(&array.elem) } else { None }
    }
}

impl Enum {
    /// The type of the discriminants. Rust's default, `isize`, may be only 32 bits wide, so the
    /// macro gives a wider enum `#[repr(u64)]`.
    pub fn discriminant_type(&self) -> String {
        match &self.repr {
            Some(repr) => repr.to_string(),
            None if self.width < 32 => "isize".into(),
            None => "u64".into(),
        }
    }
}
