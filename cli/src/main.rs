//! The evm-bitfield command: see, decode, generate, compare and prove packed EVM words.
fn main() {}
