//! serde's attributes, beside what serde's own derive makes of them.

use evm_bitfield::{U256, bitfield, pack, packed_struct};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, from_value, json};
use std::collections::BTreeMap;
use std::fmt::Debug;
use test_declarations::meanings::Market;

#[track_caller]
fn assert_spelt<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T, expected: Value) {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap(), expected);
    assert_eq!(serde_json::from_str::<T>(&text).unwrap(), value);
    assert_eq!(from_value::<T>(expected).unwrap(), value);
}

#[track_caller]
fn refusal<T: DeserializeOwned + Debug>(value: Value) -> String {
    from_value::<T>(value).unwrap_err().to_string()
}

#[bitfield(u2)]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    FillOrKill,
    #[serde(rename = "gtc", alias = "resting")]
    GoodTillCancel,
}

/// It derives nothing, and is spelt by its attributes all the same.
#[bitfield(u8)]
#[serde(rename_all = "camelCase")]
struct Terms {
    order_kinds: [Kind; 2],
}

#[bitfield(u16)]
#[derive(Serialize, Deserialize)]
struct Order {
    kind: Kind,
    #[serde(rename(serialize = "out", deserialize = "in"), alias = "out")]
    terms: Terms,
}

#[test]
fn a_variant_has_one_spelling_and_the_declared_one_still_reads() {
    let order = Order::ZERO.with_kind(Kind::GoodTillCancel);
    let terms = json!({ "orderKinds": [Kind::FillOrKill, Kind::FillOrKill] });
    assert_spelt(order, json!({ "kind": Kind::GoodTillCancel, "out": terms }));
    for kind in ["gtc", "resting", "GoodTillCancel"] {
        assert_eq!(from_value::<Order>(json!({ "kind": kind, "in": terms })).unwrap(), order);
    }
    let invalid = Order::from_bits(0x8003);
    assert_spelt(invalid, json!({ "kind": 3, "out": terms, "_unused": "0x8000" }));

    #[packed_struct]
    #[derive(Serialize, Deserialize)]
    struct Book {
        kinds: [[Kind; 1]; 1],
    }
    assert_spelt(Book::ZERO, json!({ "kinds": [["fill_or_kill"]] }));
}

#[test]
fn a_rename_to_another_variants_name_does_not_change_what_was_stored() {
    #[bitfield(u1)]
    #[derive(Serialize, Deserialize)]
    enum Side {
        #[serde(rename = "Ask")]
        Bid,
        #[serde(rename = "Bid")]
        Ask,
    }
    #[bitfield(u8)]
    #[derive(Serialize, Deserialize)]
    struct Quote {
        side: Side,
    }
    assert_spelt(Quote::ZERO, json!({ "side": "Bid" }));
}

#[test]
fn a_wrong_key_is_refused_in_the_new_spelling() {
    let terms = json!({ "orderKinds": [0, 0] });
    assert_eq!(
        refusal::<Order>(json!({ "kind": 0, "terms": terms })),
        "`terms` is not a field; there are kind, in"
    );
    assert_eq!(refusal::<Order>(json!({ "kind": 0, "in": {} })), "`orderKinds` is missing");
    assert!(refusal::<Order>(json!({ "kind": 0, "in": terms, "out": terms })).contains("twice"));
    assert!(refusal::<Order>(json!({ "kind": "ioc", "in": terms })).contains("ioc"));
}

#[test]
fn every_rule_of_rename_all_is_serdes() {
    macro_rules! compare {
        ($($rule:literal)*) => {$({
            #[bitfield(u1)]
            #[derive(Serialize, Deserialize)]
            #[serde(rename_all = $rule)]
            enum Mode { NoERC20Fee }
            #[bitfield(u8)]
            #[derive(Serialize, Deserialize)]
            #[serde(rename_all = $rule)]
            struct Ours { sqrt_price_x96: Mode, r#type: bool }
            #[derive(Serialize)]
            #[serde(rename_all = $rule)]
            struct Theirs { sqrt_price_x96: Mode, r#type: bool }
            assert_spelt(Ours::ZERO, json!(Theirs { sqrt_price_x96: Mode::NoERC20Fee, r#type: false }));
        })*};
    }
    compare!("lowercase" "UPPERCASE" "PascalCase" "camelCase" "snake_case" "SCREAMING_SNAKE_CASE");
    compare!("kebab-case" "SCREAMING-KEBAB-CASE");
}

#[test]
fn a_transparent_word_is_hex() {
    #[bitfield(u16)]
    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    struct Flags {
        on: bool,
    }
    #[packed_struct]
    #[derive(Serialize, Deserialize)]
    #[serde(transparent)]
    struct Pair {
        flags: Flags,
    }
    assert_spelt(Flags::from_bits(0x81), json!("0x0081"));
    assert_spelt(BTreeMap::from([(1, Flags::ZERO)]), json!({ "1": "0x0000" }));
    assert_eq!(from_value::<Flags>(json!(129)).unwrap(), Flags::from_bits(0x81));
    assert!(refusal::<Flags>(json!("0x10000")).contains("does not fit 16 bits"));
    assert_eq!(postcard::to_allocvec(&Flags::from_bits(1)).unwrap(), [1]);
    assert_spelt(Pair::from([U256::ONE]), json!([format!("0x{:064x}", 1)]));
    assert!(refusal::<Pair>(json!([])).contains("1 words"));
}

#[bitfield(u8)]
#[derive(Serialize, Deserialize)]
struct Low {
    #[bits(4)]
    a: u8,
}

#[packed_struct]
#[derive(Serialize, Deserialize)]
struct High {
    #[serde(rename = "B")]
    b: u8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    id: u8,
    #[serde(flatten)]
    low: Low,
    #[serde(flatten)]
    high: High,
}

#[test]
fn flattened_words_take_only_their_own_keys() {
    let row = Row { id: 1, low: pack!(Low { a: 2 }), high: pack!(High { b: 3 }) };
    assert_spelt(row, json!({ "id": 1, "a": 2, "B": 3 }));
    assert!(refusal::<Row>(json!({ "id": 1, "a": 2, "b": 3 })).contains("`B` is missing"));
    assert!(refusal::<Row>(json!({ "id": 1, "a": 2, "B": 3, "c": 4 })).contains("`c`"));
    assert!(refusal::<Low>(json!({ "a": 2, "B": 3 })).contains("`B` is not a field"));
}

#[test]
fn flattened_words_keep_their_own_stray_and_raw_bits() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Both {
        #[serde(flatten)]
        low: Low,
        #[serde(flatten)]
        market: Option<Market>,
    }
    let market = Market::from_bits(U256::MAX);
    let both = Both { low: Low::from_bits(0x10), market: Some(market) };
    let written = json!(both);
    assert_eq!(
        (&written["_unused_Low"], &written["_raw_Market"]),
        (&json!("0x10"), &json!(market)["_raw"])
    );
    assert_spelt(both, written);

    let plain_key: Row = from_value(json!({ "id": 1, "a": 0, "B": 0, "_unused": "0x10" })).unwrap();
    assert_eq!(plain_key.low.to_bits(), 0x10);
}
