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

/// The facts about each key form a list, in one allocation for all keys.
pub(super) struct Scoped<K, V> {
    latest: HashMap<K, usize>,
    facts: Vec<Fact<V>>,
}

struct Fact<V> {
    value: V,
    /// The first block in which it no longer holds.
    end: usize,
    earlier: Option<usize>,
}

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Self { latest: HashMap::new(), facts: Vec::new() }
    }
}

impl<K: Eq + Hash, V: Copy> Scoped<K, V> {
    /// The latest fact that still holds.
    pub(super) fn get(&mut self, scope: Scope, key: &K) -> Option<V> {
        let latest = self.latest.get_mut(key)?;
        while self.facts[*latest].end <= scope.block {
            *latest = self.facts[*latest].earlier?;
        }
        Some(self.facts[*latest].value)
    }

    pub(super) fn insert(&mut self, scope: Scope, key: K, value: V) {
        let (end, new) = (scope.end, self.facts.len());
        let latest = self.latest.entry(key).or_insert(new);
        match self.facts.get_mut(*latest) {
            // It would not outlast the new one.
            Some(fact) if fact.end <= end => (fact.value, fact.end) = (value, end),
            found => {
                let earlier = found.is_some().then_some(*latest);
                *latest = new;
                self.facts.push(Fact { value, end, earlier });
            }
        }
    }
}
