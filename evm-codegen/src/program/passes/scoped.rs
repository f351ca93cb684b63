//! Facts that hold in the blocks that their own block dominates.

use std::collections::HashMap;
use std::hash::Hash;

/// Where a walk over the blocks, in order, has got to.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    pub(super) block: usize,
    /// The first later block that this one does not dominate.
    pub(super) end: usize,
}

pub(super) struct Scoped<K, V>(HashMap<K, Vec<(usize, V)>>);

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Eq + Hash, V: Copy> Scoped<K, V> {
    /// The latest fact that still holds.
    pub(super) fn get(&mut self, scope: Scope, key: &K) -> Option<V> {
        let facts = self.0.get_mut(key)?;
        while facts.pop_if(|(end, _)| *end <= scope.block).is_some() {}
        facts.last().map(|&(_, fact)| fact)
    }

    pub(super) fn insert(&mut self, scope: Scope, key: K, fact: V) {
        let facts = self.0.entry(key).or_default();
        facts.pop_if(|(end, _)| *end <= scope.end);
        facts.push((scope.end, fact));
    }
}
