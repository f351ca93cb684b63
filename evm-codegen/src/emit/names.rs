//! Spells fields as identifiers, and keeps two things from taking one.

use super::Error;
use crate::accessor::has_is_valid;
use evm_bitfield_core::{FieldLayout, Kind, Layout};
use heck::{ToLowerCamelCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

/// The most values that a function takes or gives on the stack. More are "stack too deep".
pub(crate) const MAX_STACK_VALUES: usize = 11;

/// A user's name, from which identifiers are made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stem<'a> {
    name: &'a str,
    /// Whether the trailing underscores tell two names apart. Then they end each identifier.
    has_twin: bool,
    /// Whether the letters keep their case, as those of a name from Solidity do.
    is_verbatim: bool,
}

impl<'a> Stem<'a> {
    /// `name`, which is one of `siblings`.
    pub(crate) fn among<'b>(name: &'a str, mut siblings: impl Iterator<Item = &'b str>) -> Self {
        let words = name.trim_end_matches('_');
        let has_twin = siblings.any(|other| other != name && other.trim_end_matches('_') == words);
        Self { name, has_twin, is_verbatim: false }
    }

    /// Each of `names` among the others, in linear time.
    pub(crate) fn each(names: impl Iterator<Item = &'a str> + Clone) -> Vec<Self> {
        let mut counts = HashMap::<&str, usize>::new();
        names.clone().for_each(|name| *counts.entry(name.trim_end_matches('_')).or_default() += 1);
        names
            .map(|name| Self {
                name,
                has_twin: counts[name.trim_end_matches('_')] > 1,
                is_verbatim: false,
            })
            .collect()
    }

    /// A field or a group of `layout`.
    pub(crate) fn of(layout: &Layout, name: &'a str) -> Self {
        let groups = layout.groups().iter().map(|group| group.name());
        Self::among(name, layout.fields().iter().map(FieldLayout::name).chain(groups))
    }

    /// With `true`, `borrowLTV` stays so, and does not become `borrowLtv`.
    pub(crate) const fn verbatim(self, is_verbatim: bool) -> Self {
        Self { is_verbatim, ..self }
    }

    /// The name without its trailing underscores, and those of them that are kept.
    fn parts(self) -> (&'a str, &'a str) {
        let (words, tail) = self.name.split_at(self.name.trim_end_matches('_').len());
        (words, if self.has_twin || self.is_verbatim { tail } else { "" })
    }

    /// `lpFee` and then `suffix`.
    pub(crate) fn camel(self, suffix: &str) -> String {
        let (words, tail) = self.parts();
        let words = if self.is_verbatim { words.into() } else { words.to_lower_camel_case() };
        format!("{words}{suffix}{tail}")
    }

    /// `LpFee` between `prefix` and `suffix`.
    pub(crate) fn pascal(self, prefix: &str, suffix: &str) -> String {
        let (words, tail) = self.parts();
        let words = match words.split_at_checked(1) {
            Some((first, rest)) if self.is_verbatim => first.to_ascii_uppercase() + rest,
            _ => words.to_upper_camel_case(),
        };
        format!("{prefix}{words}{suffix}{tail}")
    }

    /// `lp_fee` between `prefix` and `suffix`.
    pub(crate) fn snake(self, prefix: &str, suffix: &str) -> String {
        let (words, tail) = self.parts();
        format!("{prefix}{}{suffix}{tail}", words.to_snake_case())
    }

    /// `LP_FEE` and then `suffix`.
    pub(crate) fn shouty(self, suffix: &str) -> String {
        let (words, tail) = self.parts();
        format!("{}{suffix}{tail}", words.to_shouty_snake_case())
    }
}

/// What the accessors of one element add to the name of an array.
pub(crate) fn element_suffix(field: &FieldLayout) -> &'static str {
    if matches!(field.kind(), Kind::Array { .. }) { "At" } else { "" }
}

/// `name`, with a `_` if it is that of a function on the whole word of `layout`.
pub(crate) fn beside_word_functions(layout: &Layout, name: String) -> String {
    let is_taken = match &*name {
        "pack" | "unpack" | "sanitize" => true,
        "add" => layout.ops().add,
        "sub" => layout.ops().sub,
        "isValid" => has_is_valid(layout),
        _ => false,
    };
    if is_taken { name + "_" } else { name }
}

/// ``field `tier` of `Flags` ``, for an error.
pub(crate) fn cause(what: &str, name: &str, owner: &str) -> String {
    format!("{what} `{name}` of `{owner}`")
}

/// The identifiers of one file, each with its cause.
#[derive(Debug, Default)]
pub(crate) struct Scope {
    causes: HashMap<String, String>,
    /// Those that stand at the top level of the file.
    declared: Vec<String>,
    /// The top-level names of other files that will be joined with this one.
    outer: Rc<HashSet<String>>,
}

impl Scope {
    /// A scope whose members must not shadow any of `outer`.
    pub(crate) fn within(outer: Rc<HashSet<String>>) -> Self {
        Self { outer, ..Self::default() }
    }

    /// An empty scope that avoids the same outer names.
    pub(crate) fn sibling(&self) -> Self {
        Self::within(self.outer.clone())
    }

    /// Takes `name` as it is.
    pub(crate) fn reserve(&mut self, name: String, cause: &str) -> Result<String, Error> {
        match self.causes.insert(name.clone(), cause.into()) {
            Some(first) => Err(Error::Clash { name, first, second: cause.into() }),
            None => Ok(name),
        }
    }

    /// Takes `name` for the top level of the file.
    pub(crate) fn declare(&mut self, name: String, cause: &str) -> Result<String, Error> {
        self.declared.push(name.clone());
        self.reserve(name, cause)
    }

    /// Each top-level name, and its cause.
    pub(crate) fn declared(&self) -> impl Iterator<Item = (&str, &str)> {
        self.declared.iter().map(|name| (&**name, &*self.causes[name]))
    }

    /// Takes `name` for a member, with a `_` if it would shadow an outer name.
    pub(crate) fn claim(&mut self, mut name: String, cause: &str) -> Result<String, Error> {
        while self.outer.contains(&name) && !self.causes.contains_key(&name) {
            name.push('_');
        }
        self.reserve(name, cause)
    }

    /// Whether some name would change if it were put into its own letter case again, as `aBC` does.
    /// That is how linters test a name.
    pub(crate) fn has_irregular_case(&self) -> bool {
        self.causes.keys().map(|name| name.trim_matches('_')).any(|name| {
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
        while self.causes.contains_key(&name) || self.outer.contains(&name) {
            name.push('_');
        }
        name
    }
}
