//! Shapes that the random layouts never take.

use evm_bitfield_core::{
    Declaration, Encoding, EnumLayout, FieldSpec, FieldType, Layout, Member, MemberType,
    PackedLayout, Rounding, U256, Variant,
};

pub fn all() -> Vec<Declaration> {
    let side = EnumLayout::new("Side", 2, [Variant::new("V0", 0), Variant::new("V2", 2)]).unwrap();
    let side = FieldType::enumeration(side);
    let value = MemberType::value;
    let percent = FieldType::uint(8).encoded(Encoding::PLAIN.with_min(1).with_max(100));
    let inner = [("side", value(side.clone())), ("big", value(FieldType::int(256)))];
    let inner = MemberType::packed(packed("Inner", inner));
    let deep = packed(
        "Deep",
        [
            ("owner", value(FieldType::address())),
            ("_gap", value(FieldType::uint(256))),
            ("grid", value(FieldType::int(96)).array(3).array(2)),
            ("inner", inner.clone()),
            ("pairs", inner.array(2)),
            ("sides", value(side.clone()).array(2).array(1).array(2)),
            ("shares", value(percent).array(40)),
            ("keys", value(FieldType::bytes(17)).array(2)),
            ("open", value(FieldType::bool())),
        ],
    );
    let single = packed("Single", [("only", value(FieldType::uint(8)))]);

    let field = |name, ty: FieldType, encoding, width| {
        FieldSpec::new(name, ty.encoded(encoding)).width(width)
    };
    let plain = Encoding::PLAIN;
    let market = Layout::builder("Market", 256).fields([
        field("reduction", FieldType::uint(16), plain.with_max(10_000), 14),
        field(
            "swap_fee",
            FieldType::uint(64),
            plain.with_scale(10u64.pow(11)).with_rounding(Rounding::Down),
            24,
        ),
        field("rate", FieldType::int(32), plain.with_bias(500_000).with_max(500_000), 23),
        field("partial_fills", FieldType::bool(), plain.with_inverted(true), 1),
        field("valid_until", FieldType::uint(48), plain.with_zero_means(0xffff_ffff_ffffu64), 48),
        field(
            "supply",
            FieldType::uint(256),
            plain.with_exponent(8).with_rounding(Rounding::Up),
            64,
        ),
        field("limit", FieldType::uint(256), plain.with_zero_means(U256::MAX), 16),
        FieldSpec::new("sides", side.array(20).reversed()),
    ]);
    let flags =
        Layout::builder("Bitmap", 256).field(FieldSpec::new("flags", FieldType::bool().array(256)));
    vec![deep.into(), single.into(), market.build().unwrap().into(), flags.build().unwrap().into()]
}

fn packed<const N: usize>(name: &str, members: [(&str, MemberType); N]) -> PackedLayout {
    PackedLayout::new(name, members.map(|(name, ty)| Member::new(name, ty))).unwrap()
}
