//! Prints the tables of Rust speed and compile time. It needs valgrind, and Linux.
//!
//! ```text
//! cargo run --manifest-path benches/peers/Cargo.toml --target-dir target/peers -- speed
//! cargo run --manifest-path benches/peers/Cargo.toml --target-dir target/peers -- compile
//! ```

mod compile;
mod speed;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

fn main() -> ExitCode {
    match env::args().nth(1).as_deref() {
        Some("speed") => speed::print(),
        Some("compile") => compile::print(),
        _ => {
            eprintln!("usage: peers speed | compile");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}

fn target() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/peers")
}

/// An empty folder for one measurement's files.
fn scratch(name: &str) -> PathBuf {
    let folder = target().join("scratch").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn cargo(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(args).current_dir(env!("CARGO_MANIFEST_DIR")).env("CARGO_TARGET_DIR", target());
    command
}

/// The standard output of a command that must succeed.
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The instructions in one of valgrind's output files.
fn instructions(file: &Path) -> u64 {
    let text = fs::read_to_string(file).unwrap();
    let total = text.lines().find_map(|line| line.strip_prefix("summary: "));
    total.expect("valgrind wrote a summary").trim().parse().unwrap()
}
