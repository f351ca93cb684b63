//! From IR to bytes: constants, stack scheduling and assembly.

mod assemble;
mod constant;
mod instr;
mod revert;
mod schedule;
mod stack;
mod target;

pub(crate) use assemble::{Assembled, assemble};
pub use assemble::{Reloc, RelocTarget};
pub(crate) use constant::push_constant;
pub(crate) use instr::{Cost, Instr, Label};
pub(crate) use schedule::{Scheduled, schedule};
pub(crate) use stack::{REACH, Source, Stack};
pub use target::{Goal, Target};
