//! Turns the attributes that the macro's parser reads into core's, for each front end that uses it.

use crate::rust;
use evm_bitfield_core::{Encoding, Number};
use syn::Expr;

/// The attributes about a field's value. `None` if `evaluate` fails, which then reports why.
pub(crate) fn encoding(
    attributes: &rust::Attributes,
    mut evaluate: impl FnMut(&Expr) -> Option<Number>,
) -> Option<Encoding> {
    let rust::Attributes { range, scale, bias, float, inverted, zero_means, ops, .. } = attributes;
    let mut is_sound = true;
    let mut number = |expr: Option<&Expr>| {
        let number = evaluate(expr?);
        is_sound &= number.is_some();
        number
    };
    let mut encoding = Encoding::PLAIN.with_inverted(*inverted).with_ops(*ops);
    if let Some(range) = range {
        (encoding.min, encoding.max) = (number(range.start.as_ref()), number(range.end.as_ref()));
        encoding = encoding
            .max
            .filter(|_| !range.inclusive)
            .map_or(encoding, |end| encoding.with_end(end));
    }
    encoding.scale = number(scale.as_ref().map(|scale| &scale.number));
    encoding.bias = number(bias.as_ref());
    encoding.exponent = number(float.as_ref().map(|float| &float.number)).map(saturated);
    encoding.zero_means = number(zero_means.as_ref());
    encoding.rounding = attributes.rounding();
    is_sound.then_some(encoding)
}

/// A count of bits. One that saturates is refused by the validator all the same.
pub(crate) fn saturated(number: Number) -> i128 {
    let magnitude: i128 = number.magnitude().saturating_to();
    if number.is_negative() { -magnitude } else { magnitude }
}
