//! The opcodes of accessors, run in revm.

mod ceilings;
mod costs;
mod every_position;
mod faults;
mod fragments;
mod meanings;
mod sanitize;
