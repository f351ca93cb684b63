//! The built binary, run as its users run it.

mod attributes;
mod compile;
mod decode;
mod diff;
mod encode;
mod fill;
mod generate;
mod habits;
mod infer;
mod inspect;
#[cfg(unix)]
mod manual;
mod pasted;
mod prove;
#[path = "../../../tests/released/command.rs"]
mod released;
mod scripts;
mod solidity_source;
mod storage;
#[cfg(unix)]
mod tour;
mod upgrade;

use serde_json::Value;
use std::ffi::OsStr;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

const BINARY: &str = env!("CARGO_BIN_EXE_evm-bitfield");

/// An enum, a nested layout, an array, a group and padding.
const ORDER: &str = "
use evm_bitfield::{Address, bitfield, packed_struct};
#[bitfield(u2)]
pub enum Side { Bid, Ask }
#[bitfield(u8)]
pub struct Flags { pub live: bool, #[bits(3)] pub step: i8 }
/// A resting <order> & more.
#[bitfield(u64, group(terms = [side, size]))]
pub struct Order { pub side: Side, #[bits(6)] _gap: u8, pub flags: Flags, #[bits(12)] pub fees: [u8; 3], pub size: u16 }
#[packed_struct]
pub struct Vault { pub owner: Address, pub open: bool, pub flags: Flags, pub debts: [u128; 2] }
";

/// A folder to work in. It starts with `slot0.ora` and `order.rs`.
struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("slot0.ora", include_str!("../../../examples/layouts/slot0.ora"));
        folder.write("order.rs", ORDER);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(BINARY);
        command.args(args).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs a command line whose arguments have no spaces.
    fn run(&self, line: &str) -> Run {
        self.pipe(line, "")
    }

    fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
        Run::of(self.command(line.split_whitespace()).stdin(stdin))
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The output of a quiet success.
    #[track_caller]
    fn ok(self) -> String {
        assert!(self.status == 0 && self.stderr.is_empty(), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, status, "{self:#?}");
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// Asserts the status, and that the error says `cause` and nothing else was printed.
    #[track_caller]
    fn fails(&self, status: i32, cause: &str) {
        assert!(
            self.status == status && self.stderr.contains(cause) && self.stdout.is_empty(),
            "{self:#?}\nshould say: {cause}"
        );
    }

    /// Asserts the status, and that the output says `text`.
    #[track_caller]
    fn says(&self, status: i32, text: &str) {
        assert!(
            self.status == status && self.stdout.contains(text),
            "{self:#?}\nshould say: {text}"
        );
    }
}

/// A word as the command prints it.
fn line(word: u128) -> String {
    format!("{word:#066x}\n")
}
