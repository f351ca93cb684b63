//! `--out` and `--check`: generated files against a folder.

use crate::error::{Error, Result, Status};
use crate::output::{self, ERROR, GOOD, count};
use evm_bitfield_codegen::files::{self, FileError, GeneratedFile, Overwrite, Stale};
use serde_json::json;
use std::path::Path;
use std::time::Duration;

/// A diff that is longer than this says no more than "stale".
const DIFF_LINES: usize = 60;

pub fn write(folder: &Path, generated: &[GeneratedFile], force: bool, json: bool) -> Result {
    let overwrite = if force { Overwrite::Any } else { Overwrite::Generated };
    let written = files::write(folder, generated, overwrite).map_err(refusal)?;
    let written: Vec<_> = written.iter().map(|path| path.display().to_string()).collect();
    if json {
        output::json(&json!({ "ok": true, "written": written }))?;
    } else {
        let unchanged = generated.len() - written.len();
        let lines = written.iter().map(|path| format!("wrote {path}\n"));
        let rest = (unchanged > 0).then(|| format!("{} unchanged\n", count(unchanged, "file")));
        output::plain(&lines.chain(rest).collect::<String>())?;
    }
    Ok(Status::Success)
}

pub fn check(folder: &Path, generated: &[GeneratedFile], json: bool) -> Result {
    let stale = files::stale(folder, generated).map_err(refusal)?;
    if json {
        let paths: Vec<_> = stale.iter().map(|file| file.path.display().to_string()).collect();
        output::json(&json!({ "ok": stale.is_empty(), "stale": paths }))?;
    } else if stale.is_empty() {
        output::styled(&format!(
            "{GOOD}ok{GOOD:#}: {} up to date\n",
            count(generated.len(), "file")
        ))?;
    } else {
        let files: String = stale
            .iter()
            .map(|file| format!("{ERROR}{file}{ERROR:#}\n{}", difference(file)))
            .collect();
        output::styled(&(files + "run the command without --check to update\n"))?;
    }
    Ok(Status::finding_if(!stale.is_empty()))
}

fn difference(file: &Stale) -> String {
    let Some(found) = file.found.as_ref().filter(|_| !file.foreign) else { return String::new() };
    let diff = similar::TextDiff::configure()
        .timeout(Duration::from_secs(1))
        .diff_lines(found, &file.expected);
    let text = output::printable(&diff.unified_diff().context_radius(1).to_string());
    let more = (text.lines().count() > DIFF_LINES).then_some("...");
    text.lines().take(DIFF_LINES).chain(more).map(|line| format!("  {line}\n")).collect()
}

fn refusal(error: FileError) -> Error {
    match error {
        FileError::Foreign { .. } => {
            Error::unusable(format_args!("{error}; move it, or pass --force"))
        }
        FileError::SameName { .. } => Error::finding(error),
        _ => Error::unusable(error),
    }
}
