//! Decoded JSON, and the one-line text.

use crate::{field, inner, side, word};
use evm_bitfield_core::{FieldLayout, FieldType, Layout, U256};
use serde::de::DeserializeSeed;
use serde::de::value::{Error, I128Deserializer, U128Deserializer};
use serde_json::{Value, json};
use test_support::random::{self, Rng};

fn read(layout: &Layout, text: &str) -> Result<U256, String> {
    layout
        .word_seed()
        .deserialize(&mut serde_json::Deserializer::from_str(text))
        .map_err(|error| error.to_string())
}

fn order() -> Layout {
    word([
        field("side", side(&[("Bid", 0), ("Ask", 2)])).at(0, 2),
        field("paid", FieldType::bool()).whole_bytes(true).at(8, 8),
        field("inner", inner()).at(16, 8),
        field("fees", FieldType::uint(4).array(2)).at(24, 8),
        field("tag", FieldType::bytes(2)).at(32, 16),
    ])
}

#[test]
fn numbers_become_strings_past_53_bits() {
    let ints =
        |width| word([field("u", FieldType::uint(width)), field("i", FieldType::int(width))]);
    let all_ones = |layout: Layout| json!(layout.decoded(layout.used_mask()));
    assert_eq!(all_ones(ints(53)), json!({ "u": 9_007_199_254_740_991u64, "i": -1 }));
    assert_eq!(all_ones(ints(54)), json!({ "u": "18014398509481983", "i": "-1" }));
    let owner = word([field("owner", FieldType::address())]);
    assert_eq!(
        json!(owner.decoded(U256::from(0xab))),
        json!({ "owner": format!("0x{:040x}", 0xab) })
    );
}

#[test]
fn every_kind_has_its_form_and_only_stray_bits_add_a_key() {
    let (layout, clean, dirty) =
        (order(), U256::from(0x00ab_2111_0102u64), U256::from(0x00ab_2113_0283u64));
    let mut expected = json!({ "side": "Ask", "paid": true, "inner": { "live": true, "step": -4 }, "fees": [1, 2], "tag": "0x00ab" });
    assert_eq!(json!(layout.decoded(clean)), expected);
    (expected["side"], expected["_unused"]) = (json!(3), json!("0x20280"));
    assert_eq!(json!(layout.decoded(dirty)), expected);
    assert_eq!(
        layout.decoded(dirty).to_string(),
        "W { side: 3, paid: true, inner: Inner { live: true, step: -4 }, fees: [1, 2], tag: 0x00ab, _unused: 0x20280 }"
    );
    assert_eq!(layout.decoded(clean).to_string().find("_unused"), None);
}

#[test]
fn any_word_survives_json_and_each_scalar_survives_text() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..400 {
        let (layout, word) = (random::layout(rng, "L"), random::word(rng));
        for word in [word, layout.sanitize(word)] {
            assert_eq!(
                read(&layout, &json!(layout.decoded(word)).to_string()),
                Ok(word),
                "{layout:?}"
            );
        }
        for (path, leaf) in layout.leaves() {
            let value = random::value(rng, &leaf);
            assert_eq!(
                leaf.parse_value(&leaf.display_value(value).to_string()),
                Ok(value),
                "{path}"
            );
        }
    }
}

#[test]
fn a_format_with_wider_integers_loses_none_of_their_bits() {
    let layout = word([field("u", FieldType::uint(128)), field("i", FieldType::int(128))]);
    let [unsigned, signed] = layout.fields() else { panic!("two fields") };
    let seed = |field| FieldLayout::field_seed(field, U256::ZERO);
    let read = [
        seed(unsigned).deserialize(U128Deserializer::<Error>::new(u128::MAX)),
        seed(signed).deserialize(I128Deserializer::<Error>::new(i128::MIN)),
    ];
    assert_eq!(read, [Ok(U256::from(u128::MAX)), Ok(U256::ONE << 255)]);
}

#[test]
fn a_format_that_counts_keys_is_told_how_many_follow() {
    let count = |word: u64| postcard::to_allocvec(&order().decoded(U256::from(word))).unwrap()[0];
    assert_eq!((count(0), count(0x80)), (5, 6));
}

#[test]
fn a_nested_object_may_bring_its_own_stray_bits() {
    let layout = word([field("a", inner()).at(0, 8), field("b", inner()).at(8, 5)]);
    let text = |a, b| json!({ "a": { "live": false, "step": 0, "_unused": a }, "b": { "live": true, "step": 0, "_unused": b }, "_unused": "0x10000" });
    assert_eq!(read(&layout, &text("0x80", "0x2").to_string()), Ok(U256::from(0x1_0380)));
    assert!(
        read(&layout, &text("0x0", "0x80").to_string())
            .unwrap_err()
            .contains("has bits outside `b`")
    );
}

#[test]
fn json_that_is_not_exactly_a_word_is_refused() {
    let layout = order();
    let good = json!(layout.decoded(U256::ZERO));
    for (key, value, cause) in [
        ("side", json!("Buy"), "not a variant"),
        ("side", json!(4), "out of range"),
        ("side", json!(true), "a variant's name for `side`"),
        ("paid", json!(1), "`true` or `false` for `paid`"),
        ("paid", json!({}), "`true` or `false` for `paid`"),
        ("inner", json!({ "live": true }), "`step` is missing"),
        ("inner", json!({ "live": true, "step": -5 }), "out of range"),
        ("inner", json!([]), "an object for `inner`"),
        ("fees", json!([1]), "has 1 elements, but needs 2"),
        ("fees", json!([1, 2, 3, 4]), "has 4 elements, but needs 2"),
        ("fees", json!([1, 1.5]), "an integer"),
        ("fees", json!("33"), "an array for `fees`"),
        ("tag", json!(171), "a hex string for `tag`"),
        ("tags", json!(1), "`tags` is not a field; there are side, paid"),
        ("_unused", json!("0x1"), "has bits of a field"),
        // `paid` is false, and this would make it true.
        ("_unused", json!("0x200"), "has bits of a field"),
        ("tag", Value::Null, "a hex string"),
    ] {
        let mut bad = good.clone();
        bad[key] = value;
        let result = read(&layout, &bad.to_string());
        assert!(result.as_ref().is_err_and(|error| error.contains(cause)), "{bad}: {result:?}");
    }
    assert!(
        read(&layout, r#"{"side": 0, "side": 0}"#).unwrap_err().contains("`side` is given twice")
    );
    assert!(read(&layout, "[]").unwrap_err().contains("an object with the fields of `W`"));
}
