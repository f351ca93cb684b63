//! Copies small functions into their callers, where their writes can join a batch.

use super::desugar::write_word;
use crate::Goal;
use crate::ir::{Action, Block, Function, Inst, Location, Operand, Part, Span, Terminator, Value};
use crate::program::module::{Module, Routine, local_index};
use std::collections::HashMap;

/// The most instructions to copy for a function's only call. Bounding it keeps a long chain of calls linear.
const MAX_SIZE_CALLED_ONCE: usize = 400;

/// The most instructions to copy for functions that have other calls too. Later calls stay calls, which
/// bounds the memory; no contract that can be deployed comes near it.
const MAX_COPIED: usize = 250_000;

pub(super) struct Inliner {
    goal: Goal,
    /// By routine, the calls that have not been replaced by a copy. The dispatcher counts as a caller.
    call_counts: Vec<usize>,
    /// By routine, its size if it is small enough to copy.
    chosen: Vec<Option<usize>>,
    copied: usize,
}

impl Inliner {
    pub(super) fn new(module: &Module, goal: Goal) -> Self {
        let mut call_counts: Vec<_> =
            module.routines.iter().map(|routine| usize::from(routine.is_external())).collect();
        let calls = module.routines.iter().flat_map(Routine::calls);
        calls.for_each(|(callee, _)| call_counts[callee] += 1);
        Self { goal, chosen: vec![None; call_counts.len()], call_counts, copied: 0 }
    }

    /// Decides about a routine that is now optimized.
    pub(super) fn measure(&mut self, index: usize, routine: &Routine) {
        let limit = match self.goal {
            _ if self.call_counts[index] == 1 => MAX_SIZE_CALLED_ONCE,
            Goal::Gas => 60,
            Goal::Size => 3,
        };
        let size = routine.body.all_insts().count() + routine.body.blocks.len();
        self.chosen[index] = (size <= limit).then_some(size);
    }

    /// Whether to copy `callee` now. The copy for its last call replaces it, and so costs no room.
    fn takes(&mut self, callee: usize) -> bool {
        let Some(size) = self.chosen[callee] else { return false };
        if self.call_counts[callee] > 1 {
            self.copied += size;
        }
        self.copied <= MAX_COPIED
    }

    /// Leaves the blocks out of order.
    pub(super) fn run(&mut self, routine: &mut Routine, module: &mut Module) {
        for mut current in 0..routine.body.blocks.len() {
            for (inst, span) in routine.body.blocks[current].take() {
                match inst.action() {
                    Some(Action::Call(callee)) if self.takes(callee) => {
                        current = expand(routine, current, &module.routines[callee], &inst, span);
                        self.call_counts[callee] -= 1;
                        if self.call_counts[callee] == 0 {
                            discard(&mut module.routines[callee]);
                        }
                    }
                    _ => routine.body.blocks[current].push(inst, span),
                }
            }
        }
    }
}

/// Frees the body of a routine that nothing calls any more. In a chain of calls each routine holds
/// a copy of those below it, which would otherwise take hundreds of times the memory of the text.
fn discard(routine: &mut Routine) {
    let (param_count, blocks) = (routine.body.param_count, vec![Block::default()]);
    routine.body = Function { param_count, value_count: param_count, blocks };
    (routine.names, routine.types, routine.locals) = Default::default();
}

/// Ends `block` with a jump to a copy of `callee`, and gives the block that then continues it.
fn expand(caller: &mut Routine, block: usize, callee: &Routine, call: &Inst, span: Span) -> usize {
    let (after, entry) = (caller.body.blocks.len(), caller.body.blocks.len() + 1);
    let old = &mut caller.body.blocks[block];
    let end = std::mem::replace(&mut old.end, Terminator::Jump(entry));
    let mut continuation = Block::ending(end, old.end_span);
    // There may be several returns, so the result merges through a local.
    let result = Operand::from(caller.locals.len() as u32);
    if call.dest().is_some() {
        caller.locals.push(String::new());
        let read = Action::Read(Location::Local, Part::Word);
        continuation.push(Inst::statement(call.dest(), read, &[result]), span);
    }
    caller.body.blocks.push(continuation);

    let mut renamer = Renamer { caller, callee, values: HashMap::new(), locals: HashMap::new() };
    renamer.values.extend(callee.body.params().zip(call.operands().iter().copied()));
    for mut block in callee.body.blocks.iter().cloned() {
        block.insts_mut().iter_mut().for_each(|inst| renamer.inst(inst));
        block.end.operand_mut().into_iter().for_each(|operand| renamer.operand(operand));
        block.end.targets_mut().iter_mut().for_each(|target| *target += entry);
        if let Terminator::Return(value) = block.end {
            if let Some(value) = value.filter(|_| call.dest().is_some()) {
                let write = Inst::statement(None, write_word(Location::Local), &[result, value]);
                block.push(write, block.end_span);
            }
            block.end = Terminator::Jump(after);
        }
        renamer.caller.body.blocks.push(block);
    }
    after
}

/// Gives the callee's values and locals new numbers in the caller.
struct Renamer<'a> {
    caller: &'a mut Routine,
    callee: &'a Routine,
    values: HashMap<Value, Operand>,
    locals: HashMap<usize, usize>,
}

impl Renamer<'_> {
    fn inst(&mut self, inst: &mut Inst) {
        inst.operands_mut().iter_mut().for_each(|operand| self.operand(operand));
        if let Some(Action::Read(Location::Local, _) | Action::Write(Location::Local, ..)) =
            inst.action()
        {
            let new =
                self.locals.entry(local_index(inst.operands()[0])).or_insert_with_key(|&old| {
                    self.caller.locals.push(self.callee.locals[old].clone());
                    self.caller.locals.len() - 1
                });
            inst.operands_mut()[0] = (*new as u32).into();
        }
        if let Some(dest) = inst.dest_mut() {
            let new = self.caller.body.new_value();
            self.caller.names.extend(self.callee.names.get(*dest).map(|name| (new, name.clone())));
            self.caller.types.extend(self.callee.types.get(*dest).map(|&ty| (new, ty)));
            self.values.insert(std::mem::replace(dest, new), Operand::Value(new));
        }
    }

    fn operand(&self, operand: &mut Operand) {
        if let Operand::Value(value) = *operand {
            *operand = self.values[&value];
        }
    }
}
