//! The cost of `cargo check` for many layouts, with the dependencies already built.

use crate::{cargo, instructions, run, scratch};
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Eight fields that fill 64 bits, in a syntax that both crates take.
const PRIMITIVES: &str = "pub a: bool, #[bits(3)] pub b: u8, #[bits(4)] pub c: i8, pub d: u8, \
    #[bits(12)] pub e: u16, #[bits(20)] pub f: u32, #[bits(15)] pub g: i16, pub h: bool";

/// Half of them of types that only rustc can measure, and that no peer has.
const MIXED: &str = "pub a: bool, #[bits(3)] pub b: u8, #[bits(4)] pub c: i8, pub d: U24, \
    pub e: I24, pub f: Address, pub g: B32, pub h: bool";

/// The heading, the attribute and the fields.
const COLUMNS: [(&str, &str, &str); 3] = [
    ("bitfield-struct", "bitfield_struct::bitfield(u64)", PRIMITIVES),
    ("evm-bitfield", "evm_bitfield::bitfield(u64)", PRIMITIVES),
    ("evm-bitfield, alloy types", "evm_bitfield::bitfield(u256)", MIXED),
];

/// The difference leaves out what rustc does only once. Few, since it is slow under valgrind.
const COUNTED: [usize; 2] = [2, 12];

pub fn print() {
    println!("| | {} |\n|---|--:|--:|--:|", COLUMNS.map(|column| column.0).join(" | "));
    let source = scratch("compile").join("layouts.rs");
    run(&mut check(&source, "", "", 0));
    let each = COLUMNS.map(|(_, attribute, fields)| {
        let [few, more] = COUNTED.map(|count| counted(&check(&source, attribute, fields, count)));
        format!("{:.0} million", (more - few) as f64 / (COUNTED[1] - COUNTED[0]) as f64 / 1e6)
    });
    println!("| Instructions for each layout | {} |", each.join(" | "));
    for (count, runs) in [(200, 3), (2000, 1)] {
        let mut best = [f64::MAX; COLUMNS.len()];
        // In turns, so that a change in the machine's load falls on all alike.
        for _ in 0..runs {
            for (best, (_, attribute, fields)) in best.iter_mut().zip(COLUMNS) {
                *best = best.min(cpu_seconds(&mut check(&source, attribute, fields, count)));
            }
        }
        println!(
            "| {count} layouts | {} |",
            best.map(|seconds| format!("{seconds:.1} s")).join(" | ")
        );
    }
}

/// Writes the layouts anew, so that cargo checks them again.
fn check(source: &Path, attribute: &str, fields: &str, count: usize) -> Command {
    let mut text = String::from("pub use evm_bitfield::{Address, aliases::{B32, I24, U24}};\n");
    for index in 0..count {
        writeln!(text, "#[{attribute}] pub struct Layout{index} {{ {fields} }}").unwrap();
    }
    fs::write(source, text).unwrap();
    let mut command = cargo(&["check", "--example", "layouts", "--features", "generated"]);
    command.env("LAYOUTS", source);
    command
}

/// The instructions of `command` and all that it starts.
fn counted(command: &Command) -> u64 {
    let folder = scratch("counts");
    run(Command::new("valgrind")
        .args(["--tool=cachegrind", "--cache-sim=no", "--trace-children=yes"])
        .arg(format!("--cachegrind-out-file={}/%p", folder.display()))
        .arg(command.get_program())
        .args(command.get_args())
        .envs(command.get_envs().filter_map(|(key, value)| Some((key, value?))))
        .current_dir(env!("CARGO_MANIFEST_DIR")));
    fs::read_dir(folder).unwrap().map(|file| instructions(&file.unwrap().path())).sum()
}

/// The user and system time of `command` and all that it starts.
fn cpu_seconds(command: &mut Command) -> f64 {
    let ticks = || -> f64 {
        let stat = fs::read_to_string("/proc/self/stat").unwrap();
        // `cutime` and `cstime`, in hundredths of a second.
        let fields = stat.rsplit_once(") ").unwrap().1.split(' ').skip(13).take(2);
        fields.map(|field| field.parse::<f64>().unwrap()).sum()
    };
    let before = ticks();
    run(command);
    (ticks() - before) / 100.0
}
