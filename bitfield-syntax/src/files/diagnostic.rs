//! Errors with their places in the file, as data and as rustc would show them.

use super::report::{Problem, Report, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The most text that one excerpt spans, so that showing an error costs the same in any file.
const MAX_EXCERPT: usize = 8192;
/// The bytes shown on each side of a place in a line that is too long to show whole.
const MARGIN: usize = 48;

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

#[derive(Clone, Debug)]
struct Mark {
    span: Span,
    location: Location,
    /// Only the related place has one.
    label: Option<String>,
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
        let mark = |span: Span, label| Mark { span, location: locations[&span.start], label };
        let diagnostic = |Problem { span, message, help, related, .. }| {
            let mut marks = vec![mark(span, None)];
            marks.extend(related.map(|(span, label)| mark(span, Some(label))));
            let (location, related) = (Some(marks[0].location), marks.get(1).map(|it| it.location));
            Diagnostic { file: file.into(), location, message, help, related, marks }
        };
        Self {
            failure: if unreadable { Failure::Unreadable } else { Failure::BadLayout },
            list: problems.into_iter().map(diagnostic).collect(),
            omitted,
            text: Arc::clone(text),
        }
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
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        let mut groups: Vec<_> = self.list.iter().map(|error| error.group(&self.text)).collect();
        if self.omitted > 0 {
            let title = format!("{} more errors are not shown", self.omitted);
            groups.push(Group::with_title(Level::ERROR.primary_title(title)));
        }
        let shown: Vec<_> = groups.into_iter().map(|group| renderer.render(&[group])).collect();
        // The renderer makes every control character visible but these, which a terminal also obeys.
        shown.join("\n\n").replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}")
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

impl Diagnostic {
    fn group<'a>(&'a self, text: &'a str) -> Group<'a> {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        let first = self.marks.iter().map(|mark| mark.span.start).min().unwrap_or(0) as usize;
        let last = self.marks.iter().map(|mark| mark.span.start).max().unwrap_or(0) as usize;
        let lines = widen(text, first..last, MAX_EXCERPT);
        if self.marks.is_empty() {
            // The message names the file.
        } else if lines.len() < MAX_EXCERPT {
            group = group.element(snippet(text, lines, &self.marks).path(&self.file));
        } else {
            let Location { line, column } = self.marks[0].location;
            group = group.element(Origin::path(&self.file).line(line).char_column(column));
            for mark in &self.marks {
                let start = mark.span.start as usize;
                let window = widen(text, start..start, MARGIN);
                group = group.element(snippet(text, window, std::slice::from_ref(mark)));
            }
        }
        group.elements(self.help.iter().map(|help| Level::HELP.message(help)))
    }
}

/// `range`, grown to whole lines, but by no more than `limit` bytes on each side.
fn widen(text: &str, range: Range<usize>, limit: usize) -> Range<usize> {
    let (start, end) = (text.floor_char_boundary(range.start), text.floor_char_boundary(range.end));
    let low = text.floor_char_boundary(start.saturating_sub(limit));
    let high = text.ceil_char_boundary(end + limit);
    let start = text[low..start].rfind('\n').map_or(low, |at| low + at + 1);
    start..text[end..high].find('\n').map_or(high, |at| end + at)
}

fn snippet<'a>(
    text: &'a str,
    shown: Range<usize>,
    marks: &'a [Mark],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let source = &text[shown.clone()];
    let annotation = |mark: &'a Mark| {
        let [start, end] = [mark.span.start, mark.span.end]
            .map(|at| source.floor_char_boundary((at as usize).saturating_sub(shown.start)));
        let kind =
            if mark.label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        // A span of several lines is marked on its first.
        let end = source[start..end.max(start)].find('\n').map_or(end, |at| start + at);
        kind.span(start..end).label(mark.label.as_deref())
    };
    let line = marks.iter().map(|mark| mark.location.line).min().unwrap_or(1);
    Snippet::source(source).line_start(line).annotations(marks.iter().map(annotation))
}
