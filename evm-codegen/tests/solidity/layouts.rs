//! Layouts at the limits of what can be declared.

use evm_bitfield_core::{
    Abi, Arithmetic, Encoding, EnumLayout, FieldSpec, FieldType, Layout, LayoutBuilder, Order,
    Rounding, ValueType, Variant,
};
use test_support::random::{self, Rng};

pub fn field(name: &str, ty: FieldType, width: u32) -> FieldSpec {
    FieldSpec::new(name, ty).width(width)
}

pub fn uint(name: &str, width: u32) -> FieldSpec {
    field(name, FieldType::uint(width), width)
}

pub fn int(name: &str, width: u32) -> FieldSpec {
    field(name, FieldType::int(width), width)
}

pub fn flag(name: &str) -> FieldSpec {
    FieldSpec::new(name, FieldType::bool())
}

pub fn word(name: &str, fields: impl IntoIterator<Item = FieldSpec>) -> LayoutBuilder {
    Layout::builder(name, 256).fields(fields)
}

pub fn enumeration(name: &str, width: u32, values: impl IntoIterator<Item = u64>) -> FieldType {
    let variants = values.into_iter().map(|value| Variant::new(&format!("V{value}"), value.into()));
    FieldType::enumeration(EnumLayout::new(name, width, variants).unwrap())
}

/// Every kind at the widths where a form changes, and as many values as the stack holds, and one more.
pub fn edges() -> Vec<Layout> {
    let scattered = enumeration("Scattered", 40, (0..40).map(|step| step * step * 1000 + 3));
    let inner =
        Layout::builder("Inner", 16).fields([flag("live"), int("lean", 4)]).build().unwrap();
    let crowd = |name, count: u32| {
        let names: Vec<_> = (0..count).map(|at| format!("f{at}")).collect();
        let fields = names.iter().zip(0..).map(|(name, at)| match at {
            0 => field(name, enumeration("Gapped", 9, [1, 4, 400]), 9),
            1 => field(name, scattered.clone(), 40),
            _ if at % 2 == 0 => int(name, 3 + at),
            _ => uint(name, 3 + at),
        });
        word(name, fields).group("all", &names)
    };
    let bytewide = [
        field("on", FieldType::bool(), 8).whole_bytes(true),
        field("side", enumeration("Side", 1, [1, 0]), 8).whole_bytes(true),
        field("votes", FieldType::bool().array(3), 24).whole_bytes(true),
        field("inner", FieldType::nested(inner.clone()), 5),
        field("inners", FieldType::nested(inner).array(2), 14),
        field("tags", FieldType::bytes(2).array(2), 32),
        field("many", enumeration("Many", 9, 0..300), 9),
    ];
    // Dirt lies below bytes and above all else, and `pack` and groups must keep both from the neighbours.
    let mixed = [
        field("lowest", FieldType::bytes(1), 8),
        flag("live"),
        field("tag", FieldType::bytes(4), 32),
        field("owner", FieldType::address(), 160),
        int("lean", 7),
        field("highest", FieldType::bytes(6), 48),
    ];
    let layouts = [
        word("Whole", [uint("all", 256)]).abi(Abi::Bytes32),
        word("WholeSigned", [int("all", 256)]).abi(Abi::Int256),
        word("Nearly", [flag("low"), int("rest", 255)]).group("both", ["low", "rest"]),
        word("Addresslike", [uint("most", 157), field("leans", FieldType::int(8).array(5), 15)])
            .group("lean", ["leans"]),
        word("Bitmap", [field("bits", FieldType::bool().array(256), 256)]),
        word("Bytewide", bytewide),
        word("Mixed", mixed).group("ends", ["highest", "lowest"]).group("mid", ["tag", "owner"]),
        crowd("Eleven", 11),
        crowd("Twelve", 12),
    ];
    layouts.map(|layout| layout.build().unwrap()).into()
}

/// A field for every bit.
pub fn crowded() -> Layout {
    let fields = (0..256).map(|at| format!("f{at}")).zip([true, false].into_iter().cycle());
    word(
        "Crowded",
        fields.map(|(name, is_flag)| if is_flag { flag(&name) } else { uint(&name, 1) }),
    )
    .build()
    .unwrap()
}

pub fn seeded(seeds: std::ops::Range<u64>) -> Vec<Layout> {
    seeds.map(|seed| random::layout(&mut Rng::with_seed(seed), &format!("Seeded{seed}"))).collect()
}

pub fn encoded(seeds: std::ops::Range<u64>) -> Vec<Layout> {
    seeds
        .map(|seed| random::encoded_layout(&mut Rng::with_seed(seed), &format!("Encoded{seed}")))
        .collect()
}

/// Each attribute, and as many costly ones as the stack holds.
pub fn meanings() -> Vec<Layout> {
    let (plain, both) = (Encoding::PLAIN, Arithmetic::new(true, true));
    let (down, up) = (plain.with_rounding(Rounding::Down), plain.with_rounding(Rounding::Up));
    let unsigned = |bits, encoding| FieldType::uint(bits).encoded(encoding);
    let signed = |bits, encoding| FieldType::int(bits).encoded(encoding);
    let shares = FieldType::value(ValueType::new("Stake", &FieldType::uint(24)).unwrap());
    let costly = [
        field("exact", signed(32, plain.with_scale(1000).with_min(-70_000)), 12),
        field("away", signed(32, up.with_scale(7).with_zero_means(1_000_000)), 10),
        field("toward", signed(16, down.with_scale(10).with_zero_means(0)), 9),
        field("supply", unsigned(256, up.with_exponent(8).with_zero_means(5)), 24),
        field("debt", unsigned(256, plain.with_exponent(3)), 11),
        field("rate", signed(32, plain.with_bias(500).with_min(-500).with_max(500)), 10),
        field("year", unsigned(16, plain.with_bias(-1970)), 8),
        field("side", enumeration("Lane", 3, [1, 4]), 3),
        field("drift", signed(8, plain.with_ops(both).with_min(-20)), 7),
        field("stake", shares.encoded(plain.with_ops(both).with_max(900_000)), 20),
        field("closed", FieldType::bool().encoded(plain.with_inverted(true)), 1),
    ];
    let rows = [
        field("fees", unsigned(64, down.with_scale(100)).array(3), 24),
        field("sizes", unsigned(256, up.with_exponent(6)).array(2), 32),
        field("tags", FieldType::bytes(1).array(3), 24),
        field("leans", FieldType::int(8).array(3), 15),
    ];
    let layouts = [
        word("Costly", costly).group("some", ["side", "supply", "exact"]),
        word("Rows", rows).order(Order::Msb),
        word("Halves", [int("high", 128), int("low", 128)])
            .order(Order::Msb)
            .ops(both)
            .abi(Abi::Int256),
        Layout::builder("Thirds", 64).fields([int("a", 20), uint("b", 9), int("c", 30)]).ops(both),
    ];
    layouts.map(|layout| layout.build().unwrap()).into()
}
