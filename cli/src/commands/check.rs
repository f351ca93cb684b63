//! `check`: validates, then runs every fragment in revm against the reference.

use crate::error::{Result, Status};
use crate::input::{ForkArg, Source};
use crate::output::{self, ERROR, GOOD, Progress, count};
use evm_bitfield_codegen::check::{CrossCheck, Mismatch};
use serde_json::{Value, json};

/// Validate the layouts, then run their opcodes in revm against the reference
#[derive(clap::Args)]
#[command(after_help = "Example:\n  evm-bitfield check pool.ora --cases 10000 --seed 7")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// The random inputs for each accessor, beside every boundary
    #[arg(long, value_name = "N", default_value_t = CrossCheck::default().random_cases as u32,
          value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    cases: u32,
    /// The seed of the random inputs
    #[arg(long, value_name = "N", default_value_t = CrossCheck::default().seed)]
    seed: u64,
    #[command(flatten)]
    fork: ForkArg,
}

pub fn run(args: &Args, json: bool) -> Result {
    let layouts = args.source.words()?;
    let options = CrossCheck::default()
        .with_fork(args.fork.fork)
        .with_seed(args.seed)
        .with_random_cases(args.cases as usize);
    let (mut rows, mut ok) = (Vec::new(), true);
    for (done, layout) in layouts.iter().enumerate() {
        let (name, progress) = (layout.name(), Progress::new());
        progress.show(done, layouts.len(), format_args!("checking {name}"));
        let result = options.layout(layout);
        drop(progress);
        ok &= result.is_ok();
        let (line, row) = match result {
            Ok(report) => (
                format!(
                    "{GOOD}ok{GOOD:#} {name}: {} agree with the reference in {} in revm\n",
                    count(report.fragments, "fragment"),
                    count(report.evm_runs, "run")
                ),
                json!({ "name": name, "ok": true, "fragments": report.fragments, "runs": report.evm_runs }),
            ),
            Err(mismatch) => (
                format!("{ERROR}mismatch{ERROR:#}: {mismatch}\n"),
                json!({ "name": name, "ok": false, "mismatch": mismatch_json(&mismatch) }),
            ),
        };
        if json { rows.push(row) } else { output::styled(&line)? }
    }
    if json {
        output::json(&json!({ "ok": ok, "layouts": rows }))?;
    }
    Ok(Status::finding_if(!ok))
}

fn mismatch_json(mismatch: &Mismatch) -> Value {
    let inputs = mismatch
        .inputs
        .iter()
        .map(|(name, value)| json!({ "name": name, "value": output::word(*value) }));
    json!({
        "field": mismatch.field,
        "op": mismatch.op.name(),
        "inputs": inputs.collect::<Value>(),
        "expected": mismatch.expected.to_string(),
        "actual": mismatch.actual.to_string(),
    })
}
