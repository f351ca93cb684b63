//! Reading, writing and validating the fields of one word.

pub(crate) mod arithmetic;
pub(crate) mod codec;
pub(crate) mod cross_check;
pub(crate) mod field_bits;
pub(crate) mod from_fields;
pub(crate) mod index;
pub(crate) mod limbs;
pub(crate) mod limits;
pub(crate) mod meaning;
pub(crate) mod repair;
pub(crate) mod validate;
