//! `#[packed_struct]`: an array of words, with a *shape* and a place for each member.

use crate::docs::Docs;
use crate::fields::{Accessible, Vetted, unpacked};
use crate::item::{Derives, STRUCT_TRAITS, common_derives, documented, library, parameter, scope};
use crate::spelling::guess;
use evm_bitfield_syntax::rust::{Declaration, Field, bare_type, name_of};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Type, TypeArray};

pub(crate) fn expand(declaration: &Declaration, members: &[Field]) -> TokenStream {
    let Declaration { ident, vis, attrs, .. } = declaration;
    let library = library(declaration);
    let bound = quote!(#library::PackedField);
    let vet =
        |(index, member): (_, &Field)| Vetted::new(declaration, index, leaf(&member.ty), &bound);
    let leaves = members.iter().enumerate().map(vet).collect();
    let packed = Packed { declaration, members, library, leaves };
    let Docs { table, notes } = Docs::of_packed(members);
    let accessible =
        members.iter().zip(&notes).enumerate().filter_map(|(index, (member, note))| {
            Accessible::new(member, index, note, || {
                [Some(index), None].map(|vetted| packed.read(&member.ty, vetted))
            })
        });
    let accessible: Vec<_> = accessible.collect();

    let Derives { kept, serde, imports } = Derives::sort(declaration, STRUCT_TRAITS, true);
    let (library, derives) = (&packed.library, common_derives());
    let mut items = packed.plan();
    items.extend(packed.accessors(&accessible));
    items.extend(quote!(#(#library::__serde! { #serde words #ident })*));
    let (items, unpacked) = (scope(library, &items), unpacked(library, declaration, &accessible));
    let aliases = packed.leaves.iter().map(|it| &it.alias);
    quote! {
        #[derive(#derives #(#kept),*)]
        #(#attrs)*
        #[doc = #table]
        #[repr(transparent)]
        #vis struct #ident([#library::U256; #ident::WORDS]);

        #(#aliases)*
        #unpacked
        #imports
        #items
    }
}

struct Packed<'a> {
    declaration: &'a Declaration,
    members: &'a [Field],
    library: TokenStream,
    /// The [`leaf`] of each member.
    leaves: Vec<Vetted>,
}

impl Packed<'_> {
    /// What a getter of `ty` returns: through the vetted leaf of member `vetted`, or as written.
    fn read(&self, ty: &Type, vetted: Option<usize>) -> TokenStream {
        let library = &self.library;
        match bare_type(ty) {
            Type::Array(TypeArray { elem, len, .. }) => {
                let element = self.read(elem, vetted);
                quote!([#element; #len])
            }
            _ if guess(ty).is_some_and(|guess| guess.certain) => ty.to_token_stream(),
            _ => {
                let ty =
                    vetted.map_or_else(|| ty.to_token_stream(), |it| self.leaves[it].ty.clone());
                quote!(<#ty as #library::PackedField>::Read)
            }
        }
    }

    fn parameter(&self, name: &str) -> (Ident, TokenStream) {
        parameter(name, self.members, &TokenStream::new())
    }

    /// The shapes, the constants that report each member's fault, and all but the accessors.
    fn plan(&self) -> TokenStream {
        let (library, Declaration { ident, docs, .. }) = (&self.library, self.declaration);
        let (words, mut items) = self.parameter("words");
        let mut descriptions = TokenStream::new();
        for (index, member) in self.members.iter().enumerate() {
            let (name, docs, private) = (member.name(), &member.docs, member.is_private());
            let (shape, place) = (shape(index, 0), place(index));
            let check = quote_spanned!(member.ident.span()=> __PLAN.check_member(#index, #name));
            items.extend(self.shapes(index, 0, &member.ty));
            items.extend(
                quote!(const _: () = #check; const #place: __rt::Place = __PLAN.place(#index);),
            );
            descriptions.extend(quote!(#index #shape (#name, #docs, #private),));
        }
        let (name, count) = (name_of(ident), self.members.len());
        items
            .extend(quote!(#library::__packed! { #ident #name #docs #words #count #descriptions }));
        items
    }

    /// The shape of `ty`, which lies `depth` arrays down in member `index`, and those below it.
    fn shapes(&self, index: usize, depth: usize, ty: &Type) -> TokenStream {
        let (library, name, read) =
            (&self.library, shape(index, depth), self.read(ty, Some(index)));
        let Type::Array(TypeArray { elem, len, .. }) = bare_type(ty) else {
            let leaf = &self.leaves[index].ty;
            return quote!(#library::__shape! { #name #leaf, #read });
        };
        let (element, below) = (shape(index, depth + 1), self.shapes(index, depth + 1, elem));
        quote!(#below #library::__shape! { #name #ty, #read, [#element; #len] })
    }

    fn accessors(&self, members: &[Accessible]) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let ((value, mut items), (index, import)) =
            (self.parameter("value"), self.parameter("index"));
        items.extend(import);
        for member in members {
            let Accessible { field, name, methods: [get, setters @ ..], attrs, doc, .. } = member;
            let (Field { vis, ty, .. }, place) = (field, place(member.index));
            let (whole, each) = (shape(member.index, 0), shape(member.index, 1));
            let read = |ty, shown: bool| self.read(ty, (!shown).then_some(member.index));
            items.extend(documented(|shown| {
                let read = member.documented_read.as_ref().filter(|_| shown).unwrap_or(&member.read);
                quote! {
                    #library::__member_accessors! {
                        #ident #value [#attrs] #doc #vis #whole #ty, #place, #get -> #read, #(#setters)*
                    }
                }
            }));
            let Some(element) = field.element() else { continue };
            let [get, setters @ ..] = member.element_methods();
            let doc =
                format!("{doc} This is for one element, and panics if there is none at the index.");
            items.extend(documented(|shown| {
                let read = read(element, shown);
                quote! {
                    #library::__member_accessors! {
                        #ident #value (#index) [#attrs] #doc #vis #each #element,
                        #place.checked_element(#whole::EACH, #index, (#name, #whole::LEN)),
                        #get -> #read, #(#setters)*
                    }
                }
            }));
        }
        items
    }
}

/// `ty` without the arrays that are written around it.
fn leaf(ty: &Type) -> &Type {
    if let Type::Array(array) = bare_type(ty) { leaf(&array.elem) } else { ty }
}

fn shape(index: usize, depth: usize) -> Ident {
    format_ident!("__S{index}D{depth}")
}

fn place(index: usize) -> Ident {
    format_ident!("__M{index}")
}
