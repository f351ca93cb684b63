//! Prints seeded random layouts as Rust, for the macro to compile.

// By path, since depending on `test-support` would build revm a second time.
#[allow(dead_code)]
#[path = "../support/src/random.rs"]
mod random;
#[path = "src/seeded.rs"]
mod seeded;

use evm_bitfield_syntax::{Declaration, to_rust};
use std::path::PathBuf;
use std::{env, fs};

fn main() {
    let layouts = seeded::layouts();
    let names: Vec<String> = layouts.iter().map(|layout| layout.name().into()).collect();
    let declarations: Vec<Declaration> = layouts.into_iter().map(Into::into).collect();
    let source = to_rust(&declarations)
        .unwrap()
        .replace("\npub struct", "\n#[derive(serde::Serialize, serde::Deserialize)]\npub struct");
    let path = PathBuf::from(env::var_os("OUT_DIR").unwrap()).join("random.rs");
    fs::write(path, format!("{source}\ncrate::words!({});\n", names.join(", "))).unwrap();
    println!("cargo::rerun-if-changed=build.rs");
}
