//! Seeded random layouts whose fields have every attribute, in every legal combination.

use super::{Rng, scalar, word};
use evm_bitfield_core::__private::check_encoding;
use evm_bitfield_core::{
    Abi, Arithmetic, Encoding, FieldLayout, FieldSpec, FieldType, Kind, Layout, Member, MemberType,
    Number, Order, PackedLayout, Rounding, U256, ValueType,
};

/// As [`layout`](super::layout), with attributes, value types, reversed arrays and `ops`.
pub fn encoded_layout(rng: &mut Rng, name: &str) -> Layout {
    let base = if rng.u8(..4) > 0 { 256 } else { 8 * rng.u32(1..=32) };
    layout_within(rng, name, base, 1)
}

fn layout_within(rng: &mut Rng, name: &str, base: u32, depth: u32) -> Layout {
    let ops = if rng.u8(..6) == 0 { arithmetic(rng) } else { Arithmetic::NONE };
    let mut fields = Vec::new();
    let mut offset = if rng.bool() { 0 } else { rng.u32(0..base / 4) };
    while offset < base && fields.len() < 6 {
        let (room, type_name) = (base - offset, format!("{name}T{}", fields.len()));
        let len = if ops.is_empty() && rng.u8(..5) == 0 { rng.u32(1..=room.min(4)) } else { 0 };
        let each = room / len.max(1);
        let (ty, each) = match rng.u8(..12) {
            _ if !ops.is_empty() => {
                let width = if rng.u8(..8) == 0 { each } else { some_width(rng, each) };
                let signed = width >= 2 && rng.bool();
                let bits = type_bits(rng, width);
                (named(rng, &type_name, integer(signed, bits)), width)
            }
            0 => scalar(rng, &type_name, each, 0),
            1 if depth > 0 && each >= 8 => {
                let base = 8 * rng.u32(1..=each.min(96) / 8);
                (FieldType::nested(layout_within(rng, &type_name, base, depth - 1)), base)
            }
            _ => {
                let width = some_width(rng, each);
                encoded_scalar(rng, &type_name, width, len > 0)
            }
        };
        let whole_bytes = matches!(ty.kind(), Kind::Bool | Kind::Enum(_)) && each > ty.bits();
        let (ty, width) = if len == 0 { (ty, each) } else { (ty.array(len.into()), each * len) };
        offset += if rng.u8(..10) == 0 { room - width } else { 0 };
        let field = FieldSpec::new(&format!("f{}", fields.len()), ty);
        fields.push(field.at(offset, width).whole_bytes(whole_bytes));
        offset += width + if rng.u8(..3) == 0 { rng.u32(1..12) } else { 0 };
    }
    let mut group: Vec<_> = (0..fields.len()).map(|id| format!("f{id}")).collect();
    rng.shuffle(&mut group);
    group.truncate(rng.usize(2..=3));
    let abi = if base == 256 { rng.choice([Abi::Uint, Abi::Bytes32, Abi::Int256]) } else { None };
    let order = if rng.bool() { Order::Msb } else { Order::Lsb };
    let builder = Layout::builder(name, base).abi(abi.unwrap_or_default()).order(order).ops(ops);
    builder.fields(fields).group("some", group).build().unwrap()
}

/// A packed struct of a few words, whose members have attributes.
pub fn encoded_struct(rng: &mut Rng, name: &str) -> PackedLayout {
    let member = |id| {
        let (name, len) =
            (format!("{name}T{id}"), if rng.u8(..4) == 0 { rng.u64(1..5) } else { 0 });
        let ty = loop {
            let width = some_width(rng, 256).next_multiple_of(8);
            match encoded_scalar(rng, &name, width, len > 0) {
                _ if rng.u8(..10) == 0 => {
                    break MemberType::value(FieldType::nested(layout_within(
                        rng, &name, width, 0,
                    )));
                }
                (ty, width) if ty.encoding().has_raw() => break MemberType::stored_in(ty, width),
                (ty, width) if ty.bits() == width || ty.kind() == Kind::Bool => {
                    break MemberType::value(ty);
                }
                _ => {}
            }
        };
        Member::new(&format!("m{id}"), if len == 0 { ty } else { ty.array(len) })
    };
    PackedLayout::new(name, (0..5).map(member)).unwrap()
}

/// A scalar with attributes or a value type called `name`, and its width: `width`, or less for a
/// `bool`, an address or bytes.
pub fn encoded_scalar(rng: &mut Rng, name: &str, width: u32, in_array: bool) -> (FieldType, u32) {
    let value = |inner| FieldType::value(ValueType::new(name, &inner).unwrap());
    match rng.u8(..20) {
        0 | 1 => {
            let ty = FieldType::bool().encoded(Encoding::PLAIN.with_inverted(true));
            return (ty, if width >= 8 && rng.u8(..3) == 0 { 8 } else { 1 });
        }
        2 if width >= 8 => return (value(FieldType::bytes(width / 8)), width / 8 * 8),
        3..8 if width >= 160 => return (value(FieldType::address()), 160),
        _ => {}
    }
    loop {
        let (plain, encoding) = attributes(rng, width);
        let shape = if in_array { plain.shape().array(1) } else { plain.shape() };
        if check_encoding(shape, width, &encoding, false).is_ok() {
            return (named(rng, name, plain).encoded(encoding), width);
        }
    }
}

/// An integer type and attributes for `width` bits, which the validator may still refuse.
fn attributes(rng: &mut Rng, width: u32) -> (FieldType, Encoding) {
    let mut encoding = Encoding::PLAIN;
    let rounding = rng.choice([None, Some(Rounding::Down), Some(Rounding::Up)]).unwrap();
    let (mut signed, mut bits) = (width >= 2 && rng.u8(..3) == 0, width);
    match rng.u8(..9) {
        0..3 => {
            let factor = match rng.u8(..4) {
                0 => U256::from(10).pow(U256::from(rng.u32(0..=18))),
                1 => U256::ONE << rng.u32(1..70),
                2 => U256::from(rng.u32(2..1000)),
                _ => word(rng) >> rng.u32(150..256) | U256::ONE,
            };
            (encoding.scale, encoding.rounding) = (Some(factor.into()), rounding);
            bits += factor.bit_len() as u32;
        }
        3 | 4 => {
            signed = width >= 2 && rng.u8(..4) > 0;
            let half = U256::ONE << (width - 1);
            let magnitude = if rng.bool() { half } else { word(rng) >> (256 - width) };
            encoding.bias = Some(Number::new(!signed || rng.u8(..4) == 0, magnitude));
            bits += rng.u32(..3);
        }
        5 | 6 => {
            let exponent = if rng.bool() { 8 } else { rng.i128(1..=8) };
            (encoding.exponent, encoding.rounding) = (Some(exponent), rounding);
            (signed, bits) = (false, 256);
        }
        7 => encoding.ops = arithmetic(rng),
        _ => {}
    }
    let plain = integer(signed, type_bits(rng, bits.min(256)));
    let field = FieldSpec::new("f", plain.clone().encoded(encoding)).width(width);
    let Ok(layout) = Layout::builder("L", 256).field(field).build() else {
        return (plain, encoding);
    };
    let near_a_value = |rng: &mut Rng| {
        let bits =
            if rng.u8(..4) == 0 { U256::ZERO } else { word(rng) >> rng.u32(256 - width..256) };
        let value = layout.fields()[0].get(if rng.bool() { bits } else { !bits }).unwrap();
        let value = if signed { Number::signed(value) } else { value.into() };
        value.checked_add(rng.i8(-1..=1).into()).unwrap_or(value)
    };
    if rng.u8(..5) < 2 || encoding.is_plain() && rng.bool() {
        let (a, b) = (near_a_value(rng), near_a_value(rng));
        encoding.min = Some(a.min(b)).filter(|_| rng.u8(..3) > 0);
        encoding.max = Some(a.max(b)).filter(|_| encoding.min.is_none() || rng.u8(..4) > 0);
    }
    if encoding.ops.is_empty() && (rng.u8(..4) == 0 || encoding.is_plain()) {
        let top = U256::MAX >> (256 - plain.bits() + u32::from(signed));
        encoding.zero_means = Some(if rng.bool() { top.into() } else { near_a_value(rng) });
    }
    (plain, encoding)
}

/// Values for a scalar, valid or not: around its limits, its sentinel and values that it stores.
pub fn candidates(rng: &mut Rng, field: &FieldLayout) -> Vec<U256> {
    let Encoding { min, max, scale, bias, zero_means, .. } = *field.encoding();
    let declared = [min, max, scale, scale.map(Number::negated), bias, zero_means];
    let top = U256::ONE << (field.width() - 1);
    let bits =
        [U256::ZERO, U256::ONE, U256::MAX, top, top - U256::ONE, word(rng), word(rng), word(rng)];
    let stored = bits.map(|bits| field.get(field.set_bits(U256::ZERO, bits)).unwrap_or(bits));
    let mut edges = vec![field.min(), field.max(), U256::ZERO, U256::ONE << 255];
    edges.extend(declared.into_iter().flatten().map(Number::to_word).chain(stored));
    let mut values: Vec<_> =
        edges.into_iter().flat_map(|it| [it - U256::ONE, it, it + U256::ONE]).collect();
    let span = (field.max() - field.min()).max(U256::ONE);
    values.extend((0..3).map(|_| field.min() + word(rng) % span));
    // All ones is where a float that rounds up carries into its exponent.
    values.extend([word(rng), word(rng) >> rng.u32(..256), U256::MAX >> rng.u32(..256)]);
    values.sort_unstable();
    values.dedup();
    values
}

fn some_width(rng: &mut Rng, room: u32) -> u32 {
    let limit = rng.choice([8, 12, 40, 64, 130, 256]).unwrap();
    let width = rng.u32(1..=room.min(limit));
    if rng.u8(..3) == 0 && width >= 8 { width / 8 * 8 } else { width }
}

fn type_bits(rng: &mut Rng, least: u32) -> u32 {
    match rng.u8(..5) {
        0 => 256,
        1 | 2 => least.next_multiple_of(8),
        _ => least.next_power_of_two().max(8),
    }
}

fn integer(signed: bool, bits: u32) -> FieldType {
    if signed { FieldType::int(bits) } else { FieldType::uint(bits) }
}

fn named(rng: &mut Rng, name: &str, ty: FieldType) -> FieldType {
    if rng.u8(..6) == 0 { FieldType::value(ValueType::new(name, &ty).unwrap()) } else { ty }
}

fn arithmetic(rng: &mut Rng) -> Arithmetic {
    let (add, sub) =
        rng.choice([(true, true), (true, true), (true, false), (false, true)]).unwrap();
    Arithmetic::new(add, sub)
}
