//! `diff`: whether stored words keep their meaning.

use crate::error::{Error, Result, Status};
use crate::input::{pick, with_words};
use crate::output::{self, BOLD, ERROR, GOOD, WARNING, count};
use clap::ValueHint;
use evm_bitfield_core::Declaration;
use evm_bitfield_core::{ChangeKind, Severity};
use evm_bitfield_syntax::{Format, SourceFile};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Say whether words stored under OLD keep their meaning under NEW
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  evm-bitfield diff <(git show v1:src/words.rs) src/words.rs

Layouts are paired by name, or with each other when each file has one. A file without an
extension is read in the other's format. The exit status is 1 if a change is breaking.")]
pub struct Args {
    /// The declarations under which words were stored
    #[arg(value_hint = ValueHint::FilePath)]
    old: PathBuf,
    /// The declarations that will read them
    #[arg(value_hint = ValueHint::FilePath)]
    new: PathBuf,
    /// Compare only the layout of this name
    #[arg(long)]
    name: Option<String>,
    /// Accept a field or variant that has the bits of another name
    #[arg(long)]
    allow_rename: bool,
}

struct Finding<'a> {
    layout: &'a str,
    field: Option<String>,
    kind: ChangeKind,
    severity: Severity,
    message: String,
}

pub fn run(args: &Args, json: bool) -> Result {
    let (old, new) = (packings(&args.old, args)?, packings(&args.new, args)?);
    let mut findings = compare_files(&old, &new);
    for finding in findings.iter_mut().filter(|finding| finding.kind == ChangeKind::Renamed) {
        if args.allow_rename {
            finding.severity = Severity::Note;
        } else {
            finding.message += "; if only the name changed, pass --allow-rename";
        }
    }
    let breaking = findings.iter().filter(|finding| finding.severity == Severity::Breaking).count();
    if json {
        output::json(
            &json!({ "ok": breaking == 0, "changes": findings.iter().map(to_json).collect::<Value>() }),
        )?;
    } else {
        let verdict = match breaking {
            0 => format!("{GOOD}compatible{GOOD:#}: stored words keep their meaning\n"),
            _ => format!("{ERROR}incompatible{ERROR:#}: {}\n", count(breaking, "breaking change")),
        };
        output::styled(&findings.iter().map(to_text).chain([verdict]).collect::<String>())?;
    }
    Ok(Status::finding_if(breaking > 0))
}

/// The layouts and packed structs of a file, which must have distinct names to be paired.
fn packings(path: &Path, args: &Args) -> Result<Vec<Declaration>> {
    // The pipe of `<(git show …)` has no extension.
    let file = match Format::of(&args.old).or(Format::of(&args.new)) {
        Some(format) if path.extension().is_none() => SourceFile::open_as(path, format),
        _ => SourceFile::open(path),
    };
    let packings = with_words(pick(&file?, args.name.as_deref())?);
    let mut names: Vec<_> = packings.iter().map(Declaration::name).collect();
    names.sort_unstable();
    let problem = match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => format!(
            "has two layouts called `{}`; pick one with --name and its module path",
            pair[0]
        ),
        None if names.is_empty() => {
            "has no bitfield or packed struct to compare; enums are compared in their fields".into()
        }
        None => return Ok(packings),
    };
    Err(Error::unusable(format_args!("`{}` {problem}", path.display())))
}

fn compare_files<'a>(old: &'a [Declaration], new: &'a [Declaration]) -> Vec<Finding<'a>> {
    if let ([old], [new]) = (old, new) {
        return compare(old, new);
    }
    let mut unpaired: HashMap<_, _> = new.iter().map(|packing| (packing.name(), packing)).collect();
    let mut findings = Vec::new();
    for old in old {
        match unpaired.remove(old.name()) {
            Some(new) => findings.extend(compare(old, new)),
            None => findings.push(whole(
                old,
                ChangeKind::Removed,
                Severity::Breaking,
                "the layout was removed",
            )),
        }
    }
    let added = new.iter().filter(|new| unpaired.contains_key(new.name()));
    findings.extend(
        added.map(|new| whole(new, ChangeKind::Added, Severity::Note, "the layout is new")),
    );
    findings
}

fn compare<'a>(old: &'a Declaration, new: &Declaration) -> Vec<Finding<'a>> {
    let changes = match (old, new) {
        (Declaration::Layout(old), Declaration::Layout(new)) => old.diff(new),
        (Declaration::Packed(old), Declaration::Packed(new)) => old.diff(new),
        _ => match (&old.words()[..], &new.words()[..]) {
            ([old_word], [new_word])
                if old_word.name() == old.name() && new_word.name() == new.name() =>
            {
                old_word.diff(new_word)
            }
            _ => {
                let message = "one side is a single word, and the other a packed struct of several";
                return vec![whole(old, ChangeKind::Base, Severity::Breaking, message)];
            }
        },
    };
    let finding = |change: evm_bitfield_core::Change| Finding {
        layout: old.name(),
        message: change.to_string(),
        field: change.field,
        kind: change.kind,
        severity: change.severity,
    };
    changes.into_iter().map(finding).collect()
}

fn whole<'a>(
    packing: &'a Declaration,
    kind: ChangeKind,
    severity: Severity,
    message: &str,
) -> Finding<'a> {
    Finding { layout: packing.name(), field: None, kind, severity, message: message.into() }
}

fn label(severity: Severity) -> (&'static str, clap::builder::styling::Style) {
    match severity {
        Severity::Note => ("note", BOLD),
        Severity::Warning => ("warning", WARNING),
        _ => ("breaking", ERROR),
    }
}

fn to_text(finding: &Finding<'_>) -> String {
    let (label, style) = label(finding.severity);
    format!("{style}{label}{style:#}: {}: {}\n", finding.layout, finding.message)
}

fn to_json(finding: &Finding<'_>) -> Value {
    json!({
        "layout": finding.layout,
        "field": finding.field,
        "kind": finding.kind.name(),
        "severity": label(finding.severity).0,
        "message": finding.message,
    })
}
