//! Generated `unpack` in Node and CPython, beside shifts written by hand. Each script runs both in
//! turns, checks that they agree, and measures processor time.

use evm_bitfield_core::U256;
use std::fs;
use std::process::Command;
use test_support::random::{self, Rng};
use test_support::{tools, vectors};

const PROTOCOLS: [&str; 3] = ["Slot0", "ReserveConfiguration", "BalanceDelta"];
const WORDS: usize = 1000;

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    let run = |command: &mut Command| {
        assert!(command.current_dir(scratch.path()).status().unwrap().success(), "{command:?}");
    };
    let write = |name: &str, text: &str| fs::write(scratch.path().join(name), text).unwrap();
    let sources = PROTOCOLS.map(|name| vectors::protocol(name).path);
    for source in sources.into_iter().chain([tools::root().join("examples/layouts/market.rs")]) {
        for format in ["typescript", "python"] {
            let mut command = Command::new(env!("CARGO_BIN_EXE_evm-bitfield"));
            command.args(["gen", "--out", ".", "--to", format]).arg(&source);
            run(command.stdout(std::process::Stdio::null()));
        }
    }
    let rng = &mut Rng::with_seed(1);
    // With bit 0 set, the status of a `Market` is a variant.
    write(
        "words.txt",
        &(0..WORDS).map(|_| format!("{}\n", random::word(rng) | U256::ONE)).collect::<String>(),
    );
    write("package.json", r#"{ "type": "module" }"#);
    write("race.mjs", include_str!("race.mjs"));
    write("race.py", include_str!("race.py"));
    let sources = PROTOCOLS.iter().chain(&["Market"]).map(|name| format!("{name}.ts"));
    run(Command::new(tools::npm(".bin/tsc"))
        .args(["--target", "es2022", "--module", "nodenext"])
        .args(sources));

    println!("| Language | Layout | Generated, ns | By hand, ns | Ratio |\n|---|---|--:|--:|--:|");
    run(Command::new("node").arg("race.mjs"));
    run(Command::new("python3").arg("race.py"));
}
