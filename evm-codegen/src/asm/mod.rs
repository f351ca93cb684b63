//! From IR to bytes: constants, stack scheduling and assembly.

mod assemble;
mod constant;
mod instr;
mod opcode;
mod schedule;
mod stack;

pub(crate) use assemble::{Assembled, assemble};
pub use assemble::{Reloc, RelocTarget};
pub(crate) use constant::push_constant;
pub(crate) use instr::{Cost, Instr, Label};
pub(crate) use opcode::Opcode;
pub(crate) use schedule::{Scheduled, schedule};
pub(crate) use stack::{REACH, Source, Stack};
