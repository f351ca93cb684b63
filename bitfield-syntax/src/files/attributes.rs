//! Turns the attributes that the macro's parser reads into core's.

use super::report::{Problem, Report};
use crate::rust;
use evm_bitfield_core::__private::{Attributes, Modifiers};
use evm_bitfield_core::{Encoding, Number, Position};
use syn::Expr;

/// Evaluates every number: a `count` of bits or bytes, or a `value`. `None` if one has a problem.
pub(crate) fn evaluate(
    written: &rust::Attributes,
    report: &mut Report,
    count: impl Fn(&Expr) -> Result<i128, Problem>,
    value: impl Fn(&Expr) -> Result<Number, Problem>,
) -> Option<Attributes> {
    let mut count = |expr| report.check(count(expr));
    let position = match &written.position {
        rust::Position::Auto => Some(Position::Auto),
        rust::Position::Width(width) => count(width).map(Position::Width),
        rust::Position::At { offset, width } => {
            count(offset).zip(count(width)).map(|(offset, width)| Position::At { offset, width })
        }
        rust::Position::Range { start, end, inclusive } => {
            let end = count(end).map(|end| end.saturating_add((*inclusive).into()));
            count(start).zip(end).map(|(start, end)| Position::Range { start, end })
        }
    };
    let align = written.align.as_ref().map_or(Some(None), |bytes| count(bytes).map(Some));
    let exponent = written.float.as_ref().map_or(Some(None), |it| count(&it.number).map(Some));
    let mut encoding = encoding(written, |expr| report.check(value(expr)))?;
    encoding.exponent = exponent?;
    let modifiers =
        Modifiers { whole_bytes: written.whole_bytes, align: align?, packed: written.packed };
    Some(Attributes { position: position?, modifiers, encoding })
}

/// All of the encoding but a float's exponent, which is a count.
fn encoding(
    attributes: &rust::Attributes,
    mut evaluate: impl FnMut(&Expr) -> Option<Number>,
) -> Option<Encoding> {
    let rust::Attributes { range, scale, bias, inverted, zero_means, ops, .. } = attributes;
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
    encoding.zero_means = number(zero_means.as_ref());
    encoding.rounding = attributes.rounding();
    is_sound.then_some(encoding)
}
