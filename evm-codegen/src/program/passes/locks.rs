//! What `lock` and `unlock` do, and the check before each write to storage.
//!
//! A slot's lock is a transient word: zero, or one more than the depth of the call that took it. The
//! depth is another transient word, which a function that may hold a lock raises around its external
//! calls. A call that comes back in is thus deeper than the holder, and may not touch its lock.

use super::desugar::write_word;
use crate::ir::{Action, Builder, Inst, Location, Operand, Part};
use crate::program::module::{Module, Routine};
use alloy_primitives::keccak256;
use evm_bitfield_core::U256;

/// A slot's lock is the transient word at this key plus the slot.
const LOCKS: U256 = U256::ONE.wrapping_shl(255);

/// Calls nest at most 1,024 deep. The mask shows the optimizer that a depth plus one is not zero.
const DEPTH_MASK: u32 = 0x7ff;

/// What one routine must do about locks. A program pays only for what can happen in it.
#[derive(Clone, Copy)]
pub(super) struct Locks {
    /// Some function of the program takes a lock.
    are_taken: bool,
    /// Some routine of the program `counts_calls`, so the depth may be above zero.
    has_depth: bool,
    /// This routine makes an external call, in a function that may take a lock.
    counts_calls: bool,
}

impl Locks {
    pub(super) fn by_routine(module: &Module) -> Vec<Self> {
        let does = |routine: &Routine, action| routine.actions().any(|it| it.0 == action);
        let (order, mut may_hold) = (module.callees_first(), vec![false; module.routines.len()]);
        // A lock outlasts the routine that takes it, so it reaches its callers, and then their callees.
        for &index in &order {
            let routine = &module.routines[index];
            may_hold[index] =
                does(routine, Action::Lock) || routine.calls().any(|(callee, _)| may_hold[callee]);
        }
        for &index in order.iter().rev() {
            if may_hold[index] {
                module.routines[index].calls().for_each(|(callee, _)| may_hold[callee] = true);
            }
        }
        let counts: Vec<_> = (module.routines.iter().zip(&may_hold))
            .map(|(routine, &may_hold)| may_hold && does(routine, Action::CallExternal))
            .collect();
        let (are_taken, has_depth) = (may_hold.contains(&true), counts.contains(&true));
        counts.into_iter().map(|counts_calls| Self { are_taken, has_depth, counts_calls }).collect()
    }

    /// Reverts if `slot` is locked.
    pub(super) fn check_write(self, b: &Builder, slot: Operand) {
        if self.are_taken {
            b.act(Action::AbortIfLocked, &[load(b, b.add(LOCKS, slot))]);
        }
    }

    /// Locks or unlocks `slot`, or reverts if an outer call holds it.
    pub(super) fn set(self, b: &Builder, slot: Operand, locked: bool) {
        let (key, mut depth) = (b.add(LOCKS, slot), Operand::from(0));
        if self.has_depth {
            depth = b.and(DEPTH_MASK, load(b, depth_key()));
            // For a free lock the holder's depth wraps to the greatest word, which is below nothing.
            b.abort_if(b.lt(b.sub(load(b, key), 1), depth));
        }
        store(b, key, if locked { b.add(1, depth) } else { 0.into() });
    }

    /// Appends an external call, and gives its result.
    pub(super) fn call(self, b: &Builder, call: Inst) -> Option<Operand> {
        if !self.counts_calls {
            return b.keep(call);
        }
        let depth = load(b, depth_key());
        store(b, depth_key(), b.add(1, depth));
        let result = b.keep(call);
        store(b, depth_key(), depth);
        result
    }
}

/// A hash, so that no key of the program's own meets it.
fn depth_key() -> Operand {
    U256::from_be_bytes(keccak256("evm-bitfield.depth").0).into()
}

fn load(b: &Builder, key: Operand) -> Operand {
    b.get(Action::Read(Location::Transient, Part::Word), &[key])
}

fn store(b: &Builder, key: Operand, word: Operand) {
    b.act(write_word(Location::Transient), &[key, word]);
}
