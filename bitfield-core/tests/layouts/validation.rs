//! Where fields go, and each rule that refuses a declaration.

use crate::{field, inner, side, uint, word};
use evm_bitfield_core::{
    Abi, CAbi, CPacking, EnumLayout, FieldLayout, FieldSpec, FieldType, Kind, Layout,
    LayoutBuilder, MAX_DEPTH, Position, Site, U256, Variant,
};

fn places(fields: &[FieldLayout]) -> Vec<(u32, &str, u32, u32)> {
    fields.iter().map(|field| (field.id(), field.name(), field.offset(), field.width())).collect()
}

fn messages(builder: LayoutBuilder) -> Vec<String> {
    builder.build().unwrap_err().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_one_error(builder: LayoutBuilder, expected: &str) {
    let messages = messages(builder);
    assert!(
        matches!(&messages[..], [only] if only.contains(expected)),
        "{messages:?} should be only: {expected}"
    );
}

#[test]
fn automatic_fields_follow_each_other_and_padding_has_no_id() {
    let layout = word([
        field("live", FieldType::bool()),
        field("tier", FieldType::uint(8)).width(3).docs("Rank").private(true),
        field("_", FieldType::int(8)).width(1),
        field("_", FieldType::uint(8)).width(3).private(true),
        field("owner", FieldType::address()),
        field("paused", FieldType::bool()).whole_bytes(true),
        field("fees", FieldType::uint(16).array(3)).width(36),
    ]);
    let expected = [
        (0, "live", 0, 1),
        (1, "tier", 1, 3),
        (2, "owner", 8, 160),
        (3, "paused", 168, 8),
        (4, "fees", 176, 36),
    ];
    assert_eq!(places(layout.fields()), expected);
    assert_eq!(places(layout.padding()), [(0, "_", 4, 1), (1, "_", 5, 3)]);
    assert_eq!(layout.used_mask(), (U256::MAX >> 44) ^ U256::from(0xf0));

    let tier = layout.field("tier").unwrap();
    assert_eq!(
        (tier.mask(), tier.shift(), tier.docs(), tier.is_private()),
        (U256::from(7), 1, "Rank", true)
    );
    assert!(!layout.padding()[1].is_private() && layout.field("_").is_none());
    let whole: Vec<_> = layout.fields().iter().map(FieldLayout::is_whole_bytes).collect();
    assert_eq!(whole, [false, false, false, true, false]);
    assert_eq!(places(&[layout.fields()[4].element(2).unwrap()]), [(4, "fees", 200, 12)]);
    assert_eq!(
        (layout.fields()[4].kind(), layout.fields()[4].element(3)),
        (Kind::Array { len: 3 }, None)
    );
}

#[test]
fn explicit_fields_may_touch_leave_gaps_and_come_in_any_order() {
    let range = field("c", FieldType::uint(8)).position(Position::Range { start: 4, end: 8 });
    let layout = word([uint("a", 255, 1), uint("b", 8, 200), range, uint("d", 0, 4)]);
    assert_eq!(
        places(layout.fields()),
        [(0, "a", 255, 1), (1, "b", 8, 200), (2, "c", 4, 4), (3, "d", 0, 4)]
    );
}

#[test]
fn bounds_are_values_as_on_the_stack() {
    let number = |value: i64| if value < 0 { -U256::from(-value) } else { U256::from(value) };
    for (spec, min, max) in [
        (field("f", FieldType::int(8)).width(4), number(-8), number(7)),
        (field("f", FieldType::int(256)), U256::ONE << 255, U256::MAX >> 1),
        (field("f", FieldType::uint(256)), number(0), U256::MAX),
        (field("f", FieldType::bytes(1)), number(0), U256::from(0xff) << 248),
        (field("f", FieldType::bool()).whole_bytes(true), number(0), number(1)),
        (field("f", side(&[("B", 3), ("A", 2)])), number(2), number(3)),
        (field("f", FieldType::int(4).array(5)), number(-8), number(7)),
    ] {
        let layout = word([spec]);
        assert_eq!((layout.fields()[0].min(), layout.fields()[0].max()), (min, max), "{layout:?}");
    }
}

#[test]
fn a_nested_layout_narrows_to_its_used_bits_and_keeps_its_gaps() {
    let layout = word([field("one", inner()).at(4, 5), field("two", inner().array(2)).at(16, 16)]);
    assert_eq!(layout.used_mask(), U256::from(0x1d1d_01d0));
    assert_eq!(layout.sanitize(U256::MAX), layout.used_mask());
    let leaves: Vec<_> = layout
        .leaves()
        .iter()
        .map(|(path, leaf)| format!("{path} {} {}", leaf.offset(), leaf.type_name()))
        .collect();
    let expected = [
        "one.live 4 bool",
        "one.step 6 int3",
        "two[0].live 16 bool",
        "two[0].step 18 int3",
        "two[1].live 24 bool",
        "two[1].step 26 int3",
    ];
    assert_eq!(leaves, expected);
    assert_eq!(layout.fields()[1].type_name(), "Inner[2]");

    let middle =
        Layout::builder("Middle", 16).field(field("inner", inner()).at(1, 8)).build().unwrap();
    let outer = word([field("middle", FieldType::nested(middle.clone())).at(250, 6)]);
    assert_eq!(
        places(&[outer.fields()[0].descend(&middle.fields()[0]).unwrap()]),
        [(0, "inner", 251, 5)]
    );
    assert_eq!(outer.fields()[0].descend(&word([uint("wide", 0, 7)]).fields()[0]), None);
}

#[test]
fn each_rule_of_a_field_has_its_error() {
    let at =
        |offset, width| field("f", FieldType::uint(256)).position(Position::At { offset, width });
    let range =
        |start, end| field("f", FieldType::uint(256)).position(Position::Range { start, end });
    let f = |ty| field("f", ty);
    for (spec, expected) in [
        (at(0, 0), "field `f` is 0 bits wide"),
        (at(0, -3), "is -3 bits wide"),
        (at(-1, 2), "starts at bit -1"),
        (at(64, 1), "starts at bit 64, outside the 64-bit word"),
        (at(i128::MAX, 2), "outside the 64-bit word"),
        (at(60, 12), "ends at bit 72 of the 64-bit word; narrow or move it by 8 bits"),
        (range(4, 4), "the empty range 4..4"),
        (range(i128::MIN, i128::MAX), "to its 256-bit type"),
        (f(FieldType::bool()).width(2), "gives a `bool` 2 bits"),
        (
            f(FieldType::bool()).whole_bytes(true).width(1),
            "gives 1 bits to a type that is always 8",
        ),
        (f(FieldType::int(8)).width(1), "is signed with 1 bit"),
        (f(FieldType::int(8).array(4)).width(4), "is signed with 1 bit"),
        (f(FieldType::uint(8)).at(0, 9), "gives 9 bits to its 8-bit type"),
        (f(FieldType::address()).width(64), "always 160 bits wide"),
        (f(FieldType::bytes(4)).width(24), "always 32 bits wide"),
        (f(FieldType::bytes(0)), "is 0 bits wide"),
        (f(side(&[("A", 0)])).width(3), "always 2 bits wide"),
        (f(inner()).width(4), "gives 4 bits to a layout that uses 5"),
        (f(inner()).width(9), "to its 8-bit type"),
        (f(FieldType::uint(8)).whole_bytes(true), "neither a `bool` nor an enum"),
        (f(FieldType::uint(8).array(0)), "an array of no elements"),
        (f(FieldType::uint(8).array(2).array(2)), "an array of arrays"),
        (f(FieldType::uint(8).array(3)).width(10), "10 bits, which 3 elements cannot share"),
        (f(FieldType::uint(u32::MAX).array(u64::MAX)), "of the 64-bit word"),
        (f(FieldType::uint(8)).align(4), "only a C layout"),
        (f(FieldType::uint(8)).packed(true), "only a C layout"),
        (field("1st", FieldType::bool()), "`1st` is not a name"),
        (field("a\u{1b}é", FieldType::bool()), "`a?é` is not a name"),
        (field("", FieldType::bool()), "`` is not a name"),
        (field(&"é".repeat(999), FieldType::bool()), "é...` is not a name"),
        (field("_only", FieldType::bool()), "`W` has no fields"),
    ] {
        assert_one_error(Layout::builder("W", 64).field(spec), expected);
    }
}

#[test]
fn each_rule_of_a_layout_has_its_error() {
    let with = |base| Layout::builder("W", base).field(uint("a", 0, 4));
    let c = |packing, spec: FieldSpec| Layout::builder("W", 16).packing(packing).field(spec);
    let (itanium, byte) = (CPacking::new(CAbi::Itanium), || field("a", FieldType::uint(8)));
    let byte_padding = field("_b", FieldType::uint(8)).width(0);
    for (builder, expected) in [
        (with(0), "the base of `W` is 0 bits"),
        (with(12), "is 12 bits"),
        (with(264), "is 264 bits"),
        (with(128).abi(Abi::Int256), "has a base of 128 bits"),
        (Layout::builder("W W", 8).field(byte()), "`W W` is not a name"),
        (with(8).field(uint("a", 4, 4)), "`a` is declared twice"),
        (
            with(8).field(field("b", FieldType::bool())),
            "`b` is placed automatically, but `a` has explicit bits",
        ),
        (with(8).field(uint("_p", 3, 2)), "`_p` (bits 3..5) overlaps field `a` (bits 0..4)"),
        (with(8).group("g", [""; 0]), "group `g` has no fields"),
        (with(8).group("g", ["b"]), "group `g` lists `b`, which is not a field"),
        (with(8).group("g", ["a", "a"]), "lists `a` twice"),
        (with(8).group("a", ["a"]), "`a` is declared twice"),
        (with(8).group("g", ["a"]).group("g", ["a"]), "`g` is declared twice"),
        (c(itanium, byte().at(0, 8)), "explicit bits in a C layout"),
        (c(itanium, field("a", FieldType::uint(12))), "a type that C lacks"),
        (c(itanium, field("a", FieldType::uint(8).array(2)).width(4)), "C has no array bit-fields"),
        (c(itanium, byte().align(3)), "an alignment of 3 bytes"),
        (c(itanium.pack(3), byte()), "3 bytes"),
        (c(itanium, byte().width(0)), "field `a` is 0 bits wide"),
        (c(itanium, byte()).field(field("_b", FieldType::uint(8)).width(9)), "to its 8-bit type"),
        (c(itanium, field("a", FieldType::uint(32))), "ends at bit 32 of the 16-bit word"),
        (Layout::builder("W", 8).fields([byte(), byte_padding]), "field `_b` is 0 bits wide"),
        (
            c(itanium, field("a", FieldType::uint(32)).width(1)),
            "is 4 bytes in C, padding included, but its base has 2",
        ),
    ] {
        assert_one_error(builder, expected);
    }
}

#[test]
fn several_mistakes_show_together_and_an_overlap_has_both_sites() {
    let fields = [
        uint("a", 0, 8),
        field("b", FieldType::bool()).at(8, 2),
        uint("c", 7, 2),
        uint("d", 250, 8),
    ];
    let errors = Layout::builder("W", 256).fields(fields).build().unwrap_err();
    let sites: Vec<_> = errors.iter().map(|error| (error.site(), error.related())).collect();
    assert_eq!(
        sites,
        [(Site::Field(1), None), (Site::Field(2), Some(Site::Field(0))), (Site::Field(3), None)]
    );
    assert_eq!(errors[1].problem(), "field `c` (bits 7..9) overlaps field `a` (bits 0..8)");
    assert_eq!(errors[1].help(), Some("move or narrow one of them"));
    assert_eq!(errors.to_string(), format!("{}\n{}\n{}", errors[0], errors[1], errors[2]));
}

#[test]
fn mixed_placement_hides_no_overlap_of_explicit_fields() {
    let fields = [field("auto", FieldType::bool()), uint("a", 0, 4), uint("b", 2, 4)];
    let messages = messages(Layout::builder("W", 8).fields(fields));
    assert_eq!(messages.len(), 2, "{messages:?}");
    assert!(messages[1].starts_with("field `b` (bits 2..6) overlaps field `a`"), "{messages:?}");
}

#[test]
fn only_the_first_field_past_the_end_is_an_error() {
    let bytes = ["a", "b", "c"].map(|name| field(name, FieldType::uint(8)).width(5));
    assert_one_error(Layout::builder("W", 8).fields(bytes), "field `b` ends at bit 10");
}

#[test]
fn nesting_stops_at_the_limit() {
    let wrap = |layout| Layout::builder("W", 8).field(field("inner", FieldType::nested(layout)));
    let core = Layout::builder("W", 8).field(field("bit", FieldType::bool())).build().unwrap();
    let deepest = (1..MAX_DEPTH).fold(core, |layout, _| wrap(layout).build().unwrap());
    assert_one_error(wrap(deepest), "nests more than 128 deep");
}

#[test]
fn each_rule_of_an_enum_has_its_error() {
    for (width, variants, expected) in [
        (0, &[("A", 0)][..], "enum `E` is 0 bits wide; use 1 to 64"),
        (65, &[("A", 0)], "enum `E` is 65 bits wide; use 1 to 64"),
        (2, &[], "enum `E` has no variants; declare one"),
        (
            2,
            &[("A", 4)],
            "variant `A` is 4, but its 2-bit enum holds 0 to 3; change it or widen the enum",
        ),
        (
            2,
            &[("A", -1)],
            "variant `A` is -1, but its 2-bit enum holds 0 to 3; change it or widen the enum",
        ),
        (2, &[("A", 1), ("B", 1)], "variant `B` is 1, and so is `A`; change one"),
        (2, &[("A", 1), ("A", 2)], "`A` is declared twice; rename one"),
    ] {
        let variants = variants.iter().map(|&(name, value)| Variant::new(name, value));
        assert_eq!(EnumLayout::new("E", width, variants).unwrap_err().to_string(), expected);
    }
    let widest =
        EnumLayout::new("E", 64, [Variant::new("A", u64::MAX.into()), Variant::new("B", 0)])
            .unwrap();
    assert_eq!(
        (widest.variant(u64::MAX).unwrap().name(), widest.fills(64), widest.fills(1)),
        ("A", false, true)
    );
}
