//! An integer field with attributes, in plain big integers. It searches for what to store, where
//! the product computes it.

use evm_bitfield_core::{FieldLayout, Kind, Number, Rounding, U256};
use num_bigint::BigInt;

fn big(number: impl Into<Number>) -> BigInt {
    let number = number.into();
    let magnitude =
        BigInt::from_bytes_le(num_bigint::Sign::Plus, &number.magnitude().to_le_bytes::<32>());
    if number.is_negative() { -magnitude } else { magnitude }
}

fn power(exponent: u32) -> BigInt {
    BigInt::from(1) << exponent
}

fn modulo(value: &BigInt, bits: u32) -> U256 {
    let rest: BigInt = (value % power(bits) + power(bits)) % power(bits);
    U256::from_le_slice(&rest.to_bytes_le().1)
}

/// A value on the stack, as an integer.
pub fn integer(field: &FieldLayout, value: U256) -> BigInt {
    if field.kind() == Kind::Int && value.bit(255) { big(value) - power(256) } else { big(value) }
}

fn stores_sign(field: &FieldLayout) -> bool {
    field.kind() == Kind::Int && field.encoding().bias.is_none()
}

fn formula(field: &FieldLayout, stored: BigInt) -> BigInt {
    let encoding = field.encoding();
    if let Some(bits) = encoding.exponent {
        let exponent = u32::try_from(&stored % power(bits as u32)).unwrap();
        return stored / power(bits as u32) * power(exponent);
    }
    stored * encoding.scale.map_or(1.into(), big) - encoding.bias.map_or(0.into(), big)
}

/// The value of `bits`, before a float wraps.
pub fn read(field: &FieldLayout, bits: U256) -> BigInt {
    let negative = stores_sign(field) && bits.bit(field.width() as usize - 1);
    match field.encoding().zero_means {
        Some(value) if bits.is_zero() => big(value),
        _ => formula(field, if negative { big(bits) - power(field.width()) } else { big(bits) }),
    }
}

pub fn get(field: &FieldLayout, bits: U256) -> U256 {
    modulo(&read(field, bits), 256)
}

pub fn is_in_range(field: &FieldLayout, value: &BigInt) -> bool {
    let encoding = field.encoding();
    let within = encoding.min.is_none_or(|min| big(min) <= *value)
        && encoding.max.is_none_or(|max| *value <= big(max));
    *value < power(256) && (within || encoding.zero_means.map(big).as_ref() == Some(value))
}

/// The stored numbers whose values are nearest to `value`, toward zero and away from it.
fn neighbours(field: &FieldLayout, value: &BigInt) -> Option<[BigInt; 2]> {
    let (encoding, width) = (field.encoding(), field.width());
    let sign = if *value < 0.into() { -1 } else { 1 };
    let quotient = |divisor: BigInt, away: bool| {
        let step = if away && (value % &divisor) != 0.into() { sign } else { 0 };
        value / divisor + step
    };
    let stored = |away| match (encoding.scale, encoding.exponent) {
        (Some(scale), _) => Some(quotient(big(scale), away)),
        (_, Some(bits)) => (0..1u32 << bits)
            .map(|exponent| (quotient(power(exponent), away), exponent))
            .find(|(mantissa, _)| *mantissa < power(width - bits as u32))
            .map(|(mantissa, exponent)| mantissa * power(bits as u32) + exponent),
        _ => Some(value + encoding.bias.map_or(0.into(), big)),
    };
    let least = if stores_sign(field) { -power(width - 1) } else { 0.into() };
    let fits = |stored: &BigInt| {
        least <= *stored
            && *stored < &least + power(width)
            && formula(field, stored.clone()) < power(256)
    };
    Some([stored(false).filter(fits)?, stored(true).filter(fits)?])
}

/// The bits that a checked write of `value` stores.
pub fn write(field: &FieldLayout, value: &BigInt) -> Option<U256> {
    let (encoding, neighbours) = (field.encoding(), neighbours(field, value));
    let exact = neighbours.clone().filter(|[down, up]| down == up).map(|[down, _]| down);
    if encoding.zero_means.map(big).as_ref() == Some(value) {
        return Some(exact.map_or(U256::ZERO, |stored| modulo(&stored, field.width())));
    }
    let [down, up] = neighbours?;
    let stored = match encoding.rounding {
        Some(Rounding::Down) => down,
        Some(Rounding::Up) => up,
        None => exact?,
    };
    let bits = modulo(&stored, field.width());
    let is_taken = encoding.zero_means.is_some() && bits.is_zero();
    (!is_taken && is_in_range(field, value) && is_in_range(field, &read(field, bits)))
        .then_some(bits)
}
