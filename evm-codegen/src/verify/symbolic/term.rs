//! Words that depend on the inputs, as SMT-LIB terms.

use evm_bitfield_core::U256;
use std::collections::HashMap;
use std::fmt::{self, Write};

/// The sort of a stack item.
pub(crate) const WORD: &str = "(_ BitVec 256)";

/// A stack item. It displays as a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Word {
    Known(U256),
    /// An input, counting from the deepest.
    Input(usize),
    /// A definition in [`Terms`].
    Defined(usize),
}

impl Word {
    pub(crate) const ZERO: Self = Self::Known(U256::ZERO);
    pub(crate) const ONE: Self = Self::Known(U256::ONE);

    pub(crate) fn of(number: usize) -> Self {
        Self::Known(U256::from(number))
    }

    pub(crate) const fn known(self) -> Option<U256> {
        match self {
            Self::Known(value) => Some(value),
            Self::Input(_) | Self::Defined(_) => None,
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Known(value) => write!(f, "#x{value:064x}"),
            Self::Input(position) => write!(f, "in{position}"),
            Self::Defined(id) => write!(f, "t{id}"),
        }
    }
}

/// Named terms. Naming each keeps a query linear in the steps, however often `DUP` shares a word.
#[derive(Default)]
pub(crate) struct Terms {
    ids: HashMap<String, usize>,
    script: String,
}

impl Terms {
    /// A name for a 256-bit `term`.
    pub(crate) fn word(&mut self, term: String) -> Word {
        Word::Defined(self.define(WORD, term))
    }

    /// A name for a Boolean `term`.
    pub(crate) fn condition(&mut self, term: String) -> String {
        Word::Defined(self.define("Bool", term)).to_string()
    }

    fn define(&mut self, sort: &str, term: String) -> usize {
        let id = self.ids.len();
        *self.ids.entry(term).or_insert_with_key(|term| {
            writeln!(self.script, "(define-fun {} () {sort} {term})", Word::Defined(id))
                .expect("a string takes any text");
            id
        })
    }

    /// The definitions, each before its uses.
    pub(crate) fn script(&self) -> &str {
        &self.script
    }
}

/// Whether all of `conditions` hold.
pub(crate) fn all(conditions: impl IntoIterator<Item = String>) -> String {
    join("and", "true", conditions)
}

/// Whether any of `conditions` holds.
pub(crate) fn any(conditions: impl IntoIterator<Item = String>) -> String {
    join("or", "false", conditions)
}

/// The standard wants at least two operands.
fn join(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    let terms: Vec<_> = terms.into_iter().collect();
    match &terms[..] {
        [] => neutral.into(),
        [only] => only.clone(),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}

/// The bytes of `terms`, the first one most significant. There is at least one.
pub(crate) fn concat(terms: impl IntoIterator<Item = String>) -> String {
    terms.into_iter().reduce(|high, low| format!("(concat {high} {low})")).expect("a term")
}
