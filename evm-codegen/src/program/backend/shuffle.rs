//! Rearranges a stack of at most 17 items, in which `None` is an item that nothing needs.

use super::code::push;
use crate::asm::{Instr, REACH, Stack};
use crate::evm::Opcode;
use crate::ir::Value;

impl Stack {
    /// Marks the values for which `is_dead` is true as not needed. They stay until they are in the way.
    pub(super) fn forget(&mut self, is_dead: impl Fn(Value) -> bool) {
        self.items.iter_mut().for_each(|item| *item = item.filter(|&value| !is_dead(value)));
    }

    /// Removes dead items until `room` more can be pushed with every item still in reach.
    pub(super) fn make_room(&mut self, room: usize) {
        while self.items.len() + room > REACH {
            let dead = self.items.iter().rposition(Option::is_none);
            self.swap_with(dead.expect("the values that do not fit were spilled"));
            self.pop();
        }
    }

    pub(super) fn pop_dead(&mut self) {
        while self.items.last() == Some(&None) {
            self.pop();
        }
    }

    /// Makes the stack as high as `layout`, with each of its values in place. They are on the stack, once each.
    pub(super) fn arrange(&mut self, layout: &[Option<Value>]) {
        self.forget(|value| !layout.contains(&Some(value)));
        while self.items.len() < layout.len() {
            self.code.push(push(0));
            self.items.push(None);
        }
        let place =
            |item: Option<Value>| item.and_then(|_| layout.iter().position(|&it| it == item));
        // Each round drops an item, puts the top in its place for good, or fetches one that is out of place.
        while let Some(top) = self.items.len().checked_sub(1) {
            let is_astray = |&at: &usize| place(self.items[at]).is_some_and(|place| place != at);
            match place(self.items[top]) {
                None if top >= layout.len() => self.pop(),
                Some(place) if place != top => self.swap_with(place),
                _ => match (0..top).find(is_astray) {
                    Some(astray) => self.swap_with(astray),
                    None => break,
                },
            }
        }
    }

    fn swap_with(&mut self, position: usize) {
        self.swap(self.items.len() - 1 - position).expect("the whole stack is in reach");
    }

    fn pop(&mut self) {
        self.items.pop();
        self.code.push(Instr::Op(Opcode::POP));
    }
}
