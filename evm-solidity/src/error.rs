//! Why a project cannot be read, bound or compiled.

use evm_bitfield_syntax::Diagnostics;

/// Why there is no result. Each message says what to do.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source, a tag or a configuration file has mistakes.
    #[error(transparent)]
    Source(#[from] Diagnostics),
    /// A name that was asked for is not there.
    #[error("{0}")]
    NotFound(String),
    /// solc was not found, did not start, or gave no standard JSON.
    #[error("{0}")]
    Solc(String),
    /// solc refused the sources. The text has its messages.
    #[error("{0}")]
    Compile(String),
    /// The layouts have no Solidity, as when two names become one.
    #[error(transparent)]
    Generate(#[from] evm_bitfield_codegen::solidity::Error),
    /// A file is not the artifact of one deployable contract.
    #[error("{0}")]
    Artifact(String),
    /// The SMT solver is missing, or failed.
    #[error(transparent)]
    Solver(#[from] evm_bitfield_codegen::prove::Error),
    /// A source file could not be replaced, and is as it was.
    #[error("{0}")]
    Write(String),
}
