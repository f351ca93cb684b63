//! What the shape of a function means for its code.

use crate::ir::Function;
use crate::program::cfg::Cfg;

/// The order of the blocks in the code. A branch's second target follows it where it can, to need no jump.
pub(super) fn placement(function: &Function, cfg: &Cfg) -> Vec<usize> {
    let (mut order, mut placed) = (Vec::new(), vec![false; function.blocks.len()]);
    for first in 0..function.blocks.len() {
        let mut next = Some(first).filter(|&block| !placed[block]);
        while let Some(block) = next {
            placed[block] = true;
            order.push(block);
            let end = &function.blocks[block].end;
            // A branch reaches a merge by its own jump, so leave that to a block that ends in a plain one.
            let can_follow =
                |&to: &usize| !placed[to] && (cfg.preds[to].len() == 1 || end.operand().is_none());
            next = end.targets().iter().copied().rfind(can_follow);
        }
    }
    order
}

/// By block: whether it dominates all that follows it and is in no loop. Then no other path has to
/// match the stack that it leaves.
pub(super) fn decides_stack(function: &Function, cfg: &Cfg) -> Vec<bool> {
    // The first and the last block to which an edge leads from those that a block dominates.
    let mut reach = vec![(usize::MAX, 0); function.blocks.len()];
    for block in (0..reach.len()).rev() {
        let widen = |(first, last): (usize, usize), (from, to)| (first.min(from), last.max(to));
        let targets = function.blocks[block].end.targets().iter().map(|&to| (to, to));
        reach[block] = targets.fold(reach[block], widen);
        let mut child = block + 1;
        while child < cfg.scope_end[block] {
            reach[block] = widen(reach[block], reach[child]);
            child = cfg.scope_end[child];
        }
    }
    let is_closed = |(block, (first, last))| block < first && last < cfg.scope_end[block];
    reach.into_iter().enumerate().map(is_closed).collect()
}
