//! What a declaration asks for beyond its accessors: `impls(…)`, and `Arbitrary`.

use crate::fields::{Accessible, unpacked_ident};
use crate::item::library;
use evm_bitfield_syntax::rust::Declaration;
use proc_macro2::TokenStream;
use quote::quote;
use syn::Path;

/// A call of `__impl!` for each item of `impls(…)`. `subject` is the rest of its input.
pub(crate) fn impls(
    declaration: &Declaration,
    subject: &TokenStream,
    fields: &[Accessible],
) -> TokenStream {
    let calls = declaration.impls.iter().map(|item| {
        let (library, ident) = (library(declaration), &declaration.ident);
        if item != "from_fields" {
            return quote!(#library::__impl! { #item #subject });
        }
        let unpacked = unpacked_ident(declaration);
        let fields = fields.iter().map(|Accessible { name, methods: [get, _, _, try_with, _], .. }| {
            quote!(#get #name #try_with)
        });
        quote!(#library::__impl! { #item #ident #unpacked #(#fields)* })
    });
    calls.collect()
}

/// What makes a derived `Arbitrary` give only valid words. Each part is empty without that derive.
#[derive(Default)]
pub(crate) struct Arbitrary {
    /// A derive that makes both attributes legal.
    pub(crate) derive: TokenStream,
    /// For the struct's only field.
    pub(crate) attributes: TokenStream,
    /// The function that they name.
    pub(crate) function: TokenStream,
}

impl Arbitrary {
    /// `body` makes a valid `raw` of `__random`, which has the type `random`.
    ///
    /// The crates `arbitrary` and proptest both call their derive so, and a macro cannot tell which
    /// was imported. The field gets the attribute of each, and each derive reads only its own.
    pub(crate) fn new(declaration: &Declaration, [random, raw, body]: [&TokenStream; 3]) -> Self {
        let is_arbitrary =
            |path: &Path| path.segments.last().is_some_and(|it| it.ident == "Arbitrary");
        if !declaration.derives.iter().any(is_arbitrary) {
            return Self::default();
        }
        let (library, ident) = (library(declaration), &declaration.ident);
        let drawn = quote!(::proptest::arbitrary::any::<#random>());
        let strategy =
            quote!(::proptest::strategy::Strategy::prop_map(#drawn, #ident::__valid)).to_string();
        Self {
            derive: quote!(#library::__private::ArbitraryAttributes,),
            attributes: quote! {
                #[arbitrary(with = |__input: &mut arbitrary::Unstructured<'_>| __input.arbitrary().map(#ident::__valid))]
                #[proptest(strategy = #strategy)]
            },
            function: quote! {
                impl #ident {
                    fn __valid(__random: #random) -> #raw {
                        #body
                    }
                }
            },
        }
    }
}
