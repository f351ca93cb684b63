//! Real solc, through standard JSON. Starting it takes seconds, so compile many sources at once.

use crate::tools;
use serde_json::{Value, json};
use std::io::Write;
use std::process::{Command, Stdio};

/// The output of the npm package `package` for a standard JSON input, errors included.
pub fn standard_json(package: &str, input: &Value) -> Value {
    tools::npm(package);
    let mut child = Command::new(tools::root().join("scripts/solc"))
        .arg("--standard-json")
        .env("SOLC_PACKAGE", package)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("scripts/solc starts");
    child.stdin.take().unwrap().write_all(input.to_string().as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "solc failed");
    serde_json::from_slice(&output.stdout).expect("solc prints JSON")
}

/// The standard JSON input for Solidity `sources`, given as path and text.
pub fn input(sources: &[(impl AsRef<str>, impl AsRef<str>)], settings: Value) -> Value {
    let sources: serde_json::Map<_, _> = sources
        .iter()
        .map(|(path, text)| (path.as_ref().into(), json!({ "content": text.as_ref() })))
        .collect();
    json!({ "language": "Solidity", "sources": sources, "settings": settings })
}

/// The messages of `output` at a severity: `error` or `warning`.
pub fn messages<'a>(output: &'a Value, severity: &str) -> Vec<&'a str> {
    let all = output["errors"].as_array().into_iter().flatten();
    all.filter(|error| error["severity"] == severity)
        .filter_map(|error| error["formattedMessage"].as_str())
        .collect()
}

/// Compiles with the pinned solc, and panics on an error.
pub fn compile(sources: &[(impl AsRef<str>, impl AsRef<str>)], settings: Value) -> Value {
    let output = standard_json("solc", &input(sources, settings));
    let errors = messages(&output, "error");
    assert!(errors.is_empty(), "{}", errors.join("\n"));
    output
}

/// The bytes of a `bytecode` or `deployedBytecode` object.
pub fn bytes(bytecode: &Value) -> Vec<u8> {
    revm::primitives::hex::decode(bytecode["object"].as_str().expect("bytecode was selected"))
        .unwrap()
}

/// The files at `paths` under `node_modules`, and all that they import, as paths and texts.
pub fn npm_sources(paths: &[&str]) -> Vec<(String, String)> {
    let mut queue: Vec<String> = paths.iter().map(|&path| path.into()).collect();
    let mut found = std::collections::BTreeMap::new();
    while let Some(path) = queue.pop() {
        if found.contains_key(&path) {
            continue;
        }
        let text = std::fs::read_to_string(tools::npm(&path)).unwrap();
        for import in text.split("\nimport ").skip(1) {
            let target = import.split(['"', '\'']).nth(1).expect("an import has a path");
            let mut parts: Vec<_> = path.split('/').collect();
            parts.truncate(if target.starts_with('.') { parts.len() - 1 } else { 0 });
            for part in target.split('/') {
                match part {
                    "." => {}
                    ".." => drop(parts.pop()),
                    name => parts.push(name),
                }
            }
            queue.push(parts.join("/"));
        }
        found.insert(path, text);
    }
    found.into_iter().collect()
}
