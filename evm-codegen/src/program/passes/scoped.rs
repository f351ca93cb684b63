//! Facts that hold in the blocks that their own block dominates.

use crate::ir::{Value, ValueMap};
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
struct Facts<V>(Vec<Fact<V>>);

/// The latest fact of a list.
type Head = Option<u32>;

struct Fact<V> {
    value: V,
    /// The first block in which it no longer holds.
    end: usize,
    earlier: Head,
}

impl<V: Copy> Facts<V> {
    /// The latest fact that still holds.
    fn get(&self, scope: Scope, head: &mut Head) -> Option<V> {
        loop {
            let fact = &self.0[(*head)? as usize];
            if fact.end > scope.block {
                return Some(fact.value);
            }
            *head = fact.earlier;
        }
    }

    fn insert(&mut self, Scope { end, .. }: Scope, head: &mut Head, value: V) {
        match head.map(|latest| &mut self.0[latest as usize]) {
            // It would not outlast the new one.
            Some(fact) if fact.end <= end => (fact.value, fact.end) = (value, end),
            _ => {
                let earlier = head.replace(self.0.len() as u32);
                self.0.push(Fact { value, end, earlier });
            }
        }
    }
}

/// Facts about any key.
pub(super) struct Scoped<K, V>(HashMap<K, Head>, Facts<V>);

impl<K, V> Default for Scoped<K, V> {
    fn default() -> Self {
        Self(HashMap::new(), Facts(Vec::new()))
    }
}

impl<K: Eq + Hash, V: Copy> Scoped<K, V> {
    pub(super) fn get(&mut self, scope: Scope, key: &K) -> Option<V> {
        self.1.get(scope, self.0.get_mut(key)?)
    }

    pub(super) fn insert(&mut self, scope: Scope, key: K, value: V) {
        self.1.insert(scope, self.0.entry(key).or_default(), value);
    }
}

/// Facts about values, which need no hashing.
pub(super) struct ScopedValues<V>(ValueMap<u32>, Facts<V>);

impl<V> Default for ScopedValues<V> {
    fn default() -> Self {
        Self(ValueMap::default(), Facts(Vec::new()))
    }
}

impl<V: Copy> ScopedValues<V> {
    pub(super) fn get(&mut self, scope: Scope, key: Value) -> Option<V> {
        self.1.get(scope, self.0.entry(key))
    }

    pub(super) fn insert(&mut self, scope: Scope, key: Value, value: V) {
        self.1.insert(scope, self.0.entry(key), value);
    }
}
