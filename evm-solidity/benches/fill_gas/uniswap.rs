//! Uniswap v4 with its four libraries filled: the size and the swaps of `PoolManager`, and its tests.

use crate::libraries::Protocol;
use crate::{filled, toolchains};
use evm_bitfield_core::U256;
use evm_bitfield_solidity::{Imports, Project, Toolchain};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};
use test_support::evm::{Chain, calldata};
use test_support::{solc, tools};

const PACKAGE: &str = "@uniswap/v4-core";
const TESTS: [&str; 3] = [
    "test/types/Slot0.t.sol",
    "test/types/BalanceDelta.t.sol",
    "test/libraries/ProtocolFeeLibrary.t.sol",
];
const OPERATORS: [&str; 2] = ["add", "sub"];
const SWAPS: [&str; 3] = ["exact input", "exact output", "across a tick, with a protocol fee"];

/// The libraries, with every accessor filled but those that are `untagged`.
fn imports(untagged: &[&str]) -> Imports {
    Protocol::Uniswap.libraries().into_iter().fold(Imports::default(), |all, mut library| {
        library.tags.retain(|(function, _)| !untagged.contains(&function.as_str()));
        all.with_text(&library.path, filled(&library))
    })
}

/// `file` and its imports, by their paths in the package.
fn sources(file: &str, imports: &Imports) -> Vec<(String, String)> {
    let project = Project::open(tools::npm(PACKAGE).join(file), imports).unwrap();
    project.check().unwrap();
    let name =
        |path: &Path| path.to_str().unwrap().split_once(&format!("{PACKAGE}/")).unwrap().1.into();
    project.files().map(|(_, file)| (name(&file.path), file.text.clone())).collect()
}

/// The init code and the runtime code of the contract that `file` is named after.
fn compile(toolchain: &Toolchain, file: &str, imports: &Imports) -> [Vec<u8>; 2] {
    let name = Path::new(file).file_stem().unwrap().to_str().unwrap();
    let mut settings = toolchain.settings.to_json();
    settings["evmVersion"] = "cancun".into();
    settings["remappings"] = json!(["solmate/=lib/solmate/"]);
    settings["metadata"] = json!({ "bytecodeHash": "none" });
    settings["outputSelection"][file][name] =
        json!(["evm.bytecode.object", "evm.deployedBytecode.object"]);
    let output: Value =
        toolchain.standard_json(&solc::input(&sources(file, imports), settings)).unwrap();
    assert_eq!(solc::messages(&output, "error"), [""; 0]);
    ["bytecode", "deployedBytecode"]
        .map(|code| solc::bytes(&output["contracts"][file][name]["evm"][code]))
}

/// The size, and the gas of each of [`SWAPS`].
fn measure(toolchain: &Toolchain, imports: &Imports, trader: &[u8]) -> Vec<usize> {
    let [init, runtime] = compile(toolchain, "src/PoolManager.sol", imports);
    let mut chain = Chain::default();
    let trader = chain.install(trader);
    let manager = chain.deploy(&[&init[..], &trader.into_word()[..]].concat());
    let answer = chain.call(trader, &calldata("trade(address)", &[manager.into_word().into()]));
    let gas = answer.output.expect_err("the trader reports by reverting");
    assert_eq!(gas.len(), 32 * SWAPS.len());
    [runtime.len()]
        .into_iter()
        .chain(gas.chunks(32).map(|it| U256::from_be_slice(it).to()))
        .collect()
}

pub fn print_manager(misses: &mut Vec<String>) {
    let toolchains = toolchains(Protocol::Uniswap, "solc-uniswap");
    let trader = Imports::default()
        .with_text(tools::npm(PACKAGE).join("Trader.sol"), include_str!("Trader.sol"));
    let [_, trader] = compile(&toolchains[1], "Trader.sol", &trader);
    println!(
        "\n| `PoolManager`: theirs / filled | Bytes | {} |\n|---|--:|--:|--:|--:|",
        SWAPS.join(" | ")
    );
    let [own, legacy, via_ir] = &toolchains;
    let rows = [(own, &[][..]), (legacy, &[]), (legacy, &OPERATORS), (via_ir, &[])];
    // solc is slow on this contract, so all run at once.
    let measured = thread::scope(|scope| {
        let trader = &trader[..];
        let start = |(toolchain, untagged)| {
            [Imports::default(), imports(untagged)]
                .map(|imports| scope.spawn(move || measure(toolchain, &imports, trader)))
        };
        rows.map(start).map(|pair| pair.map(|it| it.join().unwrap()))
    });
    for ((toolchain, untagged), [old, new]) in rows.into_iter().zip(measured) {
        let but = if untagged.is_empty() { "" } else { ", but for `+` and `-`" };
        let cells: Vec<_> =
            old.iter().zip(&new).map(|(old, new)| format!("{old} / {new}")).collect();
        let row = format!("| {}{but} | {} |", toolchain.settings, cells.join(" | "));
        println!("{row}");
        // The legacy pipeline keeps Uniswap's operators short, as they call a check that is shared.
        let may_grow = !toolchain.settings.via_ir && untagged.is_empty();
        if old.iter().zip(&new).skip(may_grow.into()).any(|(old, new)| new > old) {
            misses.push(row);
        }
    }
}

/// Runs Uniswap's tests of the filled types in a copy, under its own `foundry.toml`.
pub fn run_tests() {
    let (copy, imports) = (tempfile::tempdir().unwrap(), imports(&[]));
    let config = ["foundry.toml", "remappings.txt"]
        .map(|name| (name.into(), fs::read_to_string(tools::npm(PACKAGE).join(name)).unwrap()));
    let mut filled = 0;
    for (name, text) in TESTS.iter().flat_map(|test| sources(test, &imports)).chain(config) {
        let path: PathBuf = copy.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, &text).unwrap();
        filled += usize::from(text.contains("Filled by"));
    }
    assert_eq!(filled, TESTS.len());
    let output = Command::new(tools::forge())
        .args(["test", "--offline", "--use"])
        .arg(tools::root().join("scripts/solc"))
        .env("SOLC_PACKAGE", "solc-uniswap")
        .current_dir(copy.path())
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && text.contains("Ran 3 test suites"), "{text}");
    println!("\n{}", text.lines().rfind(|line| line.starts_with("Ran ")).unwrap());
}
