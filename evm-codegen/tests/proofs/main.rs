//! The SMT definitions and the prover, with the real z3.

mod definitions;
mod foreign;
mod layouts;
mod meanings;
mod mutants;
mod opcodes;
#[cfg(unix)]
mod solvers;
mod support;
mod terms;
