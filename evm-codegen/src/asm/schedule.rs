//! Schedules an accessor on the stack alone: a fragment may not touch memory, so nothing spills.

use super::{Cost, Instr, Label, REACH, Source, Stack, push_constant};
use crate::evm::Opcode;
use crate::ir::{Function, Inst, Operand, PureOp, Value};
use crate::{Panic, Target};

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
            [Inst::Statement(_), ..] => unreachable!("an accessor has no statements"),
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
        let kept = result.value();
        while self.stack.items.len() > usize::from(kept.is_some()) {
            if kept.is_some() && self.stack.items.last() == Some(&kept) {
                self.stack.swap((self.stack.items.len() - 1).min(REACH))?;
            }
            self.stack.items.pop();
            self.stack.code.push(Instr::Op(Opcode::POP));
        }
        if let Operand::Const(constant) = result {
            push_constant(constant, self.target, &mut self.stack.code);
        }
        let mut cost = Cost::of(&self.stack.code, self.target.fork);
        cost.gas -= self.skipped_gas;
        Some(Scheduled { instrs: self.stack.code, cost })
    }

    /// The moves that put `operands` on top. A value at its last use is moved; anything else is copied.
    fn plan(&self, operands: &[Operand]) -> Option<Stack> {
        let source = |&operand: &Operand| match operand {
            Operand::Value(value) => {
                let here = operands.iter().filter(|&&other| other == operand).count();
                let is_last_use = self.uses[value.index()] as usize == here;
                if is_last_use { Source::Move(value) } else { Source::Copy(value) }
            }
            Operand::Const(constant) => Source::constant(constant, self.target),
        };
        self.stack.plan(&operands.iter().map(source).collect::<Vec<_>>())
    }

    /// Runs `plan`, and takes `operands` off the stack.
    fn consume(&mut self, plan: Stack, operands: &[Operand]) {
        self.stack.consume(plan, operands.len());
        for value in operands.iter().filter_map(|operand| operand.value()) {
            self.uses[value.index()] -= 1;
        }
    }
}
