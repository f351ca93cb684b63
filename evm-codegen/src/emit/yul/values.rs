//! How a Yul function takes or gives the values of several fields.

use super::expr::Expr;
use crate::emit::names::{MAX_STACK_VALUES, Stem};
use evm_bitfield_core::{FieldLayout, Kind};

/// The parameter that points at values in memory.
pub(super) const POINTER: &str = "values";

/// A scalar field, or one element of an array.
pub(super) struct Item<'a> {
    pub(super) field: &'a FieldLayout,
    pub(super) index: Option<usize>,
    pub(super) scalar: FieldLayout,
    pub(super) variable: String,
}

/// Values in order: on the stack if they fit there, and otherwise a word each in memory.
pub(super) struct Values<'a> {
    pub(super) items: Vec<Item<'a>>,
}

impl<'a> Values<'a> {
    pub(super) fn new(fields: &[&'a FieldLayout], stem: impl Fn(&'a str) -> Stem<'a>) -> Self {
        let mut items = Vec::new();
        for &field in fields {
            let stem = stem(field.name());
            for (at, scalar) in field.elements().enumerate() {
                let index = matches!(field.kind(), Kind::Array { .. }).then_some(at);
                let suffix = index.map(|index| format!("_{index}")).unwrap_or_default();
                // The underscore keeps `gas` and `number` from being opcodes. In `assembly`, solc
                // takes `_slot` and `_offset` for its old spelling of `.slot` and `.offset`.
                let variable = match &*stem.camel(&suffix) {
                    "slot" | "offset" => stem.pascal("_", ""),
                    name => format!("_{name}"),
                };
                items.push(Item { field, index, scalar, variable });
            }
        }
        Self { items }
    }

    pub(super) fn in_memory(&self) -> bool {
        self.items.len() > MAX_STACK_VALUES
    }

    pub(super) fn params(&self) -> Vec<String> {
        if self.in_memory() {
            return vec![POINTER.into()];
        }
        self.items.iter().map(|item| item.variable.clone()).collect()
    }

    pub(super) fn load(&self, position: usize) -> Expr {
        if self.in_memory() {
            return Expr::call("mload", [Expr::word_address(POINTER, position)]);
        }
        Expr::name(&self.items[position].variable)
    }

    /// `summary`, and where the values are if the signature does not show it.
    pub(super) fn about(&self, summary: &str) -> Vec<String> {
        let count = self.items.len();
        let place = format!(
            "`{POINTER}` points at {count} words of memory: one for each field or element, in order."
        );
        [summary.into()].into_iter().chain(self.in_memory().then_some(place)).collect()
    }
}
