//! Works out the new text of one function, in the style of its file.

use super::task;
use super::tokens::{self, Tokens};
use crate::{Binding, Error, Project};
use evm_bitfield_codegen::body::{self, Style};
use evm_bitfield_syntax::solidity::{File, Foundry, Item};
use std::ops::Range;

/// The defaults of `forge fmt`.
const LINE_LENGTH: usize = 120;
const INDENT: &str = "    ";
/// The first solc that has `assembly ("memory-safe")` is 0.8.13.
const FIRST_WITH_FLAGS: u32 = 13;

/// Whose body a function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Author {
    /// It is what we would write.
    UpToDate,
    /// It is empty, or one of ours that is stale.
    Nobody,
    User,
}

/// What filling one function changes.
pub(super) struct Edit {
    pub(super) author: Author,
    /// In the order of the file.
    replacements: Vec<(Range<usize>, String)>,
}

/// What all the functions of a file have in common.
pub(super) struct Editor<'a> {
    project: &'a Project,
    file: &'a File,
    line_length: usize,
    has_assembly_flags: bool,
    /// One level of indentation.
    indent: &'a str,
}

impl<'a> Editor<'a> {
    pub(super) fn new(project: &'a Project) -> Result<Self, Error> {
        let file = project.root();
        let line_length = Foundry::around(&file.path)?.and_then(|foundry| foundry.line_length);
        let has_assembly_flags = !(0..FIRST_WITH_FLAGS).any(|patch| file.admits(patch))
            || Tokens::new(&file.text).need_assembly_flags();
        let line_length = line_length.map_or(LINE_LENGTH, |length| length as usize);
        Ok(Self { project, file, line_length, has_assembly_flags, indent: one_level(project) })
    }

    pub(super) fn edit(&self, binding: &Binding) -> Edit {
        let item = &self.project[binding.site.item.expect("a tagged function has source")];
        let function = item.as_function().expect("a binding is of a function");
        let (span, text) =
            (function.body.clone().expect("a bound function has a body"), &self.file.text);
        let outer = indentation(text, item.span.start);
        let style = Style {
            columns: self.line_length.saturating_sub(columns(outer) + columns(self.indent)),
            indent: columns(self.indent),
            has_assembly_flags: self.has_assembly_flags,
        };
        let signature = task::signature(self.project, item.scope, function, binding);
        let is_taken = |name: &str| self.project.find(item.scope, &[name]).is_some();
        let printed = body::print(&task::task(binding), signature, style, &is_taken);

        let line_end = line_end(text, span.start);
        let line = |(depth, line): &(usize, String)| {
            format!("{outer}{}{line}{line_end}", self.indent.repeat(depth + 1))
        };
        let new =
            format!("{{{line_end}{}{outer}}}", printed.lines.iter().map(line).collect::<String>());
        let variables = function.parameters.iter().chain(&function.results);
        let named = printed.signature.parameters.iter().chain(&printed.signature.results);
        let mut replacements: Vec<_> = (variables.zip(named))
            .filter(|(old, _)| old.name.is_none())
            .filter_map(|(old, new)| {
                Some((old.span.end..old.span.end, format!(" {}", new.name.as_ref()?)))
            })
            .collect();
        let old = &text[span.clone()];
        let author = match tokens::is_ours(old) {
            true if replacements.is_empty() && Tokens::new(old) == Tokens::new(&new) => {
                Author::UpToDate
            }
            is_ours if is_ours || function.is_empty => Author::Nobody,
            _ => Author::User,
        };
        replacements.push((span, new));
        Edit { author, replacements }
    }

    /// The file's text with `edits`, which are in its order.
    pub(super) fn apply<'e>(&self, edits: impl Iterator<Item = &'e Edit>) -> String {
        let (mut edited, mut from, text) = (String::new(), 0, &self.file.text);
        for (span, new) in edits.flat_map(|edit| &edit.replacements) {
            edited.extend([&text[from..span.start], new]);
            from = span.end;
        }
        edited + &text[from..]
    }
}

/// The blanks at the start of the line that has the byte `at`.
fn indentation(text: &str, at: usize) -> &str {
    let line = &text[text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)..at];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn columns(indentation: &str) -> usize {
    indentation.chars().map(|c| if c == '\t' { INDENT.len() } else { 1 }).sum()
}

/// How far the first member of a contract or a struct, or else the first statement, is indented.
fn one_level(project: &Project) -> &str {
    let text = &project.root().text;
    let step = |item: &Item| {
        let (outer, open) = (indentation(text, item.span.start), item.span.start);
        let mut lines = text[open..item.span.end].split_once('{')?.1.split(['\n', '\r']).skip(1);
        let inner = lines.find(|line| !line.trim().is_empty())?;
        indentation(inner, inner.len()).strip_prefix(outer).filter(|step| !step.is_empty())
    };
    project.root().items.iter().find_map(|&id| step(&project[id])).unwrap_or(INDENT)
}

/// How the line that has the byte `at` ends, or else the first line.
fn line_end(text: &str, at: usize) -> &'static str {
    let after = text[at..].find(['\n', '\r']).map(|end| at + end);
    match after.or_else(|| text.find(['\n', '\r'])).map(|end| &text[end..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
