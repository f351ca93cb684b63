//! `#[bitfield] struct`.
//!
//! ```text
//! struct Flags(u8);
//! const _: () = {
//!     const __PLAN: &Plan<1> = &Plan::new(8, None, [Entry { name: "tier", … }]);
//!     const _: () = __PLAN.check_field(0);
//!     const __F0: <u8 as Field>::Access = <u8 as Field>::ACCESS.at(__PLAN, 0);
//!     impl Flags { const fn tier(self) -> u8 { __F0.codec.decode(__F0.slot.get(…)) } … }
//! };
//! ```

use crate::docs::Docs;
use crate::fields::{Accessible, Vetted, unpacked};
use crate::item::{Derives, STRUCT_TRAITS, common_derives, documented, library, parameter, scope};
use crate::spelling::literal;
use evm_bitfield_core::Abi;
use evm_bitfield_syntax::rust::{Declaration, Field, Group, Packing, Position, Struct, name_of};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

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
        #[derive(#derives ::core::default::Default, #(#kept),*)]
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

struct Word<'a> {
    declaration: &'a Declaration,
    body: &'a Struct,
    library: TokenStream,
    /// One for each field.
    types: Vec<Vetted>,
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
            self.body.packing.is_some() && matches!(field.position, Position::Auto);
        let whole_bytes = (field.whole_bytes || plain_c_member).then(|| quote!(<true>));
        quote!(#library::Field #whole_bytes)
    }

    fn vet(&self, index: usize) -> Vetted {
        let field = &self.body.fields[index];
        Vetted::new(self.declaration, index, &field.ty, &self.bound(field))
    }

    /// `<ty as Field>::item`, where `ty` is the type of `field` or of its elements.
    fn project(&self, ty: &TokenStream, field: &Field, item: &str) -> TokenStream {
        let (bound, item) = (self.bound(field), Ident::new(item, Span::call_site()));
        quote!(<#ty as #bound>::#item)
    }

    fn parameter(&self, name: &str) -> (Ident, TokenStream) {
        let pack = self.body.packing.as_ref().map(|packing| &packing.pack);
        parameter(name, &self.body.fields, &pack.to_token_stream())
    }

    /// `__PLAN`, and for each field a constant that reports its fault and one that accesses it.
    fn plan(&self) -> TokenStream {
        let Struct { base, base_span, packing, fields, .. } = self.body;
        let (count, entries) =
            (fields.len(), fields.iter().zip(&self.types).map(|it| self.entry(it)));
        let options = packing.as_ref().map_or_else(|| quote!(__rt::None), c_packing);
        let mut items = quote! {
            const __PLAN: &__rt::Plan<#count> = &__rt::Plan::new(#base, #options, [#(#entries),*]);
        };
        if packing.is_some() {
            let name = name_of(&self.declaration.ident);
            items.extend(quote_spanned!(*base_span=> const _: () = __PLAN.check(#name);));
        }
        for (index, field) in fields.iter().enumerate() {
            let (access, project) =
                (access(index), |item| self.project(&self.types[index].ty, field, item));
            let (ty, unplaced) = (project("Access"), project("ACCESS"));
            let check = quote_spanned!(field.position_span=> __PLAN.check_field(#index));
            items.extend(quote! {
                const _: () = #check;
                const #access: #ty = #unplaced.at(__PLAN, #index);
            });
        }
        items
    }

    fn entry(&self, (field, vetted): (&Field, &Vetted)) -> TokenStream {
        let Field { docs, whole_bytes, packed, align, .. } = field;
        let (name, private) = (field.name(), field.is_private());
        let ty = self.project(&vetted.ty, field, "TYPE");
        let position = if field.misplaced { quote!(__rt::None) } else { position(&field.position) };
        let extras = if *whole_bytes || *packed || align.is_some() {
            let align = align
                .as_ref()
                .map(number)
                .map_or_else(|| quote!(__rt::None), |it| quote!(__rt::Some(#it)));
            quote!(__rt::Extras { whole_bytes: #whole_bytes, align: #align, packed: #packed })
        } else {
            quote!(__rt::Extras::NONE)
        };
        quote! {
            __rt::Entry {
                name: #name, docs: #docs, private: #private, ty: #ty, position: #position,
                extras: #extras,
            }
        }
    }

    fn accessors(&self, fields: &[Accessible]) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let (value, mut items) = self.parameter("value");
        let list = fields.iter().map(accessor_entry);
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

    fn element_accessors(
        &self,
        array: &Accessible,
        element: &syn::Type,
        parameters: &TokenStream,
    ) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let Accessible { field, attrs, doc, .. } = array;
        let (vis, access) = (&field.vis, access(array.index));
        let [get, setters @ ..] = array.element_methods();
        let vetted = self.vetted_element(array);
        let unplaced = self.project(&vetted, field, "ACCESS");
        documented(|shown| {
            let read = match (shown, crate::spelling::guess(element)) {
                (true, Some(_)) => element.to_token_stream(),
                (true, None) => self.project(&element.to_token_stream(), field, "Read"),
                (false, _) => self.project(&vetted, field, "Read"),
            };
            quote! {
                #library::__element_accessors! {
                    #ident #parameters [#attrs] #doc #vis #access #element, #unplaced.codec,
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
        let (library, Declaration { ident, docs, .. }) = (&self.library, self.declaration);
        let (name, base) = (name_of(ident), Literal::u32_unsuffixed(self.body.base));
        let abi = format_ident!("{}", format!("{:?}", self.body.abi));
        let zero = if self.is_primitive() { quote!(0) } else { quote!(<#raw>::ZERO) };
        let (bits, import) = self.parameter("bits");
        let groups = self.body.groups.iter().map(|group| self.group(group));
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
            #library::__word! { #ident #name #docs #bits: #raw = #zero, #base #abi [#(#groups),*] #(#probes)* }
            #library::__abi! { #abi #ident #raw, #base }
            #(#library::__conversions! { #conversions })*
        }
    }

    fn group(&self, group: &Group) -> TokenStream {
        let names =
            || self.body.fields.iter().filter(|it| !it.is_padding()).map(Field::name).zip(0u32..);
        let ids = group.fields.iter().filter_map(|member| {
            names().find(|(name, _)| *name == name_of(member)).map(|(_, id)| id)
        });
        let (library, name) = (&self.library, name_of(&group.ident));
        quote!(#library::Group::from_static(#name, &[#(#ids),*]))
    }
}

/// The constant that holds the bits and the codec of field `index`.
fn access(index: usize) -> Ident {
    Ident::new(&format!("__F{index}"), Span::call_site())
}

/// One field's part of the input of `__accessors!`.
fn accessor_entry(it: &Accessible) -> TokenStream {
    let Accessible {
        field: Field { vis, ty, .. },
        methods: [get, setters @ ..],
        attrs,
        doc,
        read,
        ..
    } = it;
    let head = quote!([#attrs] #doc #vis);
    let (access, setters) = (access(it.index), quote!(#(#setters)*));
    match &it.documented_read {
        None => quote!({ #head #access #ty, #get -> #read, #setters }),
        Some(plain) => quote!({
            #head #access #ty, #[cfg(not(doc))] #get -> #read, #setters,
            #[cfg(doc)] #attrs #[doc = #doc] #vis const fn #get(self) -> #plain {
                #access.codec.decode(#access.slot.get(self.__limbs()))
            }
        }),
    }
}

fn c_packing(packing: &Packing) -> TokenStream {
    let abi = format_ident!("{}", format!("{:?}", packing.abi));
    let pack = packing.pack.as_deref().map(number).map(|bytes| quote!(.pack(#bytes)));
    let packed = packing.packed.then(|| quote!(.packed()));
    quote!(__rt::Some(__rt::CPacking::new(__rt::CAbi::#abi) #pack #packed))
}

fn position(position: &Position) -> TokenStream {
    let variant = match position {
        Position::Auto => quote!(Auto),
        Position::Width(width) => {
            let width = number(width);
            quote!(Width(#width))
        }
        Position::At { offset, width } => {
            let (offset, width) = (number(offset), number(width));
            quote!(At { offset: #offset, width: #width })
        }
        Position::Range { start, end, inclusive } => {
            let (start, end) = (number(start), number(end));
            let end = if *inclusive { quote!((#end).saturating_add(1)) } else { end };
            quote!(Range { start: #start, end: #end })
        }
    };
    quote!(__rt::Some(__rt::Position::#variant))
}

/// A constant of any integer type, as an `i128`.
fn number(expr: &Expr) -> TokenStream {
    if let Some(value) = literal(expr) {
        return value.to_token_stream();
    }
    let integer = quote_spanned!(Span::call_site().located_at(expr.span())=> __rt::number(#expr));
    quote!(#integer as ::core::primitive::i128)
}
