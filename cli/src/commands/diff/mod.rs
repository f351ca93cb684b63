//! `diff`: whether stored words keep their meaning.

mod declarations;
mod imported;

use super::storage::{Solc, is_solc_output};
use crate::error::{Error, Result, Status};
use crate::input::parse_solidity;
use crate::output::{self, BOLD, ERROR, GOOD, WARNING, count, printable};
use clap::ValueHint;
use evm_bitfield_core::{ChangeKind, Severity};
use evm_bitfield_storage::StorageChange;
use evm_bitfield_syntax::solidity::is_source;
use evm_bitfield_syntax::{Format, SourceFile};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Say whether words or a contract's storage, stored under OLD, keep their meaning under NEW
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evm-bitfield diff <(git show v1:src/words.rs) src/words.rs
  evm-bitfield diff v1/build-info.json v2/build-info.json --contract Vault
  evm-bitfield diff v1.json v2.json --layouts v1/words.rs v2/words.rs

OLD and NEW are both declarations, or both solc's storage layouts in any form that `slot` reads.
Layouts are paired by name, or with each other when each file has one. A file without an
extension is read in the other's format. The exit status is 1 if a change is breaking.")]
pub struct Args {
    /// The declarations, or the storage layout, under which words were stored
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The declarations, or the storage layout, that will read them
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    /// Compare only the layout or enum of this name
    #[arg(long, conflicts_with_all = ["contract", "layouts"])]
    name: Option<String>,
    /// Accept a variable, field or variant that has the bits of another name
    #[arg(long)]
    allow_rename: bool,
    /// The contract in both storage layouts; given twice, the old one and then the new one
    #[arg(long)]
    contract: Vec<String>,
    /// Layouts and enums for the value types and enums of each storage layout
    #[arg(long, num_args = 2, value_names = ["OLD", "NEW"], action = clap::ArgAction::Set, value_hint = ValueHint::FilePath)]
    layouts: Vec<PathBuf>,
}

#[derive(Default)]
struct Report {
    findings: Vec<Finding>,
    /// What was not compared, and why.
    unchecked: Vec<String>,
}

struct Finding {
    /// The declaration, the module or the contract.
    layout: String,
    field: Option<String>,
    kind: ChangeKind,
    severity: Severity,
    message: String,
}

/// One of the two files. It is read once, because it may be a pipe.
struct Side<'a> {
    path: &'a Path,
    text: String,
    /// The path whose extension gives the format. The pipe of `<(git show …)` has none of its own.
    like: &'a Path,
}

impl<'a> Side<'a> {
    fn both(old: &'a Path, new: &'a Path) -> Result<[Self; 2]> {
        let read = |path: &'a Path, other| {
            let like = if path.extension().is_none() { other } else { path };
            Solc::read(path).map(|text| Self { path, text, like })
        };
        Ok([read(old, new)?, read(new, old)?])
    }

    fn source(&self) -> Result<SourceFile> {
        if is_source(self.like) {
            // A pipe's imports are looked for beside the other file.
            let name = self.path.file_name().unwrap_or_default();
            return parse_solidity(&self.like.with_file_name(name), &self.text);
        }
        let name = self.path.display().to_string();
        let format = Format::of(self.like).ok_or_else(|| {
            Error::unusable(format_args!(
                "cannot tell the format of `{name}`; end its name in `.rs`, `.sol`, `.ora` or `.json`"
            ))
        })?;
        Ok(SourceFile::parse(&name, self.text.as_bytes(), format)?)
    }

    fn is_storage(&self) -> bool {
        let may_be = matches!(Format::of(self.like), None | Some(Format::Json));
        may_be && !is_source(self.like) && is_solc_output(&self.text)
    }
}

pub fn run(args: &Args, json: bool) -> Result {
    let [old, new] = Side::both(&args.old, &args.new)?;
    let wants_storage = !args.contract.is_empty() || !args.layouts.is_empty();
    let Report { mut findings, unchecked } = match (old.is_storage(), new.is_storage()) {
        (false, false) if !wants_storage => {
            declarations::compare(&old, &new, args.name.as_deref())?
        }
        _ => compare_storage(old, new, args)?,
    };
    let is_rename =
        |it: &&mut Finding| it.kind == ChangeKind::Renamed && it.severity == Severity::Breaking;
    for finding in findings.iter_mut().filter(is_rename) {
        if args.allow_rename {
            finding.severity = Severity::Note;
        } else {
            finding.message += "; if only the name changed, pass --allow-rename";
        }
    }
    let breaking = findings.iter().filter(|finding| finding.severity == Severity::Breaking).count();
    if json {
        let changes: Value = findings.iter().map(to_json).collect();
        let mut verdict = json!({ "ok": breaking == 0, "changes": changes });
        if !unchecked.is_empty() {
            verdict["unchecked"] = unchecked.into();
        }
        output::json(&verdict)?;
    } else {
        let scope = if unchecked.is_empty() { "" } else { ", as far as they were compared" };
        let verdict = match breaking {
            0 => format!("{GOOD}compatible{GOOD:#}: stored words keep their meaning{scope}\n"),
            _ => format!("{ERROR}incompatible{ERROR:#}: {}\n", count(breaking, "breaking change")),
        };
        let gap =
            |what: &String| format!("{WARNING}not compared{WARNING:#}: {}\n", printable(what));
        let lines = findings.iter().map(to_text).chain(unchecked.iter().map(gap));
        output::styled(&lines.chain([verdict]).collect::<String>())?;
    }
    Ok(Status::finding_if(breaking > 0))
}

fn compare_storage(old: Side<'_>, new: Side<'_>, args: &Args) -> Result<Report> {
    let is_declarations = |side: &&Side<'_>| {
        !side.is_storage() && side.source().is_ok_and(|file| file.declarations().is_ok())
    };
    if let Some(side) = [&old, &new].into_iter().find(is_declarations) {
        return Err(Error::unusable(format_args!(
            "`{}` holds declarations and not solc's storage layout; compare two files of one kind, \
             and give the declarations of a contract's value types with --layouts",
            side.path.display()
        )));
    }
    if args.name.is_some() || args.contract.len() > 2 {
        return Err(Error::unusable(
            "pick the contract of storage layouts with --contract, once or twice",
        ));
    }
    let load = |side: Side<'_>, contract: Option<&String>| {
        Solc::load(side.path, side.text, contract.map(|it| &**it))
    };
    let (mut old, mut new) = (load(old, args.contract.first())?, load(new, args.contract.last())?);
    if let [before, after] = &args.layouts[..] {
        for (solc, side) in [&mut old, &mut new].into_iter().zip(Side::both(before, after)?) {
            solc.join(side.path, side.source()?)?;
        }
    }
    let upgrade = old.storage.diff(&new.storage);
    let name = old.storage.contract().rsplit(':').next().filter(|name| !name.is_empty());
    let finding = |change: StorageChange| Finding {
        layout: name.unwrap_or("storage").into(),
        message: change.to_string(),
        field: Some(change.path),
        kind: change.kind,
        severity: change.severity,
    };
    let mut unchecked = upgrade.unchecked;
    unchecked.extend([old.unjoined, new.unjoined].into_iter().flatten());
    unchecked.dedup();
    Ok(Report { findings: upgrade.changes.into_iter().map(finding).collect(), unchecked })
}

fn label(severity: Severity) -> (&'static str, clap::builder::styling::Style) {
    match severity {
        Severity::Note => ("note", BOLD),
        Severity::Warning => ("warning", WARNING),
        _ => ("breaking", ERROR),
    }
}

fn to_text(finding: &Finding) -> String {
    let (label, style) = label(finding.severity);
    format!("{style}{label}{style:#}: {}: {}\n", finding.layout, printable(&finding.message))
}

fn to_json(finding: &Finding) -> Value {
    json!({
        "layout": finding.layout,
        "field": finding.field,
        "kind": finding.kind.name(),
        "severity": label(finding.severity).0,
        "message": finding.message,
    })
}
