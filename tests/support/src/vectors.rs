//! The words of real protocols in `tests/vectors`, read without the product's own JSON reader.

use crate::tools;
use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
use serde_json::Value;
use std::path::PathBuf;

/// One protocol's layout, and what its own bytecode did.
#[derive(Clone, Debug)]
pub struct Protocol {
    /// The JSON file.
    pub path: PathBuf,
    /// The layout. Each field has the narrowest Solidity type that holds it.
    pub layout: Layout,
    /// Every field of every word that was read.
    pub reads: Vec<Read>,
    /// Every write.
    pub writes: Vec<Write>,
}

/// A field's value in a word, as on the stack.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Read {
    pub word: U256,
    pub field: String,
    pub value: U256,
}

/// A write of a value, as on the stack, and the word that it gave.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Write {
    pub word: U256,
    pub field: String,
    pub value: U256,
    pub result: U256,
}

/// All nine protocols, by file name.
pub fn protocols() -> Vec<Protocol> {
    let files = std::fs::read_dir(tools::root().join("tests/vectors"))
        .unwrap()
        .map(|file| file.unwrap().path());
    let mut paths: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|end| end == "json")).collect();
    paths.sort();
    assert_eq!(paths.len(), 9);
    paths.into_iter().map(load).collect()
}

/// The protocol whose layout is called `name`.
pub fn protocol(name: &str) -> Protocol {
    protocols().into_iter().find(|protocol| protocol.layout.name() == name).expect("a known layout")
}

fn load(path: PathBuf) -> Protocol {
    let json: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    let list = |key: &str| json[key].as_array().unwrap().iter();
    let fields = list("fields").map(|field| {
        let width = number(&field["width"]);
        let ty = match text(&field["kind"]) {
            "bool" => FieldType::bool(),
            "uint" => FieldType::uint(width.next_multiple_of(8)),
            "int" => FieldType::int(width.next_multiple_of(8)),
            "address" => FieldType::address(),
            "bytes" => FieldType::bytes(width / 8),
            kind => panic!("unknown kind {kind}"),
        };
        FieldSpec::new(text(&field["name"]), ty).at(number(&field["offset"]), width)
    });
    let layout =
        Layout::builder(text(&json["name"]), number(&json["base"])).fields(fields).build().unwrap();

    let value_of = |field: &str, value: &Value| {
        let field = layout.field(field).unwrap();
        let spare = if field.kind().name() == "bytes" { 256 - field.width() } else { 0 };
        word(value) << spare
    };
    let reads = list("reads").flat_map(|read| {
        read["fields"].as_object().unwrap().iter().map(|(field, value)| Read {
            word: word(&read["word"]),
            field: field.clone(),
            value: value_of(field, value),
        })
    });
    let writes = list("writes").map(|write| Write {
        word: word(&write["word"]),
        field: text(&write["field"]).into(),
        value: value_of(text(&write["field"]), &write["value"]),
        result: word(&write["result"]),
    });
    let (reads, writes) = (reads.collect(), writes.collect());
    Protocol { path, layout, reads, writes }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn number(value: &Value) -> u32 {
    value.as_u64().unwrap().try_into().unwrap()
}

fn word(value: &Value) -> U256 {
    match text(value) {
        "true" => U256::ONE,
        "false" => U256::ZERO,
        text => text
            .strip_prefix('-')
            .map_or_else(|| text.parse().unwrap(), |digits| -digits.parse::<U256>().unwrap()),
    }
}
