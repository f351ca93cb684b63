//! From slots back to names, against what compiled contracts stored.

use crate::fixtures::{Deployed, POOL, contract, flags, storage};
use crate::paths::filled;
use crate::uniswap::{self, Traded};
use alloy_primitives::{Address, B256, FixedBytes, U256, address};
use evm_bitfield_storage::{Search, SlotNames, StorageLayout};
use std::collections::{BTreeMap, BTreeSet};

/// Each change from empty storage to `slots`, all of whose bits must have a name.
fn explain(names: &SlotNames, slots: BTreeMap<U256, U256>) -> Vec<String> {
    let changes =
        slots.into_iter().map(|(slot, word)| (slot, names.changes(slot, U256::ZERO, word)));
    let fields = changes.flat_map(|(slot, change)| {
        assert!(change.unexplained.is_zero(), "{slot:#x}: {change:?}");
        change.fields
    });
    fields.map(|field| field.to_string()).collect()
}

/// `Exchange` without its recursive `tree`, which takes seconds to search in a debug build.
fn without_tree() -> StorageLayout {
    let mut outputs = contract("Exchange").clone();
    outputs["storageLayout"]["storage"].as_array_mut().unwrap().retain(|it| it["label"] != "tree");
    StorageLayout::parse(&outputs.to_string(), None).unwrap()
}

/// The keys of `Exchange.fill`, but for `bool` and enums.
fn with_keys(search: Search<'_>) -> Search<'_> {
    search
        .key(B256::right_padding_from(&[0xab]))
        .key(address!("0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed"))
        .key(Address::with_last_byte(1))
        .key_text("0x0000000000000000000000000000000000000002")
        .key_text("0x00000000000000000000000000000000000a11ce")
        .key(FixedBytes([0x12, 0x34, 0x56, 0x78]))
        .key_text("0xa9059cbb")
        .key(-60)
        .key(-5)
        .key_text("-2")
        .key(255)
        .key_text("0x00c0de")
        .key("")
        .key_text("a]\"b.c")
        .key_text("alice")
        .key_text("0x12")
        .key("é, and then more than thirty-two bytes")
}

#[test]
fn every_value_that_the_contract_stored_is_named_and_no_other() {
    let storage = storage("Exchange");
    let names = with_keys(storage.search()).run();
    assert!(!names.is_cut_short());
    let found = explain(&names, Deployed::filled("Exchange").slots());
    let stored = filled().filter(|(.., value)| !value.is_empty());
    let mut expected = BTreeSet::new();
    for (location, _, value) in stored {
        let line = found.iter().find(|line| line.starts_with(&format!("{location}: ")));
        let line = line.unwrap_or_else(|| panic!("`{location}` has no name"));
        assert!(location.field().is_none() || line.ends_with(&format!(" -> {value}")), "{line}");
        expected.insert(location.to_string());
    }
    assert!(found.iter().all(|line| expected.contains(line.rsplit_once(": ").unwrap().0)));
    for line in [
        "texts[1]: \"\" -> \"thirty-one bytes fit in a slot.\"",
        "texts[3]: \"\" -> 65 bytes",
        "blob: 0x -> 0x00ff00",
        "bySide[Ask]: 0 -> 11",
        "__gap#2[1]: 0 -> 2",
        &format!("texts[3]: {:#066x} at byte 64 -> 0x61{:062} at byte 64", 0, 0),
    ] {
        assert!(found.iter().any(|it| it == line), "{line} is not in {found:#?}");
    }
}

#[test]
fn the_fields_of_a_joined_layout_are_named() {
    let mut storage = without_tree();
    storage.join(&flags()).unwrap();
    let slot = storage.locate(POOL).unwrap().slot();
    let word = Deployed::filled("Exchange").source()(slot);
    let found = explain(&with_keys(storage.search()).run(), [(slot, word)].into());
    for field in ["open: false -> true", "tiers[1]: 0 -> 5", "step.by: 0 -> -2"] {
        assert!(found.contains(&format!("{POOL}.flags.{field}")), "{field}");
    }
}

#[test]
fn bits_without_a_name_are_told_apart() {
    let (mut storage, one) = (without_tree(), U256::ONE);
    storage.join(&flags()).unwrap();
    let names = storage.search().run();
    let slot = |path| storage.locate(path).unwrap().slot();

    // Bit 7 of `flags` is in no field, and bit 255 in no member.
    let change = names.changes(slot("pair[0]"), one, one << 152 | one << 159 | one << 255);
    let fields: Vec<_> = change.fields.iter().map(ToString::to_string).collect();
    assert_eq!(fields, ["pair[0].liquidity: 1 -> 0", "pair[0].flags.open: false -> true"]);
    assert_eq!(change.unexplained, one << 159 | one << 255);
    for unknown in [slot("byUint[1]"), slot("afterRing") + one, slot("pools")] {
        let change = names.changes(unknown, one, U256::from(3));
        assert!(change.fields.is_empty() && change.unexplained == U256::from(2));
    }
    assert!(names.locate(slot("byUint[1]")).is_empty());
    let last_row: Vec<_> =
        names.locate(slot("pair[0].times[6]")).iter().map(ToString::to_string).collect();
    assert_eq!(last_row, ["pair[0].times[6]"]);
}

#[test]
fn transient_slots_and_given_roots_have_names() {
    let storage = without_tree();
    let at =
        |names: SlotNames, slot| Vec::from_iter(names.locate(slot).iter().map(ToString::to_string));
    assert_eq!(at(storage.search().transient().run(), U256::ZERO), ["entered", "depth"]);
    assert_eq!(at(storage.search().run(), U256::ZERO), ["_admin"]);

    let deep = storage.locate("list[1000].net").unwrap();
    let slot = storage.locate("list[1000].net[7]").unwrap().slot();
    assert!(at(storage.search().key(7).run(), slot).is_empty());
    assert_eq!(at(storage.search().key(7).key(1000).run(), slot), ["list[1000].net[7]"]);
    assert_eq!(at(storage.search().key(7).root(deep).run(), slot), ["list[1000].net[7]"]);

    let cast = storage.path("delta").cast(&flags()).locate().unwrap();
    assert_eq!(at(storage.search().root(cast.clone()).run(), cast.slot())[0], "delta.open");
}

#[test]
fn the_hashes_of_a_trace_name_a_slot_without_keys_in_any_order() {
    let storage = storage("Exchange");
    let (mut path, mut inputs) = ("tree".to_owned(), vec![b"noise".to_vec(), vec![7; 64]]);
    let slot = |path: &str| storage.locate(path).unwrap().slot().to_be_bytes_vec();
    for _ in 0..4 {
        inputs.push(slot(&format!("{path}.children")));
        path += ".children[500].branches";
        inputs.push([U256::ONE.to_be_bytes_vec(), slot(&path)].concat());
        path += "[true]";
    }
    inputs.push([b"alice".to_vec(), slot("byString")].concat());
    let names =
        inputs.iter().rev().fold(storage.search(), |search, input| search.preimage(input)).run();
    for path in [path + ".value", "byString[\"alice\"]".into()] {
        assert_eq!(names.locate(storage.locate(&path).unwrap().slot())[0].to_string(), path);
    }

    let vyper = storage.at(U256::from(900), "HashMap[int8, bool]");
    let input = [U256::from(900), U256::MAX].map(|word| word.to_be_bytes_vec()).concat();
    let names = storage.search().root(vyper.clone().locate().unwrap()).preimage(&input).run();
    assert!(names.locate(vyper.key(-1).slot().unwrap())[0].to_string().ends_with("[-1]"));
}

#[test]
fn a_search_stops_at_its_limit_and_keeps_the_shorter_paths() {
    let storage = StorageLayout::default();
    let root = storage.at(U256::ZERO, &format!("{{uint8 a; uint8[]{} b}}", "[99]".repeat(8)));
    let names = storage.search().root(root.locate().unwrap()).run();
    assert!(names.is_cut_short());
    assert!(names.locate(U256::ZERO)[0].to_string().ends_with(".a"));
}

#[test]
fn every_slot_of_a_uniswap_pool_is_named() {
    let (storage, mut traded) = (uniswap::storage(), Traded::new());
    let keys = [
        traded.pool.trim_start_matches("_pools[").trim_end_matches(']'),
        "-600",
        "-60",
        "60",
        "600",
        "-1",
        "0",
    ];
    let search = keys.iter().fold(storage.search(), |search, key| search.key_text(key));
    let names = traded.positions().into_iter().fold(search, |search, key| search.key(key));
    let names = traded.accounts().into_iter().fold(names, |search, key| search.key(key)).run();
    let found = explain(&names, traded.slots());
    let theirs = traded.driver.call("slot0()", &[]);
    assert!(found.contains(&format!("{}.slot0.sqrt_price_x96: 0 -> {}", traded.pool, theirs[0])));
    assert!(found.contains(&format!("{}.slot0.lp_fee: 0 -> 3000", traded.pool)));
    assert!(found.contains(&format!(
        "{}.ticks[60].liquidityNet: 0 -> -{}",
        traded.pool,
        10u128.pow(20)
    )));
}
