//! Packed structs as trees, as JSON and under their rules. solc checks their placement in the storage tests.

use crate::inner;
use evm_bitfield_core::{
    FieldLayout, FieldType, Layout, MAX_DEPTH, Member, MemberType, PackedLayout, U256,
};
use serde::de::DeserializeSeed;
use serde_json::json;
use test_support::random::{self, Rng};

fn value(name: &str, ty: FieldType) -> Member {
    Member::new(name, MemberType::value(ty))
}

fn vault() -> PackedLayout {
    let pair = PackedLayout::new(
        "Pair",
        [value("x", FieldType::int(8)), value("y", FieldType::uint(256))],
    )
    .unwrap();
    let members = [
        value("open", FieldType::bool()),
        value("flags", inner()),
        value("_gap", FieldType::uint(256)),
        value("debts", FieldType::uint(96).array(3)),
        Member::new("pairs", MemberType::packed(pair).array(2)),
    ];
    PackedLayout::new("Vault", members).unwrap()
}

fn read(layout: &PackedLayout, json: &serde_json::Value) -> Result<Vec<U256>, String> {
    layout.words_seed().deserialize(json).map_err(|error| error.to_string())
}

#[test]
fn leaves_have_paths_words_and_bits() {
    let leaves: Vec<_> = vault()
        .leaves()
        .iter()
        .map(|(path, word, leaf)| format!("{path} {word}:{}", leaf.offset()))
        .collect();
    let expected = "open 0:0, flags.live 0:8, flags.step 0:10, debts[0] 2:0, debts[1] 2:96, debts[2] 3:0, \
                    pairs[0].x 4:0, pairs[0].y 5:0, pairs[1].x 6:0, pairs[1].y 7:0";
    assert_eq!(leaves.join(", "), expected);
    assert_eq!(vault().words().map(|(index, _)| index).collect::<Vec<_>>(), [0, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn each_word_is_a_layout_of_the_members_in_it() {
    let pair = [value("x", FieldType::uint(8)), value("y", FieldType::uint(16)).with_private(true)];
    let pair = MemberType::packed(PackedLayout::new("Pair", pair).unwrap());
    let members = [
        value("a", FieldType::uint(256)),
        value("b", FieldType::uint(8)),
        value("c", FieldType::bool()),
        value("short", FieldType::uint(24).array(5)),
        value("long", FieldType::uint(80).array(5)),
        Member::new("open", pair.clone()),
        Member::new("hidden", pair.array(2)).with_private(true),
    ];
    let describe = |(_, word): (u32, Layout)| {
        let field = |field: &FieldLayout| {
            let mark = if field.is_private() { "-" } else { "" };
            format!(" {mark}{} {}..{}", field.name(), field.offset(), field.end())
        };
        format!("{}:{}", word.name(), word.fields().iter().map(field).collect::<String>())
    };
    let words = |members| -> Vec<_> {
        PackedLayout::new("S", members).unwrap().words().map(describe).collect()
    };
    assert_eq!(words(members[1..3].to_vec()), ["S: b 0..8 c 8..16"]);
    assert_eq!(
        words(members.to_vec()),
        [
            "SWord0: a 0..256",
            "SWord1: b 0..8 c 8..16",
            "SWord2: short 0..120",
            "SWord3: long_0 0..80 long_1 80..160 long_2 160..240",
            "SWord4: long_3 0..80 long_4 80..160",
            "SWord5: open_x 0..8 -open_y 8..24",
            "SWord6: -hidden_0_x 0..8 -hidden_0_y 8..24",
            "SWord7: -hidden_1_x 0..8 -hidden_1_y 8..24",
        ]
    );
}

#[test]
fn decoded_json_is_a_tree_that_loses_no_bit() {
    let layout = vault();
    let mut words = [1, 0, 2, 3, 0xff, 4, 5, 6].map(U256::from);
    let mut expected = json!({
        "open": true, "flags": { "live": false, "step": 0 }, "debts": ["2", "0", "3"],
        "pairs": [{ "x": -1, "y": "4" }, { "x": 5, "y": "6" }],
    });
    assert_eq!(
        (json!(layout.decoded(&words)), read(&layout, &expected)),
        (expected.clone(), Ok(words.to_vec()))
    );
    let text = "Vault { open: true, flags: Inner { live: false, step: 0 }, debts: [2, 0, 3], pairs: [{x: -1, y: 4}, {x: 5, y: 6}]";
    assert_eq!(layout.decoded(&words).to_string(), format!("{text} }}"));
    let key_count = |words: &[U256]| postcard::to_allocvec(&layout.decoded(words)).unwrap()[0];
    assert_eq!(key_count(&words), 4);
    words[1] = U256::from(0xab);
    assert_eq!(key_count(&words), 5);
    assert_eq!(
        layout.decoded(&words).to_string(),
        format!("{text}, _unused: [0x0, 0xab, 0x0, 0x0, 0x0, 0x0, 0x0, 0x0] }}")
    );

    let rng = &mut Rng::with_seed(7);
    for _ in 0..20 {
        let words = words.map(|_| random::word(rng));
        assert_eq!(read(&layout, &json!(layout.decoded(&words))), Ok(words.to_vec()));
    }

    expected["_unused"] = json!(["0x0"]);
    assert!(read(&layout, &expected).unwrap_err().contains("needs 8 words"));
    expected["pairs"][0]["_unused"] = json!(["0x0", "0x0"]);
    assert!(read(&layout, &expected).unwrap_err().contains("belongs to the outermost struct"));
    assert!(read(&layout, &json!(1)).unwrap_err().contains("the members of `Vault`"));
    expected["debts"] = json!({});
    assert!(read(&layout, &expected).unwrap_err().contains("expected an array"));
}

#[test]
fn each_rule_of_a_packed_struct_has_its_error() {
    let full = |name, words| value(name, FieldType::uint(256).array(words));
    let nest = |ty| MemberType::packed(PackedLayout::new("S", [Member::new("a", ty)]).unwrap());
    let bit = || MemberType::value(FieldType::bool());
    let arrays = |depth| (0..depth).fold(bit(), |ty, _| ty.array(1));
    assert_eq!(PackedLayout::new("S", [full("a", 4096)]).unwrap().word_count(), 4096);
    for (members, expected) in [
        (vec![value("_a", FieldType::bool())], "`S` has no fields"),
        (
            vec![value("a", FieldType::bool()), value("a", FieldType::bool())],
            "`a` is declared twice",
        ),
        (vec![value("a", FieldType::uint(12))], "has a type of 12 bits"),
        (vec![value("a", FieldType::uint(264))], "has a type of 264 bits"),
        (vec![value("a", FieldType::bytes(0))], "has a type of 0 bits"),
        (vec![value("a", FieldType::uint(8).array(2).array(2))], "an array of arrays"),
        (vec![full("a", 0)], "an array of no elements"),
        (vec![full("a", u64::MAX)], "past 4096 words"),
        (
            vec![full("a", 4096), full("b", 1), full("c", 1)],
            "field `b` takes its packed struct past 4096 words",
        ),
        (
            vec![Member::new("a", (0..MAX_DEPTH).fold(bit(), |ty, _| nest(ty)))],
            "nests more than 128",
        ),
        (vec![Member::new("a", arrays(MAX_DEPTH + 1))], "nests more than 128"),
    ] {
        let errors = PackedLayout::new("S", members).unwrap_err();
        assert!(
            errors.len() == 1 && errors.to_string().contains(expected),
            "{errors} should say: {expected}"
        );
    }
}
