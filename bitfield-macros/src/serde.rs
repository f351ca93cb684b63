//! serde for the generated types: the tables of their spellings, and the two traits.

use crate::item::library;
use crate::spelling::guess;
use evm_bitfield_syntax::rust::{Declaration, Field, Spelling, Variant, name_of};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The constant `NAMES` of a struct, unless nothing in it can be renamed. `inner` gives that of
/// the type of a field, by its index.
pub(crate) fn field_names(
    declaration: &Declaration,
    fields: &[Field],
    inner: impl Fn(usize) -> TokenStream,
) -> Option<TokenStream> {
    let renames = !declaration.serde.is_plain() || fields.iter().any(|it| !it.rename.is_plain());
    if !renames && fields.iter().all(|field| guess(&field.ty).is_some()) {
        return None;
    }
    let names = spellings(declaration, fields)
        .map(|(index, declared, spelling)| name(&declared, &spelling, &inner(index)));
    let constructor = if renames { quote!(Fields) } else { quote!(around) };
    Some(constant(declaration, &quote!(#constructor(const { &[#(#names),*] }))))
}

/// The constant `NAMES` of an enum, if it renames a variant.
pub(crate) fn variant_names(
    declaration: &Declaration,
    variants: &[Variant],
) -> Option<TokenStream> {
    let spell = |variant: &Variant| {
        let declared = name_of(&variant.ident);
        (declaration.serde.spelling(&declared, &variant.rename, true), declared)
    };
    let spelt: Vec<_> = variants.iter().map(spell).collect();
    let renamed: Vec<_> =
        spelt.iter().filter(|(spelling, declared)| !spelling.is(declared)).collect();
    // Words that were stored with the declared names must never read as another variant.
    let takes_anothers = renamed.iter().any(|(spelling, own)| {
        spelt.iter().any(|(_, other)| other != own && spelling.all().any(|name| name == other))
    });
    if renamed.is_empty() || takes_anothers {
        return None;
    }
    let plain = quote!(__rt::Names::Declared);
    let names = spelt.iter().map(|(spelling, declared)| name(declared, spelling, &plain));
    Some(constant(declaration, &quote!(Variants(&[#(#names),*]))))
}

fn constant(declaration: &Declaration, names: &TokenStream) -> TokenStream {
    let library = library(declaration);
    quote!(#library::__with_serde! { const NAMES: __rt::Names = __rt::Names::#names; })
}

fn name(declared: &str, Spelling { written, read }: &Spelling, inner: &TokenStream) -> TokenStream {
    quote!(__rt::Name { declared: #declared, written: #written, read: &[#(#read),*], inner: #inner })
}

/// The index, the declared name and the spelling of each field that is no padding.
fn spellings<'a>(
    declaration: &'a Declaration,
    fields: &'a [Field],
) -> impl Iterator<Item = (usize, String, Spelling)> + 'a {
    fields.iter().enumerate().filter(|(_, field)| !field.is_padding()).map(|(index, field)| {
        (index, field.name(), declaration.serde.spelling(&field.name(), &field.rename, false))
    })
}

/// The `traits` of a struct, whose `kind` is `word` or `words`.
pub(crate) fn implement(
    declaration: &Declaration,
    fields: &[Field],
    kind: &TokenStream,
    traits: &[Ident],
) -> TokenStream {
    if traits.is_empty() {
        return TokenStream::new();
    }
    let (library, ident) = (library(declaration), &declaration.ident);
    let (name, transparent) = (name_of(ident), declaration.serde.transparent);
    let extras = ["_unused", "_raw"].map(|key| [key.to_owned(), format!("{key}_{name}")]).concat();
    let keys =
        spellings(declaration, fields).flat_map(|(.., spelling)| spelling.read).chain(extras);
    quote! {
        #library::__with_serde! {
            const __FORMAT: &__rt::serde::Format = &__rt::serde::Format {
                name: #name, transparent: #transparent, keys: &[#(#keys),*],
                names: <#ident as #library::PackedField>::NAMES,
            };
        }
        #(#library::__serde! { #traits #kind #ident })*
    }
}
