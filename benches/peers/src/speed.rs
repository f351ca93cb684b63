//! Instructions for each read and write, counted by callgrind.

use crate::{cargo, instructions, run, scratch, target};
use std::process::Command;

/// As in `examples/cases`.
const CALLS: f64 = 1000.0;

struct Count {
    table: String,
    operation: String,
    name: String,
    instructions: f64,
}

pub fn print() {
    let levels = [("release", "release", "3"), ("small", "small", "\"s\""), ("dev", "debug", "0")];
    for (profile, folder, level) in levels {
        let counts = count(profile, folder);
        for table in ["narrow", "slot0", "meanings"] {
            println!("\n{table}, opt-level = {level}\n");
            print_table(&counts.iter().filter(|count| count.table == table).collect::<Vec<_>>());
        }
    }
}

fn count(profile: &str, folder: &str) -> Vec<Count> {
    run(&mut cargo(&["build", "--example", "cases", "--profile", profile]));
    let dumps = scratch(profile).join("dump");
    let names = run(Command::new("valgrind")
        .args(["--tool=callgrind", "--dump-before=cases::mark*"])
        .arg(format!("--callgrind-out-file={}", dumps.display()))
        .arg(target().join(folder).join("examples/cases")));
    // Each case lies between two marks. The first is empty, and gives the cost of the loop.
    let total =
        |case: usize| instructions(&dumps.with_extension((2 * case + 2).to_string())) as f64;
    let count = |(case, line): (usize, &str)| {
        let [table, operation, name] =
            line.split('\t').map(String::from).collect::<Vec<_>>().try_into().unwrap();
        Count { table, operation, name, instructions: (total(case) - total(0)) / CALLS }
    };
    names.lines().enumerate().skip(1).map(count).collect()
}

fn print_table(counts: &[&Count]) {
    let distinct = |key: fn(&Count) -> &str| {
        let mut keys = Vec::new();
        for key in counts.iter().map(|count| key(count)) {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        keys
    };
    let names = distinct(|count| &count.name);
    println!("| | {} |\n|---|{}", names.join(" | "), "--:|".repeat(names.len()));
    for operation in distinct(|count| &count.operation) {
        let cell = |name: &&str| {
            let found = counts.iter().find(|it| it.operation == operation && it.name == *name);
            found.map_or("n/a".into(), |count| format!("{:.0}", count.instructions))
        };
        println!("| {operation} | {} |", names.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
}
