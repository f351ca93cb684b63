//! Prints seeded random layouts as Rust, for the macro to compile.

// By path, since depending on `test-support` would build revm a second time.
#[allow(dead_code, unused_imports)]
#[path = "../support/src/random/mod.rs"]
mod random;
#[path = "src/seeded.rs"]
mod seeded;

use evm_bitfield_core::Layout;
use evm_bitfield_syntax::{Declaration, to_rust};
use std::path::PathBuf;
use std::{env, fs};

fn main() {
    let layouts = seeded::layouts();
    let derives = "\n#[derive(serde::Serialize, serde::Deserialize)]\npub struct";
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(folder.join("all.rs"), source(&layouts).replace("\npub struct", derives)).unwrap();
    fs::write(folder.join("some.rs"), source(&layouts[..12])).unwrap();
    println!("cargo::rerun-if-changed=build.rs");
}

fn source(layouts: &[Layout]) -> String {
    let names: Vec<&str> = layouts.iter().map(Layout::name).collect();
    let declarations: Vec<Declaration> = layouts.iter().cloned().map(Into::into).collect();
    format!("{}\nwords!({});\n", to_rust(&declarations).unwrap(), names.join(", "))
}
