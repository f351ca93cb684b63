//! How the work of compiling grows from 1,000 statements to 10,000, for programs of several shapes.
//!
//! Each figure comes from a run of this binary with a shape, a size and a count. Instructions are
//! counted by cachegrind.

use evm_bitfield_codegen::program::{Options, compile};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use std::hint::black_box;
use std::process::Command;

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

/// This thread's CPU time so far, in milliseconds.
fn now() -> f64 {
    // The kernel brings the count up to date when the thread stops running.
    std::thread::yield_now();
    let stat = std::fs::read_to_string("/proc/thread-self/schedstat").expect("this is Linux");
    stat.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e6
}

/// For each size, the least CPU time of a compilation in nine new processes, each of which compiles
/// `times(size)` times.
fn milliseconds(shape: usize, times: fn(usize) -> usize) -> [f64; 2] {
    let mut best = [f64::MAX; 2];
    // In turns, so that a change in the machine's load falls on both alike.
    for _ in 0..9 {
        for (size, best) in SIZES.into_iter().zip(&mut best) {
            let output = Command::new(std::env::current_exe().unwrap())
                .args([shape, size, times(size)].map(|number| number.to_string()))
                .output()
                .unwrap();
            let total: f64 = str::from_utf8(&output.stdout).unwrap().trim().parse().unwrap();
            *best = best.min(total / times(size) as f64);
        }
    }
    best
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
        let (text, start) = (program(shape, size), now());
        compile_repeatedly(&text, times);
        return println!("{}", now() - start);
    }
    println!(
        "| Shape | Instructions for 1,000 | for 10,000 | Ratio | CPU time for 1,000 | for 10,000 | Ratio | Ratio in a loop |"
    );
    println!("|---{}|", "|--:".repeat(7));
    let mut misses: Vec<&str> = Vec::new();
    for (shape, (name, ..)) in SHAPES.iter().enumerate() {
        let [few, many] =
            SIZES.map(|size| (instructions(shape, size, 1) - instructions(shape, size, 0)) / 1e6);
        let [short, long] = milliseconds(shape, |_| 1);
        // In a loop, a short program finds its memory mapped and cached already.
        let [warm, cold] = milliseconds(shape, |size| 10_000 / size);
        let (ratio, time_ratio, loop_ratio) = (many / few, long / short, cold / warm);
        println!(
            "| {name} | {few:.1} M | {many:.0} M | {ratio:.1} | {short:.1} ms | {long:.0} ms | {time_ratio:.1} | {loop_ratio:.1} |"
        );
        misses.extend((ratio > MAX_RATIO).then_some(*name));
    }
    println!("\nMore than {MAX_RATIO} times the instructions: {misses:?}");
}
