//! Where a path leads.

use crate::Error;
use crate::error::printable;
use crate::path::Trail;
use crate::types::{Bits, Shape, Type, TypeId, Types};
use evm_bitfield_core::{FieldLayout, U256};
use std::fmt;
use std::sync::Arc;

/// The slot and the bits of one thing in storage: see [`StorageLayout::locate`] and [`Path`].
///
/// It displays as its path.
///
/// [`StorageLayout::locate`]: crate::StorageLayout::locate
/// [`Path`]: crate::Path
#[derive(Clone)]
pub struct Location {
    pub(crate) types: Arc<Types>,
    pub(crate) trail: Trail,
    pub(crate) slot: U256,
    pub(crate) transient: bool,
    pub(crate) place: Place,
}

/// What stands at a slot.
#[derive(Clone)]
pub(crate) enum Place {
    /// A type that takes whole slots.
    Whole(TypeId),
    Bits(Arc<Bits>),
}

impl Location {
    /// The slot; for a struct or a fixed array, the first one.
    pub fn slot(&self) -> U256 {
        self.slot
    }

    /// The lowest bit within the slot.
    pub fn offset(&self) -> u32 {
        self.field().map_or(0, FieldLayout::offset)
    }

    /// The number of bits within the slot: 256 for anything but a value.
    pub fn width(&self) -> u32 {
        self.field().map_or(256, FieldLayout::width)
    }

    /// How many slots a struct or a fixed array takes, or Vyper reserves for a dynamic array or a
    /// byte string; 1 for anything else.
    pub fn slot_count(&self) -> U256 {
        self.whole().map_or(U256::ONE, |ty| ty.slots)
    }

    /// Whether the slot is one of transient storage.
    pub fn is_transient(&self) -> bool {
        self.transient
    }

    /// The type as Solidity spells it, such as `int24` or `struct Pool.State`.
    pub fn type_name(&self) -> &str {
        match &self.place {
            Place::Whole(id) => &self.types[*id].label,
            Place::Bits(bits) => &bits.label,
        }
    }

    /// A value as a field of its slot, to get, set or display it in a word that you hold.
    pub fn field(&self) -> Option<&FieldLayout> {
        if let Place::Bits(bits) = &self.place { Some(&bits.field) } else { None }
    }

    /// The type, unless this is a value.
    pub(crate) fn whole(&self) -> Option<&Type> {
        if let Place::Whole(id) = self.place { Some(&self.types[id]) } else { None }
    }

    /// The type, if this is `bytes` or a `string`.
    pub(crate) fn byte_string(&self) -> Option<&Type> {
        self.whole().filter(|ty| matches!(ty.shape, Shape::Bytes))
    }

    /// The slots from the first one on, without end.
    pub(crate) fn slots(&self) -> impl Iterator<Item = U256> + use<> {
        std::iter::successors(Some(self.slot), |slot| Some(slot.wrapping_add(U256::ONE)))
    }

    /// `problem` goes on from the path and the type.
    pub(crate) fn refuse(&self, problem: impl AsRef<str>) -> Error {
        let problem = format!("(`{}`) {}", self.type_name(), printable(problem.as_ref()));
        Error::Value { path: printable(&self.to_string()), problem }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.trail.display(&self.types).to_string())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Location")
            .field("path", &self.to_string())
            .field("type_name", &self.type_name())
            .field("slot", &format_args!("{:#x}", self.slot))
            .field("bits", &(self.offset()..self.offset() + self.width()))
            .field("transient", &self.transient)
            .finish()
    }
}
