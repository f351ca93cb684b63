//! The opcodes that we emit, with their static gas and stack effect.

/// An opcode that has no immediate, and is not `DUP` or `SWAP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    ADD = 0x01, gas 3, 2 -> 1;
    MUL = 0x02, gas 5, 2 -> 1;
    SUB = 0x03, gas 3, 2 -> 1;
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
    POP = 0x50, gas 2, 1 -> 0;
    MSTORE = 0x52, gas 3, 2 -> 0;
    JUMP = 0x56, gas 8, 1 -> 0;
    JUMPI = 0x57, gas 10, 2 -> 0;
    JUMPDEST = 0x5b, gas 1, 0 -> 0;
    REVERT = 0xfd, gas 0, 2 -> 0;
}
