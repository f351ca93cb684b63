//! The time to prove the opcodes of each protocol's layout, of a word with every attribute, and of
//! large enums, for both goals.
//!
//! Each argument that is not a flag names a solver to measure after z3.

use evm_bitfield_codegen::prove::{Options, Prover};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, Variant};
use std::path::{Path, PathBuf};
use std::time::Duration;
use test_declarations::meanings::Market;
use test_support::{tools, usage, vectors};

fn main() {
    let others = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).map(PathBuf::from);
    let protocols = vectors::protocols().into_iter().map(|protocol| protocol.layout);
    let layouts: Vec<_> =
        protocols.chain([Market::LAYOUT.clone(), enums(10), enums(100)]).collect();
    for solver in [tools::z3()].into_iter().chain(others) {
        println!("\n{}\n", solver.file_name().unwrap_or_default().display());
        println!(
            "| Layout | Fields | Claims | CPU (s) | Of which the solver |\n|---|---|---|---|---|"
        );
        layouts.iter().for_each(|layout| measure(&solver, layout));
    }
}

/// An enum whose variants lie far apart, beside an array of four.
fn enums(count: i128) -> Layout {
    let variants = (0..count).map(|n| Variant::new(&format!("V{n}"), n * 97 + n % 3));
    let kind = FieldType::enumeration(EnumLayout::new("Kind", 24, variants).unwrap());
    let layout = Layout::builder(&format!("Variants{count}"), 256)
        .field(FieldSpec::new("kind", kind.clone()))
        .field(FieldSpec::new("kinds", kind.array(4)));
    layout.build().unwrap()
}

fn measure(solver: &Path, layout: &Layout) {
    // The time-out is in wall time, which a busy machine stretches.
    let options = Options::default().with_solver(solver).with_timeout(Duration::from_secs(600));
    let before = cpu_seconds();
    // The solver has ended by the end of the statement, so its time is counted.
    let report = Prover::new(options)
        .and_then(|mut prover| {
            prover.layout(layout, |outcome| assert!(outcome.is_proved(), "{outcome}"))
        })
        .unwrap();
    let cpu = cpu_seconds().zip(before).map_or("n/a | n/a".into(), |(after, before)| {
        let (own, solver) = (after.0 - before.0, after.1 - before.1);
        format!("{:.2} | {solver:.2}", own + solver)
    });
    let (name, fields, claims) = (layout.name(), layout.fields().len(), report.outcomes.len());
    println!("| {name} | {fields} | {claims} | {cpu} |");
}

/// The user and system time of this process, and of its ended children, on Linux.
fn cpu_seconds() -> Option<(f64, f64)> {
    usage::own_seconds().zip(usage::children_seconds())
}
