//! `fill`: its flags, its statuses, and which files it writes.

use crate::{Folder, Run};
use serde_json::json;
use test_support::tools;

const POSITION: &str = include_str!("../../../examples/layouts/Position.sol");

/// A folder with `Position.sol`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("Position.sol", POSITION);
    folder
}

/// Runs with no program on the `PATH`.
fn without_tools(folder: &Folder, line: &str) -> Run {
    Run::of(folder.command(line.split(' ')).env("PATH", ""))
}

#[test]
fn empty_and_stale_bodies_need_no_tool() {
    let folder = folder();
    without_tools(&folder, "fill Position.sol --check").says(1, "stale PositionLib.tick");
    assert_eq!(folder.read("Position.sol"), POSITION);
    without_tools(&folder, "fill Position.sol ./Position.sol")
        .says(0, "2 written, 0 kept, 0 unchanged");
    assert_eq!(
        without_tools(&folder, "fill Position.sol --check").ok(),
        "up to date: 2 functions\n"
    );

    folder.write(
        "Position.sol",
        folder.read("Position.sol").replace("int24 tick;", "int16 tick; uint8 fee;"),
    );
    let report = without_tools(&folder, "fill Position.sol --json").json(0);
    let actions: Vec<_> = report["functions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| [&it["name"], &it["action"]])
        .collect();
    assert_eq!(
        json!([report["ok"], actions]),
        json!([true, [["tick", "written"], ["open", "unchanged"]]])
    );
    assert!(folder.read("Position.sol").contains("tick is bits 100 to 115"));
}

#[test]
fn layouts_may_come_from_rust() {
    let folder = Folder::new();
    folder.write("Fees.sol", "/// @custom:bitfield get fees[]\nfunction fee(uint64 order, uint256 at) pure returns (uint8) {}\n");
    folder.run("fill Fees.sol --layouts order.rs").says(0, "written fee\n");
    assert!(folder.read("Fees.sol").contains("fees[] is bits 16 to 19, plus 4 * at."));
    folder.run("fill order.rs").fails(2, "give it with --layouts");
}

#[test]
fn an_error_in_one_file_changes_none() {
    let folder = folder();
    let wrong = POSITION.replace("get tick", "get tock");
    folder.write("Wrong.sol", &wrong);
    folder.run("fill Position.sol Wrong.sol").fails(1, "has no field `tock`");
    folder.run("fill Position.sol Missing.sol").fails(2, "cannot read `Missing.sol`");
    assert_eq!(folder.run("fill Wrong.sol --json").json(1)["errors"][0]["line"], 19);

    let mixed = POSITION.replace("(int24) {}", "(int24) { return 0; }");
    folder.write("Mixed.sol", &mixed);
    without_tools(&folder, "fill Position.sol Mixed.sol").fails(2, "solc");
    assert_eq!(
        ["Position.sol", "Wrong.sol", "Mixed.sol"].map(|it| folder.read(it)),
        [POSITION, &wrong, &mixed]
    );

    folder.write("Plain.sol", "library Plain {}");
    folder.run("fill Plain.sol").fails(2, "no function has a `@custom:bitfield` tag");
}

#[test]
fn a_body_that_differs_stays_until_it_is_forced() {
    let folder = folder();
    let right = "(int24) { return int24(int256(self.bits << 132) >> 232); }";
    let wrong = "internal { self.bits = size; }";
    folder
        .write("Position.sol", POSITION.replace("(int24) {}", right).replace("internal {}", wrong));
    let mut command = folder.command(["fill", "Position.sol", "--json", "--solc"]);
    command.arg(tools::root().join("scripts/solc")).arg("--solver").arg(tools::z3());
    let report = Run::of(&mut command).json(1);
    let [tick, open] = [0, 1].map(|at| &report["functions"][at]);
    assert_eq!(
        json!([report["ok"], tick["action"], tick["proved"], open["action"]]),
        json!([false, "written", true, "kept"])
    );
    assert!(tick["gas"]["before"].is_u64() && tick["gas"]["after"].is_u64(), "{tick}");
    assert!(open["difference"]["inputs"].is_array(), "{open}");
    let text = folder.read("Position.sol");
    assert!(text.contains(wrong) && !text.contains(right));

    without_tools(&folder, "fill Position.sol --force").says(0, "open: replaced without a proof");
    assert!(!folder.read("Position.sol").contains(wrong));
}
