//! `decode`, on arguments and on streams.

use crate::{Folder, line};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use test_support::vectors;

#[test]
fn the_protocols_decode_to_their_values_and_encode_back() {
    let folder = Folder::new();
    for protocol in vectors::protocols() {
        folder.write("layout.json", std::fs::read(&protocol.path).unwrap());
        let file: Value = serde_json::from_str(&folder.read("layout.json")).unwrap();
        let reads = file["reads"].as_array().unwrap();
        let words: String =
            reads.iter().map(|read| format!("{}\n", read["word"].as_str().unwrap())).collect();

        let decoded = folder.pipe("decode layout.json --json", &words).ok();
        assert_eq!(decoded.lines().count(), reads.len());
        for (object, read) in decoded.lines().zip(reads) {
            let object: Value = serde_json::from_str(object).unwrap();
            for (name, expected) in read["fields"].as_object().unwrap() {
                assert_eq!(
                    object[name].to_string().trim_matches('"'),
                    expected,
                    "{name} of {read}"
                );
            }
        }
        assert_eq!(folder.pipe("encode layout.json --stdin", &decoded).ok(), words);

        let text = folder.pipe("decode layout.json", &words).ok();
        for (fields, word) in text.split("\n\n").zip(words.lines()).take(4) {
            assert_eq!(
                folder.run(&format!("encode layout.json {}", fields.replace(' ', ""))).ok().trim(),
                word
            );
        }
        for write in file["writes"].as_array().unwrap() {
            let [word, field, value, result] =
                ["word", "field", "value", "result"].map(|key| write[key].as_str().unwrap());
            assert_eq!(
                folder
                    .run(&format!("encode layout.json --from {word} {field}={value}"))
                    .ok()
                    .trim(),
                result
            );
        }
    }
}

#[test]
fn compound_fields_and_stray_bits_are_shown() {
    let folder = Folder::new();
    let text = "side       = 3\nflags.live = true\nflags.step = -1\nfees[0]    = 1\nfees[1]    = 2\nfees[2]    = 3\n\
                size       = 7\n_unused    = 0x10000000000000080\n";
    assert_eq!(folder.run("decode order.rs --name Order 0x1_0000_0000_7321_0f83").ok(), text);
    let json = json!({ "side": "Ask", "flags": { "live": true, "step": -1 }, "fees": [1, 2, 3], "size": 7 });
    assert_eq!(
        folder.run("decode order.rs --name Order --json 0x73210f01").ok(),
        format!("{json}\n")
    );
}

#[test]
fn a_stream_gives_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let clean = folder.pipe("decode slot0.ora --json", "0xab\n0x1\n").ok();
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        "\u{feff}0xab\r\n0x1\r\n".encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    for input in [
        "\u{feff}0XAB\r\n\r\n\u{feff}1".into(),
        "\n  \"0xab\"\t\n\n'0x0_1'\n\n".into(),
        format!("{:064x}\n{:>4096}\r\n", 0xab, 1).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(folder.pipe("decode slot0.ora --json -", &input).ok(), clean, "{input:?}");
    }
    assert_eq!(folder.pipe("decode slot0.ora", "").ok(), "");
}

#[test]
fn the_integers_that_cast_prints_are_words() {
    let folder = Folder::new();
    // The estimate says that these 64 digits are not hex.
    let digits = "1".repeat(64);
    assert_eq!(
        folder.pipe("decode slot0.ora", format!("12345 [1.234e4]\n{digits} [1.111e63]\n")).ok(),
        folder.run(&format!("decode slot0.ora 12345 0{digits}")).ok()
    );
    folder
        .write("delta.rs", r#"#[bitfield(abi = "int256")] struct Delta { low: i128, high: i128 }"#);
    assert_eq!(folder.pipe("decode delta.rs", "-20000 [-2e4]").ok(), "low  = -20000\nhigh = -1\n");
    folder.pipe("decode slot0.ora", "1 [2]").fails(1, "is not a number");
    folder.pipe("decode slot0.ora", "0x10 [1.6e1]").fails(1, "is not a number");
}

#[test]
fn a_bad_line_is_numbered_and_the_others_are_decoded() {
    let folder = Folder::new();
    let long = format!("{:>4097}\n{}\n", 9, "1".repeat(100_000));
    let input = [b"1\nzz\n\n", long.as_bytes(), b"\xff\n\x07\n", "1".repeat(64).as_bytes(), b"\n2"]
        .concat();
    let run = folder.pipe("decode slot0.ora --json", input);
    assert_eq!((run.status, run.stdout), (1, folder.run("decode slot0.ora --json 1 2").ok()));
    let causes = [
        "2: `zz` is not a number",
        "4: it is longer than the limit of 4 KiB",
        "5: it is longer",
        "6: it is not UTF-8",
        "7: `?`",
        "8: `111",
    ];
    assert_eq!(run.stderr.lines().count(), causes.len(), "{}", run.stderr);
    for (error, cause) in run.stderr.lines().zip(causes) {
        assert!(error.starts_with(&format!("error: line {cause}")), "{error}");
    }
}

#[test]
fn a_packed_struct_takes_its_words_in_turn_and_stays_aligned() {
    let folder = Folder::new();
    let run = folder.pipe("decode order.rs --name Vault --json", "bad\n1\n0x7\n0x9\n5\n");
    let expected = json!({ "owner": format!("0x{:040x}", 7), "open": false, "flags": { "live": false, "step": 0 }, "debts": ["9", "0"] });
    assert_eq!(run.json(1), expected);
    assert!(
        run.stderr.contains("line 1:")
            && run.stderr.contains("takes 2 words, but the last one has only 1 word")
    );
    assert_eq!(
        folder.pipe("encode order.rs --name Vault --stdin", run.stdout).ok(),
        line(7) + &line(9)
    );
    assert_eq!(
        folder.run("decode order.rs --name VaultWord1 9").ok(),
        "debts[0] = 9\ndebts[1] = 0\n"
    );
    folder.run("decode order.rs --name Vault 1").fails(2, "takes 2 words");
}

#[test]
fn a_packed_struct_keeps_the_bits_that_its_members_do_not_show() {
    let folder = Folder::new();
    // After the address: a `bool` of 2, flags with a bit in their gap, and a byte of nothing.
    let words = format!("0x{:024x}{:040x}\n{}", 0x01_83_02, 7, line(9));
    let decoded = folder.pipe("decode order.rs --name Vault --json", &words);
    let unused = json!([format!("0x18002{:040x}", 0), "0x0"]);
    assert_eq!((&decoded.json(0)["open"], &decoded.json(0)["_unused"]), (&json!(true), &unused));
    assert_eq!(folder.pipe("encode order.rs --name Vault --stdin", decoded.stdout).ok(), words);
}

#[test]
fn a_bad_argument_decodes_nothing() {
    let folder = Folder::new();
    folder.run("decode slot0.ora 1 0xzz").fails(2, "`0xzz` is not a number");
    folder.run("decode order.rs 1").fails(2, "pick one with --name: Flags, Order, Vault");
    folder.run("decode order.rs --name Side 1").fails(2, "`Side` is an enum");
    folder.run("decode order.rs --name Ordre 1").fails(2, "did you mean `Order`?");
}

#[test]
fn each_line_is_answered_before_the_next_arrives() {
    let folder = Folder::new();
    let mut child = folder
        .command(["decode", "slot0.ora", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    // A producer's buffer may end within a line.
    for (piece, price) in [("1\n", 1), ("222\n33", 222), ("3\n", 333)] {
        child.stdin.as_mut().unwrap().write_all(piece.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(&format!("\"{price}\"")));
    }
    assert!(child.wait().unwrap().success());
}
