//! `infer`, and the way from it through `prove` to `fill` on copies of the protocols' own files.

use crate::{Folder, Run};
use serde_json::json;
use std::fs;
use test_support::tools;

/// Runs a command with z3, and with the solc of a pinned npm package.
fn run(folder: &Folder, package: &str, line: &str) -> Run {
    let mut command = folder.command(line.split(' '));
    command.arg("--solver").arg(tools::z3()).arg("--solc").arg(tools::root().join("scripts/solc"));
    Run::of(command.env("SOLC_PACKAGE", package))
}

/// Copies `files` from a folder of an npm package, and takes the first through all three commands.
fn adopt(from: &str, files: &[&str], package: &str, accessors: usize) {
    let folder = Folder::new();
    for file in files {
        fs::create_dir_all(folder.path(file).parent().unwrap()).unwrap();
        fs::copy(tools::npm(from).join(file), folder.path(file)).unwrap();
    }
    let run = |command: &str| run(&folder, package, &format!("{command} {}", files[0]));
    let inferred = run("infer --write --json").json(0);
    assert_eq!(
        json!([inferred["written"], inferred["findings"], inferred["unbound"]]),
        json!([true, [], []])
    );
    run("prove").says(0, &format!("proved {accessors} functions, for all inputs"));
    run("fill").says(0, &format!("{accessors} written, 0 kept, 0 unchanged"));
    run("fill --check").says(0, "up to date");
}

#[test]
fn uniswaps_slot0_is_adopted_with_no_edit_by_hand() {
    adopt("@uniswap/v4-core/src/types", &["Slot0.sol"], "solc-uniswap", 8);
}

#[test]
fn aaves_configuration_is_adopted_with_no_edit_by_hand() {
    let files =
        ["configuration/ReserveConfiguration.sol", "helpers/Errors.sol", "types/DataTypes.sol"];
    adopt("@aave/core-v3/contracts/protocol/libraries", &files, "solc-aave", 41);
}

#[test]
fn a_finding_fails_and_the_file_keeps_its_encoding() {
    let (folder, source) = (Folder::new(), include_str!("../../../examples/layouts/Fees.sol"));
    let source = source.replace("if (fee > 1e18) revert TooHigh(fee);", "");
    let utf16 = |text: &str| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    folder.write("Fees.sol", utf16(&source));
    let run = run(&folder, "solc", "infer Fees.sol:FeesLib --write --to json");
    assert_eq!(run.json(1)["fields"][0]["scale"], "100000000000");
    assert!(
        run.stderr.contains("corrupts: FeesLib.setSwapFee can change bits outside its field"),
        "{run:#?}"
    );
    let written = fs::read(folder.path("Fees.sol")).unwrap();
    assert!(written.starts_with(&utf16("// SPDX")) && written.len() > utf16(&source).len());
    folder.run("check Fees.sol").says(0, "Fees");
}

/// The solc here only says that it is 0.8.3, which refuses a doc comment on a struct's member.
#[cfg(unix)]
#[test]
fn no_tag_is_written_for_a_solc_that_would_refuse_it() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, source) =
        (Folder::new(), "function a(uint w) pure returns (uint) { return w & 7; }");
    let solc = tools::root().join("scripts/solc");
    folder.write("old", format!("#!/bin/sh\n{solc:?} | sed 's/0[.]8[.]10+/0.8.3+/g'"));
    fs::set_permissions(folder.path("old"), PermissionsExt::from_mode(0o755)).unwrap();
    folder.write("A.sol", source);
    let mut command = folder.command("infer A.sol --write --solc ./old --solver".split(' '));
    Run::of(command.arg(tools::z3()).env("SOLC_PACKAGE", "solc-aave"))
        .fails(2, "tags need solc 0.8.4");
    assert_eq!(fs::read_to_string(folder.path("A.sol")).unwrap(), source);
}

#[test]
fn a_file_without_accessors_is_unusable() {
    let folder = Folder::new();
    folder.write("Math.sol", "function twice(uint256 x) pure returns (uint256) { return 2 * x; }");
    run(&folder, "solc", "infer Math.sol").fails(2, "no function of `Math.sol` is an accessor");
    run(&folder, "solc", "infer slot0.ora").fails(2, "is not a .sol file");
    run(&folder, "solc", "infer Math.sol:Maths").fails(2, "has no library or contract `Maths`");
}
