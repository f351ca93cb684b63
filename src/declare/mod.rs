//! From what a user wrote to a checked layout, in constants.

pub(crate) mod attributes;
pub(crate) mod field_types;
pub(crate) mod literal;
pub(crate) mod names;
pub(crate) mod numbers;
pub(crate) mod placement;
