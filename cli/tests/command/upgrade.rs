//! `diff` of solc's storage layouts, and of what `import` prints for them.

use crate::{Folder, Run};
use serde_json::{Value, json};
use std::sync::LazyLock;
use test_support::solc;

const OLD: &str = "
    enum Side { Bid, Ask }
    struct Order { uint256 size; }
    struct Book { mapping(uint8 => uint128) depth; }
    /// @custom:storage-location erc7201:vault.main
    struct Main { uint8 x; }
    address owner; Slot0 slot0; mapping(address => Side) sides; Order[] orders; Book book; string name;";

/// Each contract is `OLD` with one replacement.
const VERSIONS: &[(&str, &str, &str)] = &[
    ("V1", "", ""),
    ("Appended", "string name;", "string name; uint8 fee;"),
    ("Inserted", "address owner;", "uint256 fee; address owner;"),
    ("Renamed", "orders;", "queue;"),
    ("Removed", "string name;", ""),
    ("Rekeyed", "address => Side", "bytes4 => Side"),
    ("Swapped", "Bid, Ask", "Ask, Bid"),
    ("Grown", "uint256 size;", "uint256 size; uint8 tier;"),
    ("Inner", "uint8 => uint128", "uint8 => int128"),
    ("Relocated", "vault.main", "vault.next"),
];

static OUTPUT: LazyLock<Value> = LazyLock::new(|| {
    let contracts = VERSIONS
        .iter()
        .map(|(name, from, to)| format!("contract {name} {{ {} }}\n", OLD.replacen(from, to, 1)));
    let others = "type Slot0 is bytes32;
        contract MapsA { mapping(uint8 => bool) a; mapping(uint8 => bool) b; }
        contract MapsB { mapping(uint8 => bool) b; mapping(uint8 => bool) a; }";
    let selection = json!({ "outputSelection": { "*": { "*": ["storageLayout"], "": ["ast"] } } });
    solc::compile(&[("V.sol", contracts.collect::<String>() + others)], selection)
});

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("out.json", OUTPUT.to_string());
    folder
}

fn diff_imports(folder: &Folder, names: [&str; 2]) -> Run {
    for name in names {
        folder.write(
            &format!("{name}.rs"),
            folder.run(&format!("import out.json --contract {name}")).ok(),
        );
    }
    folder.run(&format!("diff {}.rs {}.rs", names[0], names[1]))
}

#[test]
fn layouts_and_their_imports_get_one_verdict() {
    let folder = folder();
    for (new, status, of_layouts, of_imports) in [
        ("V1", 0, "compatible: stored words keep their meaning\n", "compatible"),
        ("Appended", 0, "note: V1: `fee` is new in slot 6", "compatible"),
        (
            "Inserted",
            1,
            "breaking: V1: `owner` was moved from slot 0 to slot 1",
            "`owner` was moved from slot 0 to slot 1",
        ),
        ("Renamed", 1, "pass --allow-rename", "`orders` was renamed to `queue`"),
        ("Removed", 1, "`name` was removed", "`name` was removed"),
        ("Rekeyed", 1, "`sides` has a key that changed", "to `mapping(bytes4 => enum Side)`"),
        ("Swapped", 1, "`Bid`, which changed from 0 to 1", "`Bid`, which changed from 0 to 1"),
        ("Grown", 1, "`orders` has elements", "an array holds this struct"),
        ("Inner", 1, "`book.depth[]` changed", "to `mapping(uint8 => int128)`"),
        ("Relocated", 1, "`erc7201(vault.main)` was removed", "`vault.main` was removed"),
    ] {
        folder
            .run(&format!("diff out.json out.json --contract V1 --contract {new}"))
            .says(status, of_layouts);
        diff_imports(&folder, ["V1", new]).says(status, of_imports);
    }
    diff_imports(&folder, ["MapsA", "MapsB"]).says(1, "`a` was moved from slot 0 to slot 1");
    folder
        .run("diff out.json out.json --contract V1 --contract Renamed --allow-rename")
        .says(0, "note: V1: `orders` was renamed");
}

#[test]
fn layouts_look_inside_value_types() {
    let folder = folder();
    folder.write("next.ora", include_str!("../../../examples/layouts/slot0-next.ora"));
    let diff = |layouts| {
        folder.run(&format!("diff out.json out.json --contract V1 --json --layouts {layouts}"))
    };
    assert_eq!(diff("slot0.ora slot0.ora").json(0), json!({ "ok": true, "changes": [] }));
    let change = &diff("slot0.ora next.ora").json(1)["changes"][0];
    assert_eq!(
        [&change["layout"], &change["field"], &change["kind"], &change["severity"]],
        ["V1", "slot0.protocol_fee", "narrowed", "breaking"]
    );
    folder.write("piped", folder.read("slot0.ora"));
    assert_eq!(&diff("piped next.ora").json(1)["changes"][0], change);
    let tagged =
        |fields| format!("/// @custom:bitfield Slot0 is bytes32\nstruct Fields {{ {fields} }}");
    folder.write("piped", tagged("uint160 price; int24 tick;"));
    folder.write("Slot0.sol", tagged("uint160 price; int32 tick;"));
    assert_eq!(diff("piped Slot0.sol").json(1)["changes"][0]["field"], "slot0.tick");
    folder.run("diff piped Slot0.sol").says(1, "`tick` was widened");
    folder.write("other.ora", "bitfield Other { a: u8 }");
    let unchecked = diff("slot0.ora other.ora").json(0)["unchecked"].to_string();
    assert!(
        unchecked.contains("`Slot0`, which has no new layout")
            && unchecked.contains("`other.ora` are unused")
    );
}

#[test]
fn any_form_of_layout_is_taken_and_what_it_lacks_is_said() {
    let folder = folder();
    let bare = |name: &str| &OUTPUT["contracts"]["V.sol"][name]["storageLayout"];
    folder.write("v1.json", bare("V1").to_string());
    folder.write("piped", format!("{:#}", bare("Inserted")));
    folder.write(
        "banner.txt",
        format!("======= V.sol:Swapped =======\nContract Storage Layout:\n{}\n", bare("Swapped")),
    );
    folder.run("diff v1.json piped").says(1, "`owner` was moved");
    let blind = folder.run("diff v1.json banner.txt");
    blind.says(0, "not compared: the variants of `enum V1.Side`");
    blind.says(0, "not compared: in both files, any ERC-7201 namespace may be missing");
    blind.says(0, "as far as they were compared");

    folder.run("diff out.json out.json").fails(2, "(--contract)");
    folder.run("diff v1.json slot0.ora").fails(2, "`slot0.ora` holds declarations");
    folder.run("diff slot0.ora slot0.ora --contract V1").fails(2, "holds declarations");
    folder.run("diff v1.json v1.json --name V1").fails(2, "with --contract");
    folder.write("cut.json", &bare("V1").to_string()[..90]);
    folder.run("diff v1.json cut.json").fails(2, "`cut.json`: the JSON is malformed");
}
