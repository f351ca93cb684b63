//! A user's Solidity project: reading it, binding its functions, and calling them.

mod artifacts;
mod audits;
mod bindings;
mod faults;
mod fill;
mod generated;
mod harness;
mod infer;
mod manual;
mod mutants;
mod own_solidity;
mod protocols;
mod proving;
mod side_effects;
mod signatures;
mod support;
mod toolchains;
