//! Which keys may be equal at run time.
//!
//! Like Solidity's storage layout, this assumes that nobody can find a hash within 2^32 of zero,
//! or of another hash. It assumes nothing about a large constant, which may be a hash worked out earlier.

use crate::ir::{Action, Inst, Location, Operand, PureOp, Span, Value};
use evm_bitfield_core::U256;
use std::collections::HashMap;

const NEAR_BITS: usize = 32;
/// How far into nested mappings to look for a difference.
const MAX_DEPTH: u32 = 3;
/// How many different keys a [`Log`] tells apart, which keeps compile time linear.
const MAX_RECENT: usize = 64;

/// `base + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) base: Option<Value>,
    offset: U256,
}

/// How the keys so far were computed.
#[derive(Default)]
pub(super) struct Keys {
    sums: HashMap<Value, Key>,
    /// The slot that was hashed, and for a mapping its key.
    hashes: HashMap<Value, (Key, Option<Key>)>,
}

impl Keys {
    pub(super) fn note(&mut self, inst: &Inst) {
        let (Some(dest), args) = (inst.dest(), inst.operands()) else { return };
        match (inst, inst.action()) {
            (&Inst::Compute { op: PureOp::Add, args: [Operand::Const(step), base], .. }, _) => {
                let key = self.of(base);
                self.sums.insert(dest, Key { offset: key.offset + step, ..key });
            }
            (_, Some(action @ (Action::MappingSlot | Action::ArraySlot))) => {
                let key = (action == Action::MappingSlot).then(|| self.of(args[1]));
                self.hashes.insert(dest, (self.of(args[0]), key));
            }
            _ => {}
        }
    }

    pub(super) fn of(&self, operand: Operand) -> Key {
        match operand {
            Operand::Const(offset) => Key { base: None, offset },
            Operand::Value(value) => {
                *self.sums.get(&value).unwrap_or(&Key { base: Some(value), offset: U256::ZERO })
            }
        }
    }

    fn may_equal(&self, a: Key, b: Key, depth: u32) -> bool {
        let distance = a.offset - b.offset;
        if a.base == b.base {
            return distance.is_zero();
        } else if distance.min(-distance).bit_len() > NEAR_BITS || depth > MAX_DEPTH {
            return true;
        }
        match [a, b].map(|key| key.base.map(|base| self.hashes.get(&base))) {
            [None, Some(Some(_))] | [Some(Some(_)), None] => false,
            [Some(Some(&(a_slot, a_key))), Some(Some(&(b_slot, b_key)))] => {
                let keys_may_equal = match (a_key, b_key) {
                    (Some(a), Some(b)) => self.may_equal(a, b, depth + 1),
                    (a, b) => a == b,
                };
                distance.is_zero() && keys_may_equal && self.may_equal(a_slot, b_slot, depth + 1)
            }
            _ => true,
        }
    }
}

/// Why two accesses to one key cannot be treated as neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    MayAlias,
    Call,
    Branch,
    TooManyKeys,
}

/// The recent accesses to one location, with the times at which they happened.
#[derive(Clone, Default)]
pub(super) struct Log {
    /// Oldest first, each key once.
    recent: Vec<(Key, usize, Span)>,
    /// The last event that may have touched any key.
    barrier: Option<(usize, Obstacle, Span)>,
}

impl Log {
    pub(super) fn record(&mut self, mut key: Key, time: usize, span: Span) {
        // One entry stands for all small constants, since they differ from the same hashes.
        if key.base.is_none() && key.offset.bit_len() < NEAR_BITS {
            key.offset = U256::ZERO;
        }
        self.recent.retain(|&(other, ..)| other != key);
        if self.recent.len() == MAX_RECENT {
            let (_, time, span) = self.recent.remove(0);
            self.barrier = Some((time, Obstacle::TooManyKeys, span));
        }
        self.recent.push((key, time, span));
    }

    pub(super) fn bar(&mut self, time: usize, obstacle: Obstacle, span: Span) {
        self.recent.clear();
        self.barrier = Some((time, obstacle, span));
    }

    /// An event after `time` that may have touched `key` under another name. The caller tracks the key itself.
    pub(super) fn obstacle(&self, keys: &Keys, key: Key, time: usize) -> Option<(Obstacle, Span)> {
        let barrier = self.barrier.filter(|&(at, ..)| at > time);
        barrier.map(|(_, obstacle, span)| (obstacle, span)).or_else(|| {
            let mut later = self.recent.iter().filter(|&&(_, at, _)| at > time);
            let found = later.find(|it| it.0.base != key.base && keys.may_equal(it.0, key, 0));
            found.map(|&(.., span)| (Obstacle::MayAlias, span))
        })
    }
}

/// A [`Log`] for each location whose addresses name words.
#[derive(Clone, Default)]
pub(super) struct Logs([Log; 3]);

impl Logs {
    pub(super) fn tracks(location: Location) -> bool {
        !location.counts_bytes()
    }

    /// A callee has locals of its own.
    pub(super) fn bar(&mut self, time: usize, obstacle: Obstacle, span: Span) {
        let count = if obstacle == Obstacle::Call { 2 } else { 3 };
        self.0[..count].iter_mut().for_each(|log| log.bar(time, obstacle, span));
    }

    pub(super) fn of(&mut self, location: Location) -> &mut Log {
        match location {
            Location::Storage => &mut self.0[0],
            Location::Transient => &mut self.0[1],
            _ => &mut self.0[2],
        }
    }
}
