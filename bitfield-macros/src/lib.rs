//! The procedural macros of `evm-bitfield`, which documents and re-exports them.
//!
//! They only expand. Syntax and names are checked by `evm-bitfield-syntax`, numbers by the
//! constants that they emit, and most of the code comes from templates in `evm-bitfield`.

mod accessors;
mod description;
mod docs;
mod encoding;
mod enumeration;
mod fields;
mod impls;
mod item;
mod pack;
mod packed;
mod precedence;
mod serde;
mod spelling;
mod value_type;
mod word;

use evm_bitfield_syntax::rust::{Body, Error, Macro, Parsed, parse};
use precedence::protect;
use proc_macro::TokenStream;
use proc_macro2::{Ident, Span};
use quote::quote;

#[allow(missing_docs)]
#[proc_macro_attribute]
pub fn bitfield(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Macro::Bitfield, args, item)
}

#[allow(missing_docs)]
#[proc_macro_attribute]
pub fn packed_struct(args: TokenStream, item: TokenStream) -> TokenStream {
    expand(Macro::PackedStruct, args, item)
}

/// Takes the library's path, then what `evm_bitfield::pack!` takes.
#[doc(hidden)]
#[proc_macro]
pub fn pack(input: TokenStream) -> TokenStream {
    pack::expand(protect(input.into())).into()
}

/// Derives nothing, but lets a field have the attributes of both derives that are called `Arbitrary`.
#[doc(hidden)]
#[proc_macro_derive(ArbitraryAttributes, attributes(arbitrary, proptest))]
pub fn arbitrary_attributes(_: TokenStream) -> TokenStream {
    TokenStream::new()
}

/// The errors, and beside them as much of the type as was understood, so that its users compile.
fn expand(attribute: Macro, args: TokenStream, item: TokenStream) -> TokenStream {
    let Parsed { mut declaration, errors } =
        parse(attribute, protect(args.into()), protect(item.clone().into()));
    let aliases = declaration.as_mut().map(fields::open_aliases);
    let mut output = match &declaration {
        None => item.into(),
        Some(declaration) => match &declaration.body {
            Body::Struct(body) => word::expand(declaration, body),
            Body::Enum(body) => enumeration::expand(declaration, body),
            Body::Value(body) => value_type::expand(declaration, body),
            Body::Packed(members) => packed::expand(declaration, members),
        },
    };
    output.extend(aliases);
    output.extend(errors.into_iter().map(compile_error));
    output.into()
}

/// An error has one span, so that of a clash runs from its first cause to its second.
fn compile_error(error: Error) -> proc_macro2::TokenStream {
    let marker = |span: Span| Ident::new("_", span);
    let (start, end) = (marker(error.related.unwrap_or(error.start)), marker(error.end));
    syn::Error::new_spanned(quote!(#start #end), error.message).into_compile_error()
}
