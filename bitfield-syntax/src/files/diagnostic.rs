//! Errors with their places in the file, as data and as rustc would show them.

use super::report::{Problem, Report, Span};
use evm_bitfield_core::report::{Entry, Level, Mark, render};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// Why a file gave no declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// The input cannot be opened, is not in its format at all, or is over a limit.
    Unreadable,
    /// A declaration breaks a rule, or needs something that the file does not hold.
    BadLayout,
    /// The file has no declaration, none of the name asked for, or several.
    NotFound,
}

/// A place in a file. Both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// One error. It serializes as `file`, `line`, `column`, `message`, `help` and `related`, without
/// the keys that it lacks.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of the file.
    pub file: String,
    /// Where the error is, unless it is about the whole file.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// The other side of an overlap or a clash.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub related: Option<Location>,
    #[serde(skip)]
    marks: Vec<Mark>,
}

/// One file of a source that has several. Both places of an error lie in one part.
#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) name: String,
    pub(crate) lines_before: usize,
}

/// The errors of one reading, in the file's order: at least one. `Display` is [`render`](Self::render)
/// without colour.
#[derive(Clone)]
pub struct Diagnostics {
    failure: Failure,
    list: Vec<Diagnostic>,
    omitted: usize,
    text: Arc<str>,
}

impl Diagnostics {
    /// An error about the whole file.
    pub(crate) fn general(
        failure: Failure,
        file: &str,
        message: String,
        help: Option<String>,
    ) -> Self {
        let (file, marks) = (file.into(), Vec::new());
        let list = vec![Diagnostic { file, location: None, message, help, related: None, marks }];
        Self { failure, list, omitted: 0, text: "".into() }
    }

    pub(crate) fn new(file: &str, text: &Arc<str>, report: Report) -> Self {
        let Report { mut problems, omitted } = report;
        problems.sort();
        problems.dedup();
        let unreadable = problems.iter().any(|problem| problem.unreadable);
        let locations = locate(text, &problems);
        let mark = |span: Span, label| {
            let Location { line, column } = locations[&span.start];
            Mark { bytes: span.range(), line, column, label }
        };
        let diagnostic = |Problem { span, message, help, related, .. }| {
            let mut marks = vec![mark(span, None)];
            marks.extend(related.map(|(span, label)| mark(span, Some(label))));
            let [location, related] = [marks.first(), marks.get(1)]
                .map(|mark| mark.map(|&Mark { line, column, .. }| Location { line, column }));
            Diagnostic { file: file.into(), location, message, help, related, marks }
        };
        Self {
            failure: if unreadable { Failure::Unreadable } else { Failure::BadLayout },
            list: problems.into_iter().map(diagnostic).collect(),
            omitted,
            text: Arc::clone(text),
        }
    }

    /// Moves each error to its own file, where the text is that of `parts` joined.
    pub(crate) fn in_parts(mut self, parts: &[Part]) -> Self {
        for error in &mut self.list {
            let line = error.location.map_or(0, |location| location.line);
            let Some(part) = parts.iter().rfind(|part| part.lines_before < line) else { continue };
            error.file.clone_from(&part.name);
            let lines = error.location.iter_mut().chain(&mut error.related).map(|it| &mut it.line);
            for line in lines.chain(error.marks.iter_mut().map(|mark| &mut mark.line)) {
                *line = line.saturating_sub(part.lines_before);
            }
        }
        self
    }

    /// The worst kind of error among them.
    pub fn failure(&self) -> Failure {
        self.failure
    }

    /// How many errors past the first 1,000 were only counted.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// The errors with excerpts and carets, in ANSI colours if `color`. It has no final line break.
    pub fn render(&self, color: bool) -> String {
        let entries = self.list.iter().map(|Diagnostic { file, message, help, marks, .. }| Entry {
            file,
            text: &self.text,
            message,
            help: help.as_deref(),
            marks,
        });
        render(Level::Error, entries, self.omitted, color)
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.list
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// As `Display`, so that `unwrap` and `main` show something readable.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}

/// The location of each span's start, found in one pass over the text.
fn locate(text: &str, problems: &[Problem]) -> BTreeMap<u32, Location> {
    let related = problems.iter().filter_map(|problem| Some(problem.related.as_ref()?.0));
    let spans = problems.iter().map(|problem| problem.span).chain(related);
    let mut locations: BTreeMap<_, _> =
        spans.map(|span| (span.start, Location::default())).collect();
    let (mut from, mut here) = (0, Location { line: 1, column: 1 });
    for (&offset, location) in &mut locations {
        let to = text.floor_char_boundary(offset as usize);
        for c in text[from..to].chars() {
            here = match c {
                '\n' => Location { line: here.line + 1, column: 1 },
                _ => Location { column: here.column + 1, ..here },
            };
        }
        (from, *location) = (to, here);
    }
    locations
}
