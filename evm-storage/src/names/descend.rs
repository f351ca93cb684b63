//! From a location down to its parts in one slot. No hash is followed.

use crate::Location;
use crate::types::{Language, Shape, Type};
use evm_bitfield_core::{FieldLayout, Kind, U256};

impl Location {
    /// The values, mappings, dynamic arrays and byte strings of this location that are in `slot`,
    /// in the order of their bits.
    pub(crate) fn values_in(&self, slot: U256) -> Vec<Self> {
        descend(vec![self.clone()], slot)
    }

    /// As [`values_in`](Self::values_in), for a slot among the data of this array or byte string.
    pub(super) fn data_in(&self, slot: U256) -> Vec<Self> {
        if self.byte_string().is_some() {
            vec![self.clone()]
        } else {
            descend(self.elements_in(slot), slot)
        }
    }

    /// The elements of this array that touch `slot`.
    fn elements_in(&self, slot: U256) -> Vec<Self> {
        let Some(Type { shape: Shape::Array { element, .. }, .. }) = self.whole() else {
            return Vec::new();
        };
        let element = &self.types[*element];
        let row = slot.wrapping_sub(self.data_slot()) / element.slots;
        let first = row.saturating_mul(U256::from(element.per_slot()));
        let indices =
            (0..element.per_slot()).map(|column| first.saturating_add(U256::from(column)));
        indices.filter_map(|index| self.element(index).ok()).collect()
    }

    /// The scalars of a word, or the length of a dynamic array. Anything else is its own leaf.
    pub(super) fn leaves(self) -> Vec<Self> {
        let parts: Vec<_> = match (self.field().map(FieldLayout::kind), self.whole()) {
            (Some(Kind::Nested(layout)), _) => {
                layout.fields().iter().map(|field| self.member(field.name())).collect()
            }
            (Some(Kind::Array { len }), _) => {
                (0..len).map(|at| self.element(U256::from(at))).collect()
            }
            (_, Some(Type { shape: Shape::Array { len: None, .. }, .. })) => {
                vec![self.member("length")]
            }
            _ => return vec![self],
        };
        parts.into_iter().flatten().flat_map(Self::leaves).collect()
    }
}

/// Types may nest deeper than the stack allows, so this keeps a stack of its own.
fn descend(mut pending: Vec<Location>, slot: U256) -> Vec<Location> {
    let mut values = Vec::new();
    pending.reverse();
    while let Some(location) = pending.pop() {
        let distance = slot.wrapping_sub(location.slot);
        let parts = match location.whole().map(|ty| (&ty.shape, ty.language)) {
            _ if distance >= location.slot_count() => continue,
            Some((Shape::Struct(members), _)) => {
                let before = &members[..members.partition_point(|member| member.slot <= distance)];
                let nearest = before.chunk_by(|a, b| a.slot == b.slot).next_back();
                nearest.into_iter().flatten().filter_map(|it| location.item(it).ok()).collect()
            }
            Some((Shape::Array { len: Some(_), .. }, _)) => location.elements_in(slot),
            Some((Shape::Array { .. }, Language::Vyper { .. })) if !distance.is_zero() => {
                location.elements_in(slot)
            }
            _ => {
                values.push(location);
                continue;
            }
        };
        pending.extend(parts.into_iter().rev());
    }
    values
}
