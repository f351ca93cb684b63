//! Schedules a function's blocks on the stack. The first edge to a block fixes its stack; the others match it.

use super::Entry;
use super::allocation::{Allocation, Residence, load};
use super::code::{Code, Line, bare_revert, jump, push};
use super::flow::{decides_stack, placement};
use crate::asm::{Cost, Instr, Label, REACH, Source, Stack};
use crate::evm::Opcode;
use crate::ir::{Action, Block, Function, Inst, Operand, PureOp, Span, Terminator, Value};
use crate::program::cfg::Cfg;
use crate::{Goal, Panic};

/// Stands for a function's result while its stack is arranged.
const RESULT: Value = Value(u32::MAX);

/// From this height on, dead items would soon have to be removed to make room.
const MAX_LITTER: usize = 11;

pub(super) struct Emitted {
    pub(super) label: u32,
    pub(super) lines: Vec<Line>,
    has_result: bool,
    /// These two include the function's callees.
    pub(super) frame_end: u32,
    pub(super) max_stack: usize,
}

/// `callees` has, by routine, each function that this one calls. Its spills go above theirs and `frame_start`.
pub(super) fn function(
    code: &mut Code,
    function: &Function,
    entry: Entry,
    frame_start: u32,
    callees: &[Option<Emitted>],
) -> Emitted {
    let cfg = Cfg::new(function);
    let frame_ends = function.all_insts().filter_map(|inst| match inst.action()? {
        Action::Call(callee) => Some(callees[callee].as_ref()?.frame_end),
        _ => None,
    });
    let link = (entry == Entry::Called).then_some(Value(function.value_count));
    let allocation = Allocation::new(function, &cfg, link, frame_ends.fold(frame_start, u32::max));
    let mut emitter = Emitter {
        labels: function.blocks.iter().map(|_| code.new_label()).collect(),
        layouts: vec![None; function.blocks.len()],
        stack: Stack::default(),
        lines: Vec::new(),
        max_stack: REACH + 3,
        never_pops: false,
        code,
        allocation,
        link,
        callees,
    };
    let order = placement(function, &cfg);
    let mut next = vec![None; order.len()];
    order.windows(2).for_each(|pair| next[pair[0]] = Some(pair[1]));
    let (mut blocks, decides_stack) = (Vec::new(), decides_stack(function, &cfg));
    for (index, block) in function.blocks.iter().enumerate() {
        emitter.never_pops = link.is_none() && decides_stack[index];
        emitter.stack.code.push(Instr::Mark(emitter.labels[index]));
        match emitter.layouts[index].clone() {
            Some(layout) => emitter.stack.items = layout,
            None => emitter.receive(function),
        }
        emitter.block(block, next[index]);
        blocks.push(std::mem::take(&mut emitter.lines));
    }
    let lines = order.iter().flat_map(|&block| std::mem::take(&mut blocks[block])).collect();
    let Emitter { labels, allocation, max_stack, .. } = emitter;
    let has_result = function.blocks.iter().any(|it| matches!(it.end, Terminator::Return(Some(_))));
    Emitted { label: labels[0], lines, has_result, frame_end: allocation.frame_end, max_stack }
}

struct Emitter<'a> {
    code: &'a mut Code,
    allocation: Allocation,
    link: Option<Value>,
    callees: &'a [Option<Emitted>],
    /// By block.
    labels: Vec<u32>,
    layouts: Vec<Option<Vec<Option<Value>>>>,
    stack: Stack,
    lines: Vec<Line>,
    max_stack: usize,
    /// Whether what this block leaves on the stack can stay there until the whole call ends.
    never_pops: bool,
}

impl Emitter<'_> {
    /// Takes the return address and the parameters from the caller.
    fn receive(&mut self, function: &Function) {
        let arrived: Vec<_> = self.link.into_iter().chain(function.params()).collect();
        self.stack.items = arrived.iter().copied().map(Some).collect();
        for &value in arrived.iter().rev() {
            if *self.allocation.of(value) != Residence::Stack {
                self.consume(&[Source::Move(value)]);
                self.assign(Some(value));
            }
        }
        self.stack.forget(|value| !self.allocation.live_in[0].contains(&value));
    }

    fn block(&mut self, block: &Block, next: Option<usize>) {
        let live_out: Vec<_> = block
            .end
            .targets()
            .iter()
            .flat_map(|&to| &self.allocation.live_in[to])
            .copied()
            .collect();
        let deaths = self.deaths(block, &live_out);
        for ((inst, span), (dying, unused)) in block.iter().zip(deaths) {
            self.inst(inst, &dying);
            self.stack.forget(|value| Some(value) == unused);
            self.flush(span);
        }
        match block.end {
            Terminator::Jump(to) => {
                if self.layouts[to].is_none() {
                    self.stack.pop_dead();
                }
                let moves = self.edge(to);
                self.go(moves, to, next);
            }
            Terminator::Branch(condition, targets) => {
                let dying = Vec::from_iter(condition.value().filter(|it| !live_out.contains(it)));
                self.operands(&[condition], &dying);
                self.branch(targets, next);
            }
            Terminator::Return(result) => self.leave(result),
            Terminator::Revert => self.stack.code.extend(bare_revert()),
            Terminator::Unreachable => self.op(Opcode::INVALID),
        }
        self.flush(block.end_span);
    }

    /// For each instruction: the values on the stack that it is the last to use, and its result if nothing uses that.
    fn deaths(&self, block: &Block, live_out: &[Value]) -> Vec<(Vec<Value>, Option<Value>)> {
        let on_stack = |operand: &Operand| {
            operand.value().filter(|&it| *self.allocation.of(it) == Residence::Stack)
        };
        let link = self.link.filter(|_| matches!(block.end, Terminator::Return(_)));
        let mut live = live_out.to_vec();
        live.extend(block.end.operand().iter().filter_map(on_stack).chain(link));
        let mut deaths = Vec::new();
        for inst in block.insts().iter().rev() {
            let unused = inst.dest().filter(|dest| !live.contains(dest));
            live.retain(|&value| Some(value) != inst.dest());
            let used = inst.operands().iter().filter_map(on_stack);
            let dying: Vec<_> = used.filter(|value| !live.contains(value)).collect();
            live.extend(&dying);
            deaths.push((dying, unused));
        }
        deaths.reverse();
        deaths
    }

    fn inst(&mut self, inst: &Inst, dying: &[Value]) {
        if inst.dest().is_some_and(|dest| matches!(self.allocation.of(dest), Residence::Code(_))) {
            return;
        } else if let Some((condition, panic)) = inst.as_failure() {
            self.operands(&[condition], dying);
            return self.revert_if(panic);
        }
        let args = inst.operands();
        match (inst, inst.action()) {
            (&Inst::Compute { op, .. }, _) => self.compute(op, args, dying),
            (_, Some(Action::Const)) if self.rename(args[0], inst.dest(), dying) => return,
            (_, Some(Action::Call(callee))) => return self.call(callee, args, inst.dest(), dying),
            (_, action) => {
                self.operands(args, dying);
                match action {
                    Some(Action::Const) => {}
                    Some(Action::Opcode(opcode)) => self.op(opcode),
                    Some(Action::Env(env)) => self.op(env.opcode),
                    Some(Action::Read(..)) => self.op(Opcode::CALLDATALOAD),
                    Some(Action::CopyBytes) => self.copy_bytes(),
                    other => unreachable!("{other:?} was legalized"),
                }
            }
        }
        self.assign(inst.dest());
    }

    /// Jumping over the revert costs a `JUMPDEST`, which is 2 gas less than negating the condition.
    fn revert_if(&mut self, panic: Option<Panic>) {
        let [target, jump_if] = self.code.revert_if(panic);
        let may_invert = self.code.target.goal == Goal::Gas && self.stack.code.is_empty();
        if self.lines.pop_if(|line| may_invert && line.0 == Instr::Op(Opcode::ISZERO)).is_some() {
            let passed = self.code.new_label();
            self.stack.code.extend(jump(Opcode::JUMPI, passed));
            self.stack.code.extend([target, Instr::Op(Opcode::JUMP), Instr::Mark(passed)]);
        } else {
            self.stack.code.extend([target, jump_if]);
        }
    }

    /// A copy between values on the stack is free when it is the source's last use.
    fn rename(&mut self, from: Operand, to: Option<Value>, dying: &[Value]) -> bool {
        let is_free =
            !dying.is_empty() && to.is_some_and(|to| *self.allocation.of(to) == Residence::Stack);
        let renamed = self.stack.items.iter_mut().filter(|item| is_free && **item == from.value());
        renamed.for_each(|item| *item = to);
        is_free
    }

    fn compute(&mut self, op: PureOp, args: &[Operand], dying: &[Value]) {
        self.stack.make_room(2);
        let mut sources = self.sources(args, dying);
        let mut best = (op, self.plan(&sources));
        if let Some(mirror) = op.mirror() {
            sources.reverse();
            best = std::cmp::min_by_key(best, (mirror, self.plan(&sources)), |it| self.rank(&it.1));
        }
        self.stack.consume(best.1, args.len());
        self.stack.forget(|value| dying.contains(&value));
        self.op(best.0.opcode());
    }

    /// The callee finds the return address below its arguments, and leaves its result in their place.
    fn call(&mut self, callee: usize, args: &[Operand], dest: Option<Value>, dying: &[Value]) {
        let callee = self.callees[callee].as_ref().expect("callees come first");
        let back = self.code.new_label();
        let mut sources = vec![Source::Code(vec![Instr::PushLabel(Label::Local(back))])];
        sources.extend(self.sources(args, dying));
        sources.reverse();
        self.consume(&sources);
        self.stack.forget(|value| dying.contains(&value));
        self.max_stack = self.max_stack.max(self.stack.items.len() + callee.max_stack);
        self.stack.code.extend(jump(Opcode::JUMP, callee.label));
        self.stack.code.push(Instr::Mark(back));
        if callee.has_result && dest.is_none() {
            self.stack.items.push(None);
        }
        self.assign(dest);
    }

    /// `byte_len from to →`, a byte at a time from the end.
    fn copy_bytes(&mut self) {
        use Instr::{Dup, Mark, Op, Swap};
        let (again, test) = (self.code.new_label(), self.code.new_label());
        let code = &mut self.stack.code;
        code.extend([Swap(2)].into_iter().chain(jump(Opcode::JUMP, test)));
        code.extend([Mark(again), push(1), Swap(1), Op(Opcode::SUB)]);
        code.extend([
            Dup(2),
            Dup(2),
            Op(Opcode::ADD),
            Op(Opcode::MLOAD),
            push(0),
            Op(Opcode::BYTE),
        ]);
        code.extend([Dup(4), Dup(3), Op(Opcode::ADD), Op(Opcode::MSTORE8), Mark(test), Dup(1)]);
        code.extend(jump(Opcode::JUMPI, again).into_iter().chain([Op(Opcode::POP); 3]));
    }

    /// The condition is on top of the stack, above the model.
    fn branch(&mut self, [yes, no]: [usize; 2], next: Option<usize>) {
        let (to_yes, to_no) = (self.edge(yes), self.edge(no));
        if to_no.is_empty() && (!to_yes.is_empty() || next == Some(yes)) {
            self.op(Opcode::ISZERO);
            self.stack.code.extend(jump(Opcode::JUMPI, self.labels[no]));
            self.go(to_yes, yes, next);
        } else if to_yes.is_empty() {
            self.stack.code.extend(jump(Opcode::JUMPI, self.labels[yes]));
            self.go(to_no, no, next);
        } else {
            let detour = self.code.new_label();
            self.stack.code.extend(jump(Opcode::JUMPI, detour));
            self.go(to_no, no, None);
            self.stack.code.push(Instr::Mark(detour));
            self.go(to_yes, yes, next);
        }
    }

    /// The moves that turn the stack into that of block `to`.
    fn edge(&mut self, to: usize) -> Vec<Instr> {
        let mut stack = Stack { items: self.stack.items.clone(), code: Vec::new() };
        stack.forget(|value| !self.allocation.live_in[to].contains(&value));
        let layout = self.layouts[to].get_or_insert_with(|| stack.items.clone());
        stack.arrange(layout);
        stack.code
    }

    fn go(&mut self, moves: Vec<Instr>, to: usize, next: Option<usize>) {
        self.stack.code.extend(moves);
        if next != Some(to) {
            self.stack.code.extend(jump(Opcode::JUMP, self.labels[to]));
        }
    }

    fn leave(&mut self, result: Option<Operand>) {
        match (self.link, result) {
            (None, None) => self.op(Opcode::STOP),
            (None, Some(result)) => {
                self.operands(&[result], result.value().as_slice());
                self.stack.code.extend([push(0), Instr::Op(Opcode::MSTORE), push(32), push(0)]);
                self.op(Opcode::RETURN);
            }
            (Some(link), _) => {
                self.stack.make_room(2);
                let result = result.map(|result| self.hold(result, RESULT));
                let layout: Vec<_> =
                    result.into_iter().chain([self.hold(Operand::Value(link), link)]).collect();
                self.stack.arrange(&layout);
                self.op(Opcode::JUMP);
            }
        }
    }

    /// The item that holds `operand`. If none does yet, it is pushed and called `name`.
    fn hold(&mut self, operand: Operand, name: Value) -> Option<Value> {
        let Source::Code(code) = self.source(operand, &[]) else { return operand.value() };
        self.stack.code.extend(code);
        self.stack.items.push(Some(name));
        Some(name)
    }

    fn source(&self, operand: Operand, dying: &[Value]) -> Source {
        match operand {
            Operand::Const(constant) => Source::constant(constant, self.code.target),
            Operand::Value(value) => match self.allocation.of(value) {
                Residence::Stack if dying.contains(&value) => Source::Move(value),
                Residence::Stack => Source::Copy(value),
                Residence::Memory(address) => Source::Code(load(*address)),
                Residence::Code(code) => Source::Code(code.clone()),
            },
        }
    }

    fn sources(&self, operands: &[Operand], dying: &[Value]) -> Vec<Source> {
        operands.iter().map(|&operand| self.source(operand, dying)).collect()
    }

    /// Brings `operands` to the top for an opcode to take, the first one uppermost.
    fn operands(&mut self, operands: &[Operand], dying: &[Value]) {
        self.consume(&self.sources(operands, dying));
        self.stack.forget(|value| dying.contains(&value));
    }

    fn consume(&mut self, sources: &[Source]) {
        self.stack.make_room(sources.len().max(2));
        self.stack.consume(self.plan(sources), sources.len());
    }

    /// Copying can take fewer moves, but leaves a dead item. That is free only where nothing will pop it.
    fn plan(&self, sources: &[Source]) -> Stack {
        let may_litter = self.never_pops && self.stack.items.len() < MAX_LITTER;
        let plan = |copied: usize| {
            let source = |(index, source): (usize, &Source)| match *source {
                Source::Move(value) if copied >> index & 1 == 1 => Source::Copy(value),
                ref other => other.clone(),
            };
            let sources: Vec<_> = sources.iter().enumerate().map(source).collect();
            self.stack.plan(&sources).expect("there is room")
        };
        let is_move = |index| matches!(sources.get(index), Some(Source::Move(_)));
        let choices = (0..if may_litter { 4 } else { 1 })
            .filter(|copied| (0..2).all(|index| copied >> index & 1 == 0 || is_move(index)));
        choices.map(plan).min_by_key(|plan| self.rank(plan)).expect("copying none is a choice")
    }

    fn rank(&self, plan: &Stack) -> (u64, u64) {
        Cost::of(&plan.code, self.code.target.fork).rank(self.code.target.goal)
    }

    /// Names the result that an opcode has just left, or stores it.
    fn assign(&mut self, dest: Option<Value>) {
        match dest.map(|dest| self.allocation.of(dest)) {
            Some(&Residence::Memory(address)) => {
                self.stack.code.extend([push(address), Instr::Op(Opcode::MSTORE)]);
            }
            Some(_) => self.stack.items.push(dest),
            None => {}
        }
    }

    fn op(&mut self, opcode: Opcode) {
        self.stack.code.push(Instr::Op(opcode));
    }

    fn flush(&mut self, span: Span) {
        self.lines.extend(self.stack.code.drain(..).map(|instr| (instr, Some(span))));
    }
}
