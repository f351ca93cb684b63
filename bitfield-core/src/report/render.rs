//! Shows errors and warnings against their source, as rustc does.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use annotate_snippets::{Annotation, AnnotationKind, Group, Origin, Renderer, Snippet};
use core::ops::Range;

/// The most text that one excerpt spans, so that showing an error costs the same in any file.
const MAX_EXCERPT: usize = 8192;
/// The bytes shown on each side of a place in a line that is too long to show whole.
const MARGIN: usize = 48;

/// The word that opens an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// `error`.
    Error,
    /// `warning`.
    Warning,
}

/// A place to underline.
#[derive(Clone, Debug)]
pub struct Mark {
    /// Its bytes in the source.
    pub bytes: Range<usize>,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// Only a related place has one.
    pub label: Option<String>,
}

/// One error or warning.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// The name of the file.
    pub file: &'a str,
    /// The file's text.
    pub text: &'a str,
    /// What is wrong.
    pub message: &'a str,
    /// How to mend it.
    pub help: Option<&'a str>,
    /// The place itself, then those related to it. An entry about the whole file has none.
    pub marks: &'a [Mark],
}

/// `entries` with excerpts and carets, then the count of `omitted` ones, in ANSI colours if `color`.
/// There is no final line break.
pub fn render<'a>(
    level: Level,
    entries: impl Iterator<Item = Entry<'a>>,
    omitted: usize,
    color: bool,
) -> String {
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    let (level, noun) = match level {
        Level::Error => (annotate_snippets::Level::ERROR, "errors"),
        Level::Warning => (annotate_snippets::Level::WARNING, "warnings"),
    };
    let mut groups: Vec<_> = entries.map(|entry| group(level.clone(), entry)).collect();
    if omitted > 0 {
        let title = format!("{omitted} more {noun} are not shown");
        groups.push(Group::with_title(level.primary_title(title)));
    }
    let shown: Vec<_> = groups.into_iter().map(|group| renderer.render(&[group])).collect();
    // The renderer makes every control character visible but these, which a terminal also obeys.
    shown.join("\n\n").replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "\u{fffd}")
}

fn group<'a>(level: annotate_snippets::Level<'a>, entry: Entry<'a>) -> Group<'a> {
    let Entry { file, text, message, help, marks } = entry;
    let mut group = Group::with_title(level.primary_title(message));
    let starts = || marks.iter().map(|mark| mark.bytes.start);
    if let Some((first, last)) = starts().min().zip(starts().max()) {
        let lines = widen(text, first..last, MAX_EXCERPT);
        if lines.len() < MAX_EXCERPT {
            group = group.element(snippet(text, lines, marks).path(file));
        } else {
            let Mark { line, column, .. } = marks[0];
            group = group.element(Origin::path(file).line(line).char_column(column));
            for mark in marks {
                let window = widen(text, mark.bytes.start..mark.bytes.start, MARGIN);
                group = group.element(snippet(text, window, core::slice::from_ref(mark)));
            }
        }
    }
    group.elements(help.map(|help| annotate_snippets::Level::HELP.message(help)))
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
) -> Snippet<'a, Annotation<'a>> {
    let source = &text[shown.clone()];
    let annotation = |mark: &'a Mark| {
        let [start, end] = [mark.bytes.start, mark.bytes.end]
            .map(|at| source.floor_char_boundary(at.saturating_sub(shown.start)));
        let kind =
            if mark.label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        // A span of several lines is marked on its first.
        let end = source[start..end.max(start)].find('\n').map_or(end, |at| start + at);
        kind.span(start..end).label(mark.label.as_deref())
    };
    let line = marks.iter().map(|mark| mark.line).min().unwrap_or(1);
    Snippet::source(source).line_start(line).annotations(marks.iter().map(annotation))
}
