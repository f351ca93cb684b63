//! Storage programs, from their text to what they do in revm.

mod batching;
mod builder;
mod errors;
mod interface;
mod locations;
mod locks;
mod machine;
mod meanings;
mod random;
mod ranges;
mod stack;
mod support;
mod text;
mod types;
