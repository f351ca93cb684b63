//! Removes each store that is overwritten before anything could see it.
//!
//! With loads already forwarded, that is all there is to batching: what remains of several writes to
//! a word is the first load and the last store. Nothing moves, so every check keeps its place.

use super::alias::{Key, Keys, Logs, Obstacle};
use crate::ir::{Action, Function, Inst, Location, Span};
use crate::program::cfg::Cfg;
use crate::program::diagnostic::Problem;
use crate::program::module::{Routine, local_index};
use std::collections::HashMap;

/// How many blocks to search for a path between two writes, for a warning.
const MAX_SEARCH: usize = 64;

#[derive(Clone, Copy)]
struct Store {
    block: usize,
    index: usize,
    time: usize,
    span: Span,
    /// The first read of the very same key since.
    read_at: Option<Span>,
}

#[derive(Default)]
struct Batcher {
    keys: Keys,
    clock: usize,
    reads: Logs,
    /// Only to explain a warning.
    writes: Logs,
    stores: HashMap<(Location, Key), Store>,
    warnings: Vec<Problem>,
}

/// Gives a warning for each pair of stores to one slot that must both stay.
pub(super) fn run(routine: &mut Routine) -> Vec<Problem> {
    let mut is_read = vec![false; routine.locals.len()];
    let function = &mut routine.body;
    for inst in function.all_insts() {
        if let Some(Action::Read(Location::Local, _)) = inst.action() {
            is_read[local_index(inst.operands()[0])] = true;
        }
    }
    let is_unread = |inst: &Inst| {
        matches!(inst.action(), Some(Action::Write(Location::Local, ..)))
            && !is_read[local_index(inst.operands()[0])]
    };
    let (cfg, mut batcher) = (Cfg::new(function), Batcher::default());
    for block in 0..function.blocks.len() {
        let overwritten = batcher.block(function, &cfg, block);
        function.blocks[block].retain(|index, inst| !overwritten[index] && !is_unread(inst));
    }
    function.remove_unused();
    batcher.warnings.extend(stores_in_loops(function, &cfg, &batcher.keys));
    batcher.warnings
}

/// A warning for each store to a slot that is the same in every round of the loop around it.
fn stores_in_loops(function: &Function, cfg: &Cfg, keys: &Keys) -> Vec<Problem> {
    let (mut warnings, mut defined_in) = (Vec::new(), vec![0; function.value_count as usize]);
    // The first and the last block of each loop that has started and not ended.
    let mut loops = Vec::new();
    for (index, block) in function.blocks.iter().enumerate() {
        while loops.pop_if(|(_, latch)| *latch < index).is_some() {}
        loops.extend(cfg.latch(index).map(|latch| (index, latch)));
        let around = loops.last().filter(|&&(_, latch)| leads_to(function, cfg, index, latch));
        for (inst, span) in block.iter() {
            inst.dest().into_iter().for_each(|dest| defined_in[dest.index()] = index);
            if let (Some(Action::Write(Location::Storage, ..)), Some(&(header, latch))) =
                (inst.action(), around)
                && keys.of(inst.operands()[0]).base.is_none_or(|it| defined_in[it.index()] < header)
            {
                let message = "this write is not batched: a loop stores the slot in each round";
                let problem = Problem::new(span, message)
                    .related(function.blocks[latch].end_span, "the loop goes round here");
                warnings
                    .push(problem.help("keep the word in a local, and store it after the loop"));
            }
        }
    }
    warnings
}

impl Batcher {
    /// For each instruction, whether it is a store that can go.
    fn block(&mut self, function: &Function, cfg: &Cfg, block: usize) -> Vec<bool> {
        let mut overwritten = vec![false; function.blocks[block].insts().len()];
        for (index, (inst, span)) in function.blocks[block].iter().enumerate() {
            self.keys.note(inst);
            self.clock += 1;
            match inst.action() {
                Some(Action::Call(_) | Action::CallExternal) => {
                    self.reads.bar(self.clock, Obstacle::Call, span);
                }
                Some(Action::Read(location, _)) if Logs::tracks(location) => {
                    let key = self.keys.of(inst.operands()[0]);
                    self.reads.of(location).record(key, self.clock, span);
                    if let Some(store) = self.stores.get_mut(&(location, key)) {
                        store.read_at.get_or_insert(span);
                    }
                }
                Some(Action::Write(location, ..)) if Logs::tracks(location) => {
                    let key = self.keys.of(inst.operands()[0]);
                    self.writes.of(location).record(key, self.clock, span);
                    let store = Store { block, index, time: self.clock, span, read_at: None };
                    let Some(earlier) = self.stores.insert((location, key), store) else {
                        continue;
                    };
                    let obstacle = if earlier.block == block {
                        self.obstacle(location, key, earlier)
                    } else if leads_to(function, cfg, earlier.block, block) {
                        Some((Obstacle::Branch, function.blocks[earlier.block].end_span))
                    } else {
                        continue;
                    };
                    match obstacle {
                        None => overwritten[earlier.index] = true,
                        Some(obstacle) if location == Location::Storage => {
                            self.warnings.push(unbatched(earlier.span, obstacle, span));
                        }
                        Some(_) => {}
                    }
                }
                _ => {}
            }
        }
        overwritten
    }

    /// What may have seen `store`.
    fn obstacle(&mut self, location: Location, key: Key, store: Store) -> Option<(Obstacle, Span)> {
        self.reads.of(location).obstacle(&self.keys, key, store.time).or_else(|| {
            // The word was loaded again, because a write may have changed it.
            let reload = store.read_at?;
            let cause = self.writes.of(location).obstacle(&self.keys, key, store.time);
            cause.or(Some((Obstacle::MayAlias, reload)))
        })
    }
}

fn leads_to(function: &Function, cfg: &Cfg, from: usize, to: usize) -> bool {
    let mut pending = vec![from];
    for _ in 0..MAX_SEARCH {
        let Some(block) = pending.pop() else { break };
        if cfg.dominates(block, to) {
            return true;
        }
        let targets = function.blocks[block].end.targets();
        pending.extend(targets.iter().filter(|&&next| block < next && next <= to));
    }
    false
}

fn unbatched(earlier: Span, (obstacle, at): (Obstacle, Span), later: Span) -> Problem {
    let (why, label) = match obstacle {
        Obstacle::MayAlias => ("an access between them may be to the same slot", "this access"),
        Obstacle::Call => ("a call between them could read the slot", "this call"),
        Obstacle::Branch => ("a branch or a merge lies between them", "its block ends here"),
        Obstacle::TooManyKeys => ("too many other slots are used between them", "such as this"),
    };
    Problem::new(later, format!("this write is not batched with an earlier one: {why}"))
        .related(earlier, "the earlier write to this slot")
        .related(at, label)
        .help("put the writes next to each other, and they cost one `SSTORE`")
}
