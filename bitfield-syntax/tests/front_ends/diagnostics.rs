//! How errors look, and how a declaration is picked.

use crate::{parse, read};
use evm_bitfield_syntax::Failure;
use evm_bitfield_syntax::Format::{Json, Ora, Rust};
use serde_json::json;

const THREE_MISTAKES: &str = "\
bitfield Pool : u32 {
    /* é */ fee: u16 @at(0, 12);
    tick: i24 @at(8, 24);
    owner: adress @at(0, 160);
    live: bool @at(32, 1);
}";

#[test]
fn one_run_shows_every_error_with_its_carets() {
    let errors = read(Ora, THREE_MISTAKES).unwrap_err();
    assert_eq!(errors.failure(), Failure::BadLayout);
    assert_eq!(errors.to_string(), include_str!("fixtures/three-mistakes.txt").trim_end());
    assert!(errors.render(true).contains("\x1b["));
}

#[test]
fn an_error_is_data_too() {
    let expected = json!({
        "file": "input",
        "line": 3,
        "column": 5,
        "message": "field `tick` (bits 8..32) overlaps field `fee` (bits 0..12)",
        "help": "move or narrow one of them",
        "related": {"line": 2, "column": 13},
    });
    assert_eq!(serde_json::to_value(&read(Ora, THREE_MISTAKES).unwrap_err()[0]).unwrap(), expected);
}

#[test]
fn every_format_marks_both_sides_of_an_overlap() {
    let field = |name| format!(r#"{{"name": "{name}", "kind": "bool", "offset": 0, "width": 1}}"#);
    for (format, text) in [
        (Json, format!("{{\"name\": \"L\", \"fields\": [\n{},\n{}]}}", field("a"), field("b"))),
        (
            Rust,
            "#[bitfield] struct L { /* é */\n#[at(0, 1)] a: bool,\n#[bits(0..=0)] b: bool }".into(),
        ),
    ] {
        let errors = read(format, &text).unwrap_err();
        assert_eq!((errors[0].location.unwrap().line, errors[0].related.unwrap().line), (3, 2));
        assert!(errors.to_string().contains("--- `a` is here"), "{errors}");
    }
}

#[test]
fn an_error_in_a_long_line_shows_only_its_surroundings() {
    let gap = format!("/* {} */", "é".repeat(50_000));
    let errors =
        read(Ora, &format!("bitfield B {{ a: u8 @at(0, 8); {gap} b: u8 @at(0, 8); {gap} }}"))
            .unwrap_err();
    let shown = errors.to_string();
    assert!(
        shown.contains("input:1:50038") && shown.contains("`a` is here") && shown.len() < 1000,
        "{shown}"
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let errors = read(Json, "{\"name\": \"\\u001b[2J\", \"\\u001b[2J\u{9b}\": 1, \"fields\": []}")
        .unwrap_err();
    assert!(!errors.to_string().contains(['\x1b', '\u{9b}']), "{:?}", errors.to_string());
    assert!(!read(Ora, "bitfield B { \x1b[2J] }").unwrap_err().to_string().contains('\x1b'));
}

#[test]
fn a_pick_has_only_the_errors_of_what_it_holds() {
    let text = "bitfield Good { a: bool } bitfield Inner : u8 { a: u9 } bitfield Outer { a: Inner } bitfield Other {}";
    let file = parse(Ora, text).unwrap();
    assert_eq!(file.declarations().unwrap_err().len(), 2);
    assert_eq!(file.select("Good").unwrap().name(), "Good");
    let errors = file.select("Outer").unwrap_err();
    assert!(errors.len() == 1 && errors[0].message.contains("ends at bit 9"), "{errors}");

    for (name, help) in [
        ("outter", "did you mean `Outer`?"),
        ("Z", "pick one such as `Good`, `Inner`, `Outer` or `Other`"),
    ] {
        let missing = file.select(name).unwrap_err();
        assert_eq!(
            (missing.failure(), missing[0].help.as_deref()),
            (Failure::NotFound, Some(help))
        );
    }
}
