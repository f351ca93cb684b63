//! `prove --library` beside halmos, on the accessors of Uniswap's `Slot0` and Aave's
//! `ReserveConfiguration`. It measures the processor time of each whole process and its solvers,
//! and needs Linux.
//!
//! Compilation is left out. Each side compiles once, and is then given a compiler that does no work.

mod properties;

use evm_bitfield_solidity::{Binder, Binding, Imports, Project};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use test_support::vectors::{self, Protocol};
use test_support::{tools, usage};

const HALMOS: &str = "halmos==0.3.3";
const ROUNDS: usize = 3;
/// The clock counts hundredths of a second, so a quick command is timed over several runs.
const MIN_SECONDS: f64 = 1.0;

/// The layout, the npm package of its solc, and its source.
const CASES: [(&str, &str, &str); 2] = [
    ("Slot0", "solc-uniswap", "@uniswap/v4-core/src/types/Slot0.sol"),
    (
        "ReserveConfiguration",
        "solc-oldest",
        "@aave/core-v3/contracts/protocol/libraries/configuration/ReserveConfiguration.sol",
    ),
];

fn main() {
    let halmos = install();
    println!(
        "| Library | Accessors | `prove` | halmos, yices | halmos, z3 | Times as fast as the quicker |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for (name, package, source) in CASES {
        let (protocol, source) =
            (vectors::protocol(name), tools::npm(source).canonicalize().unwrap());
        let project = Project::open(&source, &Imports::default()).unwrap();
        let bindings = Binder::new([protocol.layout.clone()]).source(&project, None).unwrap().bound;
        let scratch = tempfile::tempdir().unwrap();
        let (folder, count) = (scratch.path(), bindings.len());
        let solc = format!(
            "SOLC_PACKAGE={package} '{}' \"$@\"",
            tools::root().join("scripts/solc").display()
        );
        build(folder, &solc, &properties::contract(&project, &bindings));
        check_halmos_can_fail(&halmos, &solc, &project, &bindings);
        let passed = format!("{count} passed; 0 failed");
        let mut rivals = [
            (ours(folder, &solc, &protocol, &source), format!("proved {count} functions")),
            (
                theirs(folder, &halmos, "yices-smt2 --smt2-model-format --bvconst-in-decimal"),
                passed.clone(),
            ),
            (theirs(folder, &halmos, "z3"), passed),
        ];
        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            for ((command, expected), best) in rivals.iter_mut().zip(&mut best) {
                *best = time(command, expected).min(*best);
            }
        }
        let [ours, yices, z3] = best;
        println!(
            "| `{name}` | {count} | {ours:.3} s | {yices:.2} s | {z3:.2} s | {:.0} |",
            yices.min(z3) / ours
        );
    }
}

/// halmos pins an old z3, so it has a folder of its own.
fn install() -> PathBuf {
    let folder = tools::root().join("target/halmos");
    if !folder.join("bin/halmos").exists() {
        let pip = ["-m", "pip", "install", "--quiet", "--only-binary", ":all:", HALMOS, "--target"];
        run(Command::new("python3").args(pip).arg(&folder));
    }
    folder
}

/// Gives each accessor the field of another of its kind. Every property must then fail.
fn check_halmos_can_fail(halmos: &Path, solc: &str, project: &Project, bindings: &[Binding]) {
    let misplace = |binding: &Binding| {
        let mut others = bindings.iter().map(|other| &other.targets[0]);
        let own = &binding.targets[0];
        let other =
            others.find(|it| it.path != own.path && it.scalar().kind() == own.scalar().kind())?;
        let mut wrong = binding.clone();
        wrong.targets[0].steps.clone_from(&other.steps);
        Some(wrong)
    };
    let (wrong, scratch): (Vec<_>, _) =
        (bindings.iter().filter_map(misplace).collect(), tempfile::tempdir().unwrap());
    build(scratch.path(), solc, &properties::contract(project, &wrong));
    let printed = theirs(scratch.path(), halmos, "z3").output().unwrap().stdout;
    let (printed, expected) =
        (String::from_utf8_lossy(&printed), format!(" 0 passed; {} failed", wrong.len()));
    assert!(printed.contains(&expected), "{printed}");
}

fn script(path: PathBuf, body: &str) -> PathBuf {
    fs::write(&path, format!("#!/bin/sh\n{body}\n")).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
    path
}

/// Builds the properties as halmos would, and leaves a `forge` that does nothing in `folder`.
fn build(folder: &Path, solc: &str, properties: &str) {
    fs::create_dir(folder.join("test")).unwrap();
    fs::write(folder.join("test/Properties.t.sol"), properties).unwrap();
    let solc = script(folder.join("solc"), solc);
    let config = format!(
        "[profile.default]\nsolc = '{}'\noptimizer = true\noffline = true\n",
        solc.display()
    );
    fs::write(folder.join("foundry.toml"), config).unwrap();
    let arguments = ["build", "--ast", "--extra-output", "storageLayout", "metadata"];
    run(Command::new(tools::forge()).args(arguments).current_dir(folder));
    script(folder.join("forge"), "");
}

fn ours(folder: &Path, solc: &str, protocol: &Protocol, source: &Path) -> Command {
    let answer = folder.join("answer.json");
    let body = format!("[ -e '{0}' ] || {solc} >'{0}'\nexec cat '{0}'", answer.display());
    let mut command = Command::new(env!("CARGO_BIN_EXE_evm-bitfield"));
    command.arg("prove").arg(&protocol.path).arg("--library").arg(source);
    command
        .arg("--solc")
        .arg(script(folder.join("replay"), &body))
        .arg("--solver")
        .arg(tools::z3());
    command.args(["--via-ir=false", "--optimizer-runs", "200"]);
    run(&mut command);
    command
}

fn theirs(folder: &Path, halmos: &Path, solver: &str) -> Command {
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let mut command = Command::new(halmos.join("bin/halmos"));
    command.args([
        "--no-status",
        "--solver-command",
        &format!("{}/bin/{solver}", halmos.display()),
    ]);
    command.current_dir(folder).env("PATH", path).env("PYTHONPATH", halmos);
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{printed}");
    printed
}

fn time(command: &mut Command, expected: &str) -> f64 {
    let (start, mut runs) = (usage::children_seconds().unwrap(), 0.0);
    loop {
        let printed = run(command);
        assert!(printed.contains(expected), "{command:?} did not say `{expected}`:\n{printed}");
        runs += 1.0;
        let spent = usage::children_seconds().unwrap() - start;
        if spent >= MIN_SECONDS {
            return spent / runs;
        }
    }
}
