//! What can go wrong.

pub(crate) use evm_bitfield_core::report::{choices, list, plain_name, printable};

pub(crate) type BoxedError = Box<dyn std::error::Error + Send + Sync>;

/// Why a file, a path or a value was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text holds no storage layout, or a broken one.
    #[error("{0}")]
    Input(String),
    /// The text holds several contracts, or not the one that was asked for.
    #[error("{0}")]
    Contract(String),
    /// A layout or an enum does not fit the type that it was joined to, or Rust cannot spell it.
    #[error("{0}")]
    Join(String),
    /// A path is malformed, or leads nowhere.
    #[error("cannot resolve `{path}`: {problem}")]
    #[non_exhaustive]
    Path {
        /// The path, up to and including the step that failed.
        path: String,
        /// Why it failed, and what exists there.
        problem: String,
    },
    /// A location cannot give or take a value.
    #[error("`{path}` {problem}")]
    #[non_exhaustive]
    Value {
        /// The location's path.
        path: String,
        /// What it holds, and what was asked of it.
        problem: String,
    },
    /// The source of slots failed. This is its error, which [`source`](std::error::Error::source) gives too.
    #[error("the source of slots failed: {0}")]
    Source(#[source] BoxedError),
}
