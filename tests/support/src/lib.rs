//! What the tests of several crates share. A missing tool is a panic, never a skipped test.

pub mod anvil;
pub mod evm;
pub mod model;
pub mod random;
pub mod sanitize;
pub mod solc;
pub mod tools;
pub mod usage;
pub mod vectors;
