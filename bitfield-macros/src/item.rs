//! What every kind of declaration has: the library's path, derives, and a private scope.

use crate::spelling::mentions;
use evm_bitfield_syntax::rust::{Body, Declaration, Field, Struct};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Meta, Path};

/// The path of `evm-bitfield`.
pub(crate) fn library(declaration: &Declaration) -> TokenStream {
    declaration.crate_path.as_ref().map_or_else(|| quote!(::evm_bitfield), Path::to_token_stream)
}

/// Puts `items` in a scope of their own, where `__rt` is the library's hidden module.
pub(crate) fn scope(declaration: &Declaration, items: &TokenStream) -> TokenStream {
    let (library, allow) = (library(declaration), allow_deprecated(declaration));
    quote! {
        #allow
        const _: () = {
            use #library::__private as __rt;
            #items
        };
    }
}

/// `#[allow(deprecated)]`, if the declaration deprecates something or allows the lint. It cannot
/// always be there, because it is an error under `#![forbid(deprecated)]`.
pub(crate) fn allow_deprecated(declaration: &Declaration) -> Option<TokenStream> {
    let any = |attrs: &[Attribute]| {
        attrs.iter().any(|attr| match &attr.meta {
            Meta::List(list) if list.path.is_ident("allow") || list.path.is_ident("expect") => {
                has_ident(list.tokens.clone(), "deprecated")
            }
            meta => meta.path().is_ident("deprecated"),
        })
    };
    let within = match &declaration.body {
        Body::Struct(Struct { fields, .. }) | Body::Packed(fields) => {
            fields.iter().any(|field| any(&field.forwarded))
        }
        Body::Enum(body) => body.variants.iter().any(|variant| any(&variant.attrs)),
        Body::Value(inner) => any(&inner.attrs),
    };
    (within || any(&declaration.attrs)).then(|| quote!(#[allow(deprecated)]))
}

/// One item in two spellings: `spell` is told whether rustdoc is the reader, which is to see types
/// as they are written.
pub(crate) fn documented(spell: impl Fn(bool) -> TokenStream) -> TokenStream {
    let (checked, shown) = (spell(false), spell(true));
    quote!(#[cfg(not(doc))] #checked #[cfg(doc)] #shown)
}

/// The name of an accessor's parameter, and an import that hides any constant of that name.
/// If the fields mention the name, it must stay visible, and the parameter yields.
pub(crate) fn parameter(name: &str, fields: &[Field], more: &TokenStream) -> (Ident, TokenStream) {
    if fields.iter().any(|field| mentions(field, name)) || has_ident(more.clone(), name) {
        return (format_ident!("__{name}"), TokenStream::new());
    }
    let ident = Ident::new(name, Span::call_site());
    let import = quote!(use __rt::parameters::#ident;);
    (ident, import)
}

pub(crate) fn has_ident(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        proc_macro2::TokenTree::Ident(ident) => ident == name,
        proc_macro2::TokenTree::Group(group) => has_ident(group.stream(), name),
        _ => false,
    })
}

/// A declaration's derives, sorted by who implements them.
pub(crate) struct Derives {
    /// The user's, for rustc to derive.
    pub(crate) kept: Vec<Path>,
    /// `Serialize` and `Deserialize`, when they are ours to implement.
    pub(crate) serde: Vec<Ident>,
    /// Keeps the imports of the derives that are ours from being unused.
    pub(crate) imports: TokenStream,
}

impl Derives {
    /// `built_in` are the standard traits that the type has anyway.
    pub(crate) fn sort(declaration: &Declaration, built_in: &[&str], own_serde: bool) -> Self {
        let (mut kept, mut serde, mut ours) = (Vec::new(), Vec::new(), Vec::new());
        for path in &declaration.derives {
            let (Some(first), Some(last)) = (path.segments.first(), path.segments.last()) else {
                continue;
            };
            let is = |names: &[&str]| names.iter().any(|name| last.ident == name);
            let bare = path.segments.len() == 1;
            let from_serde =
                path.segments.iter().any(|it| it.ident.to_string().starts_with("serde"));
            if own_serde && is(&["Serialize", "Deserialize"]) && (bare || from_serde) {
                serde.push(last.ident.clone());
            } else if !(is(built_in) && (bare || first.ident == "core" || first.ident == "std")) {
                kept.push(path.clone());
                continue;
            }
            // Lints pass by an import that is the macro's, so it needs no `allow`, which `forbid` refuses.
            let mut path = path.clone();
            for segment in &mut path.segments {
                let span = segment.ident.span();
                segment.ident.set_span(Span::call_site().located_at(span));
            }
            ours.push(path);
        }
        let imports = if ours.is_empty() {
            TokenStream::new()
        } else {
            quote!(const _: () = { #(use #ours as _;)* };)
        };
        Self { kept, serde, imports }
    }
}

/// The traits that every generated struct has.
pub(crate) const STRUCT_TRAITS: &[&str] =
    &["Clone", "Copy", "Debug", "Default", "PartialEq", "Eq", "Hash"];

/// The derives that every generated type has. `PartialEq` must be derived for constants to be
/// patterns.
pub(crate) fn common_derives() -> TokenStream {
    quote!(::core::cmp::PartialEq, ::core::hash::Hash,)
}
