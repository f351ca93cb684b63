//! `decode --json` on a million Slot0 words, beside a Node script that prints the same bytes.
//! It measures processor time and peak memory, and needs Linux.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use test_support::random::{self, Rng};
use test_support::usage;
use test_support::vectors::{self, Protocol};

const WORDS: usize = 1_000_000;
const ROUNDS: usize = 5;

fn main() {
    let slot0 = vectors::protocol("Slot0");
    let scratch = tempfile::tempdir().unwrap();
    let (input, output) = (scratch.path().join("words"), scratch.path().join("decoded"));
    write_words(File::create(&input).unwrap(), &slot0, WORDS);

    let node = |flags: &[&str]| {
        let mut command = Command::new("node");
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/decode_stream/decode.mjs"))
            .args(flags);
        command
    };
    let mut rivals = [
        ("`evm-bitfield decode --json`", ours(&slot0)),
        ("Node, plain", node(&[])),
        ("Node, batched writes", node(&["--batched"])),
    ];
    let (mut best, mut expected) = ([f64::INFINITY; 3], None);
    for _ in 0..ROUNDS {
        for ((name, command), best) in rivals.iter_mut().zip(&mut best) {
            *best = time(command, &input, &output).min(*best);
            let printed = fs::read(&output).unwrap();
            assert!(
                printed == *expected.get_or_insert_with(|| printed.clone()),
                "{name} printed something else"
            );
        }
    }
    println!("| Decoder | Processor seconds | Times ours |\n|---|--:|--:|");
    for ((name, _), time) in rivals.iter().zip(best) {
        println!("| {name} | {time:.2} | {:.1} |", time / best[0]);
    }
    for words in [WORDS / 100, WORDS] {
        println!("Peak memory after {words} words: {} kB", peak_memory(&slot0, words));
    }
}

fn ours(slot0: &Protocol) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_evm-bitfield"));
    command.args(["decode", "--json"]).arg(&slot0.path);
    command
}

fn write_words(to: impl Write, slot0: &Protocol, count: usize) {
    let (mut to, rng) = (BufWriter::new(to), &mut Rng::with_seed(1));
    (0..count)
        .for_each(|_| writeln!(to, "{:#066x}", slot0.layout.sanitize(random::word(rng))).unwrap());
    to.flush().unwrap();
}

fn time(command: &mut Command, input: &Path, output: &Path) -> f64 {
    command.stdin(File::open(input).unwrap()).stdout(File::create(output).unwrap());
    let start = usage::children_seconds().unwrap();
    assert!(command.status().unwrap().success());
    usage::children_seconds().unwrap() - start
}

/// The high-water mark, read while the process waits for more input.
fn peak_memory(slot0: &Protocol, words: usize) -> usize {
    let mut child = ours(slot0).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    write_words(child.stdin.as_mut().unwrap(), slot0, words);
    let peak = usage::peak_kib(child.id()).unwrap();
    child.wait().unwrap();
    peak
}
