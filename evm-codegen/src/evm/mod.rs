//! Facts of the EVM, which every other module may use.

mod fork;
mod opcode;
mod panic;

pub use fork::Fork;
pub(crate) use opcode::Opcode;
pub use panic::Panic;
