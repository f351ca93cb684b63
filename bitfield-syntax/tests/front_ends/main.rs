//! The readers and printers of declaration files.
#![cfg(feature = "files")]

mod against_rustc;
mod attributes;
mod diagnostics;
mod json;
mod limits;
mod manual;
mod ora;
mod printing;
mod rust_file;
#[cfg(feature = "solidity")]
mod solidity;
mod text;

use evm_bitfield_core::Layout;
use evm_bitfield_syntax::{Declaration, Diagnostics, Format, SourceFile};
use std::sync::Arc;

fn parse(format: Format, text: &str) -> Result<SourceFile, Diagnostics> {
    SourceFile::parse("input", text.as_bytes(), format)
}

fn read(format: Format, text: &str) -> Result<Vec<Declaration>, Diagnostics> {
    parse(format, text)?.declarations()
}

/// The layout called `name`.
#[track_caller]
fn layout(format: Format, text: &str, name: &str) -> Arc<Layout> {
    match parse(format, text).unwrap().select(name).unwrap() {
        Declaration::Layout(layout) => layout,
        other => panic!("{other:?} is not a layout"),
    }
}

/// Each field as `name kind offset+width`.
fn bits(layout: &Layout) -> String {
    let fields = layout.fields().iter();
    let fields = fields
        .map(|it| format!("{} {} {}+{}", it.name(), it.kind().name(), it.offset(), it.width()));
    fields.collect::<Vec<_>>().join(", ")
}

/// Asserts that `text` has exactly one error, and that `message; help` holds `expected`.
#[track_caller]
fn assert_refused(format: Format, text: &str, expected: &str) {
    let Err(errors) = read(format, text) else { panic!("accepted:\n{text}") };
    let said = format!("{}; {}", errors[0].message, errors[0].help.as_deref().unwrap_or(""));
    assert!(errors.len() == 1 && said.contains(expected), "expected: {expected}\n{errors}");
}
