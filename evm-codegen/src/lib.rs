//! Opcodes, Solidity, Yul and proofs for packed EVM words.
