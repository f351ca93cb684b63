//! Runs bytecode on unknown inputs, and gives its results as SMT-LIB terms.

mod arithmetic;
pub(super) mod execute;
pub(super) mod term;
