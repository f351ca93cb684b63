//! A user of version 0.1.0. See `README.md`: never edit these tests to make them pass.

mod rust;
mod solidity;
mod stored;
#[path = "files/words.rs"]
#[allow(dead_code)]
mod words;

use evm_bitfield_syntax::{Declaration, SourceFile};
use std::path::{Path, PathBuf};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("files").join(name)
}

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

fn declarations(name: &str) -> Vec<Declaration> {
    SourceFile::open(path(name)).unwrap().declarations().unwrap()
}
