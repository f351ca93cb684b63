//! A model of the stack, and the moves that bring operands to its top.

use super::{Instr, push_constant};
use crate::Target;
use crate::ir::Value;
use evm_bitfield_core::U256;

/// How far `DUP` and `SWAP` reach.
pub(crate) const REACH: usize = 16;

/// Where an operand comes from.
#[derive(Clone)]
pub(crate) enum Source {
    /// The stack, which need not keep it.
    Move(Value),
    /// The stack, which must keep it.
    Copy(Value),
    /// Code that pushes it.
    Code(Vec<Instr>),
}

impl Source {
    pub(crate) fn constant(constant: U256, target: Target) -> Self {
        let mut code = Vec::new();
        push_constant(constant, target, &mut code);
        Self::Code(code)
    }
}

/// The items, and the code that brought them about. One that nothing will look for is `None`.
/// A method gives `None` if an item is out of reach.
#[derive(Default)]
pub(crate) struct Stack {
    pub(crate) items: Vec<Option<Value>>,
    pub(crate) code: Vec<Instr>,
}

impl Stack {
    /// The moves that put `sources` on top, the first one uppermost. Of three or more, all are copied.
    pub(crate) fn plan(&self, sources: &[Source]) -> Option<Self> {
        let mut stack = Self { items: self.items.clone(), code: Vec::new() };
        match *sources {
            [Source::Move(top)] => stack.raise(top)?,
            [Source::Move(top), Source::Move(second)] if top != second => {
                if stack.depth(second) != 1 {
                    stack.raise(second)?;
                    stack.swap(1)?;
                }
                stack.raise(top)?;
            }
            [ref top, Source::Move(second)] => {
                stack.raise(second)?;
                stack.copy(top)?;
            }
            [Source::Move(top), ref second] => {
                stack.raise(top)?;
                stack.copy(second)?;
                stack.swap(1)?;
            }
            _ => sources.iter().rev().try_for_each(|source| stack.copy(source))?,
        }
        Some(stack)
    }

    /// Runs `plan`, and takes its `count` operands off.
    pub(crate) fn consume(&mut self, plan: Self, count: usize) {
        self.code.extend(plan.code);
        self.items = plan.items;
        self.items.truncate(self.items.len() - count);
    }

    pub(crate) fn depth(&self, value: Value) -> usize {
        self.items
            .iter()
            .rev()
            .position(|&item| item == Some(value))
            .expect("a live value is on the stack")
    }

    pub(crate) fn swap(&mut self, depth: usize) -> Option<()> {
        if depth > 0 {
            let top = self.items.len() - 1;
            self.items.swap(top, top - depth);
            self.code.push(Instr::Swap(within_reach(depth)?));
        }
        Some(())
    }

    fn raise(&mut self, value: Value) -> Option<()> {
        self.swap(self.depth(value))
    }

    fn copy(&mut self, source: &Source) -> Option<()> {
        match source {
            Source::Move(value) | Source::Copy(value) => {
                self.code.push(Instr::Dup(within_reach(self.depth(*value) + 1)?));
            }
            Source::Code(code) => self.code.extend(code),
        }
        self.items.push(None);
        Some(())
    }
}

fn within_reach(depth: usize) -> Option<u8> {
    (depth <= REACH).then_some(depth as u8)
}
