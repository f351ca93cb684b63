//! A user's Solidity project: reading it, binding its functions, and calling them.

mod artifacts;
mod audits;
mod bindings;
mod harness;
mod infer;
mod proving;
mod support;
mod toolchains;
