//! Values, instructions and functions.

use super::{Action, Block, PureOp, Statement, Terminator};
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

impl Operand {
    pub(crate) const fn value(self) -> Option<Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub(crate) const fn constant(self) -> Option<U256> {
        if let Self::Const(constant) = self { Some(constant) } else { None }
    }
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
    /// Never in an accessor.
    Statement(Statement),
}

impl Inst {
    pub(crate) fn statement(dest: Option<Value>, action: Action, args: &[Operand]) -> Self {
        Self::Statement(Statement { dest, action, args: args.to_vec() })
    }

    /// Reverts unless the condition is zero: with the panic, or else without data.
    pub(crate) fn failure(condition: Operand, panic: Option<Panic>) -> Self {
        match panic {
            Some(panic) => Self::RevertIf { condition, panic },
            None => Self::statement(None, Action::Abort, &[condition]),
        }
    }

    /// The inverse of [`failure`](Self::failure).
    pub(crate) fn as_failure(&self) -> Option<(Operand, Option<Panic>)> {
        match (self, self.action()) {
            (&Self::RevertIf { condition, panic }, _) => Some((condition, Some(panic))),
            (_, Some(Action::Abort | Action::AbortIfLocked)) => Some((self.operands()[0], None)),
            _ => None,
        }
    }

    pub(crate) const fn action(&self) -> Option<Action> {
        if let Self::Statement(statement) = self { Some(statement.action) } else { None }
    }

    pub(crate) const fn dest(&self) -> Option<Value> {
        match self {
            Self::Compute { dest, .. } => Some(*dest),
            Self::RevertIf { .. } => None,
            Self::Statement(statement) => statement.dest,
        }
    }

    pub(crate) fn dest_mut(&mut self) -> Option<&mut Value> {
        match self {
            Self::Compute { dest, .. } => Some(dest),
            Self::RevertIf { .. } => None,
            Self::Statement(statement) => statement.dest.as_mut(),
        }
    }

    pub(crate) fn operands(&self) -> &[Operand] {
        match self {
            Self::Compute { op, args, .. } => &args[..op.arity()],
            Self::RevertIf { condition, .. } => std::slice::from_ref(condition),
            Self::Statement(statement) => &statement.args,
        }
    }

    pub(crate) fn operands_mut(&mut self) -> &mut [Operand] {
        match self {
            Self::Compute { op, args, .. } => &mut args[..op.arity()],
            Self::RevertIf { condition, .. } => std::slice::from_mut(condition),
            Self::Statement(statement) => &mut statement.args,
        }
    }
}

/// Blocks, of which the first is the entry. An accessor is one block that returns a value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Function {
    /// On the stack, the last parameter is on top.
    pub(crate) param_count: u32,
    pub(crate) value_count: u32,
    pub(crate) blocks: Vec<Block>,
}

impl Function {
    pub(crate) fn params(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.param_count).map(Value)
    }

    /// The instructions of an accessor.
    pub(crate) fn insts(&self) -> &[Inst] {
        self.blocks[0].insts()
    }

    /// The result of an accessor.
    pub(crate) fn result(&self) -> Operand {
        match self.blocks[0].end {
            Terminator::Return(Some(result)) => result,
            _ => unreachable!("an accessor returns a value"),
        }
    }

    /// The instructions of every block.
    pub(crate) fn all_insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.iter().flat_map(Block::insts)
    }

    pub(crate) fn new_value(&mut self) -> Value {
        self.value_count += 1;
        Value(self.value_count - 1)
    }

    /// How often each value is an operand or the result, by index.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.value_count as usize];
        for value in self.blocks.iter().flat_map(Block::operands).filter_map(Operand::value) {
            counts[value.index()] += 1;
        }
        counts
    }

    /// Removes what has no effect and no use. Each definition must be listed before its uses.
    pub(crate) fn remove_unused(&mut self) {
        let mut live = vec![false; self.value_count as usize];
        let mark = |live: &mut [bool], operand: Operand| {
            operand.value().into_iter().for_each(|value| live[value.index()] = true);
        };
        for block in self.blocks.iter_mut().rev() {
            block.end.operand().into_iter().for_each(|operand| mark(&mut live, operand));
            let mut needed = vec![true; block.insts().len()];
            for (inst, needed) in block.insts().iter().zip(&mut needed).rev() {
                let removable = inst.action().is_none_or(Action::is_removable);
                *needed = !removable || inst.dest().is_none_or(|dest| live[dest.index()]);
                if *needed {
                    inst.operands().iter().for_each(|&operand| mark(&mut live, operand));
                }
            }
            block.retain(|index, _| needed[index]);
        }
    }
}
