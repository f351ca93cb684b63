//! The time to prove each protocol's layout, for both goals.
//!
//! Each argument that is not a flag names a solver to measure after z3.

use evm_bitfield_codegen::prove::{Options, Prover};
use evm_bitfield_core::Layout;
use std::path::{Path, PathBuf};
use std::time::Instant;
use test_support::{tools, usage, vectors};

fn main() {
    let others = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).map(PathBuf::from);
    for solver in [tools::z3()].into_iter().chain(others) {
        println!("\n{}\n", solver.file_name().unwrap_or_default().display());
        println!("| Layout | Fields | Claims | Wall (s) | CPU (s) |\n|---|---|---|---|---|");
        for protocol in vectors::protocols() {
            measure(&solver, &protocol.layout);
        }
    }
}

fn measure(solver: &Path, layout: &Layout) {
    let (start, cpu_before) = (Instant::now(), cpu_seconds());
    // The solver has ended by the end of the statement, so its time is counted.
    let report = Prover::new(Options::default().with_solver(solver))
        .and_then(|mut prover| {
            prover.layout(layout, |outcome| assert!(outcome.is_proved(), "{outcome}"))
        })
        .unwrap();
    let wall = start.elapsed().as_secs_f64();
    let cpu = cpu_seconds().zip(cpu_before).map_or("n/a".into(), |(a, b)| format!("{:.2}", a - b));
    let (name, fields, claims) = (layout.name(), layout.fields().len(), report.outcomes.len());
    println!("| {name} | {fields} | {claims} | {wall:.2} | {cpu} |");
}

/// The user and system time of this process and its ended children, on Linux.
fn cpu_seconds() -> Option<f64> {
    Some(usage::own_seconds()? + usage::children_seconds()?)
}
