//! One symbolic executor, for fragments and for contracts, and the terms that it works on.
//!
//! An [`Executor`] gives each [`Path`] of some [`Code`]. A claim about those paths is a [`Bit`] that
//! must never hold, and the [`Solver`] looks for values under which it does. A [`World`] with those
//! values replays the code in revm.

mod arithmetic;
mod bitwise;
mod compare;
mod definitions;
mod evaluate;
mod execute;
mod field;
mod frame;
mod internal;
mod memory;
mod path;
mod range;
mod reduce;
mod replay;
mod state;
mod term;
#[cfg(test)]
mod tests;

pub use super::solver::{Answer, Solver};
pub use evaluate::{Assignment, World};
pub use execute::Executor;
pub use field::Write;
pub use memory::Byte;
pub use path::{Call, Code, Effects, End, Log, Path, Store};
pub use range::Range;
pub use replay::Replay;
pub use term::{Bit, Bits, Node, Operator, Space, Terms, Unknown, Word};

pub(crate) use definitions::{Definitions, Value};
pub(crate) use evaluate::plainest;
pub(crate) use frame::{LOADS_CALLERS_MEMORY, USES_FAR_MEMORY};
