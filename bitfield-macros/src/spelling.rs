//! What a declaration seems to say, going by how it is spelt.
//!
//! A macro cannot resolve names, and `U24` may be anyone's alias. So this serves only the docs
//! and the plainness of signatures: no bit of the generated code depends on it.

use crate::item::has_ident;
use evm_bitfield_core::__private::{Modifiers, Request, Shape};
use evm_bitfield_core::{self as model, Encoding, FieldType};
use evm_bitfield_syntax::rust::{Attributes, Field, Position, bare_expr, bare_type};
use quote::ToTokens;
use syn::{Expr, ExprLit, GenericArgument, Lit, PathArguments, PathSegment, Type};

/// What a type seems to be.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub(crate) shape: Shape,
    /// Whether it is one of Rust's primitives, which nobody redefines, or a flat array of one.
    pub(crate) certain: bool,
}

pub(crate) fn guess(ty: &Type) -> Option<Guess> {
    match bare_type(ty) {
        Type::Array(array) => {
            let Guess { shape, certain } = guess(&array.elem)?;
            let certain = certain && shape.array_len().is_none();
            Some(Guess { shape: shape.array(literal(&array.len)?.try_into().ok()?), certain })
        }
        Type::Path(ty) if ty.qself.is_none() => {
            let (scalar, primitive) = scalar(ty.path.segments.last()?)?;
            Some(Guess { shape: scalar.shape(), certain: primitive && ty.path.segments.len() == 1 })
        }
        _ => None,
    }
}

/// The type, and whether it is a primitive.
fn scalar(segment: &PathSegment) -> Option<(FieldType, bool)> {
    let name = segment.ident.to_string();
    let number = match &segment.arguments {
        PathArguments::AngleBracketed(generics) => match generics.args.first()? {
            GenericArgument::Const(number) => literal(number)?.try_into().ok(),
            _ => None,
        },
        _ => name.trim_start_matches(char::is_alphabetic).parse::<u32>().ok(),
    };
    Some(match (name.trim_end_matches(char::is_numeric), number) {
        ("bool", None) => (FieldType::bool(), true),
        ("u", Some(bits @ (8 | 16 | 32 | 64 | 128))) => (FieldType::uint(bits), true),
        ("i", Some(bits @ (8 | 16 | 32 | 64 | 128))) => (FieldType::int(bits), true),
        ("U" | "Uint", Some(bits)) => (FieldType::uint(bits), false),
        ("I" | "Signed", Some(bits)) => (FieldType::int(bits), false),
        ("B", Some(bits)) if bits % 8 == 0 => (FieldType::bytes(bits / 8), false),
        ("FixedBytes", Some(bytes)) => (FieldType::bytes(bytes), false),
        ("Address", None) => (FieldType::address(), false),
        _ => return None,
    })
}

/// The value of a bare integer literal.
pub(crate) fn literal(expr: &Expr) -> Option<i128> {
    match bare_expr(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) if int.suffix().is_empty() => {
            int.base10_parse().ok()
        }
        _ => None,
    }
}

/// What `field` asks of the placer, if its numbers are literals.
pub(crate) fn request(field: &Field, shape: Shape) -> Option<Request> {
    let position = match &field.attributes.position {
        Position::Auto => model::Position::Auto,
        Position::Width(width) => model::Position::Width(literal(width)?),
        Position::At { offset, width } => {
            model::Position::At { offset: literal(offset)?, width: literal(width)? }
        }
        Position::Range { start, end, inclusive } => model::Position::Range {
            start: literal(start)?,
            end: literal(end)?.saturating_add((*inclusive).into()),
        },
    };
    let align = match &field.attributes.align {
        Some(bytes) => Some(literal(bytes)?),
        None => None,
    };
    let Attributes { whole_bytes, packed, .. } = field.attributes;
    let modifiers = Modifiers { whole_bytes, align, packed };
    Some(Request { shape, position, padding: field.is_padding(), modifiers })
}

/// What the attributes say, if their numbers are literals.
pub(crate) fn encoding(attributes: &Attributes) -> Option<Encoding> {
    let number = |expr: Option<&Expr>| match expr {
        Some(expr) => crate::encoding::literal(expr)?.ok().map(Some),
        None => Some(None),
    };
    let Attributes { range, scale, bias, float, zero_means, .. } = attributes;
    let mut encoding = Encoding::PLAIN;
    if let Some(range) = range {
        (encoding.min, encoding.max) = (number(range.start.as_ref())?, number(range.end.as_ref())?);
        if let Some(end) = encoding.max.filter(|_| !range.inclusive) {
            encoding = encoding.with_end(end);
        }
    }
    if let Some(float) = float {
        encoding.exponent = Some(literal(&float.number)?);
    }
    encoding.scale = number(scale.as_ref().map(|scale| &scale.number))?;
    (encoding.bias, encoding.zero_means) = (number(bias.as_ref())?, number(zero_means.as_ref())?);
    encoding.rounding = attributes.rounding();
    Some(encoding)
}

/// Whether an expression in the field's type or attributes may use `name`.
pub(crate) fn mentions(field: &Field, name: &str) -> bool {
    let mut numbers = field.attributes.numbers();
    let plain =
        matches!(&field.ty, Type::Path(ty) if ty.qself.is_none() && ty.path.get_ident().is_some());
    numbers.any(|it| !matches!(it, Expr::Lit(_)) && has_ident(it.to_token_stream(), name))
        || (!plain && has_ident(field.ty.to_token_stream(), name))
}

/// Source text, for the docs.
pub(crate) fn text(tokens: impl ToTokens) -> String {
    let spaced = tokens.into_token_stream().to_string().replace('\n', " ");
    let spaced = spaced.strip_prefix("- ").map_or(spaced.clone(), |rest| format!("-{rest}"));
    [(" :: ", "::"), (" ;", ";"), (" ,", ","), (" < ", "<"), (" >", ">")]
        .iter()
        .fold(spaced, |text, (from, to)| text.replace(from, to))
}
