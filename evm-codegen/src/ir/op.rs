//! The operations that only compute, and their one definition.

use crate::evm::Opcode;
use evm_bitfield_core::U256;

/// An EVM operation without effects. Operands are in Yul's order: the first is on top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PureOp {
    Add,
    Mul,
    Sub,
    Div,
    SDiv,
    Mod,
    SMod,
    Exp,
    SignExtend,
    Lt,
    Gt,
    Slt,
    Sgt,
    Eq,
    IsZero,
    And,
    Or,
    Xor,
    Not,
    Byte,
    Shl,
    Shr,
    Sar,
}

impl PureOp {
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 23] = [
        Self::Add, Self::Mul, Self::Sub, Self::Div, Self::SDiv, Self::Mod, Self::SMod, Self::Exp,
        Self::SignExtend, Self::Lt, Self::Gt, Self::Slt, Self::Sgt, Self::Eq, Self::IsZero,
        Self::And, Self::Or, Self::Xor, Self::Not, Self::Byte, Self::Shl, Self::Shr, Self::Sar,
    ];

    pub(crate) const fn opcode(self) -> Opcode {
        match self {
            Self::Add => Opcode::ADD,
            Self::Mul => Opcode::MUL,
            Self::Sub => Opcode::SUB,
            Self::Div => Opcode::DIV,
            Self::SDiv => Opcode::SDIV,
            Self::Mod => Opcode::MOD,
            Self::SMod => Opcode::SMOD,
            Self::Exp => Opcode::EXP,
            Self::SignExtend => Opcode::SIGNEXTEND,
            Self::Lt => Opcode::LT,
            Self::Gt => Opcode::GT,
            Self::Slt => Opcode::SLT,
            Self::Sgt => Opcode::SGT,
            Self::Eq => Opcode::EQ,
            Self::IsZero => Opcode::ISZERO,
            Self::And => Opcode::AND,
            Self::Or => Opcode::OR,
            Self::Xor => Opcode::XOR,
            Self::Not => Opcode::NOT,
            Self::Byte => Opcode::BYTE,
            Self::Shl => Opcode::SHL,
            Self::Shr => Opcode::SHR,
            Self::Sar => Opcode::SAR,
        }
    }

    pub(crate) const fn arity(self) -> usize {
        self.opcode().inputs as usize
    }

    /// The operation that gives the same result with its operands exchanged.
    pub(crate) const fn mirror(self) -> Option<Self> {
        match self {
            Self::Add | Self::Mul | Self::Eq | Self::And | Self::Or | Self::Xor => Some(self),
            Self::Lt => Some(Self::Gt),
            Self::Gt => Some(Self::Lt),
            Self::Slt => Some(Self::Sgt),
            Self::Sgt => Some(Self::Slt),
            Self::Sub | Self::SignExtend | Self::IsZero | Self::Not => None,
            Self::Div | Self::SDiv | Self::Mod | Self::SMod | Self::Exp => None,
            Self::Byte | Self::Shl | Self::Shr | Self::Sar => None,
        }
    }

    /// The result. An operation of one operand ignores `b`.
    pub(crate) fn eval(self, a: U256, b: U256) -> U256 {
        // Every count from 256 up has the same effect.
        let count = a.saturating_to::<usize>().min(256);
        let signed = |word: U256| word ^ (U256::ONE << 255usize);
        let negated = |word: U256, negate: bool| if negate { -word } else { word };
        let abs = |word: U256| negated(word, word.bit(255));
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Div | Self::SDiv | Self::Mod | Self::SMod if b.is_zero() => U256::ZERO,
            Self::Div => a / b,
            Self::SDiv => negated(abs(a) / abs(b), a.bit(255) != b.bit(255)),
            Self::Mod => a % b,
            Self::SMod => negated(abs(a) % abs(b), a.bit(255)),
            Self::Exp => a.wrapping_pow(b),
            Self::SignExtend if count >= 31 => b,
            Self::SignExtend => (b << (248 - 8 * count)).arithmetic_shr(248 - 8 * count),
            Self::Lt => U256::from(a < b),
            Self::Gt => U256::from(a > b),
            Self::Slt => U256::from(signed(a) < signed(b)),
            Self::Sgt => U256::from(signed(a) > signed(b)),
            Self::Eq => U256::from(a == b),
            Self::IsZero => U256::from(a.is_zero()),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Not => !a,
            Self::Byte if count >= 32 => U256::ZERO,
            Self::Byte => U256::from(b.byte(31 - count)),
            Self::Shl => b << count,
            Self::Shr => b >> count,
            Self::Sar => b.arithmetic_shr(count.min(255)),
        }
    }
}
