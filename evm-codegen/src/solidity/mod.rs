//! The solidity back end.
