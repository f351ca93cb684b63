//! Proves, fills and infers the accessors of a Solidity project's packed words.
//!
//! A [`Project`] is a file and its imports. A [`Binder`] says which accessor each of its functions
//! is, or each function of a compiled [`Artifact`]. A [`Toolchain`] then compiles a [`Harness`]
//! that calls them with raw words, and a [`Prover`] holds each to its binding. A [`Filler`]
//! writes their bodies.

mod artifact;
mod binding;
mod code;
mod error;
mod fill;
mod harness;
mod infer;
mod prove;
mod save;
mod toolchain;

pub use artifact::Artifact;
pub use binding::Binder;
pub use binding::model::{Binding, Bindings, Origin, Site, Unbound};
pub use error::Error;
pub use evm_bitfield_syntax::solidity::{Imports, Project};
pub use fill::{Action, Filled, FilledFunction, Filler};
pub use infer::{Finding, FindingKind, Inference, InferredWord};
pub use prove::{Claim, Conduct, Difference, Fault, Note, Prover, Report, Shown, Verdict, Witness};
pub use toolchain::{Overrides, Settings, Toolchain};

// These serve the command, the tests and the benchmarks, and may change in any release.
#[doc(hidden)]
pub use {
    binding::generated::generated,
    binding::model::{Index, Operand, Place, Receiver, Revert, Role, Step, Target},
    code::Code,
    evm_bitfield_syntax::solidity::{Mode, Mutability, Operation, Primitive},
    harness::{Compiled, Entry, Harness},
    prove::{Comparison, Sameness},
};
