//! Declare a packed EVM word once.
