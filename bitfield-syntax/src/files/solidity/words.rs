//! Splits the text of a tag into words, and says what is wrong with it.

use crate::files::Diagnostics;
use crate::files::report::{Problem, Report, Span, brief};
use std::ops::Range;

/// Something wrong in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Where it is.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
}

impl Mistake {
    /// A mistake without help.
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    /// Adds help.
    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// The same mistake in a longer text, where the shorter one starts at `start`.
    #[must_use]
    pub fn moved(self, start: usize) -> Self {
        Self { span: self.span.start + start..self.span.end + start, ..self }
    }

    /// The error for a text that is no file, such as an argument. It counts as bad usage.
    pub fn in_text(self, name: &str, text: &str) -> Diagnostics {
        Diagnostics::new(name, &text.into(), Report::from(self.into_problem(0).unreadable()))
    }

    pub(super) fn into_problem(self, base: usize) -> Problem {
        let Self { span, message, help } = self.moved(base);
        Problem { help, ..Problem::new(Span::new(span.start, span.end), message) }
    }
}

/// A cursor over names, numbers, strings, `..`, `..=` and single other characters.
#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a str,
    /// The end of the last word that was taken.
    end: usize,
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, end: 0 }
    }

    /// The place of the next word. At the end it is empty, and follows the last word.
    pub(super) fn span(&self) -> Range<usize> {
        let rest = self.text[self.end..].trim_start();
        let len = match rest.chars().next() {
            None => return self.end..self.end,
            Some(quote @ ('"' | '\'')) => {
                let mut escaped = false;
                let close = rest[1..].find(|c| {
                    let closes = c == quote && !escaped;
                    escaped = c == '\\' && !escaped;
                    closes
                });
                close.map_or(rest.len(), |at| at + 2)
            }
            Some(c) if is_word(c) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            Some(_) if rest.starts_with("..=") => 3,
            Some(_) if rest.starts_with("..") => 2,
            Some(c) => c.len_utf8(),
        };
        let start = self.text.len() - rest.len();
        start..start + len
    }

    /// The next word, or `""` at the end.
    pub(super) fn peek(&self) -> &'a str {
        &self.text[self.span()]
    }

    pub(super) fn take(&mut self) -> Range<usize> {
        let span = self.span();
        self.end = span.end;
        span
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        if found {
            self.take();
        }
        found
    }

    /// From `start` to the end of the last word that was taken.
    pub(super) fn since(&self, start: usize) -> Range<usize> {
        start..self.end.max(start)
    }

    pub(super) fn expected(&self, what: &str) -> Mistake {
        let found = match self.peek() {
            "" => "the end of the tag".into(),
            word => format!("`{}`", brief(word)),
        };
        let mistake = Mistake::new(self.span(), format!("expected {what}, found {found}"));
        if self.peek() == "@" { mistake.help("put each tag on a line of its own") } else { mistake }
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<(), Mistake> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// `others` lists what else could have followed.
    pub(super) fn finish(&self, others: &str) -> Result<(), Mistake> {
        if self.peek().is_empty() { Ok(()) } else { Err(self.expected(others)) }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<Range<usize>, Mistake> {
        let is_name = self.peek().starts_with(|c: char| is_word(c) && !c.is_ascii_digit());
        if is_name { Ok(self.take()) } else { Err(self.expected(what)) }
    }

    /// Takes the words of an expression: all before a comma, a range, an `@`, a bracket that it did
    /// not open, or one of `stops`.
    pub(super) fn expression(&mut self, stops: &[&str]) -> Result<Range<usize>, Mistake> {
        let (start, mut depth) = (self.span().start, 0usize);
        loop {
            match self.peek() {
                "" | "@" => break,
                "(" | "[" => depth += 1,
                ")" | "]" if depth > 0 => depth -= 1,
                ")" | "]" | "," | ".." | "..=" if depth == 0 => break,
                word if depth == 0 && stops.contains(&word) => break,
                _ => {}
            }
            self.take();
        }
        let span = self.since(start);
        if span.is_empty() { Err(self.expected("a value")) } else { Ok(span) }
    }
}
