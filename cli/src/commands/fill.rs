//! `fill`: the bodies of a Solidity file's tagged functions.

use crate::error::{Error, Result, Status};
use crate::output::{self, ERROR, GOOD, Progress, WARNING, count, printable};
use crate::solidity::{BindArgs, SolcArgs, SolverArgs, imports};
use clap::ValueHint;
use evm_bitfield_solidity::{Filled, FilledFunction, Filler};
use evm_bitfield_syntax::solidity::is_source;
use serde_json::{Value, json};
use std::collections::HashSet;
use std::path::PathBuf;

/// Write the bodies of the Solidity functions that have a @custom:bitfield tag
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield fill src/Slot0.sol
  evm-bitfield fill src/Config.sol --layouts words.rs
  evm-bitfield fill src/*.sol --check

An empty body, or one that fill wrote, needs no other tool. A hand-written one is replaced only if
solc and an SMT solver show that the new one behaves the same. Otherwise it is kept, and the exit
status is 1.")]
pub struct Args {
    /// The files to edit in place
    #[arg(required = true, value_name = "FILE.sol", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Write nothing, and fail unless every body is up to date
    #[arg(long)]
    check: bool,
    /// Replace hand-written bodies without a proof, even if they behave differently
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    solver: SolverArgs,
    #[command(flatten)]
    bind: BindArgs,
    #[command(flatten)]
    solc: SolcArgs,
}

pub fn run(args: &Args, json: bool) -> Result {
    let files = fill(args)?;
    let functions = || files.iter().flat_map(|(_, file)| &file.functions);
    if functions().next().is_none() {
        return Err(Error::unusable(
            "no function has a `@custom:bitfield` tag; write one as in `/// @custom:bitfield get tick`, \
             or let `infer --write` add them",
        ));
    }
    if !args.check {
        files.iter().try_for_each(|(_, file)| file.save())?;
    }
    let fails = |it: &FilledFunction| it.action.is_kept() || args.check && it.action.is_written();
    let is_ok = !functions().any(fails);
    if json {
        let functions: Value = functions().map(FilledFunction::to_json).collect();
        let compiler = files.iter().find_map(|(_, file)| file.compiler.as_ref());
        output::json(&json!({ "ok": is_ok, "functions": functions, "compiler": compiler }))?;
    } else {
        output::styled(&to_text(&files, args.check))?;
    }
    Ok(Status::finding_if(!is_ok))
}

/// Every file is worked out before any is written, so an error in one changes none.
fn fill(args: &Args) -> Result<Vec<(&PathBuf, Filled)>> {
    if let Some(other) = args.files.iter().find(|file| !is_source(file)) {
        let name = other.display();
        return Err(Error::unusable(format_args!(
            "`{name}` is not a .sol file; if it declares layouts, give it with --layouts"
        )));
    }
    let filler = Filler::new(args.bind.binder(Vec::new())?)
        .with_overrides(args.solc.overrides())
        .with_solver(args.solver.options())
        .with_force(args.force);
    let (mut seen, mut files, mut notes) = (HashSet::new(), Vec::new(), HashSet::new());
    for (at, path) in args.files.iter().enumerate() {
        if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            let progress = Progress::new();
            progress.show(at, args.files.len(), path.display());
            let filled = filler.file(path, &imports())?;
            drop(progress);
            if let Some(note) = filled.note.as_ref().filter(|&note| notes.insert(note.clone())) {
                output::diagnostic(&printable(&format!("note: {note}")));
            }
            files.push((path, filled));
        }
    }
    Ok(files)
}

/// For each file that is not up to date, its name and what happens in it; and then a count.
fn to_text(files: &[(&PathBuf, Filled)], only_checks: bool) -> String {
    let written = if only_checks { "stale" } else { "written" };
    let (mut text, mut counts) = (String::new(), [0; 3]);
    for (path, file) in files {
        let mut lines = String::new();
        for function in &file.functions {
            let (kind, style, word) = match &function.action {
                action if action.is_written() => {
                    (0, if only_checks { WARNING } else { GOOD }, written)
                }
                action if action.is_kept() => (1, ERROR, "kept"),
                _ => (2, GOOD, ""),
            };
            counts[kind] += 1;
            if !word.is_empty() {
                lines += &format!("{style}{word}{style:#} {}\n", printable(&function.to_string()));
            }
        }
        if !lines.is_empty() {
            let compiler = file.compiler.iter().map(|it| format!(", compiled by {it}"));
            text += &printable(&format!("in {}{}", path.display(), compiler.collect::<String>()));
            text += &format!("\n{lines}");
        }
    }
    let [changed, kept, unchanged] = counts;
    text += &match changed + kept {
        0 => format!("{GOOD}up to date{GOOD:#}: {}\n", count(unchanged, "function")),
        _ => format!("{changed} {written}, {kept} kept, {unchanged} unchanged\n"),
    };
    if kept > 0 {
        text +=
            "help: mend the body or its tag; --force replaces the body with what the tag says\n";
    } else if only_checks && changed > 0 {
        text += "help: run this without --check\n";
    }
    text
}
