//! Assembly instructions, and what they cost.

use crate::evm::Opcode;
use crate::{Fork, Goal, Panic};
use evm_bitfield_core::U256;
use std::ops::Add;

/// A place to jump to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Local(u32),
    /// A block outside the code being assembled.
    Shared(Panic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instr {
    Op(Opcode),
    /// The shortest `PUSH` of the fork.
    Push(U256),
    /// Always a `PUSH2`, so that moving the code changes no length.
    PushLabel(Label),
    /// The `JUMPDEST` of a local label.
    Mark(u32),
    /// `DUP1` to `DUP16`.
    Dup(u8),
    /// `SWAP1` to `SWAP16`.
    Swap(u8),
}

impl Instr {
    /// The number of bytes after the opcode.
    pub(crate) fn immediate_len(self, fork: Fork) -> usize {
        match self {
            Self::Push(value) => value.byte_len().max(usize::from(!fork.has_push0())),
            Self::PushLabel(_) => 2,
            Self::Op(_) | Self::Mark(_) | Self::Dup(_) | Self::Swap(_) => 0,
        }
    }

    pub(crate) fn cost(self, fork: Fork) -> Cost {
        let immediate_len = self.immediate_len(fork);
        let gas = match self {
            Self::Op(opcode) => opcode.gas,
            Self::Mark(_) => Opcode::JUMPDEST.gas,
            Self::Push(_) if immediate_len == 0 => 2,
            Self::Push(_) | Self::PushLabel(_) | Self::Dup(_) | Self::Swap(_) => 3,
        };
        Cost { gas: gas.into(), bytes: 1 + immediate_len }
    }

    /// By how many items the stack grows.
    pub(crate) fn stack_growth(self) -> isize {
        match self {
            Self::Op(opcode) => isize::from(opcode.outputs) - isize::from(opcode.inputs),
            Self::Push(_) | Self::PushLabel(_) | Self::Dup(_) => 1,
            Self::Mark(_) | Self::Swap(_) => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cost {
    pub(crate) gas: u64,
    pub(crate) bytes: usize,
}

impl Cost {
    /// The cost of running all of `instrs`.
    pub(crate) fn of(instrs: &[Instr], fork: Fork) -> Self {
        instrs.iter().fold(Self::default(), |sum, instr| sum + instr.cost(fork))
    }

    /// A key that is least for the cost that serves `goal` best.
    pub(crate) const fn rank(self, goal: Goal) -> (u64, u64) {
        match goal {
            Goal::Gas => (self.gas, self.bytes as u64),
            Goal::Size => (self.bytes as u64, self.gas),
        }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { gas: self.gas + other.gas, bytes: self.bytes + other.bytes }
    }
}
