//! Packed structs, whose members lie in several words.

pub(crate) mod encoded;
pub(crate) mod members;
pub(crate) mod validate;
