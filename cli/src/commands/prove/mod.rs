//! `prove`: the emitted bytes, or somebody else's, are right for all inputs.

mod solidity;

use crate::error::{Error, Result, Status, choices};
use crate::input::{ForkArg, Source, goal_parser};
use crate::output::{self, ERROR, GOOD, Progress, count};
use crate::solidity::SolverArgs;
use alloy_primitives::{Bytes, hex};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evm_bitfield_codegen::prove::{self, Outcome, Prover};
use evm_bitfield_codegen::{Accessor, Goal, Op};
use evm_bitfield_core::Layout;
use evm_bitfield_syntax::solidity::is_source;
use serde_json::{Value, json};
use solidity::SolidityArgs;

/// Prove with an SMT solver that Solidity or opcodes are right for every word
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield prove src/Pool.sol
  evm-bitfield prove pool.ora --library src/Pool.sol --bind 'storeFee=set fee'
  evm-bitfield prove pool.ora --artifact out/Pool.sol/Pool.json --allow refuses
  evm-bitfield prove pool.ora --solidity --via-ir
  evm-bitfield prove pool.ora
  evm-bitfield prove pool.ora --field tick --op get --code 0x60a01c60020b

The exit status is 0 only if every claim is proved. `pip install z3-solver` gives a solver.")]
pub struct Args {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    solver: SolverArgs,
    /// Prove only the accessors of this field or group
    #[arg(long)]
    field: Option<String>,
    /// Prove only this operation
    #[arg(long, value_parser = PossibleValuesParser::new(Op::ALL.iter().map(|op| op.name())).try_map(|name| name.parse::<Op>()))]
    op: Option<Op>,
    /// Prove these bytes instead of ours; they start with the inputs on the stack, and run off their end
    #[arg(long, value_name = "HEX", requires = "op", conflicts_with = "goal", value_parser = code)]
    code: Option<Bytes>,
    /// Prove only the opcodes for this goal [default: both]
    #[arg(long, value_parser = goal_parser())]
    goal: Option<Goal>,
    #[command(flatten)]
    fork: ForkArg,
    #[command(flatten)]
    solidity: SolidityArgs,
}

fn code(text: &str) -> std::result::Result<Bytes, hex::FromHexError> {
    hex::decode(text.split_whitespace().collect::<String>().to_lowercase()).map(Bytes::from)
}

pub fn run(args: &Args, json: bool) -> Result {
    let mut options = args.solver.options().with_fork(args.fork.fork);
    options.goal = args.goal;
    let picks = args.field.is_some() || args.op.is_some();
    if picks || args.goal.is_some() {
        args.solidity.refuse_unused_flags()?;
        if args.goal.is_none() && args.code.is_none() {
            args.solidity.refuse_tagged(&args.source)?;
        }
    } else if let Some(report) = args.solidity.prove(&args.source, &options)? {
        return solidity::print(&report, json);
    }

    let layouts = if picks { args.source.single()?.words() } else { args.source.words()? };
    let picked = if picks { Some(pick(args, &layouts)?) } else { None };

    let mut prover = Prover::new(options).map_err(Error::unusable)?;
    if is_source(&args.source.file) && args.code.is_none() {
        output::diagnostic("note: this proves our opcodes, and no function of the Solidity file");
    }
    let outcomes =
        prove_all(&mut prover, &layouts, picked, args.code.as_ref()).map_err(Error::unusable)?;

    let ok = outcomes.iter().all(Outcome::is_proved);
    if json {
        output::json(
            &json!({ "ok": ok, "claims": outcomes.iter().map(Outcome::to_json).collect::<Value>() }),
        )?;
    } else {
        output::styled(
            &outcomes.chunk_by(|a, b| a.layout == b.layout).map(to_text).collect::<String>(),
        )?;
    }
    Ok(Status::finding_if(!ok))
}

/// The accessors that `--field` and `--op` name: at least one, and for `--code` exactly one.
fn pick<'a>(args: &Args, layouts: &'a [Layout]) -> Result<Vec<Accessor<'a>>> {
    let mut accessors: Vec<_> = layouts.iter().flat_map(Accessor::all).collect();
    if let Some(name) = args.field.as_deref() {
        let mut known: Vec<_> = accessors.iter().filter_map(Accessor::name).collect();
        known.dedup();
        if !known.contains(&name) {
            return Err(Error::unusable(format_args!(
                "there is no field `{name}`{}",
                choices(name, known.into_iter())
            )));
        }
        accessors.retain(|accessor| accessor.name() == Some(name));
    }
    if let Some(op) = args.op {
        let known: Vec<_> = Op::ALL
            .iter()
            .filter(|&&op| accessors.iter().any(|it| it.op() == op))
            .map(|op| op.name())
            .collect();
        accessors.retain(|accessor| accessor.op() == op);
        if accessors.is_empty() {
            let subject = args.field.as_deref().unwrap_or(layouts[0].name());
            return Err(Error::unusable(format_args!(
                "`{subject}` has no `{op}`; use one of {}",
                known.join(", ")
            )));
        }
    }
    if let (Some(_), [first, second, ..]) = (&args.code, &accessors[..]) {
        return Err(Error::unusable(format_args!(
            "--code could be `{first}` or `{second}`; say which with --field or --name"
        )));
    }
    Ok(accessors)
}

fn prove_all(
    prover: &mut Prover,
    layouts: &[Layout],
    picked: Option<Vec<Accessor<'_>>>,
    code: Option<&Bytes>,
) -> std::result::Result<Vec<Outcome>, prove::Error> {
    let (progress, mut outcomes) = (Progress::new(), Vec::new());
    let progress = &progress;
    let show = |done, total| {
        move |outcome: &Outcome| {
            progress.show(
                done,
                total,
                format_args!(
                    "proving {} {}",
                    outcome.layout,
                    outcome.field.as_deref().unwrap_or("")
                ),
            );
        }
    };
    match (picked, code) {
        (Some(accessors), Some(code)) => outcomes.push(prover.code(&accessors[0], code)?),
        (Some(accessors), None) => {
            for (done, accessor) in accessors.iter().enumerate() {
                outcomes.extend(prover.accessor(accessor, show(done, accessors.len()))?.outcomes);
            }
        }
        (None, _) => {
            for (done, layout) in layouts.iter().enumerate() {
                outcomes.extend(prover.layout(layout, show(done, layouts.len()))?.outcomes);
            }
        }
    }
    Ok(outcomes)
}

/// Each claim about one layout that is not proved, then a line for the layout.
fn to_text(outcomes: &[Outcome]) -> String {
    let failures: Vec<_> = outcomes.iter().filter(|outcome| !outcome.is_proved()).collect();
    let (name, claims) = (&outcomes[0].layout, count(outcomes.len(), "claim"));
    let summary = match failures.len() {
        0 if outcomes.iter().all(|outcome| outcome.assumption.is_some()) => {
            format!("{GOOD}proved{GOOD:#} {name}: {claims}\n")
        }
        0 => format!("{GOOD}proved{GOOD:#} {name}: {claims}, for all inputs\n"),
        failed => format!("{ERROR}failed{ERROR:#} {name}: {failed} of {claims}\n"),
    };
    let assumption = outcomes.iter().find_map(|outcome| outcome.assumption);
    failures
        .iter()
        .map(|outcome| output::printable(&format!("{outcome}\n")))
        .chain([summary])
        .chain(assumption.map(|it| format!("  an unchecked write assumes that {it}\n")))
        .collect()
}
