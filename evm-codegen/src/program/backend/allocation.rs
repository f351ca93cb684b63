//! Decides where each value lives, so that whatever is on the stack is always within reach.
//!
//! A linear scan over intervals, which overstate lifetimes, moves values to memory until few enough
//! remain. Exact liveness is then worked out for those alone, which keeps it linear.

use super::code::push;
use crate::asm::{Instr, REACH};
use crate::evm::Opcode;
use crate::ir::{Action, Function, Inst, Location, Operand, Terminator, Value};
use crate::program::cfg::Cfg;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Residence {
    Stack,
    /// At this address.
    Memory(u32),
    /// Nowhere: this code gets it again for each use.
    Code(Vec<Instr>),
}

pub(super) struct Allocation {
    residences: Vec<Residence>,
    /// By block: the values on the stack that it or a later block will use.
    pub(super) live_in: Vec<Vec<Value>>,
    /// One past the last byte of the spills.
    pub(super) frame_end: u32,
}

/// One instruction or terminator, as far as values go.
struct Step {
    block: usize,
    uses: Vec<Value>,
    dest: Option<Value>,
    /// How many items it may push before it runs.
    room: usize,
}

/// Steps are counted from 1; the parameters are assigned at 0.
#[derive(Clone, Copy)]
struct Interval {
    start: usize,
    end: usize,
}

impl Allocation {
    /// `link` is a called function's return address, which arrives like a parameter and is used by each return.
    pub(super) fn new(
        function: &Function,
        cfg: &Cfg,
        link: Option<Value>,
        frame_start: u32,
    ) -> Self {
        let mut residences = vec![Residence::Stack; function.value_count as usize + 1];
        let uses = function.use_counts();
        for inst in function.all_insts() {
            if let Some(dest) = inst.dest()
                && let Some(code) = recomputed(inst, uses[dest.index()])
            {
                residences[dest.index()] = Residence::Code(code);
            }
        }
        let steps = steps(function, link, &residences);
        let intervals = intervals(&steps, cfg, residences.len());
        let mut this = Self { residences, live_in: Vec::new(), frame_end: frame_start };
        this.place_in_memory(evict(&steps, &intervals, function.params().chain(link)), &intervals);
        this.live_in = this.liveness(&steps, cfg);
        this
    }

    pub(super) fn of(&self, value: Value) -> &Residence {
        &self.residences[value.index()]
    }

    /// Values whose intervals do not meet share a word.
    fn place_in_memory(&mut self, mut spilled: Vec<Value>, intervals: &[Interval]) {
        spilled.sort_by_key(|value| intervals[value.index()].start);
        let mut taken = BinaryHeap::new();
        for value in spilled {
            let Interval { start, end } = intervals[value.index()];
            let address = match taken.peek() {
                Some(&Reverse((free_after, address))) if free_after < start => {
                    taken.pop();
                    address
                }
                _ => {
                    self.frame_end += 32;
                    self.frame_end - 32
                }
            };
            taken.push(Reverse((end, address)));
            self.residences[value.index()] = Residence::Memory(address);
        }
    }

    /// Walks back from each use to the assignments that reach it.
    fn liveness(&self, steps: &[Step], cfg: &Cfg) -> Vec<Vec<Value>> {
        let mut assigned = std::collections::HashSet::new();
        let mut pending = Vec::new();
        for step in steps {
            let on_stack = step.uses.iter().filter(|&&value| *self.of(value) == Residence::Stack);
            let exposed = on_stack.map(|&value| (step.block, value));
            pending.extend(exposed.filter(|pair| !assigned.contains(pair)));
            assigned.extend(step.dest.map(|dest| (step.block, dest)));
        }
        let mut live_in = vec![Vec::new(); cfg.order.len()];
        while let Some((block, value)) = pending.pop() {
            if !live_in[block].contains(&value) {
                live_in[block].push(value);
                let preds = cfg.preds[block].iter().map(|&pred| (pred, value));
                pending.extend(preds.filter(|pair| !assigned.contains(pair)));
            }
        }
        live_in
    }
}

/// The code of `inst`, if running it at each of its `uses` is right and no dearer than keeping its result.
fn recomputed(inst: &Inst, uses: u32) -> Option<Vec<Instr>> {
    match (inst.action()?, inst.operands()) {
        (Action::Env(env), _) if env.is_fixed() => Some(vec![Instr::Op(env.opcode)]),
        (Action::Opcode(Opcode::GAS), _) => Some(vec![Instr::Op(Opcode::GAS)]),
        (Action::Read(Location::Calldata, _), &[Operand::Const(offset)]) if uses <= 1 => {
            Some(vec![Instr::Push(offset), Instr::Op(Opcode::CALLDATALOAD)])
        }
        _ => None,
    }
}

fn steps(function: &Function, link: Option<Value>, residences: &[Residence]) -> Vec<Step> {
    let is_kept = |value: &Value| residences[value.index()] == Residence::Stack;
    let mut steps = vec![Step { block: 0, uses: Vec::new(), dest: None, room: 0 }];
    for (index, block) in function.blocks.iter().enumerate() {
        for inst in block.insts() {
            let uses = inst.operands().iter().filter_map(|it| it.value()).filter(is_kept).collect();
            // A call also pushes its return address.
            let room =
                inst.operands().len() + usize::from(matches!(inst.action(), Some(Action::Call(_))));
            steps.push(Step { block: index, uses, dest: inst.dest().filter(is_kept), room });
        }
        let link = link.filter(|_| matches!(block.end, Terminator::Return(_)));
        let uses =
            block.end.operand().and_then(Operand::value).filter(is_kept).into_iter().chain(link);
        steps.push(Step { block: index, uses: uses.collect(), dest: None, room: 2 });
    }
    steps
}

/// For each value, steps that include all at which it is live. A parameter's start at 0.
fn intervals(steps: &[Step], cfg: &Cfg, value_count: usize) -> Vec<Interval> {
    let (mut starts, mut ends) = (vec![None; value_count], vec![0; value_count]);
    let mut last_step = vec![0; cfg.order.len()];
    for (at, step) in steps.iter().enumerate() {
        for value in &step.uses {
            starts[value.index()].get_or_insert(0);
            ends[value.index()] = at;
        }
        if let Some(dest) = step.dest {
            starts[dest.index()].get_or_insert(at);
            ends[dest.index()] = at;
        }
        last_step[step.block] = at;
    }
    let (headers, loop_ends) = loops(cfg);
    let interval = |(start, end): (Option<usize>, usize)| {
        let start = start.unwrap_or(0);
        let (first, last) = (steps[start].block, steps[end].block);
        // Only a loop that starts after the first assignment can bring control back to a use.
        let around = loop_ends[last].filter(|_| headers[last] > headers[first]);
        Interval { start, end: around.map_or(end, |block| last_step[block] + 1) }
    };
    starts.into_iter().zip(ends).map(interval).collect()
}

/// By block: how many loops have started, and the last block of the overlapping loops around it.
fn loops(cfg: &Cfg) -> (Vec<usize>, Vec<Option<usize>>) {
    let (mut headers, mut ends) = (Vec::new(), vec![None; cfg.order.len()]);
    let (mut count, mut region) = (0, None);
    for block in 0..cfg.order.len() {
        if let Some(latch) = cfg.latch(block) {
            let (first, last) = region.unwrap_or((block, latch));
            (count, region) = (count + 1, Some((first, last.max(latch))));
        }
        headers.push(count);
        if let Some((first, last)) = region.take_if(|(_, last)| *last == block) {
            ends[first..=last].fill(Some(last));
        }
    }
    (headers, ends)
}

/// The values that must leave the stack. Of those live at a crowded step, the one that lives longest goes.
fn evict(
    steps: &[Step],
    intervals: &[Interval],
    params: impl Iterator<Item = Value>,
) -> Vec<Value> {
    let (mut active, mut spilled): (Vec<_>, _) = (params.collect(), Vec::new());
    let end = |value: &Value| intervals[value.index()].end;
    for (at, step) in steps.iter().enumerate() {
        active.retain(|value| end(value) >= at);
        if active.len() + step.room.max(2) > REACH {
            active.sort_by_key(end);
            spilled.extend(active.drain(REACH - step.room.max(2)..));
        }
        active.extend(step.dest.filter(|dest| intervals[dest.index()].start == at));
    }
    spilled
}

/// Code that pushes the word at `address`.
pub(super) fn load(address: u32) -> Vec<Instr> {
    vec![push(address), Instr::Op(Opcode::MLOAD)]
}
