//! Filling: real libraries, faulty ones, random ones, and what happens to the file.

mod bodies;
mod files;
mod libraries;
mod random;
mod replacing;

use evm_bitfield_codegen::prove::Options;
use evm_bitfield_solidity::{Binder, Filled, Filler, Imports, Overrides, Toolchain};
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use test_support::tools;

/// A filler that compiles as `toolchain` does.
fn filler(binder: Binder, toolchain: &Toolchain) -> Filler {
    let mut overrides = Overrides::default();
    overrides.solc = Some(toolchain.solc.clone());
    overrides.via_ir = Some(toolchain.settings.via_ir);
    overrides.optimizer_runs = toolchain.settings.optimizer_runs;
    Filler::new(binder).with_overrides(overrides).with_solver(solver())
}

/// The time-out is long, so that a busy machine fails no test.
fn solver() -> Options {
    Options::default().with_solver(tools::z3()).with_timeout(Duration::from_secs(600))
}

/// Fills a text without solc or a solver, and checks that a second run changes nothing.
#[track_caller]
fn fill(binder: &Binder, text: &str) -> Filled {
    let filler = filler(binder.clone(), &Toolchain::new("no-such-solc"));
    let run = |text: &str| {
        let imports = Imports::default().with_text("Test.sol", text);
        filler.file("Test.sol", &imports).unwrap_or_else(|error| panic!("{error}"))
    };
    let first = run(text);
    let second = run(&first.text);
    assert_eq!(second.text, first.text);
    assert!(second.functions.iter().all(|it| it.action.name() == "unchanged"), "{}", first.text);
    first
}

/// What `forge fmt` makes of each text, under this `foundry.toml`.
fn formatted(texts: &[String], config: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = |at: usize| folder.path().join(format!("F{at}.sol"));
    std::fs::write(folder.path().join("foundry.toml"), config).unwrap();
    texts.iter().enumerate().for_each(|(at, text)| std::fs::write(path(at), text).unwrap());
    let mut forge = Command::new(tools::forge());
    let output = forge.args(["fmt", "."]).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (0..texts.len()).map(|at| read(&path(at))).collect()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// Shows only the lines around the first difference.
#[track_caller]
fn assert_same_text(actual: &str, expected: &str) {
    let same = actual.lines().zip(expected.lines()).take_while(|(a, b)| a == b).count();
    let excerpt = |text: &str| {
        text.lines().skip(same.saturating_sub(6)).take(16).collect::<Vec<_>>().join("\n")
    };
    assert!(actual == expected, "got:\n{}\n\nexpected:\n{}", excerpt(actual), excerpt(expected));
}
