//! A user's Solidity project: reading it, binding its functions, and calling them.

mod harness;
mod support;
