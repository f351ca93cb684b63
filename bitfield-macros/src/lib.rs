//! The procedural macros of evm-bitfield.
