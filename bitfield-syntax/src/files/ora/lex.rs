//! Splits Ora into tokens, with comments and strings out of the way and brackets matched.

use crate::files::depth::too_deep;
use crate::files::report::{Problem, Span, brief};
use evm_bitfield_core::MAX_DEPTH;

const DIGRAPHS: [&str; 4] = ["..", "<<", ">>", "**"];

pub(super) struct Tokens<'a> {
    text: &'a str,
    list: Vec<Token>,
    docs: Vec<Doc<'a>>,
}

struct Token {
    span: Span,
    /// The index of the closing bracket for an opening one, and otherwise the token's own.
    last: u32,
}

/// One line of a `///` comment.
struct Doc<'a> {
    text: &'a str,
    /// The token that it describes: the next one, or the one before it on its line.
    token: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Problem> {
        let mut tokens = Self { text, list: Vec::new(), docs: Vec::new() };
        let (mut rest, mut open) = (text.trim_start(), Vec::new());
        let mut starts_line = true;
        while !rest.is_empty() {
            let start = text.len() - rest.len();
            let len = token_len(rest).map_err(|what| {
                Problem::new(Span::new(start, start + 1), format!("this {what} is never closed"))
            })?;
            let (token, after) = rest.split_at(len);
            if let Some(doc) = token.strip_prefix("///").filter(|doc| !doc.starts_with('/')) {
                let token = tokens.list.len() - usize::from(!starts_line);
                tokens.docs.push(Doc {
                    text: doc.strip_prefix(char::is_whitespace).unwrap_or(doc).trim_end(),
                    token,
                });
            } else if !token.starts_with("//") && !token.starts_with("/*") {
                tokens.push(Span::new(start, start + len), &mut open)?;
                starts_line = false;
            }
            rest = after.trim_start();
            starts_line |= text[start..text.len() - rest.len()].contains('\n');
        }
        match open.pop() {
            Some(at) => Err(Problem::new(
                tokens.span(at),
                format!("this `{}` is never closed", tokens.text(at)),
            )),
            None => Ok(tokens),
        }
    }

    fn push(&mut self, span: Span, open: &mut Vec<usize>) -> Result<(), Problem> {
        let index = self.list.len();
        self.list.push(Token { span, last: index as u32 });
        match self.text(index) {
            "(" | "[" | "{" if open.len() >= MAX_DEPTH as usize => {
                return Err(too_deep(span, "this bracket"));
            }
            "(" | "[" | "{" => open.push(index),
            close @ (")" | "]" | "}") => {
                let problem =
                    || Problem::new(span, format!("this `{close}` has no opening bracket"));
                let at = open.pop().ok_or_else(problem)?;
                if !matches!((self.text(at), close), ("(", ")") | ("[", "]") | ("{", "}")) {
                    return Err(problem().related(self.span(at), "this one is still open"));
                }
                self.list[at].last = index as u32;
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// `""` past the end.
    pub(super) fn text(&self, index: usize) -> &'a str {
        &self.text[self.span(index).range()]
    }

    pub(super) fn span(&self, index: usize) -> Span {
        let end = || self.list.last().map_or(0, |last| last.span.end);
        self.list.get(index).map_or_else(|| Span { start: end(), end: end() }, |token| token.span)
    }

    /// The index after a token, or after all that it brackets.
    pub(super) fn after(&self, index: usize) -> usize {
        self.list.get(index).map_or(index, |token| token.last as usize) + 1
    }

    pub(super) fn is_name(&self, index: usize) -> bool {
        self.text(index).starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    /// The doc comments of some tokens.
    pub(super) fn docs(&self, tokens: std::ops::Range<usize>) -> String {
        let [start, end] =
            [tokens.start, tokens.end].map(|at| self.docs.partition_point(|doc| doc.token < at));
        self.docs[start..end].iter().map(|doc| doc.text).collect::<Vec<_>>().join("\n")
    }
}

/// The length of the token or comment that `text` starts with, or what is not closed.
fn token_len(text: &str) -> Result<usize, &'static str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let first = text.chars().next().unwrap_or_default();
    Ok(match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n').unwrap_or(text.len()),
        [b'/', b'*', ..] => comment_len(text.as_bytes()).ok_or("comment")?,
        [b'r', b'"', ..] => text[2..].find('"').ok_or("string")? + 3,
        [b'"', ..] => string_len(text.as_bytes()).ok_or("string")?,
        [b'\'', b'\\', _, b'\'', ..] => 4,
        [b'\'', _, b'\'', ..] => 3,
        _ if is_word(first) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
        _ if DIGRAPHS.iter().any(|digraph| text.starts_with(digraph)) => 2,
        _ => first.len_utf8(),
    })
}

/// Block comments nest.
fn comment_len(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1usize);
    while depth > 0 {
        (at, depth) = match text.get(at..at + 2)? {
            b"/*" => (at + 2, depth + 1),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// A string ends on its line, so that a stray quote cannot hide a declaration.
fn string_len(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match text.get(at)? {
            b'"' => return Some(at + 1),
            b'\n' => return None,
            b'\\' => 2,
            _ => 1,
        };
    }
}

/// A place among the tokens, within the scope whose names it sees.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) tokens: &'a Tokens<'a>,
    pub(super) at: usize,
    pub(super) scope: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn peek(&self) -> &'a str {
        self.tokens.text(self.at)
    }

    pub(super) fn span(&self) -> Span {
        self.tokens.span(self.at)
    }

    /// From `start` to the last token that was taken.
    pub(super) fn since(&self, start: Span) -> Span {
        start.to(self.tokens.span(self.at - 1))
    }

    pub(super) fn take(&mut self) -> (&'a str, Span) {
        let token = (self.peek(), self.span());
        self.at += 1;
        token
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), Problem> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<(&'a str, Span), Problem> {
        if self.tokens.is_name(self.at) { Ok(self.take()) } else { Err(self.expected(what)) }
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        let found = match self.peek() {
            "" => "the end of the file".into(),
            token => format!("`{}`", brief(token)),
        };
        Problem::new(self.span(), format!("expected {what}, found {found}"))
    }
}
