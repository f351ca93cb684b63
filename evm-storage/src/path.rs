//! Splits a path into its root and its steps.

use crate::Error;
use crate::error::printable;

pub(crate) struct Path<'a> {
    pub(crate) root: Root<'a>,
    /// The root as it was written.
    pub(crate) root_text: &'a str,
    /// Each step, with the text up to its end.
    pub(crate) steps: Vec<(Step<'a>, &'a str)>,
}

pub(crate) enum Root<'a> {
    /// `name` or `name#nth`.
    Variable { name: &'a str, nth: Option<usize> },
    /// `erc7201(id)` or `erc7201(id, ty)`.
    Namespace { id: String, ty: Option<&'a str> },
    /// `at(slot)` or `at(slot, ty)`.
    Slot { slot: String, ty: Option<&'a str> },
}

pub(crate) enum Step<'a> {
    Member(&'a str),
    Key(Key),
}

/// What stands between brackets. Its meaning depends on the type there.
pub(crate) struct Key {
    pub(crate) text: String,
    pub(crate) quoted: bool,
}

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '$'
}

pub(crate) fn error(path: &str, problem: &str) -> Error {
    Error::Path { path: printable(path), problem: printable(problem) }
}

pub(crate) fn parse(text: &str) -> Result<Path<'_>, Error> {
    let text = text.trim();
    let mut scanner = Scanner { text, rest: text };
    scanner.path().map_err(|problem| {
        let culprit = scanner.rest.chars().next().map_or(0, char::len_utf8);
        error(&text[..scanner.read().len() + culprit], &problem)
    })
}

struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    fn path(&mut self) -> Result<Path<'a>, String> {
        let root = self.root()?;
        let mut path = Path { root, root_text: self.read(), steps: Vec::new() };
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
        if matches!(name, "erc7201" | "at") && self.eat('(') {
            let first = self.key(&[',', ')'])?.text;
            let ty = self.eat(',').then(|| self.take_while(|c| c != ')').trim());
            self.expect(')')?;
            return Ok(match name {
                "at" => Root::Slot { slot: first, ty },
                _ => Root::Namespace { id: first, ty },
            });
        }
        let nth = self.eat('#').then(|| self.take_while(|c| c.is_ascii_digit()).parse());
        Ok(Root::Variable {
            name,
            nth: nth.transpose().map_err(|_| "expected a number after `#`")?,
        })
    }

    fn key(&mut self, ends: &[char]) -> Result<Key, String> {
        if let Some(quote) = ['"', '\''].into_iter().find(|&quote| self.eat(quote)) {
            return Ok(Key { text: self.quoted(quote)?, quoted: true });
        }
        match self.take_while(|c| !ends.contains(&c)).trim() {
            "" => Err("expected a value".into()),
            text => Ok(Key { text: text.into(), quoted: false }),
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

    fn name(&mut self, what: &str) -> Result<&'a str, String> {
        self.rest = self.rest.trim_start();
        match self.take_while(is_name_char) {
            "" => Err(format!("expected {what}")),
            name => Ok(name),
        }
    }

    fn expect(&mut self, c: char) -> Result<(), String> {
        if self.eat(c) { Ok(()) } else { Err(format!("expected `{c}`")) }
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.trim_start().strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, mut keep: impl FnMut(char) -> bool) -> &'a str {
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
