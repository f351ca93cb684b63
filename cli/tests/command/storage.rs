//! `slot` and `import`, on what real solc prints.

use crate::Folder;
use alloy_primitives::{U256, keccak256};
use serde_json::json;
use test_support::solc;

const CONTRACTS: &str = "
type Slot0 is bytes32;
struct Pool { uint128 liquidity; bool open; Slot0 slot0; }
contract Manager { uint8 version; uint64 order; mapping(uint256 => Pool) pools; bool transient busy; }
contract Other { uint256 count; }
";

#[test]
fn paths_resolve_into_our_layouts_and_imports_decode() {
    let folder = Folder::new();
    let settings =
        json!({ "outputSelection": { "*": { "*": ["storageLayout", "transientStorageLayout"] } } });
    folder.write("out.json", solc::compile(&[("Manager.sol", CONTRACTS)], settings).to_string());
    let slot = |rest: &str| folder.run(&format!("slot out.json --contract Manager {rest}"));
    let place = |slot: U256, offset, width| json!({ "slot": format!("{slot:#066x}"), "offset": offset, "width": width });

    let pool = U256::from_be_bytes(
        keccak256([7, 1].map(|word| U256::from(word).to_be_bytes::<32>()).concat()).0,
    );
    assert_eq!(
        slot("pools[7].slot0.tick --layouts slot0.ora").json(0),
        place(pool + U256::ONE, 160, 24)
    );
    assert_eq!(
        slot("order.fees[1] --layouts order.rs --as Order").json(0),
        place(U256::ZERO, 28, 4)
    );
    assert_eq!(
        (&slot("pools[7]").json(0)["slots"], &slot("busy").json(0)["transient"]),
        (&json!("2"), &json!(true))
    );
    slot("pools[7].opne").fails(2, "did you mean `open`?");
    slot("order --layouts order.rs --as Side").fails(2, "`Side` is not a bitfield");
    folder.run("slot out.json version").fails(2, "--contract");
    folder.write("narrow.ora", "bitfield Slot0 : u8 { a: u8 }");
    slot("version --layouts narrow.ora").fails(1, "declared with 8 bits");
    folder.write(
        "twins.ora",
        "contract V1 { bitfield Slot0 { tick: i24 } } contract V2 { bitfield Slot0 { fee: u8, tick: i24 } }",
    );
    slot("pools[7].slot0.tick --layouts twins.ora").fails(2, "two types called `Slot0`");

    folder.write(
        "manager.rs",
        folder.run("import out.json --contract Manager --layouts slot0.ora").ok(),
    );
    let decoded = folder
        .run(&format!("decode manager.rs --name Pool --json 0x1{:032x} 0x3{:040x}", 5, 0))
        .json(0);
    assert_eq!(
        (&decoded["liquidity"], &decoded["open"], &decoded["slot0"]["tick"]),
        (&json!("5"), &json!(true), &json!(3))
    );
}

const EXAMPLE: &str = include_str!("../../../evm-storage/src/example.json");

fn position_slot(key: u8) -> String {
    format!("{:#066x}", evm_bitfield::mapping_slot(U256::ONE, key))
}

#[test]
fn a_path_that_starts_at_a_slot_needs_no_file() {
    let folder = Folder::new();
    let found = folder.run("slot at(1,mapping(uint8=>Slot0))[7].tick --layouts slot0.ora").json(0);
    assert_eq!(found, json!({ "slot": position_slot(7), "offset": 160, "width": 24 }));
    let vypers = keccak256([1, 7].map(|word| U256::from(word).to_be_bytes::<32>()).concat());
    assert_eq!(folder.run("slot at(1,HashMap[uint8,bool])[7]").json(0)["slot"], vypers.to_string());
    folder.write(
        "twins.ora",
        "contract A { bitfield T { a: u8 } } contract B { bitfield T { b: u8 } }",
    );
    folder.run("slot at(1,T) --layouts twins.ora").fails(2, "two joined layouts are called `T`");
    folder.run("slot at(1,Slot0)").fails(2, "no type `Slot0`");
    folder.run("slot missing.json").fails(2, "cannot read `missing.json`");
}

#[test]
fn slots_are_listed_and_explained() {
    let folder = Folder::new();
    folder.write("v.json", EXAMPLE);
    folder.write("flags.ora", "bitfield Flags : u8 { frozen: bool, tier: u3 }");
    let paused = json!({ "slot": format!("{:#066x}", 0), "offset": 160, "width": 8, "path": "paused", "type": "bool" });
    assert_eq!(folder.run("slot v.json --json").json(0)[1], paused);

    let (slot, tier) = (position_slot(7), U256::from(5) << 153);
    let explain =
        |rest: &str| folder.run(&format!("slot v.json --layouts flags.ora --explain {rest}"));
    explain(&format!("{slot} --key 7")).says(0, "positions[7].tick: int24 in bits 128..152\n");
    explain(&format!("{slot} 9 --key 7")).says(0, "positions[7].liquidity: 9\n");
    assert_eq!(
        explain(&format!("{slot} 0 {tier:#x} --key -1 --key 7")).ok(),
        "positions[7].flags.tier: 0 -> 5\n"
    );
    explain(&format!("{slot} 0 1")).says(1, "unknown; give its keys with --key");
    explain(&format!("{slot} 0 1 --preimage 0x{:064x}{:064x}", 7, 1))
        .says(0, "positions[7].liquidity: 0 -> 1");
    explain(&format!("0 0 {:#x}", U256::ONE << 255)).says(1, "belong to no value");
    explain("0 1 1").says(0, "unchanged");
    explain("0 zero").fails(2, "`zero`");
    let cast = format!(
        "slot v.json config --layouts order.rs --as Order --explain 0 0 {:#x}",
        U256::ONE << 168
    );
    folder.write("order.rs", crate::ORDER.replace("Flags", "Bits"));
    folder.run(&cast).says(0, "config.side: Bid -> Ask");

    let lines = format!("0x0: 0x0 -> 0xb0b\r\n\n{slot},1,2\nnonsense\n0x9 0 1\n");
    let run = folder.pipe("slot v.json --explain - --key 7 --json", lines);
    let answers: Vec<serde_json::Value> =
        run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(run.status == 1 && run.stderr.contains("line 4") && answers.len() == 3, "{run:#?}");
    let field = &answers[1]["fields"][0];
    assert_eq!(
        [&field["path"], &field["old"], &field["new"]],
        ["positions[7].liquidity", "1", "2"]
    );
    assert_eq!(
        (&answers[0]["fields"][0]["path"], &answers[2]["known"]),
        (&json!("owner"), &json!(false))
    );
}

#[test]
fn import_warns_of_what_it_leaves_out() {
    let folder = Folder::new();
    folder.write("empty.json", r#"{"storage":[],"types":null}"#);
    folder.write("v.json", EXAMPLE);
    let run = folder.run("import empty.json --json");
    assert!(
        run.stderr.starts_with("warning: the contract has no variables")
            && run.stderr.contains("build-info")
    );
    assert_eq!(run.json(0)["warnings"].as_array().unwrap().len(), 1);
    assert!(
        folder.run("import v.json --layouts slot0.ora").stderr.contains("`slot0.ora` are unused")
    );
}

#[test]
fn hardhat_3s_build_info_leads_to_its_output() {
    let folder = Folder::new();
    folder.write(
        "solc-0_8_28-ab.json",
        json!({ "_format": "hh3-sol-build-info-1", "input": {} }).to_string(),
    );
    folder.run("slot solc-0_8_28-ab.json paused").fails(2, "`.output.json`");
    let contracts = json!({ "project/Vault.sol": { "Vault": { "storageLayout": EXAMPLE.parse::<serde_json::Value>().unwrap() } } });
    let output =
        json!({ "_format": "hh3-sol-build-info-output-1", "output": { "contracts": contracts } });
    folder.write("solc-0_8_28-ab.output.json", output.to_string());
    assert_eq!(
        folder.run("slot solc-0_8_28-ab.json paused --contract Vault.sol:Vault").json(0)["offset"],
        160
    );
}
