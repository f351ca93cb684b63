//! Layout JSON: what it reads, and what it refuses.

use crate::{assert_refused, parse, read};
use evm_bitfield_syntax::{Declaration, Failure, Format::Json, SourceFile, to_json, to_rust};
use test_support::vectors;

pub const FORMAT_1: &str = include_str!("fixtures/format-1.json");
const FIELD: &str = r#"{"name": "a", "kind": "uint", "offset": 0, "width": 8}"#;

#[test]
fn the_protocols_read_as_they_are_and_print_their_own_fields() {
    for protocol in vectors::protocols() {
        let declarations = SourceFile::open(&protocol.path).unwrap().declarations().unwrap();
        assert_eq!(declarations, [Declaration::from(protocol.layout)]);
        let fields =
            |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap()["fields"].take();
        assert_eq!(
            fields(&to_json(&declarations)),
            fields(&std::fs::read_to_string(protocol.path).unwrap())
        );
    }
}

#[test]
fn format_1_keeps_its_meaning() {
    let declarations = read(Json, FORMAT_1).unwrap();
    assert_eq!(to_rust(&declarations).unwrap(), include_str!("fixtures/format-1.rs.txt"));
    assert_eq!(read(Json, &to_json(&declarations)).unwrap(), declarations);
}

#[test]
fn values_that_javascript_would_round_are_strings() {
    let file = |value: &str| {
        format!(
            r#"{{"name": "E", "kind": "enum", "width": 64, "variants": [{{"name": "V", "value": {value}}}]}}"#
        )
    };
    for value in ["9007199254740991", r#""9007199254740992""#] {
        assert!(
            to_json(&read(Json, &file(value)).unwrap()).contains(&format!(r#""value": {value}}}"#))
        );
    }
    assert_refused(Json, &file("9007199254740992"), "may have rounded it");
}

#[test]
fn a_bad_field_gives_one_error() {
    for (from, to, expected) in [
        ("offset", "ofset", "unknown key `ofset`; did you mean `offset`?"),
        ("kind", "Kind", "unknown key `Kind`; did you mean `kind`?"),
        ("uint", "unit", "unknown kind `unit`; did you mean `uint`?"),
        ("8}", r#"8, "width": 8}"#, "the key `width` is given twice"),
        ("8}", r#"8, "wid\u0074h": 8}"#, "the key `width` is given twice"),
        ("8}", r#"8, "length": 2}"#, "unknown key `length`"),
        ("8}", r#"8, "type_width": 4}"#, "gives 8 bits to its 4-bit type"),
        ("8}", r#"8, "private": 1}"#, "expected `true` or `false`, found `1`"),
        ("8}", r#"8, "whole_bytes": true}"#, "neither a `bool` nor an enum"),
        ("8}", r#""8"}"#, r#"expected an integer, found `"8"`"#),
        ("8}", "8.5}", "expected an integer, found `8.5`"),
        ("8}", "null}", "expected an integer, found `null`"),
        ("8}", "0}", "is 0 bits wide"),
        ("8}", "4294967304}", "field `a`"),
        (": 0", ": -1", "starts at bit -1"),
        (": 0", ": 4294967296", "starts at bit 4294967296"),
        (r#", "width": 8"#, "", "lacks the key `width`"),
        (r#""a""#, r#""_a""#, "move it to `padding`"),
        (r#""a""#, r#""a b""#, "is not a name"),
        (r#""a""#, r#""\ud800""#, "a string of Unicode text"),
        (r#""uint""#, r#""bool""#, "gives a `bool` 8 bits"),
        (r#""uint""#, r#""nested", "type": "L""#, "`L` holds itself"),
        (r#""uint""#, r#""enum", "type": "L""#, r#"write `"kind": "nested"`"#),
        (r#""uint""#, r#""enum", "type": "Side""#, "unknown type `Side`"),
        (
            r#""uint", "offset": 0, "width": 8"#,
            r#""bytes", "offset": 0, "width": 4"#,
            "4 bits are not",
        ),
        (
            r#""uint""#,
            r#""array", "length": 3, "element": {"kind": "uint"}"#,
            "cannot share evenly",
        ),
        (r#""uint""#, r#""array", "length": 0, "element": {"kind": "uint"}"#, "no elements"),
    ] {
        let text = format!(r#"{{"name": "L", "fields": [{}]}}"#, FIELD.replace(from, to));
        assert_refused(Json, &text, expected);
    }
}

#[test]
fn a_bad_declaration_gives_one_error() {
    for (more, expected) in [
        (r#""base": 12"#, "the base of `L` is 12 bits"),
        (r#""base": -8"#, "-8 is negative"),
        (r#""abi": "bytes23""#, "did you mean `bytes32`?"),
        (r#""colour": "red""#, "unknown key `colour`; use `name`"),
        (
            r#""groups": [{"name": "g", "fields": ["A"]}]"#,
            "`L` has no field `A`; did you mean `a`?",
        ),
        (
            r#""padding": [{"name": "p", "kind": "bool", "offset": 9, "width": 1}]"#,
            "does not start with `_`",
        ),
    ] {
        assert_refused(Json, &format!(r#"{{"name": "L", {more}, "fields": [{FIELD}]}}"#), expected);
    }
    let layout = format!(r#"{{"name": "L", "fields": [{FIELD}]}}"#);
    assert_refused(Json, &format!("[{layout}, {layout}]"), "`L` is declared twice");
    assert_refused(Json, &format!("[{layout}, 7]"), "expected an object, found `7`");
    assert_refused(Json, r#"{"name": "L"}"#, "lacks the key `fields`");
}

#[test]
fn what_is_not_layout_json_is_unreadable() {
    for (text, expected) in [
        ("", "the file is empty"),
        ("```json\n{}\n```", "remove the Markdown fence"),
        ("{\"base\": NaN}", "this is not JSON"),
        ("7", "expected an object"),
        (r#"{"name": "L",}"#, "remove the comma"),
        ("// L\n{}", "JSON has no comments"),
        ("{}\n{}", "in one array"),
        (r#"{"format": 3, "new": 1}"#, "in format 3, but the newest known here is 2; upgrade"),
        (r#"{"storage": [], "types": null}"#, "a compiler's output"),
    ] {
        assert_refused(Json, text, expected);
        assert_eq!(parse(Json, text).unwrap_err().failure(), Failure::Unreadable);
    }
}

#[test]
fn whole_numbers_may_have_a_point() {
    assert_eq!(
        read(Json, &FORMAT_1.replace(": 8,", ": 8.0,")).unwrap(),
        read(Json, FORMAT_1).unwrap()
    );
}

#[test]
fn printed_objects_can_be_joined_into_one_array() {
    let all = read(Json, FORMAT_1).unwrap();
    let apart: Vec<String> = all.chunks(1).map(to_json).collect();
    assert_eq!(read(Json, &format!("[{}]", apart.join(","))).unwrap(), all);
}
