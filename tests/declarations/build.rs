//! Prints seeded random layouts as Rust, for the macro to compile.

// By path, since depending on `test-support` would build revm a second time.
#[allow(dead_code, unused_imports)]
#[path = "../support/src/random/mod.rs"]
mod random;
#[path = "src/seeded.rs"]
mod seeded;

use evm_bitfield_core::{Layout, Member, PackedLayout};
use evm_bitfield_syntax::{Declaration, to_rust};
use std::path::PathBuf;
use std::{env, fs};

fn main() {
    let (layouts, encoded) = (seeded::layouts(), seeded::encoded_layouts());
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let write = |name, text: String| fs::write(folder.join(name), text).unwrap();
    write("all.rs", with_serde(&source(&layouts, &[])));
    let structs = seeded::encoded_structs();
    write("encoded.rs", with_serde(&source(&encoded, &structs)) + &struct_table(&structs));
    write("some.rs", source(&[&layouts[..12], &encoded[..8]].concat(), &[]));
    println!("cargo::rerun-if-changed=build.rs");
}

fn source(layouts: &[Layout], structs: &[PackedLayout]) -> String {
    let names: Vec<&str> = layouts.iter().map(Layout::name).collect();
    let mut declarations: Vec<Declaration> = layouts.iter().cloned().map(Into::into).collect();
    declarations.extend(structs.iter().cloned().map(Into::into));
    format!("{}\nwords!({});\n", to_rust(&declarations).unwrap(), names.join(", "))
}

/// Derives serde's traits for every struct but the value types, whose inner types may lack them.
fn with_serde(source: &str) -> String {
    let derive = |line: &str| match line.starts_with("pub struct") && !line.ends_with(';') {
        true => format!("#[derive(serde::Serialize, serde::Deserialize)]\n{line}\n"),
        false => format!("{line}\n"),
    };
    source.lines().map(derive).collect()
}

/// A call of `structs!`, with the accessors of each member's first scalar.
fn struct_table(structs: &[PackedLayout]) -> String {
    let accessors = |member: &Member| match (member.name(), member.ty().as_array()) {
        (name, Some(_)) => format!("[{name}_at try_with_{name}_at 0]"),
        (name, None) => format!("[{name} try_with_{name}]"),
    };
    let row = |it: &PackedLayout| {
        it.members().iter().map(accessors).fold(it.name().into(), |a: String, b| a + &b)
    };
    format!(
        "structs!({}, {});\n",
        structs.len(),
        structs.iter().map(row).collect::<Vec<_>>().join(", ")
    )
}
