//! The intermediate representation that every back end prints.
//!
//! An accessor is a function of one block, with no [`Statement`]. A program has the rest too.

mod block;
mod builder;
mod function;
mod op;
mod range;
mod statement;
mod types;
mod value_map;

pub(crate) use block::{Block, Span, Terminator};
pub(crate) use builder::{Builder, simplify};
pub(crate) use function::{Function, Inst, Operand, Value};
pub(crate) use op::PureOp;
pub(crate) use range::Range;
#[cfg(test)]
pub(crate) use range::tests::Claims;
pub(crate) use statement::{Action, Env, FieldId, Location, Narrowing, Part, Statement};
pub(crate) use types::Type;
pub(crate) use value_map::ValueMap;
