//! Remembers the accessors' forms, because finding the cheapest one takes far longer than copying it.

use crate::ir::{Action, Builder, Function, Operand};
use std::collections::HashMap;

/// The statements that a form stands for, each with its value if the form has that built in.
type Key = Vec<(Action, Option<Operand>)>;

#[derive(Default)]
pub(super) struct Forms(HashMap<Key, Function>);

impl Forms {
    /// Appends the form of `key` on `args`, and gives its result. `find` is called once for each key.
    pub(super) fn splice(
        &mut self,
        b: &Builder,
        key: Key,
        args: &[Operand],
        find: impl FnOnce() -> Function,
    ) -> Operand {
        b.splice(self.0.entry(key).or_insert_with(find), args)
    }
}
