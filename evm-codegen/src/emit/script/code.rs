//! Expressions and statements, and where a line that is too long breaks.

use crate::emit::writer::Writer;
use std::fmt;

/// An expression.
#[derive(Clone, Debug)]
pub(in crate::emit) struct Code {
    text: String,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    /// A name or a literal, which no formatter breaks.
    Token,
    /// It needs no parentheses, but a formatter would break it where we cannot.
    Closed,
    /// It needs parentheses as an operand.
    Operation,
    /// Of an object. A [`Closed`](Self::Closed) value moves below its key, as Biome moves it.
    Entry { key: String, value: Box<Code> },
    /// Items between brackets: on one line, or else each on its own.
    List { open: String, items: Vec<Code>, close: &'static str, is_always_broken: bool },
}

impl Code {
    pub fn token(text: impl ToString) -> Self {
        Self { text: text.to_string(), shape: Shape::Token }
    }

    pub fn closed(text: String) -> Self {
        Self { text, shape: Shape::Closed }
    }

    pub fn operation(text: String) -> Self {
        Self { text, shape: Shape::Operation }
    }

    /// A string. Ours hold only identifiers and dots, so nothing needs an escape.
    pub fn string(text: &str) -> Self {
        Self::token(format!("\"{text}\""))
    }

    pub fn call(function: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::list(format!("{function}("), arguments.into_iter().collect(), ")")
    }

    pub fn list(open: String, items: Vec<Self>, close: &'static str) -> Self {
        let texts: Vec<_> = items.iter().map(|item| item.text.as_str()).collect();
        let text = format!("{open}{}{close}", texts.join(", "));
        Self { text, shape: Shape::List { open, items, close, is_always_broken: false } }
    }

    /// An object or a dictionary, with a line for each entry.
    pub fn object(entries: impl IntoIterator<Item = (String, Self)>) -> Self {
        let entry = |(key, value): (String, Self)| Self {
            text: format!("{key}: {value}"),
            shape: Shape::Entry { key, value: Box::new(value) },
        };
        let (open, items) = ("{".into(), entries.into_iter().map(entry).collect());
        let shape = Shape::List { open, items, close: "}", is_always_broken: true };
        Self { text: String::new(), shape }
    }

    /// The same text, with no list to break.
    pub fn unbroken(self) -> Self {
        if matches!(self.shape, Shape::List { .. }) { Self::closed(self.text) } else { self }
    }

    /// `self`, the `operator`, and `right`.
    pub fn with(&self, operator: &str, right: &Self) -> Self {
        Self::operation(format!("{} {operator} {}", self.operand(), right.operand()))
    }

    pub fn operand(&self) -> String {
        if matches!(self.shape, Shape::Operation) { format!("({self})") } else { self.text.clone() }
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Writes it between `before` and `after`.
    pub fn write(&self, out: &mut Writer, before: &str, after: &str) {
        let line = format!("{before}{self}{after}");
        match &self.shape {
            Shape::List { open, items, close, is_always_broken }
                if *is_always_broken || !out.fits(&line) && !items.is_empty() =>
            {
                out.line(&format!("{before}{open}"));
                out.indented(|out| items.iter().for_each(|item| item.write(out, "", ",")));
                out.line(&format!("{close}{after}"));
            }
            Shape::Entry { key, value }
                if matches!(value.shape, Shape::Closed) && !out.fits(&line) =>
            {
                out.line(&format!("{key}:"));
                out.indented(|out| value.write(out, "", after));
            }
            Shape::Entry { key, value } => value.write(out, &format!("{key}: "), after),
            Shape::Token if before.is_empty() => out.push(&line),
            _ => out.line(&line),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

#[derive(Clone, Debug)]
pub(in crate::emit) enum Statement {
    /// Names a value that does not change.
    Let(String, Code),
    /// Declares a variable.
    Var(String, Code),
    Assign(String, Code),
    /// Makes the variable `valid` false unless the condition holds.
    Require(Code),
    Do(Code),
    Return(Code),
    If(Code, Box<Statement>),
    /// Counts a variable from 0 up to a length.
    For(String, u32, Vec<Statement>),
}

impl Statement {
    /// Adds a [`Let`](Self::Let) to `body`, and gives the name.
    pub fn bind(body: &mut Vec<Self>, name: &str, value: Code) -> Code {
        body.push(Self::Let(name.into(), value));
        Code::token(name)
    }
}
