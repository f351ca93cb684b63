//! `#[bitfield] struct`.
//!
//! ```text
//! struct Flags(u8);
//! const _: () = {
//!     impl Declared for Flags { const DECLARATION: … = … [Entry { name: "tier", … }] …; }
//!     const _: () = check_field(Flags::PLACEMENT, 0);
//!     impl Flags { const fn tier(self) -> u8 { <u8 as Field>::CODEC.decode(__get::<D0, _>(self)) } … }
//! };
//! ```

use crate::docs::Docs;
use crate::fields::{Accessible, Vetted, unpacked};
use crate::impls::{Arbitrary, impls};
use crate::item::{Derives, STRUCT_TRAITS, common_derives, library, parameter, scope};
use crate::serde;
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
    let (raw, derives) = (word.raw_type(), common_derives());
    let mut items = word.description();
    items.extend(word.accessors(&accessible));
    items.extend(word.arithmetic());
    items.extend(word.rest(&raw, &accessible));
    items.extend(serde::implement(declaration, &body.fields, &quote!(word), &serde));
    let (name, base) = (name_of(ident), Literal::u32_unsuffixed(body.base));
    items.extend(impls(declaration, &quote!(word #ident #name #base), &accessible));
    let valid = quote!(Self::__new(__rt::repair(Self::LAYOUT, __random)).0);
    let Arbitrary { derive, attributes, function } =
        Arbitrary::new(declaration, [&quote!([::core::primitive::u64; 4]), &raw, &valid]);
    items.extend(function);
    let (items, unpacked) = (scope(declaration, &items), unpacked(declaration, &accessible));
    let aliases = word.types.iter().map(|it| &it.alias);
    quote! {
        #[derive(#derives #derive #(#kept),*)]
        #(#attrs)*
        #[doc = #table]
        #[repr(transparent)]
        #vis struct #ident(#attributes #raw);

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

    pub(crate) fn parameter(&self, name: &str) -> (Ident, TokenStream) {
        let pack = self.body.packing.as_ref().map(|packing| &packing.pack);
        parameter(name, &self.body.fields, &pack.to_token_stream())
    }

    pub(crate) fn abi(&self) -> Ident {
        format_ident!("{}", format!("{:?}", self.body.abi))
    }

    /// `checked_add`, `+` and `+=`, and the same for subtraction, as far as `ops` asks for them.
    fn arithmetic(&self) -> TokenStream {
        if self.body.ops.is_empty() {
            return TokenStream::new();
        }
        let (library, ident) = (&self.library, &self.declaration.ident);
        let ((other, import), name) = (self.parameter("other"), name_of(ident));
        let ops = self.body.ops.names().map(|op| format_ident!("{op}"));
        quote!(#import #(#library::__word_op! { #ops #ident #name #other })*)
    }

    /// The constants, conversions and traits.
    fn rest(&self, raw: &TokenStream, fields: &[Accessible]) -> TokenStream {
        let (library, ident, abi) = (&self.library, &self.declaration.ident, self.abi());
        let (count, base) = (self.body.fields.len(), Literal::u32_unsuffixed(self.body.base));
        let name = name_of(ident);
        let zero = if self.is_primitive() { quote!(0) } else { quote!(<#raw>::ZERO) };
        let (bits, import) = self.parameter("bits");
        let inner =
            |index: usize| self.project(&self.types[index].ty, &self.body.fields[index], "NAMES");
        let names = serde::field_names(self.declaration, &self.body.fields, inner);
        let probes = self.probes(fields);
        let ops = [("add", self.body.ops.add), ("sub", self.body.ops.sub)].map(|(op, given)| {
            let (checked, op) = (format_ident!("checked_{op}"), format_ident!("{op}"));
            let of_trait = if op == "add" { quote!(Add) } else { quote!(Sub) };
            let pair = quote!((<Self as ::core::ops::#of_trait>::#op, Self::#checked));
            if given { quote!(__rt::Some(#pair)) } else { quote!(__rt::None) }
        });
        let conversions = [
            (!self.is_primitive()).then(|| quote!(Uint #ident #raw)),
            (self.body.base == 256).then(|| quote!(Bytes32 #ident)),
            (self.body.abi == Abi::Int256).then(|| quote!(Int256 #ident)),
        ];
        let conversions = conversions.iter().flatten();
        quote! {
            #import
            #library::__word! { #ident #name #count #bits: #raw = #zero, #base { #names } [#(#ops),*] #probes }
            #library::__abi! { #abi #ident #raw, #base }
            #(#library::__conversions! { #conversions })*
        }
    }
}
