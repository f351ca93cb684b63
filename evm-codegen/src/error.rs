//! Why a fragment cannot be made.

use crate::{Op, Panic};
use evm_bitfield_core::{Refusal, U256};

/// Why a fragment cannot be made or placed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// No field, group, operation, fork or goal has that name.
    #[error("there is no {what} `{}`; use one of {}", name.escape_debug(), known.join(", "))]
    #[non_exhaustive]
    Unknown { what: &'static str, name: String, known: Vec<String> },
    /// The field's kind does not have the operation.
    #[error("field `{field}` has no `{op}`; use one of {}", known.iter().map(|op| op.name()).collect::<Vec<_>>().join(", "))]
    #[non_exhaustive]
    NoSuchOp { field: String, op: Op, known: Vec<Op> },
    /// The layout does not declare the arithmetic.
    #[error("layout `{layout}` has no `{op}`; declare it with `ops(add, sub)`")]
    #[non_exhaustive]
    NoWordOp { layout: String, op: Op },
    /// An update lists a field twice.
    #[error("field `{field}` is written twice; list it once")]
    #[non_exhaustive]
    Repeated { field: String },
    /// A constant is given for something that is not a value of the accessor.
    #[error("`{op}` takes no single value for `{field}`, so that cannot be a constant")]
    #[non_exhaustive]
    NotAnInput { field: String, op: Op },
    /// A constant does not fit its field.
    #[error("field `{field}` cannot hold the constant {value:#x}: {refusal}")]
    #[non_exhaustive]
    Constant { field: String, value: U256, refusal: Refusal },
    /// A jump target does not fit its two bytes.
    #[error("the code would reach byte {end}, but a jump reaches only 65535")]
    #[non_exhaustive]
    TooFar { end: usize },
    /// A fragment with shared reverts was placed without one of them.
    #[error("the fragment jumps to a shared block for {panic}; give its offset")]
    #[non_exhaustive]
    Unlinked { panic: Panic },
}

impl Error {
    pub(crate) fn unknown<'a>(
        what: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self::Unknown { what, name: name.into(), known: known.map(String::from).collect() }
    }
}

/// The one of `all` that is called `name`.
pub(crate) fn by_name<T: Copy>(
    what: &'static str,
    name: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, Error> {
    let known = || all.iter().map(|&item| name_of(item));
    all.iter()
        .copied()
        .find(|&item| name_of(item) == name)
        .ok_or_else(|| Error::unknown(what, name, known()))
}
