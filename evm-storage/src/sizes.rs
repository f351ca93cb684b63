//! Works out how many slots each type takes, and checks that items fit where they are said to be.

use crate::types::{Item, Language, Shape, Type, TypeId, Types};
use evm_bitfield_core::U256;
use std::collections::BTreeSet;

/// Sizes `all`, and places the members of the `unplaced` structs.
pub(crate) fn measure(all: Vec<Type>, unplaced: &BTreeSet<TypeId>) -> Result<Types, String> {
    let mut types =
        Types { inner_first: inner_first(&all)?, used: all.len(), all, joined: Vec::new() };
    for id in types.inner_first.clone() {
        types.all[id] = sized(&types, types[id].clone(), unplaced.contains(&id))?;
    }
    Ok(types)
}

/// `ty` with its number of slots. The types that it holds by value have been sized.
pub(crate) fn sized(types: &Types, mut ty: Type, is_unplaced: bool) -> Result<Type, String> {
    let slots = match (&mut ty.shape, ty.language) {
        (Shape::Struct(members), _) => {
            if is_unplaced {
                place(types, members);
            }
            check_places(types, members.iter())?;
            members.last().and_then(|last| last.slot.checked_add(types[last.ty].slots))
        }
        (Shape::Array { element, len: Some(len) }, _) => {
            let element = &types[*element];
            len.div_ceil(U256::from(element.per_slot())).checked_mul(element.slots)
        }
        (Shape::Mapping { key, .. }, _) => match &types[*key] {
            Type { shape: Shape::Scalar(_) | Shape::Bytes, .. } => Some(U256::ONE),
            Type { label, .. } => return Err(format!("`{label}` cannot be a mapping's key")),
        },
        (Shape::Array { element, len: None }, Language::Vyper { capacity }) => {
            capacity.checked_mul(types[*element].slots).and_then(|data| data.checked_add(U256::ONE))
        }
        (Shape::Bytes, Language::Vyper { capacity }) => {
            Some(capacity.div_ceil(U256::from(32)) + U256::ONE)
        }
        (Shape::Scalar(_) | Shape::Bytes | Shape::Array { len: None, .. }, _) => Some(U256::ONE),
    };
    ty.slots = slots.ok_or_else(|| format!("`{}` is empty, or larger than storage", ty.label))?;
    Ok(ty)
}

/// A topological order of containment by value, found without recursion.
fn inner_first(types: &[Type]) -> Result<Vec<TypeId>, String> {
    let mut containers = vec![Vec::new(); types.len()];
    let mut unsized_parts = vec![0; types.len()];
    for (id, ty) in types.iter().enumerate() {
        let parts = match &ty.shape {
            Shape::Struct(members) => members.iter().map(|member| member.ty).collect(),
            Shape::Array { element, len: Some(_) } => vec![*element],
            _ => Vec::new(),
        };
        unsized_parts[id] = parts.len();
        parts.into_iter().for_each(|part| containers[part].push(id));
    }
    let mut order: Vec<TypeId> = (0..types.len()).filter(|&id| unsized_parts[id] == 0).collect();
    let mut next = 0;
    while let Some(&id) = order.get(next) {
        for &container in &containers[id] {
            unsized_parts[container] -= 1;
            if unsized_parts[container] == 0 {
                order.push(container);
            }
        }
        next += 1;
    }
    match unsized_parts.iter().position(|&count| count > 0) {
        Some(id) => Err(format!("`{}` holds a type that contains itself", types[id].label)),
        None => Ok(order),
    }
}

/// Places members as solc does. Core's cursor counts in `u32`, and these may fill all of storage.
/// A slot that saturates is caught as an overlap or as too large a struct.
fn place(types: &Types, members: &mut [Item]) {
    let (mut slot, mut byte_offset) = (U256::ZERO, 0);
    for member in members {
        let ty = &types[member.ty];
        let byte_len = ty.byte_len().unwrap_or(32);
        if byte_offset + byte_len > 32 {
            (slot, byte_offset) = (slot.saturating_add(U256::ONE), 0);
        }
        (member.slot, member.byte_offset) = (slot, byte_offset);
        (slot, byte_offset) = (slot.saturating_add(ty.slots - U256::ONE), byte_offset + byte_len);
    }
}

/// Each item lies within its slot, and after the one before.
pub(crate) fn check_places<'a>(
    types: &Types,
    items: impl Iterator<Item = &'a Item>,
) -> Result<(), String> {
    let mut previous: Option<(&str, (U256, u32))> = None;
    for Item { name, slot, byte_offset, ty, .. } in items {
        let ty = &types[*ty];
        let end = byte_offset.saturating_add(ty.byte_len().unwrap_or(32));
        if end > 32 {
            return Err(format!("`{name}` at offset {byte_offset} does not fit its slot"));
        }
        if let Some((other, _)) = previous.filter(|&(_, end)| (*slot, *byte_offset) < end) {
            return Err(format!("`{name}` starts before the end of `{other}`"));
        }
        previous = Some((name, (slot.saturating_add(ty.slots - U256::ONE), end)));
    }
    Ok(())
}
