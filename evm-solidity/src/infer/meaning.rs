//! Guesses what the bits of a field mean, from the values that a function gives or takes for them.

use super::function::{clean, holds, low_mask};
use super::place::{Place, Writer, samples};
use crate::Primitive;
use evm_bitfield_core::meaning::{Formula, Interval};
use evm_bitfield_core::{
    Encoding, FieldLayout, FieldSpec, FieldType, Layout, Number, Rounding, U256,
};

/// A scalar at bit 0, if the validator takes it.
fn scalar(ty: FieldType, width: u32) -> Option<FieldLayout> {
    let whole_bytes = ty.bits() == 1 && width == 8;
    let field = FieldSpec::new("value", ty).width(width).whole_bytes(whole_bytes);
    Some(Layout::builder("Guess", 256).field(field).build().ok()?.fields()[0].clone())
}

fn recoded(field: &FieldLayout, encoding: Encoding) -> Option<FieldLayout> {
    scalar(field.ty().clone().encoded(encoding), field.width())
}

/// Each scalar that a value of `primitive` could be, with one of `encodings` if it is an integer.
fn guesses(
    primitive: Primitive,
    width: u32,
    encodings: impl Iterator<Item = Encoding>,
) -> Vec<FieldLayout> {
    let types = match primitive {
        Primitive::Bool => [false, true]
            .map(|it| FieldType::bool().encoded(Encoding::PLAIN.with_inverted(it)))
            .into(),
        Primitive::Address => vec![FieldType::address()],
        Primitive::Bytes(byte_len) => vec![FieldType::bytes(byte_len)],
        Primitive::Enum(_) => vec![FieldType::uint(8)],
        Primitive::Uint(bits) | Primitive::Int(bits) => {
            // A setter's parameter may be narrower than its field, and a signed result may hold unsigned bits.
            let sizes =
                [bits, width.next_multiple_of(8), 256].into_iter().filter(|&size| size >= bits);
            let signed = sizes
                .clone()
                .filter(|_| matches!(primitive, Primitive::Int(_)))
                .map(FieldType::int);
            let plain: Vec<_> = signed.chain(sizes.map(FieldType::uint)).collect();
            encodings
                .flat_map(|encoding| plain.iter().map(move |ty| ty.clone().encoded(encoding)))
                .collect()
        }
    };
    types.into_iter().filter_map(|ty| scalar(ty, width)).collect()
}

/// Bit patterns that tell the formulas apart.
fn patterns(width: u32) -> impl Iterator<Item = U256> {
    let (mask, top) = (low_mask(width), U256::ONE << (width - 1));
    let stripes = U256::MAX / U256::from(3);
    let small = [0, 1, 2, 3, 0x101, 0x302].map(U256::from);
    small
        .into_iter()
        .chain([mask, top, top - U256::ONE, stripes, !stripes])
        .map(move |bits| bits & mask)
}

fn number(primitive: Primitive, value: U256) -> Number {
    if matches!(primitive, Primitive::Int(_)) { Number::signed(value) } else { value.into() }
}

/// The scalar that a getter reads. `read` gives its result for some bits, unless it refuses them.
pub(super) fn of_reads(
    primitive: Primitive,
    width: u32,
    read: impl Fn(U256) -> Option<U256>,
) -> Option<FieldLayout> {
    let seen: Vec<_> = patterns(width).filter_map(|bits| Some((bits, read(bits)?))).collect();
    let [zero, one] =
        [U256::ZERO, U256::ONE].map(|bits| read(bits).map(|value| number(primitive, value)));
    let plain = Encoding::PLAIN;
    let scale = one.map(|one| plain.with_scale(one));
    let bias = one.and_then(|one| Number::ONE.checked_sub(one)).map(|bias| plain.with_bias(bias));
    let floats = (1..=8).map(|bits| plain.with_exponent(bits));
    let formulas = [Some(plain), scale, bias].into_iter().flatten().chain(floats);
    let with_sentinel = formulas.clone().filter_map(|it| Some(it.with_zero_means(zero?)));
    let fits = |field: &FieldLayout| seen.iter().all(|&(bits, value)| field.get(bits) == Ok(value));
    guesses(primitive, width, formulas.chain(with_sentinel)).into_iter().find(fits)
}

/// The scalar that parameter `at` of a setter writes, where no getter has shown it.
pub(super) fn of_writes(writer: &Writer<'_>, at: usize, place: Place) -> Option<FieldLayout> {
    let primitive = writer.function.shape.parameters[at].primitive;
    let store = |value| stored(writer, at, place, value);
    let usual = writer.arguments[at];
    let bias = Number::from(store(usual)?).checked_sub(number(primitive, usual));
    let scale = samples(primitive).filter(|&value| store(value) == Some(U256::ONE)).min();
    let plain = Encoding::PLAIN;
    let formulas =
        [Some(plain), scale.map(|it| plain.with_scale(it)), bias.map(|it| plain.with_bias(it))];
    guesses(primitive, place.width, formulas.into_iter().flatten())
        .into_iter()
        .find(|field| agrees(writer, at, place, field))
}

fn stored(writer: &Writer<'_>, at: usize, place: Place, value: U256) -> Option<U256> {
    Some((writer.write(at, value)? & place.mask()) >> place.offset)
}

/// Whether each value of `field` that parameter `at` takes is stored as `field` would store it.
pub(super) fn agrees(writer: &Writer<'_>, at: usize, place: Place, field: &FieldLayout) -> bool {
    let primitive = writer.function.shape.parameters[at].primitive;
    let values =
        patterns(place.width).filter_map(|bits| field.get(bits).ok()).chain([writer.arguments[at]]);
    let mut values = values.filter(|&value| clean(primitive, value) == value);
    values.all(|value| match (field.set(U256::ZERO, value), stored(writer, at, place, value)) {
        (Ok(expected), Some(bits)) => field.get(expected) == field.get(bits),
        _ => true,
    })
}

/// `field` with the rounding and the range that parameter `at` of a setter shows.
pub(super) fn refined(
    writer: &Writer<'_>,
    at: usize,
    place: Place,
    field: &FieldLayout,
) -> Option<FieldLayout> {
    let primitive = writer.function.shape.parameters[at].primitive;
    if !matches!(primitive, Primitive::Uint(_) | Primitive::Int(_)) {
        return None;
    }
    let is_taken = |value| writer.write(at, value).is_some();
    let inexact = match field.meaning().formula() {
        Formula::Scaled { factor, .. } => {
            writer.arguments[at].max(factor) / factor * factor + U256::ONE
        }
        Formula::Float { exponent_bits } => {
            (U256::ONE << (field.width() - exponent_bits)) + U256::ONE
        }
        _ => writer.arguments[at],
    };
    let rounded = Rounding::ALL
        .into_iter()
        .filter_map(|it| recoded(field, field.encoding().with_rounding(it)));
    let bits = stored(writer, at, place, inexact);
    let field = { rounded }
        .find(|it| bits.is_some() && it.set(U256::ZERO, inexact).ok() == bits)
        .unwrap_or(field.clone());
    let starts =
        [writer.arguments[at], field.min(), field.max()].into_iter().chain(samples(primitive));
    limited(&field, holds(primitive), starts, is_taken)
}

/// `field` with the range of the values that `is_taken` says yes to. The search runs outward from
/// the first such value of `starts`, and no further than `reach`.
pub(super) fn limited(
    field: &FieldLayout,
    reach: Interval,
    starts: impl Iterator<Item = U256>,
    is_taken: impl Fn(U256) -> bool,
) -> Option<FieldLayout> {
    let (meaning, mut encoding) = (field.meaning(), *field.encoding());
    let (min, max) = (meaning.ordinary().min.max(reach.min), meaning.ordinary().max.min(reach.max));
    // A field that does not round refuses the values between two that it stores, whatever its range.
    let grid = recoded(field, encoding.with_rounding(Rounding::Down))
        .filter(|_| encoding.rounding.is_none());
    let snap = |value: U256| {
        grid.as_ref().and_then(|it| it.get(it.set(U256::ZERO, value).ok()?).ok()).unwrap_or(value)
    };
    // The values that would store zeros are a hole in the range, and not its end.
    let passes = |value| field.check(snap(value)).is_err() || is_taken(snap(value));
    let is_inside = |&value: &U256| {
        Interval { min, max }.contains(meaning.number(value)) && field.check(value).is_ok()
    };
    let start = starts.filter(is_inside).find(|&value| is_taken(value))?;
    let last_taken = |end: Number| {
        let (mut good, mut bad) = (start, end.to_word());
        if passes(bad) {
            return None;
        }
        let upward = meaning.number(start) < end;
        while let half = (if upward { bad - good } else { good - bad }) >> 1u8
            && !half.is_zero()
        {
            let middle = if upward { good + half } else { good - half };
            *(if passes(middle) { &mut good } else { &mut bad }) = middle;
        }
        Some(meaning.number(snap(good)))
    };
    (encoding.min, encoding.max) = (last_taken(min), last_taken(max));
    recoded(field, encoding)
}
