//! What storage, transient storage and locals are known to hold, as a walk goes over the blocks.

use super::alias::{Key, Keys, Logs, Obstacle};
use super::scoped::{Scope, Scoped};
use crate::ir::{Action, Function, Location, Operand, Span};
use crate::program::cfg::Cfg;
use crate::program::module::{Routine, local_index};
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Contents {
    pub(super) keys: Keys,
    clock: usize,
    /// Each word, and when it was seen.
    words: Scoped<(Location, Key), (Operand, usize)>,
    path: Path,
    /// For each block still to come that has one predecessor, the path at the end of that.
    entries: HashMap<usize, Path>,
    /// The writes of every block so far, which include those on any path to a merge.
    all_writes: Logs,
    last_write: HashMap<(Location, Key), usize>,
    /// For each local, how many statements write it.
    local_writes: Vec<u32>,
}

/// What may have happened on the way to here.
#[derive(Clone, Default)]
struct Path {
    writes: Logs,
    /// When the last merge was entered.
    merged_at: usize,
}

impl Contents {
    pub(super) fn new(routine: &Routine) -> Self {
        let mut local_writes = vec![0; routine.locals.len()];
        for inst in routine.body.all_insts() {
            if let Some(Action::Write(Location::Local, ..)) = inst.action() {
                local_writes[local_index(inst.operands()[0])] += 1;
            }
        }
        Self { local_writes, ..Self::default() }
    }

    /// Moves from the block before `block` to it.
    pub(super) fn enter(&mut self, function: &Function, cfg: &Cfg, block: usize) {
        let Some(previous) = block.checked_sub(1) else { return };
        for &next in function.blocks[previous].end.targets() {
            if cfg.preds[next].len() == 1 && next != block {
                self.entries.insert(next, self.path.clone());
            }
        }
        self.clock += 1;
        if cfg.preds[block] != [previous] {
            let merge = || Path { writes: self.all_writes.clone(), merged_at: self.clock };
            self.path = self.entries.remove(&block).unwrap_or_else(merge);
        }
        if cfg.latch(block).is_some() {
            self.forget(Obstacle::Branch);
        }
    }

    pub(super) fn forget(&mut self, obstacle: Obstacle) {
        self.clock += 1;
        self.path.writes.bar(self.clock, obstacle, Span::default());
        self.all_writes.bar(self.clock, obstacle, Span::default());
    }

    pub(super) fn known(
        &mut self,
        scope: Scope,
        at: Location,
        address: Operand,
    ) -> Option<Operand> {
        let key = self.keys.of(address);
        let (word, time) = self.words.get(scope, &(at, key))?;
        // Every read of a local follows a write, so with one write nothing else can come between.
        let is_final = at == Location::Local && self.local_writes[local_index(address)] == 1;
        let written_on_a_branch = time < self.path.merged_at
            && self.last_write.get(&(at, key)).is_some_and(|&last| last > time);
        let is_intact = !written_on_a_branch
            && self.path.writes.of(at).obstacle(&self.keys, key, time).is_none();
        (is_final || is_intact).then_some(word)
    }

    pub(super) fn read(&mut self, scope: Scope, at: Location, address: Operand, word: Operand) {
        self.clock += 1;
        self.words.insert(scope, (at, self.keys.of(address)), (word, self.clock));
    }

    pub(super) fn write(&mut self, scope: Scope, at: Location, address: Operand, word: Operand) {
        self.read(scope, at, address, word);
        let key = self.keys.of(address);
        self.last_write.insert((at, key), self.clock);
        self.path.writes.of(at).record(key, self.clock, Span::default());
        self.all_writes.of(at).record(key, self.clock, Span::default());
    }
}
