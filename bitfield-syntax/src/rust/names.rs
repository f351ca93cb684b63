//! The rules of a layout that need no numbers: names, groups and mixed placement.
//!
//! Core states them. It is asked about a stand-in with the same names, whose fields are one bit each.

use super::ast::{Field, Group, Variant, name_of};
use super::clashes::{Owner, clashes_beside};
use super::error::Errors;
use super::serde::Serde;
use evm_bitfield_core::{self as model, EnumLayout, FieldSpec, FieldType, Layout, Site};
use std::collections::BTreeMap;
use syn::Ident;

/// Marks the fields at fault, and drops the groups at fault.
pub(super) fn check_struct(
    ident: &Ident,
    (owner, reserved): (Owner, &[String]),
    is_c: bool,
    (fields, groups): (&mut [Field], &mut Vec<Group>),
    errors: &mut Errors,
) {
    let names: Vec<String> = fields.iter().map(Field::name).collect();
    let explicit = |field: &Field| field.attributes.position.is_explicit();
    // A field whose position was refused must not also be taken for an automatic one.
    let any_explicit = !is_c && fields.iter().any(explicit);
    let stand_ins = fields.iter().zip(&names).zip(0..).map(|((field, name), bit)| {
        let spec = FieldSpec::new(name, FieldType::bool());
        if any_explicit && (explicit(field) || field.misplaced) { spec.at(bit, 1) } else { spec }
    });
    let mut layout = Layout::builder(&name_of(ident), 256).fields(stand_ins);
    for group in groups.iter() {
        layout = layout.group(&name_of(&group.ident), group.fields.iter().map(name_of));
    }

    let mut refused_groups = Vec::new();
    for error in layout.build().err().iter().flat_map(|errors| errors.iter()) {
        match error.site() {
            Site::FieldName(index) => fields[index].misnamed = true,
            Site::Group(index) => refused_groups.push(index),
            // Only the stand-in ran out of bits.
            Site::Field(_) if error.related().is_none() => continue,
            _ => {}
        }
        let span = |site| match site {
            Site::FieldName(index) | Site::Field(index) => fields[index].ident.span(),
            Site::Group(index) => groups[index].ident.span(),
            _ => ident.span(),
        };
        errors.add_at(span(error.site()), error.related().map(span), error.to_string());
    }
    let kept = groups.drain(..).enumerate().filter(|(index, _)| !refused_groups.contains(index));
    *groups = kept.map(|(_, group)| group).collect();
    for field in fields.iter_mut() {
        field.misplaced |= any_explicit && !explicit(field);
    }
    check_accessors(owner, reserved, fields, &names, errors);
}

fn check_accessors(
    owner: Owner,
    reserved: &[String],
    fields: &mut [Field],
    names: &[String],
    errors: &mut Errors,
) {
    let list = names.iter().zip(&*fields).map(|(name, field)| {
        // A field that has had its error takes no part, like padding.
        (if field.misnamed { "_" } else { name.as_str() }, field.accessors())
    });
    for clash in clashes_beside(owner, reserved, &list.collect::<Vec<_>>()) {
        let related = clash.other.map(|other| fields[other].ident.span());
        errors.add_at(fields[clash.field].ident.span(), related, clash.message);
        fields[clash.field].misnamed = true;
    }
}

/// Reports a key that serde's attributes give to two fields, or that is kept for bits.
pub(super) fn check_spellings(serde: &Serde, fields: &[Field], errors: &mut Errors) {
    let named = || fields.iter().filter(|field| !field.is_padding() && !field.misnamed);
    let spell = |field: &Field| serde.spelling(&field.name(), &field.rename, false);
    if serde.is_plain() && named().all(|field| field.rename.is_plain()) {
        return;
    }
    let mut taken: BTreeMap<String, &Field> = BTreeMap::new();
    for field in named() {
        let (spelling, name, span) = (spell(field), field.name(), field.ident.span());
        if let Some((key, other)) = spelling.all().find_map(|key| Some((key, taken.get(key)?))) {
            let problem =
                format!("fields `{}` and `{name}` both have the key `{key}`", other.name());
            errors.add_at(span, Some(other.ident.span()), format!("{problem}; rename one"));
        } else if let Some(key) =
            spelling.all().find(|key| key.starts_with("_unused") || key.starts_with("_raw"))
        {
            let problem = format!("field `{name}` has the key `{key}`, which is kept for bits");
            errors.add_at(span, None, format!("{problem}; choose another"));
        }
        taken.extend(spelling.all().map(|key| (key.clone(), field)));
    }
}

/// Drops the variants at fault.
pub(super) fn check_enum(ident: &Ident, variants: &mut Vec<Variant>, errors: &mut Errors) {
    let stand_ins = variants.iter().zip(0..);
    let stand_ins = stand_ins.map(|(it, value)| model::Variant::new(&name_of(&it.ident), value));
    let Err(found) = EnumLayout::new(&name_of(ident), 64, stand_ins) else { return };
    let mut repeats = Vec::new();
    for error in found.iter() {
        let span = |site| match site {
            Site::FieldName(index) => variants[index].ident.span(),
            _ => ident.span(),
        };
        errors.add_at(span(error.site()), error.related().map(span), error.to_string());
        if let (Site::FieldName(index), Some(_)) = (error.site(), error.related()) {
            repeats.push(index);
        }
    }
    for index in repeats.into_iter().rev() {
        variants.remove(index);
    }
}
