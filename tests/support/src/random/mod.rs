//! Seeded random words and layouts.

pub use encoded::{candidates, encoded_layout, encoded_scalar, encoded_struct};
use evm_bitfield_core::{
    Abi, EnumLayout, FieldLayout, FieldSpec, FieldType, Kind, Layout, U256, Variant,
};
pub use fastrand::Rng;

mod encoded;

/// The seeds of a random test: `count` of them, times `EVM_BITFIELD_ROUNDS` for a longer run.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("EVM_BITFIELD_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// A uniform word.
pub fn word(rng: &mut Rng) -> U256 {
    U256::from_limbs([rng.u64(..), rng.u64(..), rng.u64(..), rng.u64(..)])
}

/// A value that a scalar field can hold, often at an end of its range.
pub fn value(rng: &mut Rng, field: &FieldLayout) -> U256 {
    match (rng.u8(..6), field.kind()) {
        (0, _) => field.min(),
        (1, _) => field.max(),
        (_, Kind::Enum(layout)) => U256::from(rng.choice(layout.variants()).unwrap().value()),
        _ if field.ty().is_encoded() => {
            let taken = candidates(rng, field).into_iter().filter(|&it| field.check(it).is_ok());
            rng.choice(taken.collect::<Vec<_>>()).unwrap()
        }
        _ => field.get(word(rng)).unwrap(),
    }
}

/// A layout of any base with fields of every kind, gaps and a group, in shuffled order.
/// The names of its enums and nested layouts start with `name`.
pub fn layout(rng: &mut Rng, name: &str) -> Layout {
    let base = if rng.bool() { 256 } else { 8 * rng.u32(1..=32) };
    layout_within(rng, name, base, 2)
}

fn layout_within(rng: &mut Rng, name: &str, base: u32, depth: u32) -> Layout {
    let mut fields = Vec::new();
    let mut offset = if rng.bool() { 0 } else { rng.u32(0..base / 2) };
    while offset < base && fields.len() < 8 {
        let room = base - offset;
        let type_name = format!("{name}T{}", fields.len());
        let len = if rng.u8(..5) == 0 { rng.u32(1..=room.min(6)) } else { 0 };
        let (ty, each) = scalar(rng, &type_name, room / len.max(1), depth);
        let whole_bytes = matches!(ty.kind(), Kind::Bool | Kind::Enum(_)) && each > ty.bits();
        let (ty, width) = if len == 0 { (ty, each) } else { (ty.array(len.into()), each * len) };
        // Some fields end at the top of the base, where the opcodes differ.
        offset += if rng.u8(..8) == 0 { room - width } else { 0 };
        fields.push(
            FieldSpec::new(&format!("f{}", fields.len()), ty)
                .at(offset, width)
                .whole_bytes(whole_bytes),
        );
        offset += width + if rng.u8(..3) == 0 { rng.u32(1..12) } else { 0 };
    }
    let mut group: Vec<_> = (0..fields.len()).map(|id| format!("f{id}")).collect();
    rng.shuffle(&mut group);
    group.truncate(rng.usize(2..=4));
    if rng.u8(..3) == 0 {
        rng.shuffle(&mut fields);
    }
    let abi = if base == 256 {
        rng.choice([Abi::Uint, Abi::Uint, Abi::Bytes32, Abi::Int256]).unwrap()
    } else {
        Abi::Uint
    };
    Layout::builder(name, base).abi(abi).fields(fields).group("some", group).build().unwrap()
}

/// A type and a width for it of at most `room` bits.
fn scalar(rng: &mut Rng, name: &str, room: u32, depth: u32) -> (FieldType, u32) {
    let limit = rng.choice([8, 40, 130, 256]).unwrap();
    let width = rng.u32(1..=room.min(limit));
    let width = if rng.bool() && width >= 8 { width / 8 * 8 } else { width };
    let type_bits = match rng.u8(..3) {
        0 => width,
        1 => width.next_multiple_of(8),
        _ => width.next_power_of_two().max(8),
    };
    match rng.u8(..12) {
        0 | 1 => (FieldType::bool(), if room >= 8 && rng.u8(..4) == 0 { 8 } else { 1 }),
        2..=4 if width >= 2 => (FieldType::int(type_bits), width),
        5 if room >= 160 => (FieldType::address(), 160),
        6 if width >= 8 => (FieldType::bytes(width / 8), width / 8 * 8),
        7 | 8 => {
            let width = if rng.u8(..4) == 0 { width.min(64) } else { rng.u32(1..=room.min(3)) };
            let whole = width.next_multiple_of(8);
            let ty = FieldType::enumeration(enumeration(rng, name, width));
            (ty, if whole <= room && rng.u8(..6) == 0 { whole } else { width })
        }
        9 if depth > 0 && room >= 8 => {
            let base = width.max(8) / 8 * 8;
            let inner = layout_within(rng, name, base, depth - 1);
            let width = if rng.bool() { base } else { inner.used_mask().bit_len() as u32 };
            (FieldType::nested(inner), width)
        }
        _ => (FieldType::uint(type_bits), width),
    }
}

/// An enum that is full, a run from 0, or has gaps.
pub fn enumeration(rng: &mut Rng, name: &str, width: u32) -> EnumLayout {
    let max = u64::MAX >> (64 - width);
    let mut values: Vec<u64> = match rng.u8(..3) {
        0 => (0..=max.min(7)).collect(),
        1 => (0..=rng.u64(0..=max.min(5))).collect(),
        _ => (0..rng.u8(1..6)).map(|_| rng.u64(0..=max)).collect(),
    };
    values.sort_unstable();
    values.dedup();
    let variants = values.into_iter().map(|value| Variant::new(&format!("V{value}"), value.into()));
    EnumLayout::new(name, width, variants).unwrap().with_non_exhaustive(rng.u8(..6) == 0)
}
