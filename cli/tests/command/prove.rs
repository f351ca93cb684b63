//! `prove`, with the real z3.

use crate::{Folder, Run};
use test_support::tools;

fn prove(line: &str) -> Run {
    let folder = Folder::new();
    Run::of(
        folder
            .command(["prove"])
            .args(line.split_whitespace())
            .env("PATH", tools::z3().parent().unwrap()),
    )
}

#[test]
fn layouts_prove_whole_or_in_part() {
    prove("slot0.ora").says(0, "proved Slot0: ");
    prove("order.rs --name Vault --solver z3 --goal size").says(0, "proved VaultWord1: ");
    let verdict = prove("order.rs --name Order --field terms --json").json(0);
    let claims = verdict["claims"].as_array().unwrap();
    assert!(
        claims.len() == 4
            && claims.iter().all(|claim| claim["op"] == "update" && claim["verdict"] == "proved")
    );
}

#[test]
fn given_code_is_proved_or_refuted() {
    prove("slot0.ora --field tick --op get --code 0x60A01C60020B").says(0, "proved Slot0: 1 claim");
    prove("order.rs --name Flags --op sanitize --code 600f16").says(0, "proved");
    let wrong = "slot0.ora --field tick --op get --code 0x60a01c62ffffff16";
    prove(wrong).says(1, "refuted: Slot0.tick get (the given code)\n  input word: ");
    assert_eq!(prove(&format!("{wrong} --json")).json(1)["claims"][0]["verdict"], "refuted");
}

#[test]
fn an_unknown_verdict_fails() {
    // Right, but it first raises the word to its own power, which the model cannot follow.
    let beyond = "slot0.ora --field tick --op get --code 0x80800a5060a01c60020b";
    prove(beyond).says(1, "unknown: Slot0.tick get (the given code): the code cannot be followed");
    assert_eq!(prove(&format!("{beyond} --json")).json(1)["ok"], false);
}

#[test]
fn what_cannot_be_proved_says_why() {
    for (line, cause) in [
        ("slot0.ora --solver cvc5", "pip install z3-solver"),
        ("slot0.ora --field tik", "did you mean `tick`?"),
        ("slot0.ora --field tick --op test", "`tick` has no `test`; use one of get, set,"),
        ("slot0.ora --op get --code 0x", "say which with --field"),
        ("slot0.ora --field tick --op get --code 0x54", "`SLOAD` at byte 0 is not modelled"),
        ("slot0.ora --field tick --op get --code 0x6", "--code"),
        ("slot0.ora --timeout inf", "seconds"),
        ("order.rs --field size", "pick one with --name"),
    ] {
        prove(line).fails(2, cause);
    }
}

/// `prove` with the pinned solc, beside a library with one fault.
fn prove_solidity(line: &str) -> Run {
    let folder = Folder::new();
    folder.write("leg.ora", include_str!("../../../examples/audit/leg.ora"));
    folder.write("Leg.sol", include_str!("../../../examples/audit/Leg.sol"));
    folder.write("Broken.sol", "function width(uint256 w) pure returns (uint256) { return x; }");
    folder.write(
        "Lost.sol",
        "import './Gone.sol'; function width(uint256 w) pure returns (uint256) {}",
    );
    let mut command = folder.command(["prove", "--solver"]);
    command.arg(tools::z3()).args(line.split_whitespace());
    if !line.contains("--solc") {
        command.arg("--solc").arg(tools::root().join("scripts/solc"));
    }
    Run::of(&mut command)
}

#[test]
fn a_library_gives_its_faults_as_json_and_an_allowed_one_is_a_note() {
    let report = prove_solidity("leg.ora --library Leg.sol:LegLib --via-ir --json").json(1);
    assert_eq!(report["compiler"], "solc 0.8.39, viaIR, optimized at 200 runs");
    assert_eq!(report["unbound"][0]["function"], "isEmpty");
    let claim = &report["claims"][2];
    assert_eq!(
        [&claim["function"], &claim["field"], &claim["fault"]],
        ["setWidth", "width", "truncates"]
    );
    assert_eq!(claim["line"], 21);
    assert_eq!(claim["counterexample"]["inputs"][1]["decoded"], "4096");

    let allowed = prove_solidity("leg.ora --library Leg.sol --allow truncates");
    allowed.says(0, "  note truncates: an invalid value is taken\n    input leg: 0x0");
}

#[test]
fn the_generated_library_is_proved() {
    prove_solidity("order.rs --name Order --solidity --no-optimize")
        .says(0, " functions, for all inputs");
}

#[test]
fn solidity_that_cannot_be_proved_says_what_to_do() {
    for (line, cause) in [
        ("slot0.ora --library Leg.sol", "is bound to a field; name one with --bind"),
        ("leg.ora --library Leg.sol:Legs", "no library or contract `Legs`"),
        ("leg.ora --library Leg.sol --solc ./solc", "solc"),
        ("leg.ora --library Broken.sol", "Undeclared identifier"),
        ("leg.ora --library Lost.sol", "Gone.sol"),
        ("leg.ora --library Leg.sol --allow wraps", "truncates"),
        ("leg.ora --library Leg.sol --solidity", "cannot be used with"),
        ("leg.ora --library Leg.sol --field width", "cannot be used with"),
        ("leg.ora --allow refuses", "add --library, --artifact or --solidity"),
    ] {
        prove_solidity(line).fails(2, cause);
    }
}

#[test]
fn the_promise_of_an_unchecked_write_is_printed() {
    let run = prove("slot0.ora --field lp_fee --op set_unchecked");
    assert!(!run.stdout.contains("for all inputs"), "{run:?}");
    run.says(0, "an unchecked write assumes that the value is one that a checked write takes");
}
