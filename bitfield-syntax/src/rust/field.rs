//! Sorts the attributes of fields and variants into ours, docs, and those that are refused.

use super::ast::{Field, bare_expr, name_of};
use super::attributes::{Attributes, Position};
use super::error::Errors;
use super::serde::Rename;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, Meta};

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

/// Reports `attr` if it belongs on a field, for an item or a variant.
pub(super) fn refuse_field_attribute(attr: &Attribute, errors: &mut Errors) -> bool {
    let name = attribute_name(attr);
    let owner = match &*name {
        name if Attributes::is_placing(name) => "a `#[bitfield]` struct",
        name if Attributes::is_meaning(name) => "a `#[bitfield]` struct or a `#[packed_struct]`",
        _ => return false,
    };
    errors.add(attr, format!("`#[{name}]` applies only to a field of {owner}; remove it"));
    true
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
    let mut field = Field {
        ident: source.ident?,
        vis: source.vis,
        docs: docs(&source.attrs),
        forwarded: Vec::new(),
        ty: source.ty,
        attributes: Attributes::default(),
        indexed: None,
        rename: Rename::default(),
        misplaced: false,
        misread: false,
        misnamed: false,
    };
    let label = field.name();
    for attr in source.attrs {
        let name = attribute_name(&attr);
        match name.as_str() {
            "doc" | "deprecated" | "allow" | "expect" | "warn" | "deny" => {
                field.forwarded.push(attr);
            }
            "rustfmt::skip" => {}
            "indexed" if matches!(attr.meta, Meta::Path(_)) => {
                field.indexed = Some(field.ty.clone())
            }
            "indexed" => errors.add(&attr, "`#[indexed]` takes no arguments; remove them"),
            "serde" => drop(errors.check(field.rename.read(&attr, false))),
            name if Attributes::is_meaning(name) || placeable && Attributes::is_placing(name) => {
                let refused = errors.check(field.attributes.read(&label, &attr.meta)).is_none();
                field.misplaced |= refused && Attributes::is_placing(name);
                field.misread |= refused && Attributes::is_meaning(name);
            }
            "bits" => {
                field.misplaced |=
                    errors.check(field.attributes.read(&label, &attr.meta)).is_none();
                if field.attributes.position.is_explicit() {
                    let problem =
                        format!("member `{label}` of a packed struct cannot name its bits");
                    errors.add(&attr, format!("{problem}; solc's rules place it"));
                    (field.attributes.position, field.misplaced) = (Position::Auto, true);
                }
            }
            _ if refuse_field_attribute(&attr, errors) => {}
            _ if refuse_cfg(&attr, &field.ident, errors) => {}
            _ => {
                let known =
                    Attributes::names().filter(|it| placeable || Attributes::is_meaning(it));
                let known = known
                    .chain(["indexed", "serde"])
                    .map(|name| format!("`{name}`"))
                    .collect::<Vec<_>>()
                    .join(", ");
                let problem = format!("field `{label}` cannot take `#[{name}]`");
                errors.add(&attr, format!("{problem}; the attributes are {known}"));
                // It may be a misspelt position.
                field.misplaced |= placeable && field.attributes.position_span().is_none();
            }
        }
    }
    Some(field)
}
