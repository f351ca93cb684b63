//! `show` and `check`, and how a bad file is reported.

use crate::Folder;
use serde_json::json;
use test_support::vectors;

#[test]
fn every_protocol_shows_and_checks() {
    let folder = Folder::new();
    for protocol in vectors::protocols() {
        folder.write("layout.json", std::fs::read(&protocol.path).unwrap());
        let (text, svg) =
            (folder.run("show layout.json").ok(), folder.run("show layout.json --svg").ok());
        for field in protocol.layout.fields() {
            assert!(
                text.contains(&format!(" {} ", field.name()))
                    && svg.contains(&format!(">{}</text>", field.name()))
            );
        }
        folder
            .run("check layout.json --cases 4")
            .says(0, &format!("ok {}: ", protocol.layout.name()));
    }
}

#[test]
fn show_lists_bits_ranges_gas_and_free_space() {
    let folder = Folder::new();
    let expected = "\
Order: u64
A resting <order> & more.

 63                44 43          28 27        16 15        8 7       2 1     0
+--------------------+--------------+------------+-----------+---------+-------+
|      (unused)      |     size     |    fees    |   flags   |  _gap   | side  |
+--------------------+--------------+------------+-----------+---------+-------+

field  bits    type      get gas  set gas  range
side   0..2    Side      29       35       Bid, Ask
flags  8..16   Flags     6        41       any
fees   16..28  uint4[3]  44       91       0 to 15
size   28..44  uint16    12       41       0 to 65535

26 free bits: 2..8, 44..64
";
    let text = folder.run("show order.rs --name Order").ok();
    assert_eq!(text, expected);

    let shown = folder.run("show order.rs --json").json(0);
    let gas = json!({ "get": 12, "set": 50, "set_truncated": 21, "set_unchecked": 21 });
    let step = json!({ "name": "step", "kind": "int", "type": "int3", "offset": 1, "width": 3, "min": "-4", "max": "3", "gas": gas });
    assert_eq!(
        (&shown[0]["fields"][1], &shown[0]["free"]),
        (&step, &json!([{ "offset": 4, "width": 4 }]))
    );
    assert_eq!(shown[3]["name"], "VaultWord1");
}

#[test]
fn an_svg_is_well_formed_and_its_labels_fit() {
    let folder = Folder::new();
    let flags: String = (0..256).map(|bit| format!("flag_{bit}: bool;")).collect();
    let docs = "\n/// </title><script>]]> & \u{202e}\u{1} é\n";
    folder.write(
        "flags.ora",
        format!(
            "bitfield Flags {{ {docs} {flags} }} bitfield Long : u8 {{ {}: bool }}",
            "n".repeat(500)
        ),
    );
    let svg = folder.run("show flags.ora --svg").ok();
    let image = roxmltree::Document::parse(&svg).unwrap();
    assert!(svg.is_ascii() && !image.descendants().any(|node| node.has_tag_name("script")));
    assert!(image.descendants().any(|node| {
        node.text().is_some_and(|text| text.ends_with("</title><script>]]> & \\u{202e}\\u{1} é"))
    }));

    let number =
        |node: roxmltree::Node<'_, '_>, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let labels: Vec<_> =
        image.descendants().filter(|node| node.has_attribute("transform")).collect();
    assert_eq!(labels.len(), 257);
    for label in labels {
        let cell = label.prev_siblings().find(|node| node.has_tag_name("rect")).unwrap();
        // A monospace glyph is 0.6 em wide.
        assert!(
            label.text().unwrap().len() as f64 * 7.2 < number(cell, "height")
                && number(cell, "width") > 14.0
        );
    }
}

#[test]
fn an_svg_draws_a_wide_field_once_beside_a_flag() {
    let folder = Folder::new();
    folder.write("wide.ora", "bitfield Wide { live: bool @at(0, 1), owner: address @at(96, 160) }");
    let svg = folder.run("show wide.ora --svg").ok();
    assert_eq!(svg.matches(">owner</text>").count(), 1);
    assert!(svg.contains(">255</text>") && svg.contains(">96</text>"));
}

#[test]
fn a_doc_comment_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.write("docs.ora", "/// a\u{1b}[2J\u{202e}é\nbitfield B { a: u8 }");
    folder.run("show docs.ora").says(0, "\na\\u{1b}[2J\\u{202e}é\n");
}

#[test]
fn a_bad_layout_is_a_finding_with_all_its_errors() {
    let folder = Folder::new();
    folder.write(
        "bad.ora",
        "bitfield Bad : u8 {\n  a: u8 @at(0, 4);\n  b: u8 @at(3, 2);\n  c: bool @at(6, 2);\n}\n",
    );
    for command in ["show", "decode", "encode", "gen --to asm", "check", "prove"] {
        let run = folder.run(&format!("{command} bad.ora"));
        run.fails(1, "field `b` (bits 3..5) overlaps field `a` (bits 0..4)");
        run.fails(1, "bad.ora:4:");
    }
    let verdict = folder.run("check bad.ora --json").json(1);
    assert_eq!(
        (&verdict["ok"], &verdict["errors"][0]["line"], &verdict["errors"][1]["line"]),
        (&json!(false), &json!(3), &json!(4))
    );
}

#[test]
fn an_unreadable_file_exits_2() {
    let folder = Folder::new();
    folder.write("huge.ora", vec![b' '; (16 << 20) + 1]);
    folder.write("deep.json", "[".repeat(100_000));
    folder.write("notes.txt", "");
    folder.write("enum.rs", "#[evm_bitfield::bitfield(u1)] enum E { A }");
    for (file, cause) in [
        ("huge.ora", "16 MiB"),
        ("deep.json", "deep"),
        ("notes.txt", "format"),
        ("no.rs", "cannot read"),
        ("enum.rs", "only enums"),
    ] {
        folder.run(&format!("show {file}")).fails(2, cause);
    }
}

#[test]
fn check_runs_every_kind_and_reports_how_much() {
    let folder = Folder::new();
    let runs =
        |cases| folder.run(&format!("check order.rs --json --fork london --cases {cases}")).json(0);
    let (few, many) = (runs(0), runs(9));
    assert_eq!((&few["ok"], few["layouts"].as_array().unwrap().len()), (&json!(true), 4));
    assert!(few["layouts"][1]["runs"].as_u64() < many["layouts"][1]["runs"].as_u64());
}
