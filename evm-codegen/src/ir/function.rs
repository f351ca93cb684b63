//! Values, instructions and functions.

use super::PureOp;
use crate::Panic;
use evm_bitfield_core::U256;

/// A value that is assigned once. A function's parameters come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(pub(crate) u32);

impl Value {
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Value(Value),
    Const(U256),
}

impl From<U256> for Operand {
    fn from(constant: U256) -> Self {
        Self::Const(constant)
    }
}

impl From<u32> for Operand {
    fn from(constant: u32) -> Self {
        Self::Const(U256::from(constant))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Inst {
    /// Operands past the operation's arity are zero.
    Compute { dest: Value, op: PureOp, args: [Operand; 2] },
    /// Reverts unless the condition is zero.
    RevertIf { condition: Operand, panic: Panic },
}

impl Inst {
    pub(crate) fn operands(&self) -> &[Operand] {
        match self {
            Self::Compute { op, args, .. } => &args[..op.arity()],
            Self::RevertIf { condition, .. } => std::slice::from_ref(condition),
        }
    }
}

/// Straight-line code from parameters to one result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Function {
    /// On the stack, the last parameter is on top.
    pub(super) param_count: u32,
    pub(super) value_count: u32,
    pub(super) insts: Vec<Inst>,
    pub(super) result: Operand,
}

impl Function {
    pub(crate) fn params(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.param_count).map(Value)
    }

    pub(crate) fn insts(&self) -> &[Inst] {
        &self.insts
    }

    pub(crate) const fn result(&self) -> Operand {
        self.result
    }

    /// How often each value is an operand or the result, by index.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.value_count as usize];
        for operand in self.insts.iter().flat_map(Inst::operands).chain([&self.result]) {
            if let Operand::Value(value) = operand {
                counts[value.index()] += 1;
            }
        }
        counts
    }
}
