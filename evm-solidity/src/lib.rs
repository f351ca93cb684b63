//! Proves, fills and infers the accessors of a Solidity project's packed words.
