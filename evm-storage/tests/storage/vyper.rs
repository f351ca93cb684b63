//! Vyper's placement, against a contract that vyper compiled.

use crate::fixtures::{Deployed, assert_refused, show, without_zeros};
use crate::typed::Checked;
use alloy_primitives::{Address, U256};
use evm_bitfield_storage::{Location, Overrides, StorageLayout};
use serde_json::{Value, json};
use std::process::Command;
use std::sync::LazyLock;
use test_support::tools;

/// All that `Ledger.fill` stores. An array's length comes before its elements.
const FILLED: &[(&str, &str)] = &[
    ("small", "200"),
    ("signed", "-5"),
    ("tag", "0x01020304"),
    ("live", "true"),
    ("balances[ALICE]", "1000000000000000000"),
    ("allowance[ALICE][0x0000000000000000000000000000000000000000]", "7"),
    ("by_tick[-60]", "-300"),
    ("by_tag[0xa9059cbb]", "0x616263"),
    ("by_name[a name of more than thirty-two bytes]", "3"),
    ("by_blob[0x00ff]", "true"),
    ("grid[2][1]", "-128"),
    ("queue.length", "2"),
    ("queue[0]", "5"),
    ("queue[1]", "6"),
    ("rows[9].length", "2"),
    ("rows[9][0].length", "1"),
    ("rows[9][0][0]", "1"),
    ("rows[9][1].length", "2"),
    ("rows[9][1][0]", "2"),
    ("rows[9][1][1]", "3"),
    ("name", "forty bytes need two slots after the one"),
    ("blob", "0x0001"),
    ("positions[ZERO].size", "4"),
    ("positions[ZERO].tick", "-2"),
    ("positions[ZERO].note", "hi"),
    ("positions[ZERO].owner", ALICE),
    ("last", "1"),
];

const ALICE: &str = "0x00000000000000000000000000000000000a11ce";

/// vyper's layout of each variable, and the code in the shape of solc's output.
static OUTPUT: LazyLock<(Value, Value)> = LazyLock::new(|| {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/storage/contracts/Ledger.vy");
    let output = Command::new("python3")
        .args(["-m", "vyper", "-f", "layout,bytecode_runtime", source])
        .env("PYTHONPATH", tools::root().join("target/tools/python"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let output = String::from_utf8(output.stdout).unwrap();
    let (layout, code) = output.trim().rsplit_once('\n').unwrap();
    let layout = serde_json::from_str::<Value>(layout).unwrap()["storage_layout"].take();
    (layout, json!({ "evm": { "deployedBytecode": { "object": code } } }))
});

/// `path`, from the slot and the type that vyper gives its variable.
fn locate(path: &str) -> Location {
    let (name, steps) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
    let variable = &OUTPUT.0[name];
    let position = "{size: uint128, tick: int24, note: String[40], owner: address}";
    let ty = variable["type"].as_str().unwrap().replace("Position", position);
    let steps = steps.replace("ALICE", ALICE).replace("ZERO", &format!("{:#066x}", 0));
    let path = format!("vyper({}, {ty}){steps}", variable["slot"]);
    Checked(StorageLayout::default()).locate(&path).unwrap()
}

fn ledger() -> Deployed {
    let mut ledger = Deployed::new(&OUTPUT.1);
    ledger.call("fill()", &[]);
    ledger
}

#[test]
fn paths_find_every_value_that_the_contract_stored() {
    let mut ledger = ledger();
    for (path, value) in FILLED {
        assert_eq!(show(&locate(path), &mut ledger), *value, "{path}");
    }
    for (name, variable) in OUTPUT.0.as_object().unwrap() {
        assert_eq!(locate(name).slot_count().to_string(), variable["n_slots"].to_string());
    }
}

#[test]
fn writing_every_value_gives_the_storage_that_the_contract_wrote() {
    let mut overrides = Overrides::new(|_| U256::ZERO);
    for (path, value) in FILLED {
        overrides.write_text(&locate(path), value).unwrap();
    }
    assert_refused(overrides.write(&locate("by_tick[1]"), 1 << 15), "it holds -32768 to 32767");
    assert_refused(overrides.write(&locate("blob"), "sixsix"), "the limit is 5");
    assert_refused(overrides.write(&locate("queue[2]"), 1), "whose length is 2");
    assert_eq!(without_zeros(overrides.into_slots()), ledger().slots());
}

#[test]
fn vypers_own_words_choose_its_rules() {
    let (storage, balances) = (StorageLayout::default(), locate("balances"));
    let path = storage.at(balances.slot(), "HashMap[address, uint256]");
    let balance = path.key(ALICE.parse::<Address>().unwrap()).locate().unwrap();
    assert_eq!(balance.read::<u64>(ledger().source()).unwrap(), 10u64.pow(18));
    let queue = storage.at(U256::ZERO, "DynArray[uint16, 5]");
    assert_refused(queue.key(5).locate(), "the last index of `DynArray[uint16, 5]` is 4");
}

#[test]
fn every_stored_slot_is_named() {
    let storage = StorageLayout::default();
    let roots = OUTPUT.0.as_object().unwrap().keys().map(|name| locate(name));
    let search = roots.fold(storage.search(), |search, root| search.root(root));
    let keys = FILLED.iter().flat_map(|(path, _)| path.split(['[', ']']).skip(1).step_by(2));
    let search = keys.fold(search, |search, key| search.key_text(key));
    let names = search.key_text(ALICE).key(alloy_primitives::B256::ZERO).run();
    let changes =
        ledger().slots().into_iter().map(|(slot, word)| names.changes(slot, U256::ZERO, word));
    let mut found: Vec<_> =
        changes.flat_map(|it| it.fields).map(|it| it.location.to_string()).collect();
    let mut expected: Vec<_> = FILLED.iter().map(|(path, _)| locate(path).to_string()).collect();
    found.sort();
    found.dedup();
    expected.sort();
    assert_eq!(found, expected);
}
