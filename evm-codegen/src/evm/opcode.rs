//! The opcodes that we emit, with their stack effect and the least gas that they cost.

/// An opcode that has no immediate, and is not `DUP` or `SWAP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Opcode {
    pub(crate) name: &'static str,
    pub(crate) byte: u8,
    pub(crate) gas: u8,
    pub(crate) inputs: u8,
    pub(crate) outputs: u8,
}

macro_rules! opcodes {
    ($($name:ident = $byte:literal, gas $gas:literal, $inputs:literal -> $outputs:literal;)*) => {
        impl Opcode {$(
            pub(crate) const $name: Self =
                Self { name: stringify!($name), byte: $byte, gas: $gas, inputs: $inputs, outputs: $outputs };
        )*}
    };
}

opcodes! {
    STOP = 0x00, gas 0, 0 -> 0;
    ADD = 0x01, gas 3, 2 -> 1;
    MUL = 0x02, gas 5, 2 -> 1;
    SUB = 0x03, gas 3, 2 -> 1;
    DIV = 0x04, gas 5, 2 -> 1;
    SDIV = 0x05, gas 5, 2 -> 1;
    MOD = 0x06, gas 5, 2 -> 1;
    SMOD = 0x07, gas 5, 2 -> 1;
    EXP = 0x0a, gas 10, 2 -> 1;
    SIGNEXTEND = 0x0b, gas 5, 2 -> 1;
    LT = 0x10, gas 3, 2 -> 1;
    GT = 0x11, gas 3, 2 -> 1;
    SLT = 0x12, gas 3, 2 -> 1;
    SGT = 0x13, gas 3, 2 -> 1;
    EQ = 0x14, gas 3, 2 -> 1;
    ISZERO = 0x15, gas 3, 1 -> 1;
    AND = 0x16, gas 3, 2 -> 1;
    OR = 0x17, gas 3, 2 -> 1;
    XOR = 0x18, gas 3, 2 -> 1;
    NOT = 0x19, gas 3, 1 -> 1;
    BYTE = 0x1a, gas 3, 2 -> 1;
    SHL = 0x1b, gas 3, 2 -> 1;
    SHR = 0x1c, gas 3, 2 -> 1;
    SAR = 0x1d, gas 3, 2 -> 1;
    KECCAK256 = 0x20, gas 30, 2 -> 1;
    ADDRESS = 0x30, gas 2, 0 -> 1;
    ORIGIN = 0x32, gas 2, 0 -> 1;
    CALLER = 0x33, gas 2, 0 -> 1;
    CALLVALUE = 0x34, gas 2, 0 -> 1;
    CALLDATALOAD = 0x35, gas 3, 1 -> 1;
    CALLDATASIZE = 0x36, gas 2, 0 -> 1;
    CODESIZE = 0x38, gas 2, 0 -> 1;
    CODECOPY = 0x39, gas 3, 3 -> 0;
    RETURNDATASIZE = 0x3d, gas 2, 0 -> 1;
    RETURNDATACOPY = 0x3e, gas 3, 3 -> 0;
    TIMESTAMP = 0x42, gas 2, 0 -> 1;
    NUMBER = 0x43, gas 2, 0 -> 1;
    CHAINID = 0x46, gas 2, 0 -> 1;
    POP = 0x50, gas 2, 1 -> 0;
    MLOAD = 0x51, gas 3, 1 -> 1;
    MSTORE = 0x52, gas 3, 2 -> 0;
    MSTORE8 = 0x53, gas 3, 2 -> 0;
    SLOAD = 0x54, gas 100, 1 -> 1;
    SSTORE = 0x55, gas 100, 2 -> 0;
    JUMP = 0x56, gas 8, 1 -> 0;
    JUMPI = 0x57, gas 10, 2 -> 0;
    GAS = 0x5a, gas 2, 0 -> 1;
    JUMPDEST = 0x5b, gas 1, 0 -> 0;
    TLOAD = 0x5c, gas 100, 1 -> 1;
    TSTORE = 0x5d, gas 100, 2 -> 0;
    MCOPY = 0x5e, gas 3, 3 -> 0;
    CALL = 0xf1, gas 100, 7 -> 1;
    RETURN = 0xf3, gas 0, 2 -> 0;
    REVERT = 0xfd, gas 0, 2 -> 0;
    INVALID = 0xfe, gas 0, 0 -> 0;
}
