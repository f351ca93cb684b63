//! `diff`.

use crate::{Folder, ORDER, Run};
use serde_json::json;

fn diff(from: &str, to: &str, flags: &str) -> Run {
    let folder = Folder::new();
    assert!(ORDER.contains(from), "{from}");
    folder.write("new.rs", ORDER.replacen(from, to, 1));
    folder.run(&format!("diff order.rs new.rs {flags}"))
}

#[test]
fn a_breaking_change_is_named_and_exits_1() {
    for (from, to, said) in [
        (
            "#[bits(6)] _gap",
            "#[bits(7)] _gap",
            "Order: field `size` was moved from bits 28..44 to bits 29..45",
        ),
        ("size: u16", "size: u8", "`size` was narrowed"),
        ("size: u16", "size: i16", "`size` changed from `uint16` in bits 28..44 to `int16`"),
        ("pub live", "_live", "Flags: field `live` was removed"),
        ("#[bits(3)] pub step", "#[bits(4)] pub step", "Vault: field `flags.step` was widened"),
        ("Bid, Ask", "Bid, Ask = 2", "`Ask`, which changed from 1 to 2"),
        ("Bid, Ask", "Bid", "`Ask`, which was removed"),
        ("u64", "u128", "the base changed from 64 to 128 bits"),
        ("pub live", "pub alive", "pass --allow-rename"),
        (
            "struct Vault",
            "struct Safe",
            "breaking: Vault: the layout was removed\nnote: Safe: the layout is new",
        ),
    ] {
        diff(from, to, "").says(1, said);
    }
}

#[test]
fn a_safe_change_exits_0() {
    assert_eq!(
        diff("A resting", "An open", "").ok(),
        "compatible: stored words keep their meaning\n"
    );
    diff("size: u16", "size: u32", "").says(0, "warning: Order: field `size` was widened from bits 28..44 to bits 28..60; the new bits must be zero");
    diff("#[bits(6)] _gap", "#[bits(6)] pub tier", "")
        .says(0, "`tier` is new in bits 2..8, which must be zero in stored words");
    diff("pub live", "pub alive", "--allow-rename")
        .says(0, "note: Flags: field `live` was renamed to `alive`");
    diff("pub live: bool", "pub alive: Side", "--allow-rename").says(1, "was removed");
    diff("size: u16", "size: u8", "--name Flags").says(0, "compatible");
}

#[test]
fn json_has_each_change() {
    let verdict = diff("size: u16", "size: u8", "--json").json(1);
    let message =
        "field `size` was narrowed from bits 28..44 to bits 28..36, which cuts stored values";
    let change = json!({ "layout": "Order", "field": "size", "kind": "narrowed", "severity": "breaking", "message": message });
    assert_eq!(verdict, json!({ "ok": false, "changes": [change] }));
}

#[test]
fn single_layouts_pair_across_names_and_formats() {
    let folder = Folder::new();
    folder.write("one.ora", "bitfield Pair { a: u128, b: u64 }");
    folder.write("packed.ora", "packed struct Two { a: u128, b: u64 }");
    folder.write("long.ora", "packed struct Two { a: u128, b: u256 }");
    folder.write("twins.rs", "mod a { #[evm_bitfield::bitfield] struct T { x: u8 } } mod b { #[evm_bitfield::bitfield] struct T { x: u8 } }");
    folder.run("diff one.ora packed.ora").says(0, "compatible");
    folder.write("piped", "bitfield Pair { a: u128, b: u72 }");
    folder.run("diff piped one.ora").says(1, "`b` was narrowed");
    folder.run("diff piped piped").fails(2, "cannot tell the format");
    folder.run("diff one.ora long.ora").says(1, "a packed struct of several");
    folder.run("diff one.ora twins.rs").fails(2, "two layouts called `T`");
    folder.run("diff one.ora missing.ora").fails(2, "cannot read `missing.ora`");
}

/// `diff` of two texts in files of this extension.
fn diff_texts(extension: &str, old: &str, new: &str, flags: &str) -> Run {
    let folder = Folder::new();
    folder.write(&format!("a.{extension}"), old);
    folder.write(&format!("b.{extension}"), new);
    folder.run(&format!("diff a.{extension} b.{extension} {flags}"))
}

#[test]
fn an_enum_that_no_layout_holds_is_compared() {
    let file = |enums: &str| {
        enums.replace("enum", "#[bitfield(u8)] pub enum") + "#[bitfield] pub struct L { a: u8 }"
    };
    let diff = |old, new, flags| diff_texts("rs", &file(old), &file(new), flags);
    let old = "enum St { A, B }";
    for (new, flags, status, said) in [
        (
            "enum St { B, A }",
            "",
            1,
            "breaking: St: enum `St` has the variant `A`, which changed from 0 to 1",
        ),
        ("enum St { B, A }", "--name St", 1, "`A`, which changed"),
        ("enum St { B, A }", "--name L", 0, "compatible"),
        ("enum State { B, A }", "", 1, "`A`, which changed"),
        ("enum Other { X } enum St { A }", "", 1, "`B`, which was removed"),
        ("enum St { A, Z }", "--allow-rename", 0, "renamed to `Z`"),
        ("enum St { A, B, C } enum Other { X }", "", 0, "note: Other: the enum is new"),
        ("", "", 1, "St: the enum was removed"),
        ("enum St { B, A } #[bitfield] struct M { s: St }", "", 1, "`A`, which changed"),
    ] {
        diff(old, new, flags).says(status, said);
    }
    let twins = |inner| {
        format!(
            "mod a {{ enum St {{ {inner} }} }} enum St {{ A }} #[bitfield] struct M {{ s: St }}"
        )
    };
    diff_texts("rs", &file(&twins("A, B")), &file(&twins("B, A")), "")
        .says(1, "`A`, which changed");
    diff_texts("rs", "#[bitfield(u1)] enum E { A, B }", "#[bitfield(u1)] enum E { B, A }", "")
        .says(1, "2 breaking");
}

#[test]
fn a_rename_does_not_hide_a_swap_inside_it() {
    let old = "bitfield A:u16 {x:u8,y:u8} bitfield L {a:A}";
    let new = |inner| {
        format!("bitfield A:u16 {{x:u8,y:u8}} bitfield Z:u16 {{{inner}}} bitfield L {{z:Z}}")
    };
    diff_texts("ora", old, &new("y:u8,x:u8"), "--name L --allow-rename")
        .says(1, "`a.x` seems to be `z.x`");
    diff_texts("ora", old, &new("x:u8,y:u8"), "--name L --allow-rename").says(0, "compatible");
}

#[test]
fn another_order_of_declaration_is_a_warning() {
    let (a, b) = ("a: u8 @at(0, 8)", "b: u8 @at(8, 8)");
    let verdict = diff_texts(
        "ora",
        &format!("bitfield L {{ {a}, {b} }}"),
        &format!("bitfield L {{ {b}, {a} }}"),
        "--json",
    );
    let change = &verdict.json(0)["changes"][0];
    assert_eq!((&change["kind"], &change["severity"]), (&json!("reordered"), &json!("warning")));
}
