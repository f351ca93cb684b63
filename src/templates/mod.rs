//! The code that the attributes generate, as `macro_rules!` templates that they fill in.
//!
//! rustc expands a template several times faster than an unoptimised procedural macro can build the
//! same tokens, and only this crate knows its own features. A template must work whatever its
//! caller has in scope: paths are full, a call that would borrow or copy `self` is written as a
//! path, since a trait's could come first, and locals start with `__`, since a constant of the same
//! name would turn a binding into a pattern. Outside `__unpacked!`, `__rt` is in scope as a short
//! name for `__private`.

mod abi;
mod accessors;
mod arithmetic;
mod enumeration;
mod impls;
mod packed;
mod serde;
mod traits;
mod unpacked;
mod value_type;
mod word;
