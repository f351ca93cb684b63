//! Errors and warnings, as data and as rustc would show them.

use crate::ir::Span;
pub(super) use evm_bitfield_core::report::brief;
use evm_bitfield_core::report::{Entry, Level, Mark, Speller, list, render};
use std::fmt;
use std::sync::Arc;

/// Past this many, problems are only counted.
const MAX_SHOWN: usize = 100;

/// A program's text, with its lines found.
#[derive(Debug)]
pub(super) struct Source {
    name: String,
    pub(super) text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub(super) fn new(name: &str, text: &str) -> Arc<Self> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Arc::new(Self { name: name.into(), line_starts: line_starts.collect(), text })
    }

    /// The number, from 1, of the line on which `span` starts.
    pub(super) fn line_number(&self, span: Span) -> usize {
        self.line_starts.partition_point(|&start| start <= span.start as usize)
    }

    pub(super) fn line(&self, number: usize) -> &str {
        let end = self.line_starts.get(number).map_or(self.text.len(), |next| next - 1);
        &self.text[self.line_starts[number - 1]..end]
    }

    fn column(&self, span: Span) -> usize {
        let start = self.line_starts[self.line_number(span) - 1];
        self.text[start..span.start as usize].chars().count() + 1
    }
}

/// A mistake or a remark, before it has a line and a column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Problem {
    pub(super) span: Span,
    message: String,
    help: Option<String>,
    related: Vec<(Span, &'static str)>,
}

impl Problem {
    pub(super) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, related: Vec::new() }
    }

    pub(super) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn related(mut self, span: Span, label: &'static str) -> Self {
        self.related.push((span, label));
        self
    }

    /// There is no `what` called `name`. The help is a near name, or a short list.
    pub(super) fn unknown<'a>(
        span: Span,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        // Bounded, since many wrong names among many right ones would take quadratic time.
        let known: Vec<_> = known.into_iter().take(256).map(brief).collect();
        let name = brief(name);
        let problem = Self::new(span, format!("there is no {what} `{name}`"));
        match Speller::default().near(&name, known.iter().map(String::as_str)) {
            Some(near) => problem.help(format!("did you mean `{near}`?")),
            None if (1..=12).contains(&known.len()) => {
                problem.help(format!("use one of {}", list(&known)))
            }
            None => problem,
        }
    }
}

/// What to say after the name of a function that is given too many arguments, or too few.
pub(super) fn wrong_arity(wanted: usize, given: usize) -> String {
    let s = if wanted == 1 { "" } else { "s" };
    format!("takes {wanted} argument{s}, not {given}")
}

/// Whether a [`Diagnostic`] stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
    /// The place itself, then those related to it.
    marks: Vec<Mark>,
}

/// The errors or the warnings of a program, in the order of its text. `Display` is
/// [`render`](Self::render) without colour.
#[derive(Clone)]
pub struct Diagnostics {
    source: Arc<Source>,
    severity: Severity,
    list: Vec<Diagnostic>,
    omitted: usize,
}

impl Diagnostics {
    pub(super) fn new(source: &Arc<Source>, severity: Severity, mut all: Vec<Problem>) -> Self {
        all.sort();
        all.dedup();
        let omitted = all.len().saturating_sub(MAX_SHOWN);
        let mark = |span: Span, label: Option<&str>| Mark {
            bytes: span.start as usize..span.end as usize,
            line: source.line_number(span),
            column: source.column(span),
            label: label.map(String::from),
        };
        let diagnostic = |Problem { span, message, help, related }| {
            let related = related.into_iter().map(|(span, label)| mark(span, Some(label)));
            let marks: Vec<_> = [mark(span, None)].into_iter().chain(related).collect();
            let Mark { line, column, .. } = marks[0];
            Diagnostic { severity, line, column, message, help, marks }
        };
        let list = all.into_iter().take(MAX_SHOWN).map(diagnostic).collect();
        Self { source: Arc::clone(source), severity, list, omitted }
    }

    /// How many, past the first 100, were only counted.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Each with an excerpt and carets, in ANSI colours if `color`. There is no final line break.
    pub fn render(&self, color: bool) -> String {
        let Source { name: file, text, .. } = &*self.source;
        let level = if self.severity == Severity::Error { Level::Error } else { Level::Warning };
        let entries = self.list.iter().map(|Diagnostic { message, help, marks, .. }| Entry {
            file,
            text,
            message,
            help: help.as_deref(),
            marks,
        });
        render(level, entries, self.omitted, color)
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
