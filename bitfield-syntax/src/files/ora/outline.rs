//! Skims an Ora file for its scopes, its declarations and the names that they may use.

use super::lex::{Cursor, Tokens};
use crate::files::depth::Lazy;
use crate::files::draft::Type;
use crate::files::report::{Problem, Report, Span, brief};
use std::collections::HashMap;

pub(super) struct Outline<'a> {
    pub(super) declarations: Vec<Found<'a>>,
    scopes: Vec<Scope<'a>>,
}

/// A `bitfield` or a `packed struct`.
pub(super) struct Found<'a> {
    pub(super) packed: bool,
    /// Its first token, modifiers included.
    pub(super) start: usize,
    pub(super) name: Cursor<'a>,
}

/// The file, or what is between two braces.
#[derive(Default)]
struct Scope<'a> {
    parent: Option<usize>,
    contract: Option<&'a str>,
    names: HashMap<&'a str, Binding<'a>>,
}

pub(super) struct Binding<'a> {
    pub(super) span: Span,
    pub(super) meaning: Meaning<'a>,
    /// Where the same scope defines the name again.
    again: Option<Span>,
}

pub(super) enum Meaning<'a> {
    /// An index into [`Outline::declarations`].
    Declared(usize),
    /// With the place after its name.
    Constant(Cursor<'a>, Lazy<i128>),
    /// A `type`, with the place after its name.
    Alias(Cursor<'a>, Lazy<Type>),
    Variable,
    Enum,
    Struct,
}

impl<'a> Outline<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>) -> (Self, Report) {
        let mut outline = Self { declarations: Vec::new(), scopes: vec![Scope::default()] };
        let (mut cursor, mut report) = (Cursor { tokens, at: 0, scope: 0 }, Report::default());
        while cursor.at < tokens.len() {
            report.check(outline.step(&mut cursor));
        }
        (outline, report)
    }

    /// Takes at least one token.
    fn step(&mut self, cursor: &mut Cursor<'a>) -> Result<(), Problem> {
        let (tokens, at) = (cursor.tokens, cursor.at);
        let before = |count| at.checked_sub(count).map_or("", |at| tokens.text(at));
        let (token, span) = cursor.take();
        let ahead = [0, 1, 2].map(|count| tokens.text(cursor.at + count));
        let named = tokens.is_name(cursor.at);
        let start = at - usize::from(before(1) == "pub");
        match (token, ahead) {
            ("{", _) => {
                let contract = (before(2) == "contract").then(|| before(1));
                self.scopes.push(Scope {
                    parent: Some(cursor.scope),
                    contract,
                    ..Scope::default()
                });
                cursor.scope = self.scopes.len() - 1;
            }
            ("}", _) => cursor.scope = self.scopes[cursor.scope].parent.unwrap_or(0),
            ("bitfield", _) if before(1) == "." => {}
            ("bitfield", [next, ..]) if named || next.starts_with(|c: char| c.is_ascii_digit()) => {
                self.declare(false, start, cursor);
            }
            ("packed", ["struct", ..]) => {
                cursor.take();
                self.declare(true, start, cursor);
            }
            ("bitfield", ["{", ..] | [":", _, "{"]) => {
                skip_declaration(cursor);
                return Err(Problem::new(span, "this bitfield has no name")
                    .help("write `bitfield Name : u256 { ... }`"));
            }
            ("const", _) if named => {
                self.bind(
                    *cursor,
                    Meaning::Constant(Cursor { at: cursor.at + 1, ..*cursor }, Lazy::default()),
                );
            }
            ("type", [_, "=" | "(" | "<", _]) if named => {
                let definition = Cursor { at: cursor.at + 1, ..*cursor };
                self.bind(*cursor, Meaning::Alias(definition, Lazy::default()));
            }
            ("let" | "var" | "immutable", _) if named => self.bind(*cursor, Meaning::Variable),
            ("enum", _) if named => self.bind(*cursor, Meaning::Enum),
            ("struct", _) if named => self.bind(*cursor, Meaning::Struct),
            ("@", [name @ ("at" | "bits"), "(", _]) => {
                let message = format!("`@{name}` applies only to a field of a bitfield");
                return Err(Problem::new(span.to(cursor.span()), message)
                    .help("remove it, or declare a `bitfield`"));
            }
            _ => {}
        }
        Ok(())
    }

    fn declare(&mut self, packed: bool, start: usize, cursor: &mut Cursor<'a>) {
        self.bind(*cursor, Meaning::Declared(self.declarations.len()));
        self.declarations.push(Found { packed, start, name: *cursor });
        cursor.at += usize::from(cursor.tokens.is_name(cursor.at));
        skip_declaration(cursor);
    }

    fn bind(&mut self, name: Cursor<'a>, meaning: Meaning<'a>) {
        let span = name.span();
        let entry = self.scopes[name.scope].names.entry(name.peek());
        entry.and_modify(|first| first.again = first.again.or(Some(span))).or_insert(Binding {
            span,
            meaning,
            again: None,
        });
    }

    fn enclosing(&self, scope: usize) -> impl Iterator<Item = &Scope<'a>> {
        std::iter::successors(Some(&self.scopes[scope]), |scope| Some(&self.scopes[scope.parent?]))
    }

    /// What a name means in the innermost scope that has it.
    pub(super) fn look_up(
        &self,
        scope: usize,
        name: &str,
    ) -> Result<Option<&Binding<'a>>, Problem> {
        match self.enclosing(scope).find_map(|scope| scope.names.get(name)) {
            Some(&Binding { span, again: Some(again), .. }) => {
                let problem = Problem::new(again, format!("`{}` is declared twice", brief(name)));
                Err(problem.related(span, "first declared here").help("rename one"))
            }
            binding => Ok(binding),
        }
    }

    /// The names in sight, for a hint.
    pub(super) fn names(&self, scope: usize) -> impl Iterator<Item = &'a str> {
        self.enclosing(scope).flat_map(|scope| scope.names.keys().copied())
    }

    /// The contract around a scope.
    pub(super) fn contract(&self, scope: usize) -> Option<&'a str> {
        self.enclosing(scope).find_map(|scope| scope.contract)
    }
}

/// Moves past a declaration's body, or to where it shows that it has none.
fn skip_declaration(cursor: &mut Cursor<'_>) {
    while !matches!(cursor.peek(), "" | ";" | "}" | ")" | "]" | "bitfield" | "packed") {
        let is_body = cursor.peek() == "{";
        cursor.at = cursor.tokens.after(cursor.at);
        if is_body {
            return;
        }
    }
}
