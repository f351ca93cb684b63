//! A user's Solidity project: reading it, binding its functions, and calling them.

mod artifacts;
mod bindings;
mod harness;
mod support;
mod toolchains;
