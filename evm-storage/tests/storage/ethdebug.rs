//! ethdebug pointers, checked and evaluated as the format defines them.

use evm_bitfield_core::{FieldLayout, Kind, U256};
use evm_bitfield_storage::ethdebug::{packed_pointer, pointer};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use test_support::random::{self, Rng};
use test_support::vectors;

/// The format refuses a key that it does not define.
#[track_caller]
fn assert_keys<const N: usize>(object: &Value, expected: [&str; N]) {
    let keys: BTreeSet<_> = object.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(keys, expected.into());
}

#[track_caller]
fn assert_identifier(name: &str) {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-');
    assert!(name.starts_with(char::is_alphabetic) && name.chars().all(is_allowed), "{name}");
}

/// The bits that each region stands for, if storage holds `words` from `slot` on.
fn evaluate(json: &str, slot: U256, words: &[U256]) -> BTreeMap<String, U256> {
    let pointer: Value = serde_json::from_str(json).unwrap();
    assert_keys(&pointer, ["define", "in"]);
    assert_keys(&pointer["in"], ["group"]);
    pointer["define"].as_object().unwrap().keys().for_each(|name| assert_identifier(name));
    let mut values = BTreeMap::new();
    for scope in pointer["in"]["group"].as_array().unwrap() {
        let number = |json: &Value| json.as_u64().unwrap() as usize;
        let (region, bits) = (&scope["in"], &scope["define"]);
        assert_keys(scope, ["define", "in"]);
        assert_keys(region, ["name", "location", "slot", "offset", "length"]);
        assert_identifier(region["name"].as_str().unwrap());
        assert_eq!(region["location"], "storage");
        let variable = &pointer["define"][region["slot"].as_str().unwrap()];
        let index = variable.as_str().unwrap().parse::<U256>().unwrap() - slot;
        // A segment's bytes count from the most significant one.
        let storage = words[index.to::<usize>()].to_be_bytes::<32>();
        let bytes = &storage[number(&region["offset"])..][..number(&region["length"])];
        let (shift, width) = (number(&bits["shift"]), number(&bits["width"]));
        assert_eq!((shift + width).div_ceil(8), bytes.len(), "only the covering bytes");
        let value = (U256::from_be_slice(bytes) >> shift) & (U256::MAX >> (256 - width));
        assert!(values.insert(region["name"].as_str().unwrap().into(), value).is_none());
    }
    values
}

fn reference(name: String, field: &FieldLayout, word: U256, values: &mut BTreeMap<String, U256>) {
    match field.kind() {
        Kind::Nested(layout) => layout.fields().iter().for_each(|inner| {
            reference(format!("{name}-{}", inner.name()), inner, field.get_bits(word), values);
        }),
        Kind::Array { .. } => field.elements().enumerate().for_each(|(index, element)| {
            reference(format!("{name}-{index}"), &element, word, values);
        }),
        _ => drop(values.insert(name, field.get_bits(word))),
    }
}

#[test]
fn a_pointer_gives_the_bits_of_the_reference() {
    let rng = &mut Rng::with_seed(1);
    let mut layouts: Vec<_> =
        vectors::protocols().into_iter().map(|vector| vector.layout).collect();
    layouts.extend(random::seeds(300).map(|_| random::layout(rng, "L")));
    layouts.extend(random::seeds(300).map(|_| random::encoded_layout(rng, "L")));
    for layout in layouts {
        let (slot, word, mut expected) = (random::word(rng), random::word(rng), BTreeMap::new());
        for field in layout.fields() {
            reference(field.name().into(), field, word, &mut expected);
        }
        assert_eq!(evaluate(&pointer(&layout, slot), slot, &[word]), expected);
    }
}

#[test]
fn a_pointer_names_the_leaves_of_a_packed_struct_with_attributes() {
    for seed in random::seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let layout = random::encoded_struct(rng, "S");
        let words: Vec<_> = (0..layout.word_count()).map(|_| random::word(rng)).collect();
        let bits = |(path, word, leaf): (String, u32, FieldLayout)| {
            (path.replace(['.', '['], "-").replace(']', ""), leaf.get_bits(words[word as usize]))
        };
        let expected = layout.leaves().into_iter().map(bits).collect();
        assert_eq!(
            evaluate(&packed_pointer(&layout, U256::ZERO), U256::ZERO, &words),
            expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_packed_struct_is_one_pointer_over_its_slots() {
    let json = packed_pointer(&crate::packed_structs::outer(), U256::ONE);
    let words = [1, 2, 3, 5, 6].map(|low| U256::from(low) | U256::from(4) << 128);
    let expected = [("a-x", 1), ("a_x", 2), ("list-0", 3), ("list-1", 4), ("list-2", 5)];
    let expected = expected.map(|(name, value)| (name.to_owned(), U256::from(value)));
    assert_eq!(evaluate(&json, U256::ONE, &words), expected.into());
}
