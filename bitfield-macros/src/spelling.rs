//! What a declaration seems to say, going by how it is spelt.
//!
//! A macro cannot resolve names, and `U24` may be anyone's alias. So this serves only the docs,
//! the plainness of signatures and compile time: no bit of the generated code depends on it.

use crate::item::has_ident;
use evm_bitfield_core::__private::{Placer, Request, Shape};
use evm_bitfield_core::{self as model, FieldType};
use evm_bitfield_syntax::rust::{Attributes, Field, Position, Struct, bare_expr, bare_type};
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
    Some(Request { shape, position, padding: field.is_padding(), whole_bytes, align, packed })
}

/// Whether `body` has only primitives and literals, which core's rules place in ascending order.
pub(crate) fn is_plainly_sound(body: &Struct) -> bool {
    let (mut placer, mut end) = (Placer::new(body.base, None), 0);
    let mut place = |field: &Field| {
        let guess = guess(&field.ty).filter(|guess| guess.certain && !field.misplaced)?;
        let bits = placer.place(&request(field, guess.shape)?).ok()?;
        (bits.offset() >= end).then(|| end = bits.end())
    };
    body.packing.is_none() && body.fields.iter().all(|field| place(field).is_some())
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
    [(" :: ", "::"), (" ;", ";"), (" ,", ","), (" < ", "<"), (" >", ">")]
        .iter()
        .fold(spaced, |text, (from, to)| text.replace(from, to))
}
