//! `prove` on Solidity: a library's source, a compiled contract, or the library that `gen` gives.

use crate::commands::generate::library::LibraryArgs;
use crate::error::{Error, Result, Status};
use crate::input::Source;
use crate::output::{self, ERROR, GOOD, Progress, count};
use crate::solidity::{BindArgs, SolcArgs, imports, path_and_name, reasons};
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evm_bitfield_codegen::prove::Options;
use evm_bitfield_core::report::printable_lines;
use evm_bitfield_solidity::{Artifact, Bindings, Claim, Fault, Project, Prover, Report, generated};
use evm_bitfield_syntax::solidity::is_source;
use std::path::Path;

const OPCODE_FLAGS: [&str; 5] = ["field", "op", "code", "goal", "fork"];

#[derive(clap::Args)]
#[command(next_help_heading = "Proving Solidity")]
#[group(skip)]
pub struct SolidityArgs {
    /// Prove the internal and free functions of this file, or of one library in it
    #[arg(long, value_name = "PATH.sol[:NAME]", value_hint = ValueHint::FilePath, group = "subject", conflicts_with_all = OPCODE_FLAGS)]
    library: Option<String>,
    /// Prove the external functions of a compiled contract: JSON of Foundry, Hardhat or solc
    #[arg(long, value_name = "PATH.json[:NAME]", value_hint = ValueHint::FilePath, group = "subject", conflicts_with_all = OPCODE_FLAGS, conflicts_with_all = ["solc", "via_ir", "optimizer_runs", "no_optimize"])]
    artifact: Option<String>,
    /// Prove the library that `gen --to solidity` gives
    #[arg(long, group = "subject", conflicts_with_all = OPCODE_FLAGS, conflicts_with_all = ["bind", "layouts"])]
    solidity: bool,
    #[command(flatten)]
    generated: LibraryArgs,
    /// Report this kind of fault as a note, which does not fail
    #[arg(long, value_name = "FAULT", value_delimiter = ',', conflicts_with_all = OPCODE_FLAGS, value_parser = PossibleValuesParser::new(Fault::ALL.iter().map(|fault| fault.name())).try_map(|name| name.parse::<Fault>()))]
    allow: Vec<Fault>,
    #[command(flatten)]
    bind: BindArgs,
    #[command(flatten)]
    solc: SolcArgs,
}

impl SolidityArgs {
    /// `None` if the arguments ask about opcodes.
    pub fn prove(&self, source: &Source, options: &Options) -> Result<Option<Report>> {
        let prover = || Ok::<_, Error>(Prover::new(options)?.with_allowed(self.allow.clone()));
        if !self.solidity && self.shapes_library() {
            return Err(Error::unusable(
                "--types and --only shape the generated library; add --solidity",
            ));
        }
        if let Some(text) = &self.artifact {
            let (path, name) = path_and_name(text);
            let (binder, artifact) =
                (self.bind.binder(source.words()?)?, Artifact::open(path, name)?);
            let bindings = some_bound(binder.artifact(&artifact)?, path)?;
            let progress = progress(bindings.bound.len(), "proving");
            return Ok(Some(prover()?.artifact(&artifact, &bindings, progress)?));
        }
        let Some((file, project, bindings)) = self.source(source)? else {
            return self.refuse_unused_flags().map(|()| None);
        };
        let (mut prover, toolchain) = (prover()?, self.solc.toolchain_around(file, &project)?);
        let progress = progress(bindings.bound.len(), "compiling");
        Ok(Some(prover.library(&project, &bindings, &toolchain, progress)?))
    }

    /// The functions to compile, if any, and the file whose project says how.
    fn source<'a>(&'a self, source: &'a Source) -> Result<Option<(&'a Path, Project, Bindings)>> {
        let file = source.file.as_path();
        if self.solidity {
            let (project, bindings) =
                generated(&source.words()?, &self.generated.options(is_source(file)))?;
            return Ok(Some((file, project, some_bound(bindings, file)?)));
        }
        if let Some(text) = &self.library {
            let (path, name) = path_and_name(text);
            let (binder, project) =
                (self.bind.binder(source.words()?)?, Project::open(path, &imports())?);
            project.check()?;
            let bindings = some_bound(binder.source(&project, name)?, path)?;
            return Ok(Some((path, project, bindings)));
        }
        if !is_source(file) {
            return Ok(None);
        }
        let project = Project::open(file, &imports())?;
        let mut bindings = self.bind.binder(Vec::new())?.tagged(&project)?;
        if bindings.bound.is_empty() {
            return Ok(None);
        }
        if let Some(name) = &source.name {
            bindings.bound.retain(|binding| binding.layout.name() == name);
        }
        Ok(Some((file, project, some_bound(bindings, file)?)))
    }

    const fn shapes_library(&self) -> bool {
        self.generated.types.is_some() || !self.generated.only.is_empty()
    }

    /// Whether a flag is given that has no meaning for opcodes.
    fn has_flags(&self) -> bool {
        !self.allow.is_empty()
            || self.bind.is_given()
            || self.shapes_library()
            || self.solc.overrides() != Default::default()
    }

    /// Without this, a mistyped command would prove our opcodes and seem to have proved the user's code.
    pub fn refuse_unused_flags(&self) -> Result<()> {
        if self.has_flags() {
            return Err(Error::unusable(
                "these flags are about Solidity, but none is to be proved; add --library, --artifact or \
                 --solidity, or give a .sol file with tagged functions",
            ));
        }
        Ok(())
    }

    /// `prove X.sol --field tick` would seem to prove the user's own accessors of `tick`.
    pub fn refuse_tagged(&self, source: &Source) -> Result<()> {
        if self.source(source)?.is_some() {
            return Err(Error::unusable(format_args!(
                "--field and --op pick among our opcodes, not the tagged functions of `{}`; leave \
                 them out, or add --goal to prove the opcodes",
                source.file.display()
            )));
        }
        Ok(())
    }
}

fn some_bound(bindings: Bindings, path: &Path) -> Result<Bindings> {
    if !bindings.bound.is_empty() {
        return Ok(bindings);
    }
    let reasons = reasons(&bindings.unbound);
    Err(Error::unusable(format_args!(
        "no function of `{}` is bound to a field; name one with --bind, as in 'storeHigh=set high'{reasons}",
        path.display()
    )))
}

fn progress(total: usize, first_step: &str) -> impl FnMut(&Claim) + use<> {
    let (progress, mut done) = (Progress::new(), 0);
    progress.show(0, total, first_step);
    move |claim| {
        done += 1;
        progress.show(
            done,
            total,
            format_args!("{} {}", claim.verdict.name(), claim.binding.site.name),
        );
    }
}

pub fn print(report: &Report, json: bool) -> Result {
    if json {
        output::json(&report.to_json())?;
    } else {
        output::styled(&to_text(report))?;
    }
    Ok(Status::finding_if(!report.is_proved()))
}

/// The compiler, each claim, the functions that are left out, and then a count.
fn to_text(report: &Report) -> String {
    let mut lines: Vec<_> = report.compiler.iter().map(|it| format!("compiled by {it}")).collect();
    lines.extend(report.claims.iter().map(Claim::to_string));
    // A contract has many functions that are no accessor, all for the same reason.
    let mut reasons: Vec<(&str, Vec<&str>)> = Vec::new();
    for unbound in &report.unbound {
        match reasons.iter_mut().find(|(reason, _)| *reason == unbound.reason) {
            Some((_, names)) => names.push(&unbound.site.name),
            None => reasons.push((&unbound.reason, vec![&unbound.site.name])),
        }
    }
    lines.extend(
        reasons.iter().map(|(reason, names)| format!("unbound, as {reason}: {}", names.join(", "))),
    );

    let total = count(report.claims.len(), "function");
    let is_conditional = |claim: &Claim| {
        !(claim.assumptions.is_empty() && claim.preconditions.is_empty())
            || claim.notes.iter().any(|note| note.name() != "dirty_result")
    };
    let summary = match report.claims.iter().filter(|claim| !claim.is_proved()).count() {
        0 if report.claims.iter().any(is_conditional) => {
            format!("{GOOD}proved{GOOD:#} {total}, as noted above")
        }
        0 => format!("{GOOD}proved{GOOD:#} {total}, for all inputs"),
        failed => format!("{ERROR}failed{ERROR:#} {failed} of {total}"),
    };
    format!("{}\n{summary}\n", printable_lines(&lines.join("\n")))
}
