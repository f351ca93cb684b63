//! Schedules an accessor on the stack alone: a fragment may not touch memory, so nothing spills.

use super::{Cost, Instr, Label, Opcode, push_constant};
use crate::ir::{Function, Inst, Operand, PureOp, Value};
use crate::{Panic, Target};

/// How far `DUP` and `SWAP` reach.
const REACH: usize = 16;

pub(crate) struct Scheduled {
    pub(crate) instrs: Vec<Instr>,
    /// The gas of the success path, and the size of the whole.
    pub(crate) cost: Cost,
}

/// Code that replaces the parameters with the result, or `None` if a value is out of reach.
pub(crate) fn schedule(function: &Function, target: Target) -> Option<Scheduled> {
    let stack = Stack { items: function.params().map(Some).collect(), code: Vec::new() };
    let mut scheduler =
        Scheduler { stack, uses: function.use_counts(), target, skipped_gas: 0, labels: 0 };
    let mut insts = function.insts();
    loop {
        insts = match *insts {
            [] => break,
            // A jump can test either way, so a negation just for it is free.
            [
                Inst::Compute { dest, op: PureOp::IsZero, args: [passed, _] },
                Inst::RevertIf { condition, panic },
                ref rest @ ..,
            ] if condition == Operand::Value(dest) && scheduler.uses[dest.index()] == 1 => {
                scheduler.check(passed, true, panic)?;
                rest
            }
            [Inst::RevertIf { condition, panic }, ref rest @ ..] => {
                scheduler.check(condition, false, panic)?;
                rest
            }
            [Inst::Compute { dest, op, args }, ref rest @ ..] => {
                scheduler.compute(dest, op, args)?;
                rest
            }
        };
    }
    scheduler.finish(function.result())
}

struct Scheduler {
    stack: Stack,
    /// The uses of each value that are still to come.
    uses: Vec<u32>,
    target: Target,
    /// The gas of the revert blocks, which the success path jumps over.
    skipped_gas: u64,
    labels: u32,
}

impl Scheduler {
    fn compute(&mut self, dest: Value, op: PureOp, [a, b]: [Operand; 2]) -> Option<()> {
        let orders = [Some((op, [a, b])), op.mirror().map(|mirror| (mirror, [b, a]))];
        let plans = orders
            .into_iter()
            .flatten()
            .filter_map(|(op, args)| Some((op, self.plan(&args[..op.arity()])?)));
        let (op, plan) = plans.min_by_key(|(_, plan)| {
            Cost::of(&plan.code, self.target.fork).rank(self.target.goal)
        })?;
        self.consume(plan, &[a, b][..op.arity()]);
        self.stack.code.push(Instr::Op(op.opcode()));
        self.stack.items.push(Some(dest));
        Some(())
    }

    /// `passes_if_set` says whether a non-zero condition is success.
    fn check(&mut self, condition: Operand, passes_if_set: bool, panic: Panic) -> Option<()> {
        let plan = self.plan(&[condition])?;
        self.consume(plan, &[condition]);
        let code = &mut self.stack.code;
        if passes_if_set == self.target.shared_reverts {
            code.push(Instr::Op(Opcode::ISZERO));
        }
        if self.target.shared_reverts {
            code.extend([Instr::PushLabel(Label::Shared(panic)), Instr::Op(Opcode::JUMPI)]);
        } else {
            code.extend([Instr::PushLabel(Label::Local(self.labels)), Instr::Op(Opcode::JUMPI)]);
            code.extend(panic.revert());
            code.push(Instr::Mark(self.labels));
            self.labels += 1;
            self.skipped_gas += Cost::of(&panic.revert(), self.target.fork).gas;
        }
        Some(())
    }

    fn finish(mut self, result: Operand) -> Option<Scheduled> {
        let kept = if let Operand::Value(value) = result { Some(value) } else { None };
        while self.stack.items.len() > usize::from(kept.is_some()) {
            if kept.is_some() && self.stack.items.last() == Some(&kept) {
                self.stack.swap((self.stack.items.len() - 1).min(REACH))?;
            }
            self.stack.items.pop();
            self.stack.code.push(Instr::Op(Opcode::POP));
        }
        if kept.is_none() {
            self.stack.copy(result, self.target)?;
        }
        let mut cost = Cost::of(&self.stack.code, self.target.fork);
        cost.gas -= self.skipped_gas;
        Some(Scheduled { instrs: self.stack.code, cost })
    }

    /// The moves that put `operands` on top, the first one uppermost. A value at its last use is
    /// moved there; anything else is copied.
    fn plan(&self, operands: &[Operand]) -> Option<Stack> {
        let mut stack = Stack { items: self.stack.items.clone(), code: Vec::new() };
        let last_use = |operand: Operand| match operand {
            Operand::Value(value) => {
                let here = operands.iter().filter(|&&other| other == operand).count();
                (self.uses[value.index()] as usize == here).then_some(value)
            }
            Operand::Const(_) => None,
        };
        let top = operands[0];
        match (last_use(top), operands.get(1).map(|&second| (second, last_use(second)))) {
            (Some(top), None) => stack.raise(top)?,
            (None, None) => stack.copy(top, self.target)?,
            (None, Some((second, None))) => {
                stack.copy(second, self.target)?;
                stack.copy(top, self.target)?;
            }
            (Some(top), Some((second, None))) => {
                stack.raise(top)?;
                stack.copy(second, self.target)?;
                stack.swap(1)?;
            }
            (Some(top), Some((_, Some(second)))) if top != second => {
                if stack.depth(second) != 1 {
                    stack.raise(second)?;
                    stack.swap(1)?;
                }
                stack.raise(top)?;
            }
            (_, Some((_, Some(second)))) => {
                stack.raise(second)?;
                stack.copy(top, self.target)?;
            }
        }
        Some(stack)
    }

    /// Runs `plan`, and takes `operands` off the stack.
    fn consume(&mut self, plan: Stack, operands: &[Operand]) {
        self.stack.code.extend(plan.code);
        self.stack.items = plan.items;
        for operand in operands {
            self.stack.items.pop();
            if let Operand::Value(value) = operand {
                self.uses[value.index()] -= 1;
            }
        }
    }
}

/// A model of the stack, and the code that brought it about. A copy on its way to an operation is `None`.
struct Stack {
    items: Vec<Option<Value>>,
    code: Vec<Instr>,
}

impl Stack {
    fn depth(&self, value: Value) -> usize {
        self.items
            .iter()
            .rev()
            .position(|&item| item == Some(value))
            .expect("a live value is on the stack")
    }

    fn swap(&mut self, depth: usize) -> Option<()> {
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

    fn copy(&mut self, operand: Operand, target: Target) -> Option<()> {
        match operand {
            Operand::Value(value) => {
                self.code.push(Instr::Dup(within_reach(self.depth(value) + 1)?))
            }
            Operand::Const(value) => push_constant(value, target, &mut self.code),
        }
        self.items.push(None);
        Some(())
    }
}

fn within_reach(depth: usize) -> Option<u8> {
    (depth <= REACH).then_some(depth as u8)
}
