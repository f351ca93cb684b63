//! The intermediate representation that every back end prints.

mod builder;
mod function;
mod op;

pub(crate) use builder::Builder;
pub(crate) use function::{Function, Inst, Operand, Value};
pub(crate) use op::PureOp;
