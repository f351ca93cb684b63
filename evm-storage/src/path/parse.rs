//! Splits a path into its root and its steps.

use super::error;
use crate::Error;

pub(super) struct Parsed<'a> {
    pub(super) root: Root<'a>,
    /// The root as it was written.
    pub(super) root_text: &'a str,
    /// Each step, with the text up to its end.
    pub(super) steps: Vec<(Step<'a>, &'a str)>,
}

pub(super) enum Root<'a> {
    /// `name` or `name#nth`.
    Variable { name: &'a str, nth: Option<usize> },
    /// `erc7201(id)` or `erc7201(id, ty)`.
    Namespace { id: String, ty: Option<&'a str> },
    /// `at(slot)` or `at(slot, ty)`, or the same with `vyper`.
    Slot { slot: String, ty: Option<&'a str>, is_vyper: bool },
}

pub(super) enum Step<'a> {
    Member(&'a str),
    Key(TextKey),
}

/// What stands between brackets. Its meaning depends on the type there.
#[derive(Clone, Debug)]
pub(crate) struct TextKey {
    pub(crate) text: String,
    pub(crate) quoted: bool,
}

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

pub(super) fn parse(text: &str) -> Result<Parsed<'_>, Error> {
    let text = text.trim();
    let mut scanner = Scanner::new(text);
    scanner.path().map_err(|problem| {
        let culprit = scanner.rest.chars().next().map_or(0, char::len_utf8);
        error(&text[..scanner.read().len() + culprit], &problem)
    })
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    pub(super) rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    fn path(&mut self) -> Result<Parsed<'a>, String> {
        let root = self.root()?;
        let mut path = Parsed { root, root_text: self.read(), steps: Vec::new() };
        while !self.rest.is_empty() {
            let step = if self.eat('.') {
                Step::Member(self.name("the name of a member after `.`")?)
            } else if self.eat('[') {
                let key = self.key(&[']'])?;
                self.expect(']')?;
                Step::Key(key)
            } else {
                return Err("expected `.member` or `[key]`".into());
            };
            path.steps.push((step, self.read()));
        }
        Ok(path)
    }

    fn root(&mut self) -> Result<Root<'a>, String> {
        let name = self.name("the name of a variable")?;
        if matches!(name, "erc7201" | "at" | "vyper") && self.eat('(') {
            let first = self.key(&[',', ')'])?.text;
            let ty = self.eat(',').then(|| self.type_name());
            self.expect(')')?;
            return Ok(match name {
                "erc7201" => Root::Namespace { id: first, ty },
                _ => Root::Slot { slot: first, ty, is_vyper: name == "vyper" },
            });
        }
        let nth = self.eat('#').then(|| self.take_while(|c| c.is_ascii_digit()).parse());
        Ok(Root::Variable {
            name,
            nth: nth.transpose().map_err(|_| "expected a number after `#`")?,
        })
    }

    /// The text up to the `)` that closes the root.
    fn type_name(&mut self) -> &'a str {
        let mut depth = 0;
        let inside = |c| {
            depth += isize::from(c == '(') - isize::from(c == ')');
            depth >= 0
        };
        self.take_while(inside).trim()
    }

    fn key(&mut self, ends: &[char]) -> Result<TextKey, String> {
        if let Some(quote) = ['"', '\''].into_iter().find(|&quote| self.eat(quote)) {
            return Ok(TextKey { text: self.quoted(quote)?, quoted: true });
        }
        match self.take_while(|c| !ends.contains(&c)).trim() {
            "" => Err("expected a value".into()),
            text => Ok(TextKey { text: text.into(), quoted: false }),
        }
    }

    /// Single quotes keep every character; double quotes have JSON's escapes.
    fn quoted(&mut self, quote: char) -> Result<String, String> {
        let mut escaped = false;
        let inside = self.take_while(|c| {
            let ends = c == quote && !escaped;
            escaped = quote == '"' && c == '\\' && !escaped;
            !ends
        });
        self.expect(quote)?;
        if quote == '\'' {
            return Ok(inside.into());
        }
        serde_json::from_str(&format!("\"{inside}\""))
            .map_err(|_| "the string has a bad escape; use JSON's, or single quotes".into())
    }

    pub(super) fn name(&mut self, what: &str) -> Result<&'a str, String> {
        self.rest = self.rest.trim_start();
        match self.take_while(is_name_char) {
            "" => Err(format!("expected {what}")),
            name => Ok(name),
        }
    }

    pub(super) fn expect(&mut self, c: char) -> Result<(), String> {
        if self.eat(c) { Ok(()) } else { Err(format!("expected `{c}`")) }
    }

    pub(super) fn eat(&mut self, c: char) -> bool {
        self.rest.trim_start().strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn take_while(&mut self, mut keep: impl FnMut(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(end);
        taken
    }

    /// The text that has been consumed.
    fn read(&self) -> &'a str {
        &self.text[..self.text.len() - self.rest.len()]
    }
}
