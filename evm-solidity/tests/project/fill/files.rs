//! Nothing but the bodies changes, and they take the style of their file.

use super::{assert_same_text, fill, formatted};
use evm_bitfield_solidity::{Binder, Filler, Imports};
use std::fs;

const SOURCE: &str = "// SPDX-License-Identifier: MIT
pragma solidity ^0.8.4;

/// @custom:bitfield Pair
struct PairFields {
    /// @custom:range ..=1_000_000
    uint128 low;
    bool live;
}

struct Cell {
    uint256 bits;
}

error TooWide(uint256 given, string why);

// Größe
library Lib {
    /// @custom:bitfield set low else TooWide(low, \"wide\")
    function setLow(Cell memory cell, uint256 low) internal pure {}

    /// @custom:bitfield set live
    function setLive(Cell memory cell, bool live) internal pure {}

    function untouched() internal pure returns (uint256) {
        return 1;
    }
}
";

fn filled(text: &str) -> String {
    fill(&Binder::default(), text).text
}

#[test]
fn line_ends_and_indentation_are_those_of_the_file() {
    let plain = filled(SOURCE);
    for (old, new) in [("\n", "\r\n"), ("\n", "\r"), ("    ", "\t"), ("    ", "  ")] {
        assert_eq!(filled(&SOURCE.replace(old, new)), plain.replace(old, new));
    }
    assert_eq!(filled(SOURCE.trim_end()), plain.trim_end());
}

#[test]
fn a_file_keeps_its_encoding() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Lib.sol");
    for encode in encodings {
        fs::write(&path, encode(SOURCE)).unwrap();
        Filler::default().file(&path, &Imports::default()).unwrap().save().unwrap();
        assert_eq!(fs::read(&path).unwrap(), encode(&filled(SOURCE)));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_file_that_was_edited_meanwhile_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Lib.sol");
    fs::write(&path, SOURCE).unwrap();
    let filled = Filler::default().file(&path, &Imports::default()).unwrap();
    let edited = format!("{SOURCE}// A late thought.\n");
    fs::write(&path, &edited).unwrap();
    assert!(filled.save().unwrap_err().to_string().contains("changed since it was read"));
    assert_eq!(fs::read_to_string(&path).unwrap(), edited);
}

#[test]
fn what_a_formatter_does_to_a_body_is_no_change() {
    let config = "[fmt]\nline_length = 60\nint_types = 'short'\nnumber_underscore = 'remove'\n\
        single_line_statement_blocks = 'multi'\nwrap_comments = true\ntab_width = 2\nquote_style = 'single'\n";
    let text = formatted(&[filled(SOURCE)], config).remove(0);
    assert!(text.contains("1000000) {") && text.contains("'wide');"), "{text}");
    let again = fill(&Binder::default(), &text);
    assert!(again.functions.iter().all(|it| it.action.name() == "unchanged"), "{text}");
}

#[test]
fn any_edit_of_a_filled_body_is_undone() {
    let text = filled(SOURCE);
    let edits = [
        ("1_000_000) revert", "1_000_001) revert"),
        ("bits 0 to 127", "bits 0 to 128"),
        ("\n        if (low", " if (low"),
        ("/// @solidity", "// @solidity"),
        ("wide\");", "wi de\");"),
    ];
    for (old, new) in edits {
        assert!(text.contains(old), "{old} is not in {text}");
        assert_same_text(&filled(&text.replace(old, new)), &text);
    }
}

#[test]
fn lines_are_as_short_as_the_project_wants_them() {
    let (folder, config) = (tempfile::tempdir().unwrap(), "[fmt]\nline_length = 72\n");
    let path = folder.path().join("Lib.sol");
    fs::write(folder.path().join("foundry.toml"), config).unwrap();
    fs::write(&path, formatted(&[SOURCE.into()], config).remove(0)).unwrap();
    let text = Filler::default().file(&path, &Imports::default()).unwrap().text;
    assert_same_text(&text, &formatted(std::slice::from_ref(&text), config)[0]);
}

#[test]
fn assembly_is_marked_in_a_way_that_the_files_oldest_solc_takes() {
    let [comment, flag] = ["/// @solidity memory-safe-assembly\n", "assembly (\"memory-safe\") {"];
    let cases = [
        (SOURCE.into(), comment),
        (SOURCE.replace("^0.8.4", ">=0.8.12"), comment),
        (
            format!(
                "{SOURCE}// using Lib for Cell global;\nuint constant global = 1;\nuint constant B = global;"
            ),
            comment,
        ),
        (SOURCE.replace("^0.8.4", "^0.8.13"), flag),
        (format!("{SOURCE}using Lib for Cell global;"), flag),
        (SOURCE.replace("return 1;", "assembly ('memory-safe') {}"), flag),
    ];
    for (text, mark) in cases {
        let text = filled(&text);
        assert_eq!(
            [comment, flag].map(|it| text.contains(it)),
            [mark == comment, mark == flag],
            "{text}"
        );
    }
}
