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
