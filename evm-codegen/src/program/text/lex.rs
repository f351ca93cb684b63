//! Tokens, and a cursor over them.

use crate::ir::Span;
use crate::program::diagnostic::{Problem, brief};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A name after `%` or `^`.
    Value,
    Number,
    /// In double quotes.
    Text,
    /// `->`, or any other character.
    Mark,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// As written, with sigil or quotes.
    pub(super) text: &'a str,
    pub(super) span: Span,
    starts_line: bool,
}

impl<'a> Token<'a> {
    /// The text without sigil or quotes.
    pub(super) fn bare(self) -> &'a str {
        match self.kind {
            Kind::Value => &self.text[1..],
            Kind::Text => &self.text[1..self.text.len() - 1],
            Kind::Name | Kind::Number | Kind::Mark | Kind::End => self.text,
        }
    }
}

pub(in crate::program) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The kind and length of the token that `rest` starts with. Space and comments have no kind.
fn next_token(rest: &str, first: char) -> (Option<Kind>, usize) {
    let name_len = |text: &str| text.find(|c| !is_name_char(c)).unwrap_or(text.len());
    match first {
        _ if first.is_whitespace() => (None, first.len_utf8()),
        '/' if rest.starts_with("//") => (None, rest.find('\n').unwrap_or(rest.len())),
        '-' if rest.starts_with("->") => (Some(Kind::Mark), 2),
        '%' | '^' if name_len(&rest[1..]) > 0 => (Some(Kind::Value), 1 + name_len(&rest[1..])),
        '0'..='9' => (Some(Kind::Number), name_len(rest)),
        _ if is_name_char(first) => (Some(Kind::Name), name_len(rest)),
        '"' => match rest[1..].find(['"', '\n']) {
            Some(len) if rest[1 + len..].starts_with('"') => (Some(Kind::Text), len + 2),
            _ => (Some(Kind::Mark), 1),
        },
        _ => (Some(Kind::Mark), first.len_utf8()),
    }
}

pub(super) struct Tokens<'a> {
    /// The last is the end of the text.
    list: Vec<Token<'a>>,
    pub(super) at: usize,
}

impl<'a> Tokens<'a> {
    /// `text` is shorter than 4 GiB.
    pub(super) fn new(text: &'a str) -> Self {
        let (mut list, mut start, mut starts_line) = (Vec::new(), 0, true);
        let span =
            |start: usize, len: usize| Span { start: start as u32, end: (start + len) as u32 };
        while let Some(first) = text[start..].chars().next() {
            let (kind, len) = next_token(&text[start..], first);
            if let Some(kind) = kind {
                let text = &text[start..start + len];
                list.push(Token { kind, text, span: span(start, len), starts_line });
            }
            starts_line = first == '\n' || (starts_line && kind.is_none());
            start += len;
        }
        list.push(Token { kind: Kind::End, text: "", span: span(start, 0), starts_line: true });
        Self { list, at: 0 }
    }

    /// The token `distance` after the next.
    pub(super) fn ahead(&self, distance: usize) -> Token<'a> {
        self.list[(self.at + distance).min(self.list.len() - 1)]
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub(super) fn bump(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Problem> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub(super) fn take(&mut self, kind: Kind, what: &str) -> Result<Token<'a>, Problem> {
        if self.peek().kind == kind { Ok(self.bump()) } else { Err(self.expected(what)) }
    }

    /// Takes `key:` or `key=`.
    pub(super) fn eat_key(&mut self, key: &str) -> bool {
        let found = self.peek().text == key && matches!(self.ahead(1).text, ":" | "=");
        self.at += 2 * usize::from(found);
        found
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        let token = self.peek();
        if token.kind == Kind::End || (token.starts_line && self.at > 0) {
            let last = self.list[self.at.saturating_sub(1)];
            return Problem::new(
                last.span,
                format!("expected {what} after `{}`", brief(last.text)),
            );
        }
        Problem::new(token.span, format!("expected {what}, found `{}`", brief(token.text)))
    }

    /// From the start of `first` to the end of the last token taken.
    pub(super) fn since(&self, first: Span) -> Span {
        Span { end: self.list[self.at.saturating_sub(1)].span.end.max(first.end), ..first }
    }

    pub(super) fn at_statement_end(&self) -> bool {
        self.peek().starts_line || matches!(self.peek().text, "}" | ";")
    }

    pub(super) fn at_function(&self) -> bool {
        self.peek().text == "function" && self.ahead(1).kind == Kind::Name
    }

    /// The name of each function, in order.
    pub(super) fn function_names(&self) -> impl Iterator<Item = Token<'a>> {
        let pairs = self.list.windows(2);
        pairs.filter(|it| it[0].text == "function" && it[1].kind == Kind::Name).map(|it| it[1])
    }
}
