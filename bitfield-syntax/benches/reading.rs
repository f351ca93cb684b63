//! The processor time and peak memory of reading large files, errors shown included. It needs Linux.
//!
//! Each figure comes from a process of its own. An argument keeps only the cases whose names hold it.

use evm_bitfield_syntax::Format::{self, Json, Ora, Rust};
use evm_bitfield_syntax::SourceFile;
use std::env;
use std::hint::black_box;
use std::process::Command;
use test_support::usage;

const SIZES_MIB: [usize; 2] = [4, 16];

/// A name, a reader, and a file's start, its repeated part, in which `$` counts up, and its end.
type Case = (&'static str, Reader, [&'static str; 3]);

#[derive(Clone, Copy)]
enum Reader {
    Ours(Format),
    SerdeJson,
    Syn,
}

const VALID_JSON: [&str; 3] = [
    "[",
    r#"{"name": "L$", "fields": [{"name": "a", "kind": "uint", "offset": 0, "width": 8}, {"name": "b", "kind": "int", "offset": 8, "width": 24}]},"#,
    r#"{"name": "Last", "fields": [{"name": "a", "kind": "bool", "offset": 0, "width": 1}]}]"#,
];
const VALID_RUST: [&str; 3] = [
    "",
    "#[bitfield]\nstruct L$ {\n    #[at(0, 8)]\n    a: u8,\n    #[at(8, 24)]\n    b: i32,\n}\n",
    "",
];

const CASES: [Case; 13] = [
    ("JSON, valid", Reader::Ours(Json), VALID_JSON),
    ("JSON, the same by `serde_json` to a `Value`", Reader::SerdeJson, VALID_JSON),
    (
        "JSON, unknown keys on one line",
        Reader::Ours(Json),
        [r#"{"name": "L", "#, r#""key$": 1, "#, r#""fields": []}"#],
    ),
    ("JSON, one name again and again", Reader::Ours(Json), ["[", r#"{"name":"a"},"#, "{}]"]),
    (
        "Ora, valid",
        Reader::Ours(Ora),
        ["", "bitfield L$ {\n    a: u8 @at(0, 8);\n    b: i24 @at(8, 24);\n}\n", ""],
    ),
    (
        "Ora, overlaps on one line",
        Reader::Ours(Ora),
        ["/* é */", "bitfield L$ { a: u8 @at(0, 8); b: i24 @at(4, 24); } ", ""],
    ),
    (
        "Ora, unknown types in one bitfield",
        Reader::Ours(Ora),
        ["bitfield L {", "field$: Type$;", "}"],
    ),
    ("Rust, valid", Reader::Ours(Rust), VALID_RUST),
    ("Rust, the same by `syn::parse_file`", Reader::Syn, VALID_RUST),
    (
        "Rust, one layout among functions",
        Reader::Ours(Rust),
        [
            "#[bitfield] struct L { a: u8 }",
            "fn f$(x: u32) -> u32 {\n    if x > 1 { g(x) } else { x + 1 }\n}\n",
            "",
        ],
    ),
    (
        "Rust, overlaps on one line",
        Reader::Ours(Rust),
        ["/* é */", "#[bitfield] struct L$ { #[at(0, 8)] a: u8, #[at(4, 24)] b: i32 } ", ""],
    ),
    (
        "Rust, unknown types",
        Reader::Ours(Rust),
        ["", "#[bitfield] struct L$ { a: Type$, b: L$x }\n", ""],
    ),
    (
        "Rust, a glob for each layout",
        Reader::Ours(Rust),
        ["", "mod m$ {}\nuse m$::*;\n#[bitfield] struct L$ { a: u8 }\n", ""],
    ),
];

fn main() {
    let arguments: Vec<String> = env::args().skip(1).filter(|it| it != "--bench").collect();
    if let [case, mib] = &arguments[..] {
        return measure(CASES[case.parse::<usize>().unwrap()], mib.parse().unwrap());
    }
    println!("| File | {} |\n|---|---|---|", SIZES_MIB.map(|mib| format!("{mib} MiB")).join(" | "));
    for (index, (name, ..)) in CASES.iter().enumerate() {
        if arguments.iter().all(|filter| name.contains(filter)) {
            println!("| {name} | {} |", SIZES_MIB.map(|mib| in_child(index, mib)).join(" | "));
        }
    }
}

fn in_child(case: usize, mib: usize) -> String {
    let output = Command::new(env::current_exe().unwrap())
        .args([case, mib].map(|it| it.to_string()))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn measure((_, reader, [start, part, end]): Case, mib: usize) {
    let mut text = String::from(start);
    for part in (0..).map(|count: u32| part.replace('$', &count.to_string())) {
        if text.len() + part.len() + end.len() > mib << 20 {
            break;
        }
        text += &part;
    }
    text += end;

    let before = usage::own_seconds().unwrap();
    match reader {
        Reader::Ours(format) => {
            let read = SourceFile::parse("input", text.as_bytes(), format)
                .and_then(|file| file.declarations());
            drop(black_box(read.map_err(|errors| errors.render(false))));
        }
        Reader::SerdeJson => {
            drop(black_box(serde_json::from_str::<serde_json::Value>(&text).unwrap()))
        }
        Reader::Syn => drop(black_box(syn::parse_file(&text).unwrap())),
    }
    print!(
        "{:.2} s, {} MiB",
        usage::own_seconds().unwrap() - before,
        usage::peak_kib(std::process::id()).unwrap() >> 10
    );
}
