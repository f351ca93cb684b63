//! Attributes in errors, in decoded JSON and in `diff`.

use crate::{field, side, uint, word};
use evm_bitfield_core::ChangeKind::{
    self, Added, Moved, Range, Reinterpreted, Renamed, Reordered, VariantChanged, Widened,
};
use evm_bitfield_core::Rounding::Down;
use evm_bitfield_core::Severity::{self, Breaking, Note, Warning};
use evm_bitfield_core::{
    Arithmetic, CAbi, CPacking, Encoding, FieldSpec, FieldType, Kind, Layout, Member, MemberType,
    Order, PackedLayout, U256, ValueType,
};
use serde::de::DeserializeSeed;
use serde_json::json;
use test_support::random::{self, Rng};

const PLAIN: Encoding = Encoding::PLAIN;
const ADD: Arithmetic = Arithmetic::new(true, false);

#[test]
fn each_mistake_names_its_cause() {
    let (byte, wide) = (|| FieldType::uint(8), || FieldType::uint(256));
    let cases = [
        (
            FieldType::address(),
            160,
            PLAIN.with_max(1),
            "is not an integer, so it cannot have `range`",
        ),
        (FieldType::bool(), 1, PLAIN.with_ops(ADD), "is not an integer, so it cannot have `ops`"),
        (byte(), 8, PLAIN.with_inverted(true), "is not a `bool`"),
        (wide(), 8, PLAIN.with_scale(2).with_bias(0), "has both `scale` and `bias`"),
        (wide(), 8, PLAIN.with_scale(2).with_exponent(2), "has both `scale` and `float`"),
        (wide(), 8, PLAIN.with_bias(0).with_exponent(2), "has both `bias` and `float`"),
        (byte(), 8, PLAIN.with_rounding(Down), "has `round`, but no scale"),
        (byte(), 4, PLAIN.with_scale(0), "has a scale of 0"),
        (byte(), 4, PLAIN.with_scale(18), "can read as 0 to 270, but its type holds 0 to 255"),
        (byte(), 4, PLAIN.with_bias(1), "can read as -1 to 14, but its type holds 0 to 255"),
        (wide(), 256, PLAIN.with_scale(2), "a value of more than 256 bits"),
        (byte(), 8, PLAIN.with_exponent(2), "is a float"),
        (wide(), 8, PLAIN.with_exponent(8), "gives 8 of its 8 bits to the exponent"),
        (wide(), 64, PLAIN.with_exponent(9), "gives 9 of its 64 bits"),
        (wide(), 64, PLAIN.with_exponent(0), "gives 0 of its 64 bits"),
        (byte(), 8, PLAIN.with_zero_means(256), "reads zero bits as 256"),
        (byte(), 4, PLAIN.with_max(16), "reaches 16, but its bits hold 0 to 15"),
        (byte(), 4, PLAIN.with_min(-1), "reaches -1"),
        (byte(), 4, PLAIN.with_min(3).with_end(3.into()), "no value of its range 3..=2"),
        (byte(), 4, PLAIN.with_scale(10).with_min(1).with_max(9), "no value of its range 1..=9"),
        (byte(), 4, PLAIN.with_zero_means(9).with_max(0), "no value of its range 0..=0"),
        (byte().array(2), 16, PLAIN.with_ops(ADD), "is an array"),
        (byte(), 8, PLAIN.with_ops(ADD).with_zero_means(1), "has both `ops` and `zero_means`"),
    ];
    for (ty, width, encoding, expected) in cases {
        let errors = Layout::builder("W", 256)
            .field(field("x", ty.encoded(encoding)).width(width))
            .build()
            .unwrap_err();
        assert!(errors.len() == 1 && errors[0].problem().contains(expected), "{errors}");
        assert!(errors[0].help().is_some());
    }
}

#[test]
fn mistakes_beyond_one_field_are_refused() {
    let limited = || FieldType::uint(8).encoded(PLAIN.with_max(9));
    let layout = || Layout::builder("W", 16).field(field("a", FieldType::uint(8)));
    let packed = |ty| PackedLayout::new("S", [Member::new("a", ty)]).unwrap_err();
    let scaled = || FieldType::uint(64).encoded(PLAIN.with_scale(1000));
    let cases = [
        (layout().field(field("_b", limited())).build().unwrap_err(), "is padding"),
        (
            layout().ops(ADD).field(field("b", limited())).build().unwrap_err(),
            "`b` is not a plain integer",
        ),
        (
            layout().ops(ADD).field(field("b", FieldType::bool())).build().unwrap_err(),
            "`b` is not a plain integer",
        ),
        (
            layout().order(Order::Msb).field(field("b", FieldType::uint(11))).build().unwrap_err(),
            "needs 3 more bits",
        ),
        (
            layout().order(Order::Msb).packing(CPacking::new(CAbi::Itanium)).build().unwrap_err(),
            "both `order` and `packing`",
        ),
        (ValueType::new("V", &FieldType::bool()).unwrap_err(), "value type `V` wraps"),
        (ValueType::new("V", &limited()).unwrap_err(), "value type `V` wraps"),
        (packed(MemberType::value(scaled())), "but its type holds"),
        (packed(MemberType::stored_in(scaled(), 20)), "whole bytes"),
        (packed(MemberType::stored_in(FieldType::uint(64), 24)), "a width of its own"),
        (packed(MemberType::stored_in(FieldType::bool(), 1)), "a width of its own"),
        (
            packed(MemberType::value(FieldType::uint(8).encoded(PLAIN.with_ops(ADD))).array(2)),
            "is an array",
        ),
    ];
    for (errors, expected) in cases {
        assert!(errors.len() == 1 && errors[0].problem().contains(expected), "{errors}");
    }
}

#[test]
fn help_stays_apart_from_a_name_that_holds_its_separator() {
    let errors = Layout::builder("W", 8).field(uint("a; b", 0, 8)).build().unwrap_err();
    assert_eq!(errors[0].problem(), "`a; b` is not a name");
    assert!(errors[0].help().unwrap().starts_with("use ASCII"));
}

fn market() -> Layout {
    let fee = FieldType::uint(64).encoded(PLAIN.with_scale(100).with_max(1000));
    let until = FieldType::uint(8).encoded(PLAIN.with_zero_means(255));
    let open = FieldType::bool().encoded(PLAIN.with_inverted(true));
    word([field("fees", fee.array(2)).width(16), field("until", until), field("open", open)])
}

#[test]
fn decoded_json_shows_values_and_keeps_other_bits_raw() {
    let (market, bits) = (market(), U256::from(0x0b02));
    let shown = json!({"fees": [200, 1100], "until": 255, "open": true, "_raw": {"fees[1]": "0xb", "until": "0x0"}});
    assert_eq!(json!(market.decoded(bits)), shown);
    assert_eq!(
        market.decoded(bits).to_string(),
        "W { fees: [200, 1100], until: 255, open: true, _raw: {fees[1]: 0xb, until: 0x0} }"
    );

    let edited = |key: &str, value| {
        let mut edited = shown.clone();
        edited[key] = value;
        market.word_seed().deserialize(edited).map_err(|error| error.to_string())
    };
    assert_eq!(edited("open", json!(false)), Ok(bits | U256::ONE << 24));
    assert_eq!(edited("_raw", json!({"fees[1]": "0xb"})), Ok(U256::from(0xff_0b02)));
    let refusals = [
        (edited("_raw", json!({})), "`1100` is out of range for `fees`, which holds 0 to 1000"),
        (edited("fees", json!([250, 1100])), "`250` is not a multiple of 100"),
        (edited("until", json!(7)), "gives `until` the bits 0x0, which are not its value 7"),
        (edited("_raw", json!({"fees[1]": "0x10b"})), "gives `fees[1]` the bits 0x10b"),
        (edited("_raw", json!({"open": "0x0"})), "`open` is in `_raw`, but"),
    ];
    for (result, expected) in refusals {
        assert!(result.clone().unwrap_err().contains(expected), "{result:?}");
    }
}

#[test]
fn a_value_is_a_number_only_if_every_readable_one_is_exact() {
    let scaled = |factor: u64| {
        let ty = FieldType::uint(64).encoded(PLAIN.with_scale(factor).with_max(factor));
        json!(word([field("x", ty).width(8)]).decoded(U256::ONE))["x"].clone()
    };
    assert_eq!(scaled(1 << 45), json!(1u64 << 45));
    assert_eq!(scaled(1 << 46), json!((1u64 << 46).to_string()));
}

#[test]
fn decoding_and_encoding_loses_no_bit() {
    for seed in random::seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (layout, packed) = (random::encoded_layout(rng, "L"), random::encoded_struct(rng, "S"));
        for bits in
            [U256::ZERO, U256::MAX, random::word(rng), random::word(rng) & random::word(rng)]
        {
            let word = bits & layout.base_mask();
            assert_eq!(layout.word_seed().deserialize(json!(layout.decoded(word))).unwrap(), word);
            let words = vec![bits; packed.word_count() as usize];
            assert_eq!(
                packed.words_seed().deserialize(json!(packed.decoded(&words))).unwrap(),
                words
            );
        }
        for (_, leaf) in layout
            .leaves()
            .into_iter()
            .filter(|(_, it)| matches!(it.kind(), Kind::Uint | Kind::Int))
        {
            for value in random::candidates(rng, &leaf) {
                let text = leaf.meaning().number(value).to_string();
                assert_eq!(leaf.parse_value(&text).ok(), leaf.check(value).ok().map(|()| value));
            }
        }
    }
}

fn changes(old: &Layout, new: &Layout) -> Vec<(ChangeKind, Severity)> {
    old.diff(new).iter().map(|change| (change.kind, change.severity)).collect()
}

#[test]
fn another_reading_is_breaking_and_a_narrower_range_a_warning() {
    let with =
        |encoding, width| word([field("x", FieldType::uint(256).encoded(encoding)).width(width)]);
    let readings = [
        PLAIN,
        PLAIN.with_scale(2),
        PLAIN.with_scale(3),
        PLAIN.with_bias(-1),
        PLAIN.with_exponent(2),
        PLAIN.with_exponent(3),
        PLAIN.with_zero_means(5),
        PLAIN.with_zero_means(6),
    ];
    for old in readings {
        for new in readings {
            let expected = if old == new { vec![] } else { vec![(Reinterpreted, Breaking)] };
            assert_eq!(changes(&with(old, 8), &with(new, 8)), expected);
        }
    }
    let flag =
        |inverted| word([field("x", FieldType::bool().encoded(PLAIN.with_inverted(inverted)))]);
    assert_eq!(changes(&flag(false), &flag(true)), [(Reinterpreted, Breaking)]);
    let tens = PLAIN.with_scale(10);
    assert_eq!(changes(&with(tens, 8), &with(tens.with_rounding(Down), 8)), []);
    assert_eq!(changes(&with(PLAIN, 8), &with(PLAIN.with_scale(1), 8)), []);
    assert_eq!(changes(&with(tens, 8), &with(tens.with_max(90), 8)), [(Range, Warning)]);
    assert_eq!(changes(&with(tens.with_max(90), 8), &with(tens, 8)), [(Range, Note)]);

    // A biased field stores no sign, so it can grow.
    let signed =
        |encoding, width| word([field("x", FieldType::int(32).encoded(encoding)).width(width)]);
    assert_eq!(
        changes(&signed(PLAIN.with_bias(9), 8), &signed(PLAIN.with_bias(9), 9)),
        [(Widened, Warning)]
    );
    assert_eq!(changes(&signed(tens, 8), &signed(tens, 9)), [(Widened, Breaking)]);

    let pair = || FieldType::uint(8).array(2);
    assert_eq!(
        changes(&word([field("x", pair())]), &word([field("x", pair().reversed())])),
        [(Moved, Breaking); 2]
    );
    let positive = field("y", FieldType::uint(8).encoded(PLAIN.with_min(1)));
    assert_eq!(
        changes(&word([field("x", pair())]), &word([field("x", pair()), positive])),
        [(Added, Breaking)]
    );
}

#[test]
fn a_rename_does_not_hide_a_move() {
    let pair = |first, second| {
        FieldType::nested(
            Layout::builder("P", 16)
                .fields([uint(first, 0, 8), uint(second, 8, 8)])
                .build()
                .unwrap(),
        )
    };
    let old = word([field("a", pair("x", "y"))]);
    let after = |fields: &[FieldSpec]| changes(&old, &word(fields.to_vec()));
    assert_eq!(after(&[field("b", pair("x", "y"))]), [(Renamed, Breaking); 2]);
    assert_eq!(after(&[field("b", pair("p", "q"))]), [(Renamed, Breaking); 2]);
    assert_eq!(after(&[field("b", pair("y", "x"))]), [(Moved, Breaking); 2]);
    assert_eq!(after(&[uint("y", 0, 8), uint("x", 8, 8)]), [(Moved, Breaking); 2]);
    assert_eq!(after(&[field("b", pair("z", "x"))]), [(Moved, Breaking), (Renamed, Breaking)]);
}

#[test]
fn another_order_of_arguments_is_a_warning() {
    let (a, b) = (uint("a", 0, 8), uint("b", 8, 8));
    let (old, new) = (word([a.clone(), b.clone()]), word([b.clone(), a.clone()]));
    assert_eq!(changes(&old, &new), [(Reordered, Warning)]);
    let [old, new] = [old, new].map(|inner| word([field("inner", FieldType::nested(inner))]));
    assert_eq!(
        old.diff(&new)[0].to_string(),
        "field `inner.a` now comes after `inner.b`, so `pack` takes their values the other way round"
    );
    let grouped = |names| {
        Layout::builder("W", 16)
            .fields([a.clone(), b.clone()])
            .group("both", names)
            .build()
            .unwrap()
    };
    assert_eq!(changes(&grouped(["a", "b"]), &grouped(["b", "a"])), [(Reordered, Warning)]);
}

#[test]
fn enums_compare_on_their_own() {
    let (old, new) = (side(&[("Bid", 0), ("Ask", 1)]), side(&[("Ask", 0), ("Bid", 1)]));
    let (Kind::Enum(old), Kind::Enum(new)) = (old.kind(), new.kind()) else { panic!("enums") };
    let changes = old.diff(new);
    assert_eq!(
        changes.iter().map(|it| (it.kind, it.severity)).collect::<Vec<_>>(),
        [(VariantChanged, Breaking); 2]
    );
    assert_eq!(
        changes[0].to_string(),
        "enum `Side` has the variant `Bid`, which changed from 0 to 1"
    );
}
