//! The accessors of a `#[bitfield]` struct, and the table through which the cross-check calls them.

use crate::fields::{Accessible, raw_type};
use crate::item::documented;
use crate::spelling::guess;
use crate::word::Word;
use evm_bitfield_syntax::rust::Field;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::Type;

impl Word<'_> {
    pub(crate) fn accessors(&self, fields: &[Accessible]) -> TokenStream {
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
        for it in fields {
            items.extend(it.field.attributes.has_raw().then(|| self.raw_accessors(it, &value)));
            let (codec, at) = (self.codec(it), index_type(it.index));
            items.extend(it.ops(self.declaration, &value, |subtract| {
                let limbs = quote! {
                    __rt::try_offset::<Self, #at, _>(__this.__limbs(), #codec.encode(#value), #subtract)
                };
                quote!(#library::__map_ok!(Self::__new, #limbs))
            }));
        }
        items
    }

    fn codec(&self, it: &Accessible) -> TokenStream {
        self.project(&self.types[it.index].ty, it.field, "CODEC")
    }

    /// One field's part of the input of `__accessors!`.
    fn accessor_entry(&self, it: &Accessible) -> TokenStream {
        let Accessible { field, methods, attrs, doc, read, .. } = it;
        let (Field { vis, ty, .. }, at, codec) = (field, index_type(it.index), self.codec(it));
        let (get, setters) = (&methods[0], it.setters(methods));
        let head = quote!([#attrs] #doc #vis, #at, #codec, #ty);
        match &it.documented_read {
            None => quote!({ #head, #get -> #read, #setters }),
            Some(plain) => quote!({
                #head, #[cfg(not(doc))] #get -> #read, #setters,
                #[cfg(doc)] #attrs #[doc = #doc] #vis const fn #get(self) -> #plain {
                    #codec.decode(__get::<#at, _>(self))
                }
            }),
        }
    }

    fn raw_accessors(&self, it: &Accessible, value: &Ident) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let (Accessible { field, attrs, .. }, doc) = (it, it.raw_doc());
        let (vis, at, methods) = (&field.vis, index_type(it.index), it.named("_raw"));
        let (get, setters, vetted) = (&methods[0], it.setters(&methods), &self.types[it.index].ty);
        documented(|shown| {
            let ty = raw_type(library, &field.ty, vetted, shown);
            quote! {
                #library::__accessors! { #ident #value {
                    [#attrs] #doc #vis, __rt::Raw<#at>, <#ty as #library::Field>::CODEC, #ty,
                    #get -> #ty, #setters
                } }
            }
        })
    }

    fn element_accessors(
        &self,
        array: &Accessible,
        element: &Type,
        parameters: &TokenStream,
    ) -> TokenStream {
        let (library, ident) = (&self.library, &self.declaration.ident);
        let Accessible { field, attrs, doc, .. } = array;
        let (vis, at, vetted) = (&field.vis, index_type(array.index), self.vetted_element(array));
        let family = |suffix, doc: &str, at, codec, ty, read| {
            let methods = array.named(suffix);
            let (get, setters) = (&methods[0], array.setters(&methods));
            quote! {
                #library::__element_accessors! {
                    #ident #parameters [#attrs] #doc #vis, #at, #codec, #ty, #get -> #read, #setters
                }
            }
        };
        let mut items = documented(|shown| {
            let read = match (shown, guess(element)) {
                (true, Some(_)) => element.to_token_stream(),
                (true, None) => self.project(&element.to_token_stream(), field, "Read"),
                (false, _) => self.project(&vetted, field, "Read"),
            };
            let codec = self.project(&vetted, field, "CODEC");
            family("_at", doc, at.clone(), codec, element.to_token_stream(), read)
        });
        if field.attributes.has_raw() {
            items.extend(documented(|shown| {
                let ty = raw_type(library, element, &vetted, shown);
                let codec = quote!(<#ty as #library::Field>::CODEC);
                family("_at_raw", &array.raw_doc(), quote!(__rt::Raw<#at>), codec, ty.clone(), ty)
            }));
        }
        items
    }

    fn vetted_element(&self, array: &Accessible) -> TokenStream {
        let ty = &self.types[array.index].ty;
        quote!(<#ty as __rt::Array>::Element)
    }

    /// For each family of accessors, the pattern of its `target` and the input of `__probe_call!`.
    pub(crate) fn probes(&self, fields: &[Accessible]) -> TokenStream {
        let (library, mut arms) = (&self.library, TokenStream::new());
        for (it, id) in fields.iter().zip(0u32..) {
            let has_raw = it.field.attributes.has_raw();
            let mut add = |by_index: TokenStream,
                           call: TokenStream,
                           ty,
                           methods: &[Ident; 5],
                           suffix| {
                let (four, truncated) = (&methods[..4], (!has_raw).then_some(&methods[4]));
                arms.extend(quote!((#id, #by_index, __rt::Family::Value) [#call #ty, [#(#four)*] #truncated]));
                if has_raw {
                    let four = &it.named(suffix)[..4];
                    let ty = quote!(<#ty as #library::Field>::Raw);
                    arms.extend(
                        quote!((#id, #by_index, __rt::Family::Raw) [#call #ty, [#(#four)*]]),
                    );
                }
            };
            if it.field.element().is_some() {
                add(
                    quote!(true),
                    quote!(indexed),
                    self.vetted_element(it),
                    &it.named("_at"),
                    "_at_raw",
                );
            }
            // An alias of an array has no `_at` accessors, and is reached whole either way.
            add(quote!(_), quote!(whole), self.types[it.index].ty.clone(), &it.methods, "_raw");
            for op in it.field.attributes.ops.names() {
                let (family, methods) =
                    (if op == "add" { quote!(Add) } else { quote!(Sub) }, it.op_methods(op));
                arms.extend(quote!((#id, _, __rt::Family::#family) [offset #(#methods)*]));
            }
        }
        arms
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
