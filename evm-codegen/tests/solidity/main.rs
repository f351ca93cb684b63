//! Generated Solidity and Yul, through real solc, revm and forge.

mod behaviour;
mod calls;
mod files;
mod forge;
mod harness;
mod layouts;
mod manual;
mod names;
mod options;
mod oracle;
mod protocols;

use evm_bitfield_codegen::files::GeneratedFile;
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::Layout;
use serde_json::{Value, json};
use test_support::solc;

const HEAD: &str = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.19;\n";

/// Paths and texts.
type Sources = Vec<(String, String)>;

fn sources(files: &[GeneratedFile]) -> Sources {
    files.iter().map(|file| (file.name().into(), file.contents().into())).collect()
}

fn generate<'a>(layouts: impl IntoIterator<Item = &'a Layout>) -> Sources {
    sources(&solidity::generate(layouts, &Options::default()).unwrap())
}

/// Compiles with the npm package `package`, and fails on any warning but one about a harness's size.
fn compile(package: &str, mut input: Value) -> Value {
    let outputs = ["abi", "userdoc", "evm.bytecode.object", "evm.deployedBytecode.object"];
    input["settings"]["outputSelection"] = json!({ "*": { "*": outputs } });
    let output = solc::standard_json(package, &input);
    let mut messages =
        [solc::messages(&output, "error"), solc::messages(&output, "warning")].concat();
    messages.retain(|message| !(message.contains("code size is") && message.contains("Harness")));
    assert!(messages.is_empty(), "{}", messages.join("\n"));
    output
}
