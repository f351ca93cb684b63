//! The order of a function's blocks, and which dominate which.

use crate::ir::Function;

const NONE: usize = usize::MAX;

/// The reachable blocks in preorder of the dominator tree, with siblings in reverse postorder. So a
/// block follows its dominators, and only an edge that closes a loop goes backwards.
pub(super) struct Cfg {
    pub(super) order: Vec<usize>,
    /// By block: its place in `order`.
    position: Vec<usize>,
    /// By block: the place in `order` after the last block that it dominates.
    pub(super) scope_end: Vec<usize>,
    /// By block: the reachable source of each edge to it.
    pub(super) preds: Vec<Vec<usize>>,
}

impl Cfg {
    pub(super) fn new(function: &Function) -> Self {
        let count = function.blocks.len();
        let search = Search::new(function);
        let mut preds = vec![Vec::new(); count];
        for &block in search.postorder.iter().rev() {
            function.blocks[block].end.targets().iter().for_each(|&to| preds[to].push(block));
        }
        let idom = search.immediate_dominators(&preds);
        let below_entry = &search.postorder[..search.postorder.len() - 1];
        let mut size = vec![1; count];
        below_entry.iter().for_each(|&block| size[idom[block]] += size[block]);

        let (mut position, mut scope_end) = (vec![NONE; count], vec![0; count]);
        let mut order = vec![0; search.postorder.len()];
        (position[0], scope_end[0]) = (0, 1);
        // `scope_end` is where a block's next child goes, until the last is placed.
        for &block in below_entry.iter().rev() {
            position[block] = scope_end[idom[block]];
            scope_end[idom[block]] += size[block];
            scope_end[block] = position[block] + 1;
            order[position[block]] = block;
        }
        Self { order, position, scope_end, preds }
    }

    /// Puts the blocks of `function` in order, so that an index is a position, and drops the unreachable.
    pub(super) fn sort(function: &mut Function) {
        let cfg = Self::new(function);
        let mut blocks: Vec<_> =
            cfg.order.iter().map(|&block| std::mem::take(&mut function.blocks[block])).collect();
        for target in blocks.iter_mut().flat_map(|block| block.end.targets_mut()) {
            *target = cfg.position[*target];
        }
        function.blocks = blocks;
    }

    pub(super) fn is_reachable(&self, block: usize) -> bool {
        self.position[block] != NONE
    }

    /// Whether every path to `below` passes through `above`. A block dominates itself.
    pub(super) fn dominates(&self, above: usize, below: usize) -> bool {
        (self.position[above]..self.scope_end[above]).contains(&self.position[below])
    }

    /// The last block from which an edge comes back to `block`, if that starts a loop.
    pub(super) fn latch(&self, block: usize) -> Option<usize> {
        let last = self.preds[block].iter().copied().max_by_key(|&pred| self.position[pred]);
        last.filter(|&pred| self.position[pred] >= self.position[block])
    }
}

/// A depth-first search from the entry. It takes a branch's first target last.
struct Search {
    preorder: Vec<usize>,
    postorder: Vec<usize>,
    /// By block: its place in `preorder`.
    number: Vec<usize>,
    /// By number: the number of the block from which it was found.
    parent: Vec<usize>,
}

impl Search {
    fn new(function: &Function) -> Self {
        let mut number = vec![NONE; function.blocks.len()];
        number[0] = 0;
        let mut search = Self { preorder: vec![0], postorder: Vec::new(), number, parent: vec![0] };
        let mut path = vec![(0, function.blocks[0].end.targets().iter())];
        while let Some((block, targets)) = path.last_mut() {
            if let Some(&next) = targets.rfind(|&&next| search.number[next] == NONE) {
                search.number[next] = search.preorder.len();
                search.preorder.push(next);
                search.parent.push(search.number[*block]);
                path.push((next, function.blocks[next].end.targets().iter()));
            } else {
                search.postorder.push(*block);
                path.pop();
            }
        }
        search
    }

    /// By block. This is Lengauer and Tarjan's algorithm: the iterative one takes quadratic time
    /// on a long chain of branches to one exit.
    fn immediate_dominators(&self, preds: &[Vec<usize>]) -> Vec<usize> {
        let count = self.preorder.len();
        let numbers = || (0..count).collect();
        let mut forest = Forest { ancestor: vec![NONE; count], best: numbers(), semi: numbers() };
        let (mut idom, mut buckets) = (vec![0; count], vec![Vec::new(); count]);
        for node in (1..count).rev() {
            for &pred in &preds[self.preorder[node]] {
                let best = forest.least_semi(self.number[pred]);
                forest.semi[node] = forest.semi[node].min(forest.semi[best]);
            }
            let parent = self.parent[node];
            buckets[forest.semi[node]].push(node);
            forest.ancestor[node] = parent;
            for waiting in std::mem::take(&mut buckets[parent]) {
                let best = forest.least_semi(waiting);
                idom[waiting] =
                    if forest.semi[best] < forest.semi[waiting] { best } else { parent };
            }
        }
        let mut by_block = vec![NONE; self.number.len()];
        for node in 1..count {
            if idom[node] != forest.semi[node] {
                idom[node] = idom[idom[node]];
            }
            by_block[self.preorder[node]] = self.preorder[idom[node]];
        }
        by_block
    }
}

/// The part of the search tree that has been processed, by number, with compressed paths.
struct Forest {
    ancestor: Vec<usize>,
    best: Vec<usize>,
    semi: Vec<usize>,
}

impl Forest {
    /// The node with the least semidominator on the path from `node` up to, but without, its root.
    fn least_semi(&mut self, node: usize) -> usize {
        let (mut path, mut at) = (Vec::new(), node);
        while self.ancestor[at] != NONE && self.ancestor[self.ancestor[at]] != NONE {
            path.push(at);
            at = self.ancestor[at];
        }
        for at in path.into_iter().rev() {
            let above = self.ancestor[at];
            if self.semi[self.best[above]] < self.semi[self.best[at]] {
                self.best[at] = self.best[above];
            }
            self.ancestor[at] = self.ancestor[above];
        }
        self.best[node]
    }
}
