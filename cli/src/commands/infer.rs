//! `infer`: the declaration and the tags that a hand-written library is proved to have.

use crate::error::{Error, Result, Status};
use crate::output::{self, count};
use crate::solidity::{SolcArgs, SolverArgs, imports, path_and_name, reasons};
use clap::ValueHint;
use evm_bitfield_core::report::printable_lines;
use evm_bitfield_core::{Declaration, Layout};
use evm_bitfield_solidity::{Inference, Project, Prover};
use evm_bitfield_syntax::solidity::is_source;
use std::path::Path;

/// Find the layout of a hand-written Solidity library, and prove which accessor each function is
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield infer src/Slot0.sol
  evm-bitfield infer src/Config.sol:ConfigLib --write
  evm-bitfield infer src/Slot0.sol --to json > slot0.json

It says what the code does, not what was meant. Overlapping fields, a getter and a setter that
disagree, and a setter that truncates or corrupts are findings.")]
pub struct Args {
    /// The file, or one library in it
    #[arg(value_name = "PATH.sol[:NAME]", value_hint = ValueHint::FilePath)]
    library: String,
    /// Add the declaration and the tags to the file
    #[arg(long)]
    write: bool,
    /// Print the declaration in this form
    #[arg(long, value_name = "FORM", default_value = "solidity", value_parser = ["solidity", "json"], conflicts_with = "json")]
    to: String,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    solc: SolcArgs,
}

pub fn run(args: &Args, json: bool) -> Result {
    let (path, name) = path_and_name(&args.library);
    if path.is_file() && !is_source(path) {
        return Err(Error::unusable(format_args!(
            "`{}` is not a .sol file; `infer` reads a Solidity library",
            path.display()
        )));
    }
    let project = Project::open(path, &imports())?;
    let toolchain = args.solc.toolchain(&project)?;
    let inference =
        Prover::new(&args.solver.options())?.infer(&project, name, &imports(), &toolchain)?;
    if inference.words.is_empty() && inference.findings.is_empty() {
        let reasons = reasons(&inference.unbound);
        return Err(Error::unusable(format_args!(
            "no function of `{}` is an accessor of a packed word{reasons}",
            path.display()
        )));
    }
    let is_written = args.write && inference.save(&project)?;
    if json {
        let mut object = inference.to_json();
        object["written"] = is_written.into();
        output::json(&object)?;
    } else {
        output::plain(&if args.to == "json" {
            layout_json(&inference)
        } else {
            solidity(&inference)
        })?;
        output::diagnostic(&printable_lines(&remarks(&inference, path, args.write)));
    }
    Ok(Status::finding_if(!inference.is_ok()))
}

fn layout_json(inference: &Inference) -> String {
    let layouts = inference.words.iter().map(|word| Declaration::from(Layout::clone(&word.layout)));
    evm_bitfield_syntax::to_json(&layouts.collect::<Vec<_>>())
}

/// Each declaration, and then its bindings as comments.
fn solidity(inference: &Inference) -> String {
    let word = |word: &evm_bitfield_solidity::InferredWord| {
        let bindings = inference
            .claims
            .iter()
            .map(|claim| &claim.binding)
            .filter(|it| it.layout == word.layout);
        let width = bindings.clone().map(|it| it.site.qualified_name().len()).max().unwrap_or(0);
        let lines: String = bindings
            .map(|it| format!("// {:width$}  {}\n", it.site.qualified_name(), it.tag))
            .collect();
        format!("{}\n{lines}", word.declaration)
    };
    inference.words.iter().map(word).collect::<Vec<_>>().join("\n")
}

/// What goes to standard error, so that the output can be saved as it is.
fn remarks(inference: &Inference, path: &Path, writes: bool) -> String {
    let mut lines = vec![format!("compiled by {}", inference.compiler)];
    lines.extend(
        inference
            .unbound
            .iter()
            .map(|it| format!("no accessor: {}, as {}", it.site.qualified_name(), it.reason)),
    );
    lines.extend(inference.findings.iter().map(ToString::to_string));
    for word in inference.words.iter().filter(|_| writes) {
        let (name, path) = (word.layout.name(), path.display());
        lines.push(match word.was_declared {
            true => format!("`{name}` is declared already, so nothing was written for it"),
            false => format!("wrote `{name}` and its tags to {path}"),
        });
    }
    let findings = if inference.findings.is_empty() {
        "no findings".into()
    } else {
        count(inference.findings.len(), "finding")
    };
    lines.push(format!("proved {}, with {findings}", count(inference.claims.len(), "accessor")));
    lines.join("\n")
}
