//! Spells fields as identifiers, and keeps two things from taking one.

use super::Error;
use evm_bitfield_core::{FieldLayout, Kind, Layout};
use heck::{ToLowerCamelCase, ToShoutySnakeCase, ToUpperCamelCase};
use std::collections::HashMap;

/// The most values that a function takes or gives on the stack. More are "stack too deep".
pub(crate) const MAX_STACK_VALUES: usize = 11;

/// A user's name, from which identifiers are made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stem<'a> {
    words: &'a str,
    /// Trailing underscores, kept only where they tell two names apart. They end each identifier.
    tail: &'a str,
}

impl<'a> Stem<'a> {
    /// `name`, which is one of `siblings`.
    pub(crate) fn among<'b>(name: &'a str, mut siblings: impl Iterator<Item = &'b str>) -> Self {
        let words = name.trim_end_matches('_');
        let has_twin = siblings.any(|other| other != name && other.trim_end_matches('_') == words);
        Self { words, tail: if has_twin { &name[words.len()..] } else { "" } }
    }

    /// A field or a group of `layout`.
    pub(crate) fn of(layout: &Layout, name: &'a str) -> Self {
        let groups = layout.groups().iter().map(|group| group.name());
        Self::among(name, layout.fields().iter().map(FieldLayout::name).chain(groups))
    }

    /// `lpFee` and then `suffix`.
    pub(crate) fn camel(self, suffix: &str) -> String {
        format!("{}{suffix}{}", self.words.to_lower_camel_case(), self.tail)
    }

    /// `LpFee` between `prefix` and `suffix`.
    pub(crate) fn pascal(self, prefix: &str, suffix: &str) -> String {
        format!("{prefix}{}{suffix}{}", self.words.to_upper_camel_case(), self.tail)
    }

    /// `LP_FEE` and then `suffix`.
    pub(crate) fn shouty(self, suffix: &str) -> String {
        format!("{}{suffix}{}", self.words.to_shouty_snake_case(), self.tail)
    }
}

/// What the accessors of one element add to the name of an array.
pub(crate) fn element_suffix(field: &FieldLayout) -> &'static str {
    if matches!(field.kind(), Kind::Array { .. }) { "At" } else { "" }
}

/// `name`, with a `_` if it is that of a function which every layout has.
pub(crate) fn beside_word_functions(name: String) -> String {
    if ["pack", "unpack", "sanitize"].contains(&name.as_str()) { name + "_" } else { name }
}

/// ``field `tier` of `Flags` ``, for an error.
pub(crate) fn cause(what: &str, name: &str, owner: &str) -> String {
    format!("{what} `{name}` of `{owner}`")
}

/// The identifiers of one file, each with its cause.
#[derive(Debug, Default)]
pub(crate) struct Scope(HashMap<String, String>);

impl Scope {
    pub(crate) fn claim(&mut self, name: String, cause: &str) -> Result<String, Error> {
        match self.0.insert(name.clone(), cause.into()) {
            Some(first) => Err(Error::Clash { name, first, second: cause.into() }),
            None => Ok(name),
        }
    }

    /// Whether some name would change if it were put into its own letter case again, as `aBC` does.
    /// That is how linters test a name.
    pub(crate) fn has_irregular_case(&self) -> bool {
        self.0.keys().map(|name| name.trim_matches('_')).any(|name| {
            let cases = [
                name.to_lower_camel_case(),
                name.to_upper_camel_case(),
                name.to_shouty_snake_case(),
            ];
            !cases.iter().any(|regular| regular == name)
        })
    }

    /// A name for a variable of ours that shadows nothing. Callers never see it, so it gives way.
    pub(crate) fn local(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.0.contains_key(&name) {
            name.push('_');
        }
        name
    }
}
