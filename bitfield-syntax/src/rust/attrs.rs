//! The attributes of fields and variants, and doc comments.

use super::ast::{Field, Position, bare_expr, name_of};
use super::error::Errors;
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, ExprRange, Ident, Lit, Meta, RangeLimits, Token};

/// The attributes that say where a field goes.
const PLACING: [&str; 5] = ["at", "bits", "whole_bytes", "align", "packed"];

/// The lines of the doc comments, each without its first space. Text that another macro computes,
/// as in `#[doc = include_str!(…)]`, reaches only rustdoc.
pub(super) fn docs(attrs: &[Attribute]) -> String {
    let comments = attrs.iter().filter_map(|attr| match &attr.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => match bare_expr(&doc.value) {
            Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        },
        _ => None,
    });
    let text = comments.collect::<Vec<_>>().join("\n");
    let lines = text.split('\n').map(|line| line.strip_prefix(' ').unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}

/// The attribute's path, without spaces.
pub(super) fn attribute_name(attr: &Attribute) -> String {
    let segments = attr.path().segments.iter().map(|segment| segment.ident.to_string());
    segments.collect::<Vec<_>>().join("::")
}

/// Reports `attr` if it says where a field goes, for an item or a variant.
pub(super) fn refuse_placing(attr: &Attribute, errors: &mut Errors) -> bool {
    let name = attribute_name(attr);
    let refused = PLACING.contains(&name.as_str());
    if refused {
        let problem = format!("`#[{name}]` applies only to a field of a `#[bitfield]` struct");
        errors.add(attr, format!("{problem}; remove it"));
    }
    refused
}

/// Reports `attr` if it is conditional.
pub(super) fn refuse_cfg(attr: &Attribute, owner: &Ident, errors: &mut Errors) -> bool {
    let refused = attr.path().is_ident("cfg") || attr.path().is_ident("cfg_attr");
    if refused {
        let (name, owner) = (attribute_name(attr), name_of(owner));
        let problem =
            format!("`#[{name}]` on `{owner}` would let the layout differ between builds");
        errors.add(attr, format!("{problem}; put it on the whole declaration"));
    }
    refused
}

/// Reads a named field. Only one that is `placeable`, in a bitfield, may say where it goes.
pub(super) fn field(source: syn::Field, placeable: bool, errors: &mut Errors) -> Option<Field> {
    let ident = source.ident?;
    let mut field = Field {
        position_span: ident.span(),
        ident,
        vis: source.vis,
        docs: docs(&source.attrs),
        attrs: Vec::new(),
        ty: source.ty,
        position: Position::Auto,
        whole_bytes: false,
        align: None,
        packed: false,
        misplaced: false,
        misnamed: false,
    };
    let mut placing: Vec<String> = Vec::new();
    for attr in source.attrs {
        let name = attribute_name(&attr);
        match name.as_str() {
            "doc" | "deprecated" | "allow" | "expect" | "warn" | "deny" => field.attrs.push(attr),
            "rustfmt::skip" => {}
            _ if placeable && PLACING.contains(&name.as_str()) => {
                let read = refuse_repeat(&attr, &name, &placing, &field)
                    .and_then(|()| read_placing(&attr, &name, &mut field));
                field.misplaced |= errors.check(read).is_none();
                placing.push(name);
            }
            _ if refuse_placing(&attr, errors) || refuse_cfg(&attr, &field.ident, errors) => {}
            _ => {
                let problem = format!("field `{}` cannot take `#[{name}]`", field.name());
                let known = "use `#[at]`, `#[bits]`, `#[whole_bytes]`, `#[align]` or `#[packed]`";
                errors.add(
                    &attr,
                    format!("{problem}; {}", if placeable { known } else { "remove it" }),
                );
                // It may be a misspelt position.
                field.misplaced |= placeable && !placing.iter().any(|name| is_position(name));
            }
        }
    }
    Some(field)
}

fn is_position(name: &str) -> bool {
    matches!(name, "at" | "bits")
}

fn refuse_repeat(attr: &Attribute, name: &str, seen: &[String], field: &Field) -> syn::Result<()> {
    let earlier = seen.iter().find(|seen| *seen == name || is_position(seen) && is_position(name));
    let problem = match earlier {
        None => return Ok(()),
        Some(earlier) if earlier == name => format!("`#[{name}]` twice"),
        Some(earlier) => format!("both `#[{earlier}]` and `#[{name}]`"),
    };
    Err(at_name(attr, format!("field `{}` has {problem}; remove one", field.name())))
}

fn read_placing(attr: &Attribute, name: &str, field: &mut Field) -> syn::Result<()> {
    let malformed = || {
        let usage = match name {
            "at" => "`#[at(offset, width)]`".into(),
            "bits" => "`#[bits(width)]`, `#[bits(start..end)]` or `#[bits(first..=last)]`".into(),
            "align" => "`#[align(bytes)]`".into(),
            _ => format!("`#[{name}]`"),
        };
        at_name(attr, format!("`#[{name}]` has the wrong arguments; write {usage}"))
    };
    let arguments: Vec<Expr> = match &attr.meta {
        Meta::Path(_) => Vec::new(),
        _ => attr
            .parse_args_with(Punctuated::<Expr, Token![,]>::parse_terminated)
            .map_err(|_| malformed())?
            .into_iter()
            .collect(),
    };
    let mut arguments = arguments.into_iter();
    match (name, arguments.next(), arguments.next(), arguments.next()) {
        ("at", Some(offset), Some(width), None) => field.position = Position::At { offset, width },
        ("bits", Some(bits), None, _) => field.position = position(bits).ok_or_else(malformed)?,
        ("align", Some(bytes), None, _) => field.align = Some(bytes),
        ("whole_bytes", None, ..) => field.whole_bytes = true,
        ("packed", None, ..) => field.packed = true,
        _ => return Err(malformed()),
    }
    if is_position(name) {
        field.position_span = attr.path().segments[0].ident.span();
    }
    Ok(())
}

/// The argument of `#[bits]`. `None` for a range with an open end.
fn position(bits: Expr) -> Option<Position> {
    let Expr::Range(ExprRange { start, end, limits, .. }) = bare_expr(&bits) else {
        return Some(Position::Width(bits));
    };
    let inclusive = matches!(limits, RangeLimits::Closed(_));
    Some(Position::Range { start: *start.clone()?, end: *end.clone()?, inclusive })
}

fn at_name(attr: &Attribute, message: String) -> syn::Error {
    syn::Error::new_spanned(attr.path().to_token_stream(), message)
}
