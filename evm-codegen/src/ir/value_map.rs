//! What is known about some of a function's values.

use super::{Function, Value};

/// A list by index. Passes meet values nearly in order, which keeps it in the cache where a hash
/// map of a long function would not be.
#[derive(Clone, Debug)]
pub(crate) struct ValueMap<T>(Vec<Option<T>>);

impl<T> Default for ValueMap<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> ValueMap<T> {
    /// An empty one, with room for every value of `function`.
    pub(crate) fn sized_for(function: &Function) -> Self {
        Self((0..function.value_count).map(|_| None).collect())
    }

    pub(crate) fn get(&self, value: Value) -> Option<&T> {
        self.0.get(value.index())?.as_ref()
    }

    pub(crate) fn entry(&mut self, value: Value) -> &mut Option<T> {
        if self.0.len() <= value.index() {
            self.0.resize_with(value.index() + 1, || None);
        }
        &mut self.0[value.index()]
    }

    /// Gives the item that it replaces.
    pub(crate) fn insert(&mut self, value: Value, item: T) -> Option<T> {
        self.entry(value).replace(item)
    }

    pub(crate) fn remove(&mut self, value: Value) -> Option<T> {
        self.0.get_mut(value.index())?.take()
    }
}

impl<T> Extend<(Value, T)> for ValueMap<T> {
    fn extend<I: IntoIterator<Item = (Value, T)>>(&mut self, items: I) {
        items.into_iter().for_each(|(value, item)| drop(self.insert(value, item)));
    }
}
