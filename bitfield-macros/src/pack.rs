//! `pack!`: a chain of `with_` calls, and a check of each name and literal that runs under `cargo check`.

use evm_bitfield_core::{Number, NumberError, U256};
use evm_bitfield_syntax::rust::{accessor_names, bare_expr, name_of};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, ExprUnary, FieldValue, Lit, Member, Token, Type, UnOp, braced};

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    syn::parse2::<Pack>(input).map_or_else(Error::into_compile_error, |pack| pack.expand())
}

/// `$crate Type { field: value, ..base }`.
struct Pack {
    library: TokenTree,
    ty: Type,
    fields: Vec<FieldValue>,
    base: Option<Expr>,
}

impl Parse for Pack {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let library = input.parse()?;
        let usage = |error: Error| {
            Error::new(error.span(), "expected a struct; write `pack!(Name { field: value })`")
        };
        let head = |input: ParseStream<'_>| -> syn::Result<Type> {
            let ty = input.parse()?;
            if input.peek(syn::token::Brace) { Ok(ty) } else { Err(input.error("")) }
        };
        let ty = head(input).map_err(usage)?;
        let body;
        braced!(body in input);
        let (mut fields, mut base) = (Vec::new(), None);
        while !body.is_empty() && base.is_none() {
            if body.parse::<Option<Token![..]>>()?.is_some() {
                base = Some(body.parse()?);
            } else {
                fields.push(body.parse()?);
            }
            if !body.is_empty() {
                body.parse::<Token![,]>()?;
            }
        }
        input.parse::<Option<Token![,]>>()?;
        Ok(Self { library, ty, fields, base })
    }
}

impl Pack {
    fn expand(&self) -> TokenStream {
        let Self { library, ty, .. } = self;
        let word = Ident::new("__word", Span::mixed_site());
        let base = self.base.as_ref().map_or_else(|| quote!(<#ty>::ZERO), Expr::to_token_stream);
        let mut seen = Vec::new();
        let steps = self.fields.iter().map(|field| {
            let step =
                field_name(field, &mut seen).and_then(|name| self.step(&word, name, &field.expr));
            step.unwrap_or_else(Error::into_compile_error)
        });
        quote!({
            use #library::__private as __rt;
            let #word: #ty = #base;
            #(#steps)*
            #word
        })
    }

    /// The statements that write `value` to `field`.
    fn step(&self, word: &Ident, field: &Ident, value: &Expr) -> syn::Result<TokenStream> {
        let (ty, name) = (&self.ty, name_of(field));
        // rustc shows equal errors once, so an unknown field is one error however often this is named.
        let method = Ident::new(&accessor_names(&name)[1], field.span());
        let (path, setter) = (quote!(<#ty>::#method), Ident::new("__with", field.span()));
        let (mut checks, mut argument) = (TokenStream::new(), value.to_token_stream());
        if let Some(literal) = Literal::read(value)? {
            checks = literal.check(&quote!(__rt::None));
            if literal.bare {
                let codec = quote_spanned!(literal.span=> __rt::codec_of(#setter));
                argument = quote!(#codec.decode([#literal.limbs()]));
            }
        } else if let Some((elements, repeat)) = list(value) {
            let literals =
                elements.into_iter().map(Literal::read).collect::<syn::Result<Vec<_>>>()?;
            for (literal, index) in literals.iter().zip(0u32..) {
                let index = quote!(__rt::Some(#index));
                checks.extend(literal.iter().map(|literal| literal.check(&index)));
            }
            if !literals.is_empty()
                && literals.iter().all(|it| it.as_ref().is_some_and(|it| it.bare))
            {
                let codec = quote_spanned!(value.span()=> __rt::array_codec_of(#setter));
                argument = quote!(#codec.decode([#(#literals.limbs()),* #repeat]));
            }
        }
        let range = quote_spanned!(field.span()=> __rt::Named(<#ty>::LAYOUT, #name).range());
        let call = quote_spanned!(field.span()=> #setter(#word, #argument));
        // An array's length is evaluated under `cargo check`, unlike an inline constant, and can name
        // `Self`, unlike an item. It names the setter so as not to be evaluated if there is none.
        Ok(quote! {
            let _: [(); { let _ = #path; let __range = #range; #checks 0 }];
            let #setter = #path;
            let #word = #call;
        })
    }
}

/// The field's name, unless it is repeated, conditional or a number.
fn field_name<'a>(field: &'a FieldValue, seen: &mut Vec<Ident>) -> syn::Result<&'a Ident> {
    if let Some(attr) = field.attrs.first() {
        return Err(Error::new_spanned(attr, "`pack!` takes no attributes; remove it"));
    }
    let Member::Named(ident) = &field.member else {
        return Err(Error::new_spanned(&field.member, "expected the name of a field"));
    };
    let name = ident.unraw();
    if seen.contains(&name) {
        return Err(Error::new(ident.span(), format!("field `{name}` is given twice; remove one")));
    }
    seen.push(name);
    Ok(ident)
}

/// The elements of `[a, b]`; or the element of `[a; n]`, and `; n`.
fn list(value: &Expr) -> Option<(Vec<&Expr>, Option<TokenStream>)> {
    match bare_expr(value) {
        Expr::Array(array) => Some((array.elems.iter().collect(), None)),
        Expr::Repeat(syn::ExprRepeat { expr, len, .. }) => Some((vec![expr], Some(quote!(; #len)))),
        _ => None,
    }
}

/// An integer literal or one such as `1e18`, perhaps negated.
struct Literal {
    negative: bool,
    magnitude: U256,
    /// Whether it has no suffix, and so takes the field's type.
    bare: bool,
    span: Span,
}

impl Literal {
    fn read(expr: &Expr) -> syn::Result<Option<Self>> {
        match bare_expr(expr) {
            Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => Ok(Self::read(expr)?
                .map(|it| Self { negative: !it.negative && !it.magnitude.is_zero(), ..it })),
            Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) => {
                // A literal that another macro made may carry its sign.
                let digits = int.base10_digits();
                let magnitude: U256 = digits.trim_start_matches('-').parse().map_err(|_| {
                    Error::new(
                        int.span(),
                        "this literal has more than 256 bits; no field can hold it",
                    )
                })?;
                let negative = digits.starts_with('-') && !magnitude.is_zero();
                Ok(Some(Self {
                    negative,
                    magnitude,
                    bare: int.suffix().is_empty(),
                    span: int.span(),
                }))
            }
            Expr::Lit(ExprLit { lit: Lit::Float(float), .. }) if float.suffix().is_empty() => {
                let refuse = |error: NumberError| {
                    Error::new(float.span(), format!("`{float}` {}", error.problem()))
                };
                let number = Number::parse(float.base10_digits()).map_err(refuse)?;
                let (negative, magnitude) = (number.is_negative(), number.magnitude());
                Ok(Some(Self { negative, magnitude, bare: true, span: float.span() }))
            }
            _ => Ok(None),
        }
    }

    fn check(&self, index: &TokenStream) -> TokenStream {
        let range = Ident::new("__range", Span::call_site().located_at(self.span));
        quote_spanned!(self.span=> __rt::Range::require(&#range, #index, #self);)
    }
}

impl ToTokens for Literal {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (negative, limbs) = (self.negative, self.magnitude.as_limbs());
        tokens.extend(quote!((__rt::Literal { negative: #negative, magnitude: [#(#limbs),*] })));
    }
}
