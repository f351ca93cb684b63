//! `#[bitfield] struct Name(T);`: the struct as it was written, and its codecs.

use crate::fields::Vetted;
use crate::impls::impls;
use crate::item::{Derives, STRUCT_TRAITS, common_derives, documented, library, scope};
use evm_bitfield_syntax::rust::{Declaration, ValueType, name_of};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

pub(crate) fn expand(declaration: &Declaration, body: &ValueType) -> TokenStream {
    let Declaration { ident, vis, attrs, docs, .. } = declaration;
    let ValueType { vis: inner_vis, attrs: inner_attrs, ty } = body;
    let (library, name) = (library(declaration), name_of(ident));
    let Vetted { ty: inner, alias } =
        Vetted::always(declaration, 0, ty, &quote!(#library::__private::Wrappable));
    let Derives { kept, imports, .. } = Derives::sort(declaration, STRUCT_TRAITS, false);
    let derives = common_derives();

    let inner_type = quote!(<#inner as #library::Field>::TYPE);
    let span = Span::call_site().located_at(ty.span());
    let checked = quote_spanned!(span=> __rt::ValueType::from_static(#name, #docs, #inner_type));
    let impls = impls(declaration, &quote!(value #ident #inner), &[]);
    let items = quote! {
        const __TYPE: &__rt::ValueType = &#checked;
        #library::__value_type! { #ident #inner }
        #impls
    };
    let items = scope(declaration, &items);
    let item = documented(|shown| {
        let inner = if shown { ty.to_token_stream() } else { inner.clone() };
        quote! {
            #[derive(
                ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::Eq,
                ::core::default::Default, #derives #(#kept),*
            )]
            #(#attrs)*
            #vis struct #ident(#(#inner_attrs)* #inner_vis #inner);
        }
    });
    quote!(#item #alias #imports #items)
}
