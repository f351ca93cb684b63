//! What can be told of an attribute from its tokens.

use super::tokens::{self, group, is_punct, word};
use crate::files::report::Span;
use crate::rust::name_of;
use proc_macro2::{Delimiter, Ident, TokenTree};

/// Attributes that change neither what an item means nor its layout.
const INERT: [&str; 13] = [
    "allow",
    "clippy",
    "deny",
    "deprecated",
    "derive",
    "doc",
    "expect",
    "forbid",
    "macro_use",
    "must_use",
    "rustfmt",
    "serde",
    "warn",
];

pub(super) struct Attribute {
    pub(super) path: Vec<Ident>,
    pub(super) absolute: bool,
    /// What is between the brackets after the path.
    pub(super) arguments: Vec<TokenTree>,
    /// Whether the path is followed by `=`.
    has_value: bool,
}

impl Attribute {
    /// The attribute that starts at `tokens[at]`, if one does.
    pub(super) fn at(tokens: &[TokenTree], at: usize) -> Option<Self> {
        let inside = group(tokens.get(at + 1), Delimiter::Bracket)
            .filter(|_| is_punct(tokens.get(at), '#'))?;
        Some(Self::new(&inside.stream().into_iter().collect::<Vec<_>>()))
    }

    /// The attributes that an item starts with. Each takes two tokens.
    pub(super) fn leading(tokens: &[TokenTree]) -> impl Iterator<Item = Self> {
        (0..).step_by(2).map_while(|at| Self::at(tokens, at))
    }

    fn new(tokens: &[TokenTree]) -> Self {
        let in_path = |token: &TokenTree| {
            matches!(token, TokenTree::Ident(_))
                || is_punct(Some(token), ':')
                || is_punct(Some(token), '$')
        };
        let (path, rest) =
            tokens.split_at(tokens.iter().take_while(|token| in_path(token)).count());
        let ident = |token: &TokenTree| {
            if let TokenTree::Ident(it) = token { Some(it.clone()) } else { None }
        };
        Self {
            path: path.iter().filter_map(ident).collect(),
            absolute: is_punct(path.first(), ':'),
            arguments: match rest {
                [TokenTree::Group(arguments)] => arguments.stream().into_iter().collect(),
                _ => Vec::new(),
            },
            has_value: is_punct(rest.first(), '='),
        }
    }

    /// The last segment of the path.
    pub(super) fn name(&self) -> String {
        self.path.last().map(name_of).unwrap_or_default()
    }

    pub(super) fn span(&self) -> Span {
        self.path.last().map(|name| tokens::span(name.span())).unwrap_or_default()
    }

    fn is_inert(&self) -> bool {
        self.path.first().is_none_or(|first| INERT.iter().any(|name| first == name))
    }

    /// Whether it could remove the item, or make it into something else.
    pub(super) fn may_change_item(&self) -> bool {
        match &*self.name() {
            "repr" | "non_exhaustive" => false,
            "cfg_attr" => self
                .conditional()
                .iter()
                .any(|inner| !inner.is_inert() || inner.name() == "doc" && inner.has_value),
            _ => !self.is_inert(),
        }
    }

    pub(super) fn is_cfg(&self) -> bool {
        matches!(&*self.name(), "cfg" | "cfg_attr") && self.may_change_item()
    }

    /// The attributes that a `cfg_attr` may apply, at any depth.
    pub(super) fn conditional(&self) -> Vec<Self> {
        if self.name() != "cfg_attr" {
            return Vec::new();
        }
        let applied = self.options().skip(1).map(Self::new);
        applied
            .flat_map(
                |inner| if inner.name() == "cfg_attr" { inner.conditional() } else { vec![inner] },
            )
            .collect()
    }

    fn options(&self) -> impl Iterator<Item = &[TokenTree]> {
        self.arguments.split(|token| is_punct(Some(token), ','))
    }

    /// The path in `crate = path`, without quotes or a leading `::`.
    pub(super) fn crate_path(&self) -> Option<String> {
        let path = self.options().find(|option| word(option.first()) == "crate")?.get(2..)?;
        let path: String = path.iter().map(TokenTree::to_string).collect();
        Some(path.trim_matches(['"', ':']).into())
    }
}
