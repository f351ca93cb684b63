//! The one validator: placement, the rules, and the wording of each mistake.

pub(crate) mod build;
pub(crate) mod c_abi;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod fault;
pub(crate) mod message;
pub(crate) mod place;
pub(crate) mod rules;
