//! Opcodes, Solidity, Yul and proofs for packed EVM words.
//!
//! An [`Accessor`] names an operation on a layout. It is lowered once to candidates in the IR; each
//! back end picks the cheapest by its own cost model, and prints it.

mod accessor;
mod asm;
#[cfg(feature = "revm")]
pub mod check;
pub mod diagram;
mod error;
pub mod files;
mod fragment;
mod ir;
mod lower;
mod op;
mod panic;
pub mod program;
#[cfg(feature = "revm")]
pub mod prove;
pub mod solidity;
mod target;
pub mod yul;

pub use accessor::{Accessor, Input};
pub use asm::{Reloc, RelocTarget};
pub use error::Error;
pub use fragment::Fragment;
pub use op::Op;
pub use panic::Panic;
pub use target::{Fork, Goal, Target};
