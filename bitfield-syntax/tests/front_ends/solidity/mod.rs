//! Declarations in Solidity.

mod constants;
mod declarations;
mod imports;
mod limits;

use evm_bitfield_syntax::solidity::{Imports, Project};
use evm_bitfield_syntax::{Declaration, Diagnostics};

fn project(text: &str) -> Result<Project, Diagnostics> {
    Project::open("Test.sol", &Imports::default().with_text("Test.sol", text))
}

fn read(text: &str) -> Result<Vec<Declaration>, Diagnostics> {
    project(text)?.source_file()?.declarations()
}

/// Each field of the last declaration as `name kind offset+width`.
#[track_caller]
fn bits(text: &str) -> String {
    crate::bits(&read(text).unwrap().last().unwrap().words()[0])
}

/// Asserts that `text` has exactly one error, which starts at `marked` and says `expected`.
#[track_caller]
fn assert_refused(text: &str, marked: &str, expected: &str) {
    let Err(errors) = read(text) else { panic!("accepted:\n{text}") };
    let said = format!("{}; {}", errors[0].message, errors[0].help.as_deref().unwrap_or(""));
    let at = errors[0].location.unwrap();
    let line = text.lines().nth(at.line - 1).unwrap();
    let rest: String = line.chars().skip(at.column - 1).collect();
    assert!(
        errors.len() == 1 && said.contains(expected) && rest.starts_with(marked),
        "expected at `{marked}`: {expected}\n{errors}"
    );
}
