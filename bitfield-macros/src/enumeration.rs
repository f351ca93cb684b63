//! `#[bitfield] enum`: the enum as it was written, a check of each variant, and its codecs.

use crate::impls::impls;
use crate::item::{Derives, common_derives, library, scope};
use crate::serde::variant_names;
use evm_bitfield_syntax::rust::{Declaration, Enum, Rename, Variant, name_of};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

pub(crate) fn expand(declaration: &Declaration, body: &Enum) -> TokenStream {
    let Declaration { ident, vis, attrs, docs, .. } = declaration;
    let Enum { width, non_exhaustive, .. } = body;
    // An enum without variants has had its error, and the templates need one.
    let stand_in = [Variant {
        ident: format_ident!("Missing"),
        docs: String::new(),
        attrs: Vec::new(),
        rename: Rename::default(),
        discriminant: None,
    }];
    let variants = if body.variants.is_empty() { &stand_in[..] } else { &body.variants };

    let built_in = ["Clone", "Copy", "Debug", "PartialEq", "Eq", "Hash"];
    let Derives { kept, imports, .. } = Derives::sort(declaration, &built_in, false);
    let (library, derives) = (library(declaration), common_derives());
    let repr =
        (body.repr.is_none() && body.discriminant_type() == "u64").then(|| quote!(#[repr(u64)]));
    let declared = variants.iter().map(|Variant { ident, attrs, discriminant, .. }| {
        let discriminant = discriminant.as_ref().map(|value| quote!(= #value));
        quote!(#(#attrs)* #ident #discriminant)
    });

    let checks = variants.iter().map(|Variant { ident: variant, .. }| {
        let (name, value) = (name_of(variant), quote!(#ident::#variant as ::core::primitive::i128));
        let check = quote_spanned!(variant.span()=> __rt::require_variant(#name, #value, #width));
        quote!(const _: () = #check;)
    });
    let described = variants.iter().map(|Variant { ident, docs, .. }| {
        let name = name_of(ident);
        quote!(#ident #name #docs)
    });
    let reading = |width| {
        let total = !non_exhaustive && 1u128 << width == variants.len() as u128;
        if total { quote!(total) } else { quote!(partial) }
    };
    let (bits, bytes) = (reading(*width), reading(width.next_multiple_of(8)));
    let (name, first) = (name_of(ident), &variants[0].ident);
    let names = variant_names(declaration, variants);
    let integer = format_ident!("u{}", width.next_power_of_two().max(8));
    let (idents, labels) =
        (variants.iter().map(|it| &it.ident), variants.iter().map(|it| name_of(&it.ident)));
    let subject = quote!(enum #ident #name ::core::primitive::#integer, #(#idents #labels)*);
    let impls = impls(declaration, &subject, &[]);
    let items = quote! {
        #(#checks)*
        #library::__enumeration! {
            #ident #name #docs #width #non_exhaustive #bits #bytes #first { #names } #(#described)*
        }
        #impls
    };
    let items = scope(declaration, &items);
    quote! {
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::Eq,
            #derives #(#kept),*
        )]
        #(#attrs)*
        #repr
        #vis enum #ident { #(#declared,)* }

        #imports
        #items
    }
}
