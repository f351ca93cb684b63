//! How the instructions and the memory of compiling grow from 1,000 statements to 10,000, for programs of several shapes.
//!
//! Each figure comes from a run of this binary with a shape, a size and a count. Instructions are
//! counted by cachegrind.

use evm_bitfield_codegen::program::{Options, compile};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use std::hint::black_box;
use std::process::Command;
use test_support::usage;

const SIZES: [usize; 2] = [1_000, 10_000];
const MAX_RATIO: f64 = 12.0;

/// A name, the text to repeat, and any to repeat after that, counting down. In them `#` is the
/// round, and `+` the next. Each round takes `%v#` to `%v+`.
const SHAPES: [(&str, &str, &str); 10] = [
    ("arithmetic", "%m# = mul %v#, %a; %v+ = xor %m#, #", ""),
    (
        "one batch",
        "%v+ = calldata[#*]; storage[slot: %a, field: W.x] = %v#; storage[slot: %a, field: W.y] = %v+",
        "",
    ),
    (
        "keys that may alias",
        "%k# = slot[0].mapping[%v#]; %v+ = storage[slot: %k#, field: W.x]; storage[slot: %k#, field: W.y] = %a",
        "",
    ),
    (
        "locks",
        "%v+ = calldata[#*]; lock storage[%v+*]; storage[%v#*] = #; unlock storage[%v+*]",
        "",
    ),
    ("every value live", "%v+ = storage[%v#*]", "transient[#*] = %v#"),
    (
        "branches",
        "%c# = lt %v#, %a; branch %c#, t#, j#; t#: local[name: x] = %v#; storage[%v#*] = 1; jump j#; j#: %v+ = local[name: x]",
        "",
    ),
    ("exits to one block", "%v+ = calldata[%v#*]; %c# = eq %v+, #; branch %c#, exit, n#; n#:", ""),
    (
        "nested loops",
        "jump h#; h#: %v+ = storage[%v#*]",
        "%c# = lt %v+, %a; branch %c#, h#, e#; e#:",
    ),
    (
        "a chain of calls",
        "%w# = storage[%v#*]; call _g#(%w#) -> n#; n#: storage[#*] = %w#; return }\nfunction _g#(%v+: u256) {",
        "",
    ),
    (
        "external functions",
        "storage[slot: #, field: W.x] = %v#; return }\nfunction g#(%v+: u256) {",
        "",
    ),
];

fn program(shape: usize, size: usize) -> String {
    let (_, up, down) = SHAPES[shape];
    let is_statement = |part: &&str| !part.trim().is_empty() && !part.ends_with(':');
    let rounds = size / up.split(';').chain(down.split(';')).filter(is_statement).count();
    let round = |text: &str, round: usize| {
        text.replace('#', &round.to_string()).replace('+', &(round + 1).to_string()) + "\n"
    };
    let mut text = "function f(%v0: u256, %a: u256) {\n".to_owned();
    text.extend(
        (0..rounds).map(|at| round(up, at)).chain((0..rounds).rev().map(|at| round(down, at))),
    );
    text + &format!("storage[1*] = %v{rounds}; jump exit; exit: return }}")
}

fn compile_repeatedly(text: &str, times: usize) {
    let fields = ["x", "y"].map(|name| FieldSpec::new(name, FieldType::uint(64)));
    let layouts = [Layout::builder("W", 256).fields(fields).build().unwrap()];
    for _ in 0..times {
        black_box(compile("bench", text, &layouts, Options::default()).unwrap());
    }
}

/// The peak memory, in MiB, of a run that makes the text and compiles it.
fn mebibytes(shape: usize, size: usize) -> f64 {
    let mut run = Command::new(std::env::current_exe().unwrap());
    let output = run.args([shape, size, 1].map(|number| number.to_string())).output().unwrap();
    str::from_utf8(&output.stdout).unwrap().trim().parse::<f64>().unwrap() / 1024.0
}

/// Of a run that makes the text, and compiles it `times` times.
fn instructions(shape: usize, size: usize, times: usize) -> f64 {
    let output = Command::new("valgrind")
        .args(["--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"])
        .arg(std::env::current_exe().unwrap())
        .args([shape, size, times].map(|number| number.to_string()))
        .output()
        .expect("valgrind is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{report}");
    let count = report.split("refs:").nth(1).and_then(|rest| rest.split_whitespace().next());
    count.expect("cachegrind reports a count").replace(',', "").parse().unwrap()
}

fn main() {
    let numbers: Vec<usize> = std::env::args().filter_map(|arg| arg.parse().ok()).collect();
    if let [shape, size, times] = numbers[..] {
        compile_repeatedly(&program(shape, size), times);
        return println!("{}", usage::peak_kib(std::process::id()).expect("this is Linux"));
    }
    println!(
        "| Shape | Instructions for 1,000 | for 10,000 | Ratio | Peak memory for 1,000 | for 10,000 |"
    );
    println!("|---{}|", "|--:".repeat(5));
    let mut misses: Vec<&str> = Vec::new();
    for (shape, (name, ..)) in SHAPES.iter().enumerate() {
        let [few, many] =
            SIZES.map(|size| (instructions(shape, size, 1) - instructions(shape, size, 0)) / 1e6);
        let ([small, large], ratio) = (SIZES.map(|size| mebibytes(shape, size)), many / few);
        println!(
            "| {name} | {few:.1} M | {many:.0} M | {ratio:.1} | {small:.0} MiB | {large:.0} MiB |"
        );
        misses.extend((ratio > MAX_RATIO).then_some(*name));
    }
    println!("\nMore than {MAX_RATIO} times the instructions: {misses:?}");
}
