//! Parses the tag of a function: `OP [PATH, …] [truncate | unchecked] [else ERROR]`.

use super::words::{Mistake, Words};
use crate::files::report::{Speller, brief, one_of};
use std::ops::Range;

/// What an accessor does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Reads fields.
    Get,
    /// Writes fields.
    Set,
    /// Builds a word from fields. Its other bits are zero.
    Pack,
    /// Adds two words field by field, or adds to one field.
    Add,
    /// Subtracts likewise.
    Sub,
    /// Says whether every field is valid, and no other bit is set.
    Valid,
    /// Clears the bits that no field uses.
    Sanitize,
}

impl Operation {
    const ALL: [Self; 7] =
        [Self::Get, Self::Set, Self::Pack, Self::Add, Self::Sub, Self::Valid, Self::Sanitize];

    /// Its word in a tag.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Get => "get",
            Self::Set => "set",
            Self::Pack => "pack",
            Self::Add => "add",
            Self::Sub => "sub",
            Self::Valid => "valid",
            Self::Sanitize => "sanitize",
        }
    }
}

/// What an accessor does with an invalid value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// It refuses.
    Checked,
    /// It keeps the low bits.
    Truncate,
    /// The caller promises that values and indices are valid.
    Unchecked,
}

/// A parsed tag. Its ranges are bytes of the tag's text, and no name has been looked up.
#[derive(Clone, Debug)]
pub struct Tag {
    /// The operation.
    pub operation: Operation,
    /// The paths, one of which may be just the name of a layout.
    pub paths: Vec<TagPath>,
    /// The mode, and its word. That is empty for [`Mode::Checked`].
    pub mode: (Mode, Range<usize>),
    /// What follows `else`.
    pub error: Option<TagError>,
}

/// `!legs[].open = true`.
#[derive(Clone, Debug)]
pub struct TagPath {
    /// From the first name to the end of the last step.
    pub span: Range<usize>,
    /// Whether it has `!`.
    pub negated: bool,
    /// The names between the dots. There is at least one.
    pub steps: Vec<TagStep>,
    /// The expression after `=`.
    pub constant: Option<Range<usize>>,
}

/// A name in a path, and its brackets.
#[derive(Clone, Debug)]
pub struct TagStep {
    /// The name.
    pub name: Range<usize>,
    /// The brackets.
    pub element: Option<Element>,
}

/// What stands in the brackets of a [`TagStep`].
#[derive(Clone, Debug)]
pub enum Element {
    /// Nothing: a parameter gives the index.
    Any,
    /// A constant expression.
    At(Range<usize>),
}

/// A custom error or a string.
#[derive(Clone, Debug)]
pub struct TagError {
    /// All of it.
    pub span: Range<usize>,
    /// The path or the literal, without arguments.
    pub head: Range<usize>,
    /// The arguments, if it has brackets.
    pub arguments: Option<Vec<Range<usize>>>,
}

const MODES: [(&str, Mode); 2] = [("truncate", Mode::Truncate), ("unchecked", Mode::Unchecked)];
const KEYWORDS: [&str; 3] = ["truncate", "unchecked", "else"];

impl Tag {
    /// Parses what follows `@custom:bitfield`.
    pub fn parse(text: &str) -> Result<Self, Mistake> {
        let mut words = Words::new(text);
        let operation = operation(&mut words)?;
        // A field may be called `truncate`, so the word is a path wherever one is needed.
        let needs_path = matches!(operation, Operation::Get | Operation::Set);
        let mut paths = Vec::new();
        if needs_path || !(words.peek().is_empty() || KEYWORDS.contains(&words.peek())) {
            paths.push(path(&mut words)?);
            while words.eat(",") {
                paths.push(path(&mut words)?);
            }
        }
        let mode = match MODES.iter().find(|(word, _)| *word == words.peek()) {
            Some(&(_, mode)) => (mode, words.take()),
            None => (Mode::Checked, 0..0),
        };
        let error = if words.eat("else") { Some(error(&mut words)?) } else { None };
        words.finish(match (&error, mode.0) {
            (Some(_), _) => "the end of the tag",
            (None, Mode::Checked) => "`,`, `truncate`, `unchecked` or `else`",
            (None, _) => "`else`",
        })?;
        Ok(Self { operation, paths, mode, error })
    }
}

fn operation(words: &mut Words<'_>) -> Result<Operation, Mistake> {
    let (word, names) = (words.peek(), Operation::ALL.map(Operation::name));
    if let Some(operation) = Operation::ALL.into_iter().find(|it| it.name() == word) {
        words.take();
        return Ok(operation);
    }
    let help = match Speller::default().near(word, names) {
        Some(near) => format!("did you mean `{}`?", brief(near)),
        None => format!("start the tag with {}", one_of(names)),
    };
    Err(words.expected("an operation").help(help))
}

fn path(words: &mut Words<'_>) -> Result<TagPath, Mistake> {
    let negated = words.eat("!");
    let (start, mut steps) = (words.span().start, Vec::new());
    while steps.is_empty() || words.eat(".") {
        let name = words.name("the name of a field")?;
        let mut element = None;
        if words.eat("[") {
            element = Some(match words.peek() {
                "]" => Element::Any,
                _ => Element::At(words.expression(&[])?),
            });
            words.expect("]")?;
        }
        steps.push(TagStep { name, element });
    }
    let span = words.since(start);
    let constant = if words.eat("=") { Some(words.expression(&KEYWORDS)?) } else { None };
    Ok(TagPath { span, negated, steps, constant })
}

fn error(words: &mut Words<'_>) -> Result<TagError, Mistake> {
    let start = words.span().start;
    let is_string = |words: &Words<'_>| words.peek().starts_with(['"', '\'']);
    if !is_string(words) {
        words.name("a custom error or a string")?;
        while words.eat(".") {
            words.name("a name")?;
        }
    }
    // This also takes the string of `unicode"…"`.
    if is_string(words) {
        words.take();
    }
    let (head, mut arguments) = (words.since(start), None);
    if words.eat("(") {
        let list = arguments.insert(Vec::new());
        while !words.eat(")") {
            if !list.is_empty() && !words.eat(",") {
                return Err(words.expected("`,` or `)`"));
            }
            list.push(words.expression(&[])?);
        }
    }
    Ok(TagError { span: words.since(start), head, arguments })
}
