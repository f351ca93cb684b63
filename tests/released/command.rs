//! Replays `files/commands.txt`. It is a module of the test binary `command`, which can reach the
//! built command. See `README.md`: never edit this test to make it pass.

use serde_json::Value;
use std::io::{Seek, Write};
use std::process::Command;
use test_support::tools;

/// Whether `actual` has all that `frozen` has. Objects and arrays may have gained entries, and the
/// strings `<string>` and `<number>` stand for any value of that type.
fn includes(actual: &Value, frozen: &Value) -> bool {
    match (actual, frozen) {
        (Value::Object(actual), Value::Object(frozen)) => frozen
            .iter()
            .all(|(key, frozen)| actual.get(key).is_some_and(|it| includes(it, frozen))),
        (Value::Array(actual), Value::Array(frozen)) => {
            frozen.iter().all(|frozen| actual.iter().any(|it| includes(it, frozen)))
        }
        (Value::String(_), _) if frozen == "<string>" => true,
        (Value::Number(_), _) if frozen == "<number>" => true,
        _ => actual == frozen,
    }
}

#[test]
fn each_command_keeps_its_flags_statuses_and_keys() {
    let folder = tempfile::tempdir().unwrap();
    for file in tools::root().join("tests/released/files").read_dir().unwrap().flatten() {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let z3 = tools::z3();
    let cases: Vec<_> = include_str!("files/commands.txt").split("\n$ ").skip(1).collect();
    assert!(cases.len() > 100);
    for case in cases {
        let marked = |mark| case.lines().skip(1).filter_map(move |line| line.strip_prefix(mark));
        let (line, status) = case.lines().next().unwrap().rsplit_once(" -> ").unwrap();
        let mut stdin = tempfile::tempfile().unwrap();
        marked("< ").for_each(|line| writeln!(stdin, "{line}").unwrap());
        stdin.rewind().unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_evm-bitfield"))
            .args(
                line.split(' ').map(|arg| if arg == "Z3" { z3.as_os_str() } else { arg.as_ref() }),
            )
            .current_dir(folder.path())
            .env_remove("CLICOLOR_FORCE")
            .stdin(stdin)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let run = format!("`{line}` printed:\n{stdout}{stderr}");

        assert_eq!(output.status.code(), status.parse().ok(), "{run}");
        let exact: Vec<_> = marked("= ").collect();
        assert!(exact.is_empty() || stdout.lines().eq(exact), "{run}");
        for part in marked("+ ") {
            assert!(stdout.contains(part), "`{part}` is missing; {run}");
        }
        for frozen in marked("~ ") {
            let [actual, frozen] =
                [&stdout, frozen].map(|it| serde_json::from_str(it).expect(&run));
            assert!(includes(&actual, &frozen), "some of {frozen} is missing; {run}");
        }
    }
}
