//! Opcodes, Solidity, Yul and proofs for packed EVM words.
//!
//! An [`Accessor`] names an operation on a layout. It is lowered once to candidates in the IR; each
//! back end picks the cheapest by its own cost model, and prints it.

mod accessor;
mod asm;
mod emit;
mod error;
mod evm;
mod ir;
mod lower;
pub mod program;
#[doc(hidden)]
pub mod tools;
#[cfg(feature = "revm")]
mod verify;

pub use accessor::{Accessor, Input, Op};
pub use asm::{Goal, Reloc, RelocTarget, Target};
pub use emit::{Fragment, diagram, files, python, solidity, typescript, yul};
#[doc(hidden)]
pub use emit::{body, listings};
pub use error::Error;
pub use evm::{Fork, Panic};
#[cfg(feature = "revm")]
#[doc(hidden)]
pub use verify::symbolic;
#[cfg(feature = "revm")]
pub use verify::{cross_check as check, prove};
