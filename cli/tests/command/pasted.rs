//! `decode` on what people paste and export: the values of a clean list, or the cause.

use crate::{Folder, Run};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

/// Decodes `input` as values of one word (`One`) or of two (`Two`).
fn decode(name_and_flags: &str, input: impl AsRef<[u8]>) -> Run {
    let folder = Folder::new();
    folder.write("p.ora", "bitfield One { a: u256 } packed struct Two { a: u256, b: u256 }");
    folder.pipe(&format!("decode p.ora --json --name {name_and_flags}"), input)
}

/// The numbers that were printed, in order.
fn numbers(run: &Run) -> String {
    run.stdout
        .split('"')
        .filter(|part| part.parse::<evm_bitfield_core::U256>().is_ok() && !part.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn padded(word: u8) -> String {
    format!("{word:064x}")
}

#[test]
fn every_form_of_a_list_gives_its_words_and_says_nothing() {
    let (x, y) = (padded(16), padded(32));
    for input in [
        "16\r32\r",
        "0x10,\n0x20,\n",
        "\"0x10\";\n'0x20';\n",
        "0x10,,,\n,,,\n0x20\t\t\n",
        "\x1b[32m0x10\x1b[0m\n\x1b[1m32\x1b[0m\n",
        "[0]: 0x10\n[1] 32\n",
        &format!("[0]:  {x}\n[1]:  {y}\n"),
        "0: uint256: 16\n1: bytes32: 0x20\n",
        "16n\n32.0\n",
        "\\x10\n=\"0x20\"\n",
        "“0x10”\u{a0}\n\u{200b}`0x20`\n\x1a",
        "```text\n# before\n16 # one\n// between\n32\n```\n",
        "| 16 |\n|----|\n| 32 |\n(2 rows)\n",
        "[\n  \"0x10\",\n  32\n]\n",
        "[\x1b[0;32m\"0x10\"\x1b[0m,\n\x1b[1;39m32\x1b[0m]",
        "['0x10', 32n, ]",
        "(16 [1.6e1], [32 [3.2e1]])",
        "[16]\n[]\n32\n",
        r#"{"jsonrpc":"2.0","id":1,"result":"0x10"}{"id":1,"result":"0x20","error":null}"#,
        "{\n \"id\": 7,\n \"result\": [\"0x10\",\n \"0x20\"]\n}",
        r#"[{"id":1,"result":"0x10"},{"note":"a \"]\" }","id":2,"result":"0x20"}]"#,
    ] {
        for name in ["One", "Two"] {
            let run = decode(
                name,
                input.replace(",,,\n,,,", if name == "One" { ",,,\n,,," } else { "" }),
            );
            assert_eq!((run.status, &*run.stderr, &*numbers(&run)), (0, "", "16 32"), "{input:?}");
        }
    }
}

#[test]
fn a_header_is_noted_and_is_no_word() {
    let call = format!(
        "Function: f(uint256 a, uint256 b)\n\nMethodID: 0x13d1aa2e\n[0]:  {}\n[1]:  {}\n[2]: 3\n[3]: 4",
        padded(1),
        padded(2)
    );
    for (flags, input) in [
        ("", &b"value\n1\n2\n3\n4\n"[..]),
        ("", b"\"gr\xf6\xdfe\",\n1,\n2,\n3,\n4,\n"),
        ("", b"Pool report\n\"\"\nvalue\n1\n2\n3\n4\n"),
        ("", b"Export of 2 pools\n\nvalue\n1\n2\nvalue\n3\n4\n"),
        ("", b" value\n-------\n     1\n     2\n     3\n     4\n(4 rows)\n"),
        ("", call.as_bytes()),
        ("--column value", b"block,value\n9,1\n9,2\n9,3\n9,4\n"),
        (
            "--column value",
            b"sep=;\nThe value report\nValue;note\n1;a,b,c\n2;\n3\n4;\"x;\n\"\"y\"\n",
        ),
        ("--column value", b"note\tvalue\n\t1\na, b\t2\n# c\t3\n\t4\t\n"),
        (
            "--column value",
            b"| n | value |\n|---|---|\n| 9 | 1 |\n| 9 | 2 |\n| 9 | 3 |\n| 9 | 4 |\n",
        ),
        ("--column value", b"block   value\n9       1\n10      2\n11      3\n12      4\n"),
        ("--column 2", b"a,b\n9,1\n9,2\n9, \"3\"\n9,4\n"),
        ("--column a --column b", b"b,a\n2,1\n4,3\n"),
    ] {
        let run = decode(&format!("Two {flags}"), input);
        assert_eq!((run.status, &*numbers(&run)), (0, "1 2 3 4"), "{run:#?}");
        assert!(run.stderr.lines().all(|line| line.starts_with("note: line ")), "{run:#?}");
        assert!(run.stderr.contains("skipped the header"), "{run:#?}");
    }
    assert_eq!(decode("One --column value", "block,value\n").status, 0);
}

#[test]
fn columns_and_keys_are_picked_in_the_order_given() {
    for (flags, input) in [
        ("--column 2 --column 1", "2;1\n4;3\n"),
        ("--column 1 --column 2", "0x1 0x2\n0x3  0x4\n"),
        ("--column a --column b", "{\"b\":2,\"a\":1}\n{\"a\":3,\"c\":9,\"b\":4}\n"),
        ("--column w", r#"{"meta":[{"n":9}],"result":{"rows":[{"w":1},{"w":[2,3]},{"w":"4"}]}}"#),
    ] {
        let run = decode(&format!("Two {flags}"), input);
        assert_eq!((run.status, &*run.stderr, &*numbers(&run)), (0, "", "1 2 3 4"), "{input}");
    }
}

#[test]
fn a_column_is_never_guessed() {
    decode("One", "block,value\n9,1\n").fails(2, "pick with --column: block, value");
    decode("One --column valeu", "block,value\n9,1\n").fails(2, "did you mean `value`?");
    decode("One --column value", "9,1\n".repeat(99)).fails(2, "give --column a number");
    decode("One --column a", "a,a\n1,2\n").fails(2, "several columns are called `a`");
    decode("One --column 0", "1").fails(2, "columns count from 1");
}

#[test]
fn what_is_no_word_is_refused_with_its_cause_and_keeps_its_place() {
    for (flags, bad, cause) in [
        ("", "1,234,567", "has 3 columns"),
        ("", "0x1 0x2", "has 2 columns"),
        ("", "\"1,234,567\"", "has a separator among its digits"),
        ("", "1.23457E+30", "may have lost digits"),
        ("", "12345678901234567890.0", "may have lost digits"),
        ("", "0x12…ab", "shortened for display"),
        ("", "NULL", "missing value"),
        ("", "#N/A", "missing value"),
        ("", "\"\"", "is empty"),
        ("", "ff", "put `0x` before hex"),
        ("", "Error: no such block", "is not a number"),
        ("", "1\x002\x00", "UTF-16"),
        ("", &format!("0x{}", "1".repeat(65)), "at most 64, and `Two` has 128"),
        ("", r#"{"id":1,"error":{"code":3,"message":"reverted","data":"0x1"}}"#, "error: reverted"),
        ("", r#"{"id":1,"result":null}"#, "missing value"),
        ("", r#"{"id":1,"result":"0x"}"#, "has no digits"),
        ("", r#"{"id":1,"result":[{"data":"0x1"}]}"#, "pick a key with --column"),
        ("", r#"{"id":1,"result":"0x12"#, "cut short"),
        ("--column 1", ",9", "is empty"),
        ("--radix 10", "ff", "is not decimal"),
    ] {
        let run = decode(&format!("Two {flags}"), format!("{bad}\n2\n3\n4\n"));
        assert_eq!((run.status, &*numbers(&run)), (1, "3 4"), "{run:#?}");
        assert!(
            run.stderr.starts_with("error: line 1: ") && run.stderr.contains(cause),
            "{run:#?}"
        );
    }
    for (flags, input, cause) in [
        ("", "raw word\n\"\"\n2\n3\n4\n", "the value above it is empty"),
        ("", "value\noops\n2\n3\n4\n", "line 2: `oops` is not a number"),
        (
            "--column w",
            "n,w\n1,000,1\n9,2\n9,3\n9,4\n",
            "line 2: it has 3 columns, but the table has 2",
        ),
        ("--column w", "n,w\n9\n9,2\n9,3\n9,4\n", "line 2: it has no column `w`"),
        ("--column w", "n,w\n9,3\n9,4\n9,\"5\n", "a quote is never closed"),
        ("--column w", r#"{"rows":[{"n":1},{"w":2},{"w":3},{"w":4}]}"#, "an object has no `w`"),
        ("", "[3, 4,\n", "the JSON is cut short"),
    ] {
        let run = decode(&format!("Two {flags}"), input);
        assert_eq!((run.status, &*numbers(&run)), (1, "3 4"), "{run:#?}");
        assert!(run.stderr.contains(cause), "{run:#?}");
    }
    decode("One", "execution reverted\n").fails(1, "no word follows it");
}

#[test]
fn what_may_shift_the_values_is_warned_of() {
    let run = decode("Two", "1\n\n3\n4\n5\n\n");
    assert_eq!((run.status, run.stderr.lines().count()), (0, 1));
    assert!(run.stderr.starts_with("warning: line 2: a blank line is inside a `Two`"), "{run:#?}");
    assert_eq!(decode("Two", "1\r\n2\r\n\r\n3\r\n4\r\n").stderr, "");
    let run = decode("Two", r#"[{"id":2,"result":"0x2"},{"id":1,"result":"0x1"}]"#);
    assert!(run.stderr.contains("warning: line 1: reply 1 comes after reply 2"), "{run:#?}");
}

#[test]
fn the_radix_settles_digits_that_could_be_either() {
    let (short, long, both) = (format!("{:063}", 10), "1".repeat(64), padded(1) + &padded(16));
    for (name, input) in [
        ("One", &short),
        ("One", &format!("{:040}", 1)),
        ("One", &both),
        ("One", &long),
        ("Two", &both),
    ] {
        decode(name, input).fails(1, "pass --radix 16 or --radix 10");
    }
    assert_eq!(
        numbers(&decode("One --radix 16", format!("{short}\n10\nff\n0x10"))),
        "16 16 255 16"
    );
    assert_eq!(numbers(&decode("One --radix 10", format!("{short}\n0x10"))), "10 16");
    assert_eq!(numbers(&decode("One --radix 10", &long)), long);
    assert_eq!(numbers(&decode("One", format!("[{long}]"))), long);
    assert_eq!(numbers(&decode("Two --radix 16", &both)), "1 16");
}

#[test]
fn one_hex_string_holds_all_the_words_of_a_packed_struct() {
    let both = format!("0x{}{}", padded(1), padded(2));
    assert_eq!(numbers(&decode(&format!("Two {both} 3, [4]"), "")), "1 2 3 4");
    assert_eq!(numbers(&decode("Two", format!(r#"{{"result":"{both}"}}"#))), "1 2");
    let run = decode("Two", format!("9\n{both}\n"));
    assert_eq!((run.status, &*numbers(&run)), (1, "1 2"));
    decode("One", &both).fails(1, "has 128 hex digits");
}

#[test]
fn a_line_of_json_or_of_a_table_may_be_long() {
    let filler = "x".repeat(700_000);
    let reply = format!(r#"{{"note":"{filler}","result":"0x7"}}"#);
    assert_eq!(numbers(&decode("One", format!("[{reply},{reply},{reply}]\n8"))), "7 7 7 8");
    let run = decode("One --column w", format!("note,w\n{filler},7\n{filler}{filler},8\nx,9"));
    assert_eq!(numbers(&run), "7 9");
    assert!(run.stderr.contains("line 3: it is longer than the limit of 1024 KiB"));
}

#[test]
fn endless_bad_lines_end_when_nobody_reads_the_errors() {
    let folder = Folder::new();
    for command in ["decode slot0.ora", "decode slot0.ora --column x", "encode slot0.ora --stdin"] {
        let mut command = folder.command(command.split(' '));
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"x\nx\n").unwrap();
        BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        // These are far more than a pipe holds, so the write fails only if the command has ended.
        assert!(input.write_all(&b"x\n".repeat(1 << 20)).is_err());
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}
