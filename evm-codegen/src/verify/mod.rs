//! Checks generated and hand-written code: on samples in revm, and on every input with a solver.

pub mod cross_check;
pub mod prove;
mod solver;
#[doc(hidden)]
pub mod symbolic;
