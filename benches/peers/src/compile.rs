//! The cost of `cargo check` for many layouts, with the dependencies already built.

use crate::{cargo, run, scratch};
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

const CRATES: [&str; 2] = ["evm_bitfield", "bitfield_struct"];

/// Eight fields that fill 64 bits, in a syntax that both crates take.
const FIELDS: &str = "pub a: bool, #[bits(3)] pub b: u8, #[bits(4)] pub c: i8, pub d: u8, \
    #[bits(12)] pub e: u16, #[bits(20)] pub f: u32, #[bits(15)] pub g: i16, pub h: bool";

pub fn print() {
    println!("| Layouts | {} |\n|--:|--:|--:|", CRATES.join(" | ").replace('_', "-"));
    let source = scratch("compile").join("layouts.rs");
    run(&mut check(&source, CRATES[0], 0));
    for (count, runs) in [(200, 2), (2000, 1)] {
        let best = |name| {
            let times = (0..runs).map(|_| cpu_seconds(&mut check(&source, name, count)));
            format!("{:.1} s", times.fold(f64::MAX, f64::min))
        };
        println!("| {count} | {} |", CRATES.map(best).join(" | "));
    }
}

/// Writes the layouts anew, so that cargo checks them again.
fn check(source: &Path, name: &str, count: usize) -> Command {
    let mut text = String::new();
    for index in 0..count {
        writeln!(text, "#[{name}::bitfield(u64)] pub struct Layout{index} {{ {FIELDS} }}").unwrap();
    }
    fs::write(source, text).unwrap();
    let mut command = cargo(&["check", "--example", "layouts"]);
    command.env("LAYOUTS", source);
    command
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
