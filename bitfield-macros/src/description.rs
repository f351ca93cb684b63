//! A `#[bitfield]` struct as data for the library to place, and the constants that report its faults.

use crate::encoding::{checks, encoded};
use crate::fields::Vetted;
use crate::spelling::literal;
use crate::word::Word;
use evm_bitfield_syntax::rust::{
    Attributes, Declaration, Field, Group, Packing, Position, Struct, name_of,
};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

impl Word<'_> {
    /// The trait `Declared`, and for each field a constant that reports its fault.
    pub(crate) fn description(&self) -> TokenStream {
        let Struct { base, msb_first, ops, packing, fields, groups, .. } = self.body;
        let Declaration { ident, docs, .. } = self.declaration;
        let (library, name, abi) = (&self.library, name_of(ident), self.abi());
        let (count, entries) =
            (fields.len(), fields.iter().zip(&self.types).map(|it| self.entry(it)));
        let listed = groups.iter().map(|group| self.group(group));
        let groups =
            if groups.is_empty() { quote!(&[]) } else { quote!(const { &[#(#listed),*] }) };
        let packing = packing.as_ref().map_or_else(|| quote!(__rt::None), c_packing);
        let order = if msb_first.is_some() { quote!(Msb) } else { quote!(Lsb) };
        let ops = match (ops.add, ops.sub) {
            (false, false) => quote!(NONE),
            (add, sub) => quote!(new(#add, #sub)),
        };
        let checks = self.checks();
        quote! {
            impl __rt::Declared for #ident {
                const DECLARATION: __rt::Declaration = __rt::Declaration {
                    name: #name, docs: #docs, base: #base, abi: #library::Abi::#abi,
                    packing: #packing, order: __rt::Order::#order, ops: __rt::Arithmetic::#ops,
                    groups: #groups, entries: &[#(#entries),*],
                };
                const PLACEMENT: &'static __rt::Placement = __PLACEMENT;
            }
            const __PLACEMENT: &__rt::Placement =
                &__rt::Placement::<[__rt::Placed; #count]>::new(<#ident as __rt::Declared>::DECLARATION);
            #checks
        }
    }

    fn checks(&self) -> TokenStream {
        let (ident, Struct { base_span, msb_first, packing, fields, ops, .. }) =
            (&self.declaration.ident, self.body);
        let mut items = TokenStream::new();
        if packing.is_some() {
            let (span, name) = (msb_first.unwrap_or(*base_span), name_of(ident));
            items.extend(quote_spanned!(span=> const _: () = __PLACEMENT.check(#name);));
        }
        for (index, field) in fields.iter().enumerate() {
            let check =
                quote_spanned!(field.position_span()=> __rt::check_field(__PLACEMENT, #index));
            items.extend(quote!(const _: () = #check;));
            items.extend(checks(field, |span, it| {
                quote_spanned!(span=> __rt::Attribute::check_field::<#ident>(#it, #index))
            }));
            if !ops.is_empty() && !field.is_padding() {
                let check =
                    quote_spanned!(field.ident.span()=> __rt::check_summand::<#ident>(#index));
                items.extend(quote!(const _: () = #check;));
            }
        }
        items
    }

    fn entry(&self, (field, vetted): (&Field, &Vetted)) -> TokenStream {
        let Field { docs, misplaced, attributes, .. } = field;
        let (name, extras) = (field.name(), extras(field));
        let ty = encoded(&self.project(&vetted.ty, field, "TYPE"), field);
        let position = position(if *misplaced { &Position::Auto } else { &attributes.position });
        quote! {
            __rt::Entry { name: #name, docs: #docs, ty: #ty, position: #position, extras: #extras }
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

/// The library's `Extras`, or `None` for a plain `pub` field.
fn extras(field: &Field) -> TokenStream {
    let (private, padding, misplaced) = (field.is_private(), field.is_padding(), field.misplaced);
    let modifiers = match modifiers(&field.attributes) {
        Some(modifiers) => modifiers,
        None if private || padding || misplaced => quote!(__rt::Modifiers::NONE),
        None => return quote!(__rt::None),
    };
    quote!(__rt::Some(__rt::Extras {
        private: #private, padding: #padding, misplaced: #misplaced, modifiers: #modifiers,
    }))
}

/// Core's `Modifiers`, if the field has any.
fn modifiers(Attributes { whole_bytes, align, packed, .. }: &Attributes) -> Option<TokenStream> {
    let align = match align.as_ref().map(number) {
        Some(bytes) => quote!(__rt::Some(#bytes)),
        None if *whole_bytes || *packed => quote!(__rt::None),
        None => return None,
    };
    Some(quote!(__rt::Modifiers { whole_bytes: #whole_bytes, align: #align, packed: #packed }))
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
    quote!(__rt::Position::#variant)
}

/// A constant of any integer type, as an `i128`.
pub(crate) fn number(expr: &Expr) -> TokenStream {
    if let Some(value) = literal(expr) {
        return value.to_token_stream();
    }
    let integer = quote_spanned!(Span::call_site().located_at(expr.span())=> __rt::number(#expr));
    quote!(#integer as ::core::primitive::i128)
}
