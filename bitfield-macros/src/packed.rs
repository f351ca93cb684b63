//! `#[packed_struct]`: an array of words, with a *shape* and a place for each member.

use crate::description::number;
use crate::docs::Docs;
use crate::encoding::{checks, encoded};
use crate::fields::{Accessible, Vetted, raw_type, unpacked};
use crate::impls::{Arbitrary, impls};
use crate::item::{Derives, STRUCT_TRAITS, common_derives, documented, library, parameter, scope};
use crate::serde;
use crate::spelling::guess;
use evm_bitfield_syntax::rust::{Declaration, Field, Position, bare_type, name_of};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Type, TypeArray};

pub(crate) fn expand(declaration: &Declaration, members: &[Field]) -> TokenStream {
    let Declaration { ident, vis, attrs, .. } = declaration;
    let mut packed =
        Packed { declaration, members, library: library(declaration), leaves: Vec::new() };
    let vet = |(index, member): (_, &Field)| {
        Vetted::new(declaration, index, leaf(&member.ty), &packed.bound(member))
    };
    packed.leaves = members.iter().enumerate().map(vet).collect();
    let Docs { table, notes } = Docs::of_packed(members);
    let accessible =
        members.iter().zip(&notes).enumerate().filter_map(|(index, (member, note))| {
            Accessible::new(member, index, note, || {
                [false, true].map(|shown| packed.read(index, &member.ty, shown))
            })
        });
    let accessible: Vec<_> = accessible.collect();

    let Derives { kept, serde, imports } = Derives::sort(declaration, STRUCT_TRAITS, true);
    let (library, derives) = (&packed.library, common_derives());
    let mut items = packed.description();
    items.extend(packed.accessors(&accessible));
    items.extend(serde::implement(declaration, members, &quote!(words), &serde));
    items.extend(impls(declaration, &TokenStream::new(), &accessible));
    let raw = quote!([#library::U256; #ident::WORDS]);
    let random = quote!([[::core::primitive::u64; 4]; #ident::WORDS]);
    let valid = quote!(__rt::repair_words(Self::LAYOUT, __random));
    let Arbitrary { derive, attributes, function } =
        Arbitrary::new(declaration, [&random, &raw, &valid]);
    items.extend(function);
    let (items, unpacked) = (scope(declaration, &items), unpacked(declaration, &accessible));
    let aliases = packed.leaves.iter().map(|it| &it.alias);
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

struct Packed<'a> {
    declaration: &'a Declaration,
    members: &'a [Field],
    library: TokenStream,
    /// The [`leaf`] of each member.
    leaves: Vec<Vetted>,
}

/// The values of a member, or its stored bits.
#[derive(Clone, Copy)]
struct View {
    index: usize,
    raw: bool,
}

impl View {
    /// The shape that lies `depth` arrays down.
    fn shape(self, depth: usize) -> Ident {
        format_ident!("__{}{}D{depth}", if self.raw { "R" } else { "S" }, self.index)
    }

    /// The library's `Encoded`, for a member that [is encoded](is_encoded).
    fn encoded(self) -> TokenStream {
        let (entry, raw) = (format_ident!("__E{}", self.index), self.raw);
        quote!(__rt::Encoded<#entry, #raw>)
    }
}

impl Packed<'_> {
    /// The trait that the leaf of `member` must have. A packed struct cannot take attributes.
    fn bound(&self, member: &Field) -> TokenStream {
        let library = &self.library;
        if is_encoded(member) {
            quote!(#library::Field<true>)
        } else {
            quote!(#library::PackedField)
        }
    }

    /// What a getter of `ty`, in member `index`, returns. If `shown`, as rustdoc is to show it.
    fn read(&self, index: usize, ty: &Type, shown: bool) -> TokenStream {
        map_leaf(ty, &|ty| {
            if guess(ty).is_some_and(|guess| guess.certain) {
                return ty.to_token_stream();
            }
            let ty = if shown { ty.to_token_stream() } else { self.leaves[index].ty.clone() };
            let bound = self.bound(&self.members[index]);
            quote!(<#ty as #bound>::Read)
        })
    }

    /// What the setters of `view` take for a value of `ty`, and what its getter returns.
    fn types(&self, view: View, ty: &Type, shown: bool) -> (TokenStream, TokenStream) {
        if !view.raw {
            return (ty.to_token_stream(), self.read(view.index, ty, shown));
        }
        let raw =
            map_leaf(ty, &|ty| raw_type(&self.library, ty, &self.leaves[view.index].ty, shown));
        (raw.clone(), raw)
    }

    fn parameter(&self, name: &str) -> (Ident, TokenStream) {
        parameter(name, self.members, &TokenStream::new())
    }

    /// The shapes, the constants that report each member's fault, and all but the accessors.
    fn description(&self) -> TokenStream {
        let (library, Declaration { ident, docs, .. }) = (&self.library, self.declaration);
        let (words, mut items) = self.parameter("words");
        let mut descriptions = TokenStream::new();
        for (index, member) in self.members.iter().enumerate() {
            let (name, docs, private) = (member.name(), &member.docs, member.is_private());
            let (shape, place) = (View { index, raw: false }.shape(0), place(index));
            let check =
                quote_spanned!(member.ident.span()=> __PLACEMENT.check_member(#index, #name));
            items.extend(is_encoded(member).then(|| self.entry(index)));
            items.extend(views(index, member).map(|view| self.shapes(view, 0, &member.ty)));
            items.extend(
                quote!(const _: () = #check; const #place: __rt::Place = __PLACEMENT.place(#index);),
            );
            descriptions.extend(quote!(#index #shape (#name, #docs, #private),));
        }
        let names = serde::field_names(self.declaration, self.members, |index| {
            let (leaf, bound) = (&self.leaves[index].ty, self.bound(&self.members[index]));
            quote!(<#leaf as #bound>::NAMES)
        });
        let (name, count) = (name_of(ident), self.members.len());
        items
            .extend(quote!(#library::__packed! { #ident #name #docs #words #count { #names } #descriptions }));
        items
    }

    /// The `DeclaredMember` of an encoded member, and the constants that check its attributes.
    fn entry(&self, index: usize) -> TokenStream {
        let (member, entry) = (&self.members[index], format_ident!("__E{index}"));
        let (name, ty, bound) = (member.name(), &self.leaves[index].ty, self.bound(member));
        let scalar = encoded(&quote!(<#ty as #bound>::SCALAR), member);
        let lengths = arrays(&member.ty).map(|array| &array.len);
        let width = match &member.attributes.position {
            Position::Width(width) => Some(number(width)),
            _ => None,
        };
        let width = width.map_or_else(|| quote!(__rt::None), |width| quote!(__rt::Some(#width)));
        let encoded = View { index, raw: false }.encoded();
        let check_width = quote_spanned!(member.position_span()=> <#encoded>::check_width());
        let check_width = (!member.misread).then(|| quote!(const _: () = #check_width;));
        let checks =
            checks(member, |span, it| quote_spanned!(span=> <#encoded>::check_attribute(#it)));
        quote! {
            struct #entry;

            impl __rt::DeclaredMember for #entry {
                const ENTRY: __rt::MemberEntry = __rt::MemberEntry {
                    name: #name, scalar: #scalar, leaf: <#ty as #bound>::TYPE,
                    lengths: &[#(#lengths),*], width: #width,
                };
            }

            #check_width
            #checks
        }
    }

    /// The shape of `ty`, which lies `depth` arrays down in `view`, and those below it.
    fn shapes(&self, view: View, depth: usize, ty: &Type) -> TokenStream {
        let (library, name, (taken, read)) =
            (&self.library, view.shape(depth), self.types(view, ty, false));
        let encoded = is_encoded(&self.members[view.index]).then(|| view.encoded());
        let template = if encoded.is_some() { quote!(__encoded_shape) } else { quote!(__shape) };
        let Type::Array(TypeArray { elem, len, .. }) = bare_type(ty) else {
            let leaf = if view.raw { &taken } else { &self.leaves[view.index].ty };
            let encoded = encoded.iter();
            return quote!(#library::#template! { #name #leaf, #read #(, in #encoded)* });
        };
        let (element, below) = (view.shape(depth + 1), self.shapes(view, depth + 1, elem));
        quote!(#below #library::#template! { #name #taken, #read, [#element; #len] })
    }

    fn accessors(&self, members: &[Accessible]) -> TokenStream {
        let ((value, mut items), (index, import)) =
            (self.parameter("value"), self.parameter("index"));
        items.extend(import);
        for it in members {
            for view in views(it.index, it.field) {
                items.extend(documented(|shown| self.family(it, view, (None, &value), shown)));
                if it.field.element().is_some() {
                    let parameters = (Some(&index), &value);
                    items.extend(documented(|shown| self.family(it, view, parameters, shown)));
                }
            }
            items.extend(it.ops(self.declaration, &value, |subtract| {
                let (leaf, bound) = (&self.leaves[it.index].ty, self.bound(it.field));
                // An array is refused by the attribute's constant, and gets no second error here.
                let ty = map_leaf(&it.field.ty, &|_| leaf.clone());
                let (encoded, place) = (View { index: it.index, raw: false }.encoded(), place(it.index));
                quote!({
                    let (mut __words, __amount) = (__this.0, <#ty as #bound>::CODEC.encode(#value));
                    match <#encoded>::offset(&mut __words, #place, __amount, #subtract) {
                        ::core::result::Result::Ok(()) => ::core::result::Result::Ok(Self(__words)),
                        ::core::result::Result::Err(__error) => ::core::result::Result::Err(__error),
                    }
                })
            }));
        }
        items
    }

    /// The getter and the setters of `view`; with an `index`, those of one element.
    fn family(
        &self,
        it: &Accessible,
        view: View,
        (index, value): (Option<&Ident>, &Ident),
        shown: bool,
    ) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let Accessible { field, name, attrs, .. } = it;
        let (whole, start, vis) = (view.shape(0), place(it.index), &field.vis);
        let mut doc = if view.raw { it.raw_doc() } else { it.doc.clone() };
        let (shape, (ty, mut read), place, row) = match index.zip(field.element()) {
            None => (whole, self.types(view, &field.ty, shown), quote!(#start), quote!(0)),
            Some((index, element)) => {
                doc += " This is for one element, and panics if there is none at the index.";
                let place =
                    quote!(#start.checked_element(#whole::EACH, #index, (#name, #whole::LEN)));
                (view.shape(1), self.types(view, element, shown), place, quote!(#index))
            }
        };
        let methods = match (index, view.raw) {
            (None, false) => {
                read = it.documented_read.as_ref().filter(|_| shown).unwrap_or(&it.read).clone();
                it.methods.clone()
            }
            (None, true) => it.named("_raw"),
            (Some(_), false) => it.named("_at"),
            (Some(_), true) => it.named("_at_raw"),
        };
        let checking = if is_encoded(field) {
            quote! {
                [#shape::check(#row, #value)] " Panics if the value is out of range."
                "Returns a copy with the new value, or an error if that is out of range."
                "Returns a copy with the new value, even if that is out of range."
            }
        } else {
            quote! {
                [] "" "Returns a copy with the new value. Never an error: a member is as wide as its type."
                "Returns a copy with the new value. Nothing is lost: a member is as wide as its type."
            }
        };
        let (get, setters, index) = (&methods[0], it.setters(&methods), index.iter());
        quote! {
            #library::__member_accessors! {
                #ident #value #((#index))* [#attrs] #doc #vis #shape #ty, #place, #checking
                #get -> #read, #setters
            }
        }
    }
}

/// Whether `member` has attributes or a width, so that a write can fail.
fn is_encoded(member: &Field) -> bool {
    member.attributes.meanings().next().is_some()
        || !matches!(member.attributes.position, Position::Auto)
}

fn views(index: usize, member: &Field) -> impl Iterator<Item = View> {
    let raw = member.attributes.has_raw().then_some(View { index, raw: true });
    std::iter::once(View { index, raw: false }).chain(raw)
}

/// The arrays that are written around the leaf of `ty`, outermost first.
fn arrays(ty: &Type) -> impl Iterator<Item = &TypeArray> {
    let array = |ty| if let Type::Array(array) = bare_type(ty) { Some(array) } else { None };
    std::iter::successors(array(ty), move |outer| array(&outer.elem))
}

/// `ty` without the arrays that are written around it.
fn leaf(ty: &Type) -> &Type {
    arrays(ty).last().map_or(ty, |array| &array.elem)
}

/// `ty` with another type for its leaf.
fn map_leaf(ty: &Type, map: &dyn Fn(&Type) -> TokenStream) -> TokenStream {
    let Type::Array(TypeArray { elem, len, .. }) = bare_type(ty) else { return map(ty) };
    let element = map_leaf(elem, map);
    quote!([#element; #len])
}

fn place(index: usize) -> Ident {
    format_ident!("__M{index}")
}
