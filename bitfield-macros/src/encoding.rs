//! A field's attributes about its value, as a constant `Encoding` and the constants that check it.

use evm_bitfield_core::{Number, NumberError};
use evm_bitfield_syntax::rust::{Attributes, Field, bare_expr};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprLit, ExprUnary, Lit, UnOp};

/// The constant `ty`, a `&FieldType`, with the attributes of `field`.
pub(crate) fn encoded(ty: &TokenStream, field: &Field) -> TokenStream {
    if field.attributes.meanings().next().is_none() {
        return ty.clone();
    }
    let encoding = encoding(&field.attributes);
    quote!(const { &#ty.static_clone().static_encoded(const { &#encoding }) })
}

fn encoding(attributes: &Attributes) -> TokenStream {
    let Attributes { range, scale, bias, float, inverted, zero_means, ops, .. } = attributes;
    let (start, end) = range.as_ref().map_or((&None, &None), |it| (&it.start, &it.end));
    let inclusive = range.as_ref().is_some_and(|range| range.inclusive);
    let numbers = [
        ("min", start.as_ref()),
        ("max", end.as_ref().filter(|_| inclusive)),
        ("scale", scale.as_ref().map(|scale| &scale.number)),
        ("bias", bias.as_ref()),
        ("zero_means", zero_means.as_ref()),
    ];
    let numbers = numbers.into_iter().filter_map(|(key, expr)| {
        let (key, number) = (format_ident!("{key}"), number(expr?));
        Some(quote!(__it.#key = __rt::Some(#number);))
    });
    let end = end.iter().filter(|_| !inclusive).map(number);
    let exponent = float.iter().map(|float| crate::description::number(&float.number));
    let rounding = attributes.rounding().map(|it| format_ident!("{}", format!("{it:?}")));
    let (rounding, add, sub) = (rounding.iter(), ops.add, ops.sub);
    quote!({
        let mut __it = __rt::Encoding::PLAIN #(.with_end(#end))* #(.with_exponent(#exponent))*
            #(.with_rounding(__rt::Rounding::#rounding))*;
        __it = __it.with_inverted(#inverted).with_ops(__rt::Arithmetic::new(#add, #sub));
        #(#numbers)*
        __it
    })
}

/// For each attribute of `field`, a constant spanned at it. `check` makes the call, given that span
/// and the library's `Attribute`.
pub(crate) fn checks(
    field: &Field,
    check: impl Fn(Span, TokenStream) -> TokenStream,
) -> TokenStream {
    if field.misplaced || field.misread {
        return TokenStream::new();
    }
    let calls = field.attributes.meanings().enumerate().map(|(index, (name, span))| {
        let is_first = index == 0;
        check(span, quote!(__rt::Attribute { name: #name, is_first: #is_first }))
    });
    quote!(#(const _: () = #calls;)*)
}

/// The value of a number without a suffix, such as `-5`, `1e11` or 256 bits of hex.
pub(crate) fn literal(expr: &Expr) -> Option<Result<Number, NumberError>> {
    match bare_expr(expr) {
        Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) => {
            Some(literal(expr)?.map(Number::negated))
        }
        Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) if int.suffix().is_empty() => {
            Some(Number::parse(int.base10_digits()))
        }
        Expr::Lit(ExprLit { lit: Lit::Float(float), .. }) if float.suffix().is_empty() => {
            Some(Number::parse(float.base10_digits()))
        }
        _ => None,
    }
}

/// A literal or a constant of any integer type, as a `Number`.
fn number(expr: &Expr) -> TokenStream {
    match literal(expr) {
        Some(Ok(number)) => {
            let (negative, limbs) = (number.is_negative(), number.magnitude().into_limbs());
            quote!(__rt::Literal { negative: #negative, magnitude: [#(#limbs),*] }.number())
        }
        Some(Err(error)) => {
            let message = format!("`{}` {}", crate::spelling::text(expr), error.problem());
            syn::Error::new_spanned(expr, message).into_compile_error()
        }
        None => {
            // rustc would make these `i32`, in which `1 << 40` overflows.
            let ty = is_untyped(expr).then(|| quote!(::<::core::primitive::i128>));
            quote_spanned!(Span::call_site().located_at(expr.span())=> {
                let __typed = __rt::typed #ty(#expr);
                __rt::to_number(__typed.codec.encode(__typed.value), __typed.ty)
            })
        }
    }
}

/// Whether only literals without a suffix decide the type of `expr`.
fn is_untyped(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Lit(ExprLit { lit: Lit::Int(int), .. }) => int.suffix().is_empty(),
        Expr::Unary(unary) => is_untyped(&unary.expr),
        Expr::Binary(binary) => {
            let is_shift = matches!(binary.op, BinOp::Shl(_) | BinOp::Shr(_));
            is_untyped(&binary.left) && (is_shift || is_untyped(&binary.right))
        }
        _ => false,
    }
}
