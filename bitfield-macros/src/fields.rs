//! What the fields of bitfields and of packed structs share: accessor names, `ops` and `unpack`.

use crate::item::{allow_deprecated, library};
use crate::spelling::guess;
use evm_bitfield_core::__private::Class;
use evm_bitfield_syntax::rust::{
    Body, Declaration, Field, Struct, accessor_names, name_of, op_names,
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::spanned::Spanned;
use syn::{Meta, Type, parse_quote_spanned};

/// A field's type, under a name that is an error only once if the type is unsupported.
pub(crate) struct Vetted {
    pub(crate) ty: TokenStream,
    /// The item that declares the name, unless the type is plainly supported.
    pub(crate) alias: TokenStream,
}

impl Vetted {
    /// `ty` belongs to field `index` of `owner`, and must have the trait `bound`.
    pub(crate) fn new(owner: &Declaration, index: usize, ty: &Type, bound: &TokenStream) -> Self {
        if guess(ty).is_some_and(|guess| guess.certain) {
            return Self { ty: ty.to_token_stream(), alias: TokenStream::new() };
        }
        Self::always(owner, index, ty, bound)
    }

    /// As [`new`](Self::new), for a `bound` that not every primitive has.
    pub(crate) fn always(
        owner: &Declaration,
        index: usize,
        ty: &Type,
        bound: &TokenStream,
    ) -> Self {
        let (library, allow) = (library(owner), allow_deprecated(owner));
        let name = format_ident!("__{}Type{index}", owner.ident, span = Span::call_site());
        let alias = quote! {
            #allow
            type #name = <#ty as #library::__private::Vetted<{ <#ty as #bound>::SUPPORTED }>>::Same;
        };
        Self { ty: name.into_token_stream(), alias }
    }
}

/// A field that has accessors.
pub(crate) struct Accessible<'a> {
    pub(crate) field: &'a Field,
    /// Its index among all fields, padding included.
    pub(crate) index: usize,
    pub(crate) name: String,
    /// The getter, then the four setters.
    pub(crate) methods: [Ident; 5],
    /// The user's attributes.
    pub(crate) attrs: TokenStream,
    /// What the getter returns.
    pub(crate) read: TokenStream,
    /// The same as rustdoc should show it, if that differs.
    pub(crate) documented_read: Option<TokenStream>,
    /// A paragraph on its bits and range.
    pub(crate) doc: String,
}

impl<'a> Accessible<'a> {
    /// `None` for padding, and for a field whose name was refused. `note` says where the field is.
    /// `project` spells what it reads as, through its vetted type and through its written one.
    pub(crate) fn new(
        field: &'a Field,
        index: usize,
        note: &str,
        project: impl FnOnce() -> [TokenStream; 2],
    ) -> Option<Self> {
        if field.misnamed || field.is_padding() {
            return None;
        }
        let name = field.name();
        let mut methods = accessor_names(&name).map(|method| generated(&method, field));
        // The getter may be a keyword, which the field spells raw.
        methods[0] = field.ident.clone();
        methods[0].set_span(generated_span(field));
        let ty = field.ty.to_token_stream();
        let (read, documented_read) = match guess(&field.ty) {
            Some(guess) if guess.certain => (ty, None),
            guess => {
                let [vetted, written] = project();
                (vetted, Some(if guess.is_some() { ty } else { written }))
            }
        };
        let attrs = field.forwarded.iter().map(forward).collect();
        let doc = format!("\nField `{name}`: {note}.");
        Some(Self { field, index, name, methods, attrs, read, documented_read, doc })
    }

    /// The names of the accessors that end in `suffix`, such as `_at`.
    pub(crate) fn named(&self, suffix: &str) -> [Ident; 5] {
        accessor_names(&format!("{}{suffix}", self.name))
            .map(|method| generated(&method, self.field))
    }

    /// The setters among `methods`, for a template, which leaves out one under `cfg(false)`.
    pub(crate) fn setters(&self, [_, with, set, try_with, truncated]: &[Ident; 5]) -> TokenStream {
        let absent = self.field.attributes.has_raw().then(|| quote!(#[cfg(false)]));
        quote!(#with #set #try_with #absent #truncated)
    }

    pub(crate) fn raw_doc(&self) -> String {
        format!(
            "\nThe stored bits of `{}`, whatever they mean. Any that fit its width are in range.",
            self.name
        )
    }

    /// `add_x` and `try_add_x`, for the operation `add`.
    pub(crate) fn op_methods(&self, op: &str) -> [Ident; 2] {
        op_names(op, &self.name).map(|method| generated(&method, self.field))
    }

    /// The methods of `#[ops]`. `body` is told whether to subtract, and gives the result for `__this`.
    pub(crate) fn ops(
        &self,
        owner: &Declaration,
        value: &Ident,
        body: impl Fn(bool) -> TokenStream,
    ) -> TokenStream {
        let (Self { field: Field { vis, ty, .. }, attrs, doc, .. }, ident) = (self, &owner.ident);
        let methods = self.field.attributes.ops.names().map(|op| {
            let (library, methods, body) = (library(owner), self.op_methods(op), body(op == "sub"));
            let verb = if op == "sub" { "subtracted" } else { "added" };
            quote! {
                #library::__field_op! {
                    #ident #value [#attrs] #doc #verb #vis, #ty, #(#methods)* |__this| #body
                }
            }
        });
        methods.collect()
    }
}

/// The type of the stored bits of `ty`, whose vetted name is `vetted`. If `shown`, as rustdoc is to
/// show it.
pub(crate) fn raw_type(
    library: &TokenStream,
    ty: &Type,
    vetted: &TokenStream,
    shown: bool,
) -> TokenStream {
    match guess(ty).map(|guess| {
        (guess.shape.class(), guess.shape.array_len(), guess.certain, guess.shape.bits())
    }) {
        _ if !shown => quote!(<#vetted as #library::Field>::Raw),
        Some((Class::Uint, ..)) => ty.to_token_stream(),
        Some((Class::Int, None, true, bits)) => format_ident!("u{bits}").into_token_stream(),
        _ => quote!(<#ty as #library::Field>::Raw),
    }
}

/// At the field, so that editors jump there, but the macro's, so that lints pass it by.
fn generated_span(field: &Field) -> Span {
    Span::call_site().located_at(field.ident.span())
}

fn generated(name: &str, field: &Field) -> Ident {
    Ident::new(name, generated_span(field))
}

/// A field's attribute, for its accessors. No lint fires on all of them, so `expect` is `allow`.
fn forward(attr: &syn::Attribute) -> TokenStream {
    match &attr.meta {
        Meta::List(list) if list.path.is_ident("expect") => {
            let lints = &list.tokens;
            quote!(#[allow(#lints)])
        }
        _ => attr.to_token_stream(),
    }
}

/// Whether an attribute of the type is as much about `NameFields`: `non_exhaustive`, `doc(hidden)`.
fn is_inherited(attr: &syn::Attribute) -> bool {
    match &attr.meta {
        Meta::Path(path) => path.is_ident("non_exhaustive"),
        Meta::List(list) => list.path.is_ident("doc") && list.tokens.to_string() == "hidden",
        Meta::NameValue(_) => false,
    }
}

pub(crate) fn unpacked_ident(Declaration { ident, .. }: &Declaration) -> Ident {
    format_ident!("{}Fields", name_of(ident), span = Span::call_site().located_at(ident.span()))
}

/// Spells the type of each `#[indexed]` field as an array, which gives it its `_at` accessors.
/// Returns the items that the new types name.
pub(crate) fn open_aliases(declaration: &mut Declaration) -> TokenStream {
    let (Body::Struct(Struct { fields, .. }) | Body::Packed(fields)) = &declaration.body else {
        return TokenStream::new();
    };
    let aliases =
        fields.iter().enumerate().filter(|(_, it)| it.indexed.is_some() && it.element().is_none());
    let opened = aliases.map(|(index, field)| {
        let library = library(declaration);
        let array = quote!(#library::__private::Array);
        // The numbers below `fields.len()` are those of the fields' own vetted types.
        let Vetted { ty, alias } = Vetted::always(declaration, fields.len() + index, &field.ty, &array);
        (index, parse_quote_spanned!(field.ty.span()=> [<#ty as #array>::Element; <#ty as #array>::LEN]), alias)
    });
    let (opened, mut items): (Vec<(usize, Type, TokenStream)>, _) =
        (opened.collect(), TokenStream::new());
    if let Body::Struct(Struct { fields, .. }) | Body::Packed(fields) = &mut declaration.body {
        for (index, ty, alias) in opened {
            fields[index].ty = ty;
            items.extend(alias);
        }
    }
    items
}

/// The struct `NameFields`, and `unpack`.
pub(crate) fn unpacked(declaration: &Declaration, fields: &[Accessible]) -> TokenStream {
    let Declaration { ident, vis, attrs, .. } = declaration;
    let (library, allow) = (library(declaration), allow_deprecated(declaration));
    let inherited = attrs.iter().filter(|attr| is_inherited(attr));
    let name = name_of(ident);
    let unpacked = unpacked_ident(declaration);
    let doc = format!("The fields of a `{name}`, as its getters return them.");
    let members = fields.iter().map(
        |Accessible { field, methods: [get, ..], attrs, doc, read, documented_read, .. }| {
            let vis = &field.vis;
            let head = quote!(#attrs #[doc = #doc] #vis #get);
            match documented_read {
                None => quote!(#head: #read,),
                Some(plain) => quote!(#[cfg(not(doc))] #head: #read, #[cfg(doc)] #head: #plain,),
            }
        },
    );
    let getters = fields.iter().map(|field| &field.methods[0]);
    let labels = fields.iter().map(|field| &field.name);
    quote! {
        #library::__unpacked! {
            [#allow] #(#inherited)* #vis #ident #unpacked #doc { #(#members)* } #(#getters #labels)*
        }
    }
}
