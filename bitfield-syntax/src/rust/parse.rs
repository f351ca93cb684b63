//! From an attribute's arguments and its item to a [`Declaration`].

use super::ast::{Body, Declaration, Enum, Field, Struct, ValueType, Variant, name_of};
use super::attributes::Attributes;
use super::clashes::Owner;
use super::error::{Error, Errors};
use super::field::{attribute_name, docs, field, refuse_cfg, refuse_field_attribute};
use super::names;
use super::options::{Options, Target};
use super::serde::{Rename, Serde};
use evm_bitfield_core::__private::{check_base, check_enum_width};
use evm_bitfield_core::Abi;
use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DataEnum, DeriveInput, Fields, Ident, Meta, Path, Token};

/// The attribute that declares an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Macro {
    /// `#[bitfield]`.
    Bitfield,
    /// `#[packed_struct]`.
    PackedStruct,
}

/// All that could be read of a declaration, and every mistake in its syntax and names.
pub struct Parsed {
    /// `None` if the item is not of a kind that the attribute takes. Beside errors it holds what
    /// was not refused, so that the type can still exist.
    pub declaration: Option<Declaration>,
    /// The mistakes.
    pub errors: Vec<Error>,
}

/// Reads `item`, which no longer has the attribute whose arguments are `args`.
pub fn parse(attribute: Macro, args: TokenStream, item: TokenStream) -> Parsed {
    let mut errors = Errors::default();
    let usage = match attribute {
        Macro::Bitfield => "`#[bitfield]` applies only to a struct or an enum; remove it",
        Macro::PackedStruct => "`#[packed_struct]` applies only to a struct; remove it",
    };
    let declaration = match syn::parse2::<DeriveInput>(item) {
        Ok(item) => match (attribute, &item.data) {
            (Macro::Bitfield, Data::Struct(data)) if is_newtype(&data.fields) => {
                Some((item, Target::Value))
            }
            (Macro::Bitfield, Data::Struct(_)) => Some((item, Target::Struct)),
            (Macro::Bitfield, Data::Enum(_)) => Some((item, Target::Enum)),
            (Macro::PackedStruct, Data::Struct(_)) => Some((item, Target::Packed)),
            _ => {
                errors.add(&item.ident, usage);
                None
            }
        },
        Err(error) => {
            errors.add_at(error.span(), None, usage);
            None
        }
    };
    let declaration = declaration.map(|(item, target)| read(args, item, target, &mut errors));
    Parsed { declaration, errors: errors.0 }
}

fn is_newtype(fields: &Fields) -> bool {
    matches!(fields, Fields::Unnamed(tuple) if tuple.unnamed.len() == 1)
}

fn read(args: TokenStream, item: DeriveInput, target: Target, errors: &mut Errors) -> Declaration {
    let DeriveInput { attrs, vis, ident, generics, data } = item;
    let mut options = Options::parse(args, target, errors);
    let crate_path = options.crate_path.take();
    let (impls, mut serde) = (options.impls.clone(), Serde::default());
    let (derives, attrs) = item_attributes(attrs, &ident, target, &mut serde, errors);
    let generic = !generics.params.is_empty() || generics.where_clause.is_some();
    if generic {
        let (name, fix) = (name_of(&ident), "a layout has fixed types and bits");
        let at = quote::ToTokens::to_token_stream(&generics.params);
        let at = if at.is_empty() { quote::quote!(#ident) } else { at };
        errors.add(at, format!("`{name}` cannot be generic; {fix}"));
    }
    let body = match data {
        Data::Enum(data) => Body::Enum(enumeration(&ident, &attrs, data, &options, errors)),
        // The fields of a generic struct name parameters that the type will not have.
        Data::Struct(data) if !generic && target == Target::Value => {
            let inner = data.fields.into_iter().next().expect("a value type has one field");
            Body::Value(Box::new(value_type(&ident, inner, errors)))
        }
        Data::Struct(data) if !generic => {
            structure(&ident, named(&ident, data.fields, target, errors), options, target, errors)
        }
        Data::Struct(_) | Data::Union(_) => structure(&ident, None, options, target, errors),
    };
    if let Body::Struct(Struct { fields, .. }) | Body::Packed(fields) = &body {
        names::check_spellings(&serde, fields, errors);
    }
    Declaration { ident, vis, docs: docs(&attrs), derives, attrs, crate_path, impls, serde, body }
}

/// The derives, and the other attributes that are not refused.
fn item_attributes(
    attrs: Vec<Attribute>,
    ident: &Ident,
    target: Target,
    serde: &mut Serde,
    errors: &mut Errors,
) -> (Vec<Path>, Vec<Attribute>) {
    let (mut derives, mut kept) = (Vec::new(), Vec::new());
    for attr in attrs {
        let name = attribute_name(&attr);
        match name.rsplit("::").next().unwrap_or_default() {
            "derive" => {
                let paths = attr.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated);
                derives.extend(errors.check(paths).into_iter().flatten());
            }
            "bitfield" | "packed_struct" => {
                let problem = format!("`{}` is declared by two attributes", name_of(ident));
                errors.add(&attr, format!("{problem}; remove one"));
            }
            "serde" if target == Target::Enum => {
                // serde's own derive reports a mistake in an attribute that is kept for it.
                let _ = serde.read(&attr, true);
                kept.push(attr);
            }
            "serde" if target != Target::Value => drop(errors.check(serde.read(&attr, false))),
            "repr" if matches!(target, Target::Struct | Target::Packed) => {
                let problem = format!("`{}` cannot take `#[{name}]`", name_of(ident));
                errors.add(&attr, format!("{problem}; its layout decides how it is represented"));
            }
            _ if refuse_field_attribute(&attr, errors) => {}
            _ => kept.push(attr),
        }
    }
    (derives, kept)
}

fn value_type(ident: &Ident, inner: syn::Field, errors: &mut Errors) -> ValueType {
    let syn::Field { mut attrs, vis, ty, .. } = inner;
    attrs.retain(|attr| {
        let name = attribute_name(attr);
        let is_ours = Attributes::names().any(|known| known == name);
        if is_ours {
            let problem = format!("the value type `{}` cannot take `#[{name}]`", name_of(ident));
            errors.add(attr, format!("{problem}; put it on the fields of this type"));
        }
        !is_ours && !refuse_cfg(attr, ident, errors)
    });
    ValueType { vis, attrs, ty }
}

/// The fields, or `None` for a tuple struct.
fn named(ident: &Ident, fields: Fields, target: Target, errors: &mut Errors) -> Option<Vec<Field>> {
    if let Fields::Unnamed(tuple) = &fields {
        errors.add(tuple, format!("`{}` is a tuple struct; name its fields", name_of(ident)));
        return None;
    }
    let read = |source| field(source, target == Target::Struct, errors);
    fields.into_iter().map(read).collect()
}

fn structure(
    ident: &Ident,
    mut fields: Option<Vec<Field>>,
    options: Options,
    target: Target,
    errors: &mut Errors,
) -> Body {
    let packing = options.packing();
    let (base, abi) = base_and_abi(ident, &options, errors);
    let (ops, ops_span) = options.ops.unwrap_or((Default::default(), ident.span()));
    let mut reserved: Vec<String> = ops.names().map(|op| format!("checked_{op}")).collect();
    if options.impls.iter().any(|item| item == "bytes") {
        reserved.extend(["from_be_bytes".into(), "to_be_bytes".into()]);
    }
    let mut groups = options.groups;
    let owner = if target == Target::Packed { Owner::Packed } else { Owner::Bitfield };
    match &mut fields {
        Some(fields) => {
            let owner = (owner, &reserved[..]);
            names::check_struct(ident, owner, packing.is_some(), (fields, &mut groups), errors);
        }
        None => groups.clear(),
    }
    let mut fields = fields.unwrap_or_default();
    if target == Target::Packed {
        return Body::Packed(fields);
    }
    if options.incomplete && packing.is_none() {
        // The refused option may have been `packing`, which these fields need.
        for field in &mut fields {
            let Attributes { align, packed, .. } = &field.attributes;
            field.misplaced |= align.is_some() || *packed || field.is_padding();
        }
    }
    let base_span = options.width.map_or(ident.span(), |(_, span)| span);
    let msb_first = options.msb_first;
    Body::Struct(Struct { base, base_span, abi, msb_first, ops, ops_span, packing, fields, groups })
}

fn base_and_abi(ident: &Ident, options: &Options, errors: &mut Errors) -> (u32, Abi) {
    let mut valid = |base, abi, span| {
        let fault = check_base(base, abi).err();
        fault
            .map(|fault| errors.add_at(span, None, fault.message(&name_of(ident)).as_str()))
            .is_none()
    };
    let base = options.width.filter(|&(base, span)| valid(base, Abi::Uint, span));
    let base = base.map_or(256, |(base, _)| base);
    let abi = options.abi.filter(|&(abi, span)| valid(base, abi, span));
    (base, abi.map_or(Abi::Uint, |(abi, _)| abi))
}

fn enumeration(
    ident: &Ident,
    attrs: &[Attribute],
    data: DataEnum,
    options: &Options,
    errors: &mut Errors,
) -> Enum {
    let name = name_of(ident);
    if options.width.is_none() && !options.incomplete {
        errors.add(ident, format!("enum `{name}` has no width; give one, as in `#[bitfield(u2)]`"));
    }
    let (mut width, width_span) = options.width.unwrap_or((64, ident.span()));
    if let Err(fault) = check_enum_width(width) {
        errors.add_at(width_span, None, fault.message(&name).as_str());
        width = 64;
    }
    let mut variants = data.variants.into_iter().map(|it| variant(it, errors)).collect();
    names::check_enum(ident, &mut variants, errors);
    let non_exhaustive = attrs.iter().any(|attr| attr.path().is_ident("non_exhaustive"));
    Enum { width, width_span, repr: attrs.iter().find_map(integer_repr), non_exhaustive, variants }
}

fn integer_repr(attr: &Attribute) -> Option<Ident> {
    if !attr.path().is_ident("repr") {
        return None;
    }
    let hints = attr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?;
    let mut idents = hints.iter().filter_map(|hint| hint.path().get_ident());
    idents.find(|ident| ident.to_string().starts_with(['u', 'i'])).cloned()
}

fn variant(source: syn::Variant, errors: &mut Errors) -> Variant {
    let syn::Variant { mut attrs, ident, fields, discriminant } = source;
    attrs.retain(|attr| !refuse_cfg(attr, &ident, errors) && !refuse_field_attribute(attr, errors));
    if !matches!(fields, Fields::Unit) {
        let problem = format!("variant `{}` has fields", name_of(&ident));
        errors.add(&fields, format!("{problem}; a stored variant is only a number"));
    }
    let mut rename = Rename::default();
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("serde")) {
        // serde's own derive reports a mistake here.
        let _ = rename.read(attr, true);
    }
    Variant {
        ident,
        docs: docs(&attrs),
        attrs,
        rename,
        discriminant: discriminant.map(|(_, it)| it),
    }
}
