//! `#[bitfield] struct`.
//!
//! ```text
//! struct Flags(u8);
//! const _: () = {
//!     impl Declared for Flags { const DECLARATION: … = … [Entry { name: "tier", … }] …; }
//!     const _: () = Flags::PLAN.check_field(0);
//!     impl Flags { const fn tier(self) -> u8 { <u8 as Field>::CODEC.decode(self.__get(D0)) } … }
//! };
//! ```

use crate::docs::Docs;
use crate::fields::{Accessible, Vetted, unpacked};
use crate::item::{Derives, STRUCT_TRAITS, common_derives, documented, library, parameter, scope};
use evm_bitfield_core::Abi;
use evm_bitfield_syntax::rust::{Declaration, Field, Position, Struct, name_of};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

pub(crate) fn expand(declaration: &Declaration, body: &Struct) -> TokenStream {
    let Declaration { ident, vis, attrs, .. } = declaration;
    let mut word = Word { declaration, body, library: library(declaration), types: Vec::new() };
    word.types = (0..body.fields.len()).map(|index| word.vet(index)).collect();
    let Docs { table, notes } = Docs::of_word(body);
    let accessible =
        body.fields.iter().zip(&notes).enumerate().filter_map(|(index, (field, note))| {
            let types = || [word.types[index].ty.clone(), field.ty.to_token_stream()];
            Accessible::new(field, index, note, || {
                types().map(|ty| word.project(&ty, field, "Read"))
            })
        });
    let accessible: Vec<_> = accessible.collect();

    let Derives { kept, serde, imports } = Derives::sort(declaration, STRUCT_TRAITS, true);
    let (library, raw, derives) = (&word.library, word.raw_type(), common_derives());
    let mut items = word.plan();
    items.extend(word.accessors(&accessible));
    items.extend(word.rest(&raw, &accessible));
    items.extend(quote!(#(#library::__serde! { #serde word #ident })*));
    let (items, unpacked) = (scope(library, &items), unpacked(library, declaration, &accessible));
    let aliases = word.types.iter().map(|it| &it.alias);
    quote! {
        #[derive(#derives #(#kept),*)]
        #(#attrs)*
        #[doc = #table]
        #[repr(transparent)]
        #vis struct #ident(#raw);

        #(#aliases)*
        #unpacked
        #imports
        #items
    }
}

pub(crate) struct Word<'a> {
    pub(crate) declaration: &'a Declaration,
    pub(crate) body: &'a Struct,
    pub(crate) library: TokenStream,
    /// One for each field.
    pub(crate) types: Vec<Vetted>,
}

impl Word<'_> {
    fn is_primitive(&self) -> bool {
        matches!(self.body.base, 8 | 16 | 32 | 64 | 128)
    }

    fn raw_type(&self) -> TokenStream {
        let (library, base) = (&self.library, self.body.base);
        if self.is_primitive() {
            let primitive = format_ident!("u{base}");
            quote!(::core::primitive::#primitive)
        } else {
            let alias = format_ident!("U{base}");
            quote!(#library::aliases::#alias)
        }
    }

    /// The trait that the type of `field` must have.
    fn bound(&self, field: &Field) -> TokenStream {
        let library = &self.library;
        let plain_c_member =
            self.body.packing.is_some() && matches!(field.attributes.position, Position::Auto);
        let whole_bytes = (field.attributes.whole_bytes || plain_c_member).then(|| quote!(<true>));
        quote!(#library::Field #whole_bytes)
    }

    fn vet(&self, index: usize) -> Vetted {
        let field = &self.body.fields[index];
        Vetted::new(self.declaration, index, &field.ty, &self.bound(field))
    }

    /// `<ty as Field>::item`, where `ty` is the type of `field` or of its elements.
    pub(crate) fn project(&self, ty: &TokenStream, field: &Field, item: &str) -> TokenStream {
        let (bound, item) = (self.bound(field), Ident::new(item, Span::call_site()));
        quote!(<#ty as #bound>::#item)
    }

    fn parameter(&self, name: &str) -> (Ident, TokenStream) {
        let pack = self.body.packing.as_ref().map(|packing| &packing.pack);
        parameter(name, &self.body.fields, &pack.to_token_stream())
    }

    pub(crate) fn abi(&self) -> Ident {
        format_ident!("{}", format!("{:?}", self.body.abi))
    }

    fn accessors(&self, fields: &[Accessible]) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let (value, mut items) = self.parameter("value");
        let list = fields.iter().map(|field| self.accessor_entry(field));
        items.extend(quote!(#library::__accessors! { #ident #value #(#list)* }));

        let mut arrays = fields.iter().filter_map(|it| Some((it, it.field.element()?))).peekable();
        if arrays.peek().is_some() {
            let (index, import) = self.parameter("index");
            items.extend(import);
            items.extend(arrays.map(|(array, element)| {
                self.element_accessors(array, element, &quote!(#index #value))
            }));
        }
        items
    }

    /// One field's part of the input of `__accessors!`.
    fn accessor_entry(&self, it: &Accessible) -> TokenStream {
        let Accessible { field, methods: [get, setters @ ..], attrs, doc, read, .. } = it;
        let (Field { vis, ty, .. }, at) = (field, index_type(it.index));
        let codec = self.project(&self.types[it.index].ty, field, "CODEC");
        let head = quote!([#attrs] #doc #vis, #at, #codec, #ty);
        match &it.documented_read {
            None => quote!({ #head, #get -> #read, #(#setters)* }),
            Some(plain) => quote!({
                #head, #[cfg(not(doc))] #get -> #read, #(#setters)*,
                #[cfg(doc)] #attrs #[doc = #doc] #vis const fn #get(self) -> #plain {
                    #codec.decode(self.__get(#at))
                }
            }),
        }
    }

    fn element_accessors(
        &self,
        array: &Accessible,
        element: &syn::Type,
        parameters: &TokenStream,
    ) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let Accessible { field, attrs, doc, .. } = array;
        let (vis, at) = (&field.vis, index_type(array.index));
        let [get, setters @ ..] = array.element_methods();
        let vetted = self.vetted_element(array);
        let codec = self.project(&vetted, field, "CODEC");
        documented(|shown| {
            let read = match (shown, crate::spelling::guess(element)) {
                (true, Some(_)) => element.to_token_stream(),
                (true, None) => self.project(&element.to_token_stream(), field, "Read"),
                (false, _) => self.project(&vetted, field, "Read"),
            };
            quote! {
                #library::__element_accessors! {
                    #ident #parameters [#attrs] #doc #vis, #at, #codec, #element,
                    #get -> #read, #(#setters)*
                }
            }
        })
    }

    fn vetted_element(&self, array: &Accessible) -> TokenStream {
        let ty = &self.types[array.index].ty;
        quote!(<#ty as __rt::Array>::Element)
    }

    /// The constants, conversions and traits.
    fn rest(&self, raw: &TokenStream, fields: &[Accessible]) -> TokenStream {
        let (library, ident, abi) = (&self.library, &self.declaration.ident, self.abi());
        let (count, base) = (self.body.fields.len(), Literal::u32_unsuffixed(self.body.base));
        let name = name_of(ident);
        let zero = if self.is_primitive() { quote!(0) } else { quote!(<#raw>::ZERO) };
        let (bits, import) = self.parameter("bits");
        let probes = fields.iter().zip(0u32..).map(|(it, id)| {
            let by_index = it.field.element().map(|_| {
                let (element, methods) = (self.vetted_element(it), it.element_methods());
                quote!(#id true indexed #element, [#(#methods)*])
            });
            // An alias of an array has no `_at` accessors, and is reached whole either way.
            let (ty, methods) = (&self.types[it.index].ty, &it.methods);
            quote!(#by_index #id _ whole #ty, [#(#methods)*])
        });
        let conversions = [
            (!self.is_primitive()).then(|| quote!(Uint #ident #raw)),
            (self.body.base == 256).then(|| quote!(Bytes32 #ident)),
            (self.body.abi == Abi::Int256).then(|| quote!(Int256 #ident)),
        ];
        let conversions = conversions.iter().flatten();
        quote! {
            #import
            #library::__word! { #ident #name #count #bits: #raw = #zero, #base #(#probes)* }
            #library::__abi! { #abi #ident #raw, #base }
            #(#library::__conversions! { #conversions })*
        }
    }
}

/// Field `index` as the library's `Index`: 12 is `(D1, D2)`.
fn index_type(index: usize) -> TokenStream {
    let digit = format_ident!("D{}", index % 10);
    if index < 10 {
        return quote!(__rt::#digit);
    }
    let tens = index_type(index / 10);
    quote!((#tens, __rt::#digit))
}
