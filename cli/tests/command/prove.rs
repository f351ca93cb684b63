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
