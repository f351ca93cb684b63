//! Puts runs of Yul into `assembly` blocks, and declares each local where all its uses can see it.

use super::Style;
use crate::Panic;
use crate::emit::yul::panic_body;
use std::collections::HashMap;

/// Lines, each with its depth.
pub(super) type Text = Vec<(usize, String)>;

/// A statement that is short enough.
pub(super) struct Line {
    pub(super) is_yul: bool,
    pub(super) code: Code,
    /// The locals that it reads.
    pub(super) reads: Vec<String>,
}

pub(super) enum Code {
    /// Gives a value to a local.
    Assign(String, String),
    /// In Yul, panics on a condition.
    Panic(String, Panic),
    Other(Text),
}

impl Line {
    fn assigned(&self) -> Option<&String> {
        if let Code::Assign(name, _) = &self.code { Some(name) } else { None }
    }

    fn touches_memory(&self) -> bool {
        let does = |text: &str| text.contains("mload(") || text.contains("mstore(");
        match &self.code {
            Code::Assign(_, value) => does(value),
            Code::Panic(..) => true,
            Code::Other(text) => text.iter().any(|(_, line)| does(line)),
        }
    }
}

pub(super) fn arrange(lines: &[Line], style: Style) -> Text {
    let runs: Vec<_> = lines.chunk_by(|a, b| a.is_yul == b.is_yul).collect();
    let mut last_run = HashMap::new();
    for (at, run) in runs.iter().enumerate() {
        let names = run.iter().flat_map(|line| line.reads.iter().chain(line.assigned()));
        last_run.extend(names.map(|name| (name, at)));
    }
    let (mut text, mut declared) = (Text::new(), Vec::new());
    let mut is_new = |name: &String| {
        !declared.contains(name) && {
            declared.push(name.clone());
            true
        }
    };
    for (at, run) in runs.iter().enumerate() {
        let is_yul = run[0].is_yul;
        if is_yul {
            let outer = run.iter().filter_map(Line::assigned).filter(|name| last_run[name] > at);
            text.extend(
                outer.filter(|name| is_new(name)).map(|name| (0, format!("uint256 {name};"))),
            );
            // One unmarked block that touches memory keeps viaIR from moving any variable off the stack.
            let head: &[&str] =
                match (run.iter().any(Line::touches_memory), style.has_assembly_flags) {
                    (false, _) => &["assembly {"],
                    (true, true) => &["assembly (\"memory-safe\") {"],
                    (true, false) => &["/// @solidity memory-safe-assembly", "assembly {"],
                };
            text.extend(head.iter().map(|&line| (0, line.into())));
        }
        let depth = usize::from(is_yul);
        for line in *run {
            match &line.code {
                Code::Assign(name, value) => text.push((
                    depth,
                    match (is_yul, is_new(name)) {
                        (true, true) => format!("let {name} := {value}"),
                        (true, false) => format!("{name} := {value}"),
                        (false, true) => format!("uint256 {name} = {value};"),
                        (false, false) => format!("{name} = {value};"),
                    },
                )),
                Code::Panic(condition, panic) => {
                    text.push((depth, format!("if {condition} {{")));
                    text.push((depth + 1, format!("// {panic}")));
                    text.extend(
                        panic_body(&format!("{:#x}", panic.code())).map(|it| (depth + 1, it)),
                    );
                    text.push((depth, "}".into()));
                }
                Code::Other(lines) => {
                    text.extend(lines.iter().map(|(more, it)| (depth + more, it.clone())))
                }
            }
        }
        text.extend(is_yul.then(|| (0, "}".into())));
    }
    text
}
