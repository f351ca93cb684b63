//! Where a path starts: at a variable, a namespace or any slot.

use super::parse::Root;
use super::resolve::Stepped;
use super::type_name;
use crate::error::choices;
use crate::layout::Variable;
use crate::location::Place;
use crate::solc::BUILD_INFO;
use crate::types::{Item, Scalar, Shape};
use crate::{Error, Location, StorageLayout, erc7201};
use evm_bitfield_core::{U256, parse_word};
use std::borrow::Cow;
use std::collections::BTreeMap;

pub(super) fn resolve(storage: &StorageLayout, root: &Root<'_>) -> Stepped {
    match root {
        Root::Variable { name, nth } => variable(storage, name, *nth),
        // Hashing the id with its prefix would give a slot, but the wrong one.
        Root::Namespace { id, .. } if let Some(id) = id.strip_prefix("erc7201:") => {
            Err(format!("`erc7201:` names the formula; the namespace is `{id}`"))
        }
        Root::Namespace { id, ty: None } => namespace(storage, id),
        Root::Namespace { id, ty: Some(ty) } => {
            typed(storage, format!("erc7201({}, {ty})", quoted(id)), erc7201(id), ty, false)
        }
        Root::Slot { slot, ty, is_vyper } => {
            let slot = parse_word(slot).map_err(|error| error.to_string())?;
            let ty = ty.unwrap_or("uint256");
            typed(storage, slot_text(slot, ty, *is_vyper), slot, ty, *is_vyper)
        }
    }
}

pub(crate) fn at(storage: &StorageLayout, slot: U256, ty: &str) -> Result<Location, Error> {
    let text = slot_text(slot, ty.trim(), false);
    typed(storage, text.clone(), slot, ty.trim(), false).map_err(|why| super::error(&text, &why))
}

/// Every variable and namespace, but for those that cannot be placed.
pub(crate) fn roots(storage: &StorageLayout) -> Vec<Location> {
    let mut namesakes = BTreeMap::<&str, (usize, usize)>::new();
    for variable in &storage.variables {
        namesakes.entry(&variable.item.name).or_default().0 += 1;
    }
    let variables = storage.variables.iter().map(|variable| {
        let (count, nth) = namesakes.entry(&variable.item.name).or_default();
        *nth += 1;
        enter(storage, variable, (*count > 1).then_some(*nth))
    });
    let namespaces = storage.namespaces.iter().map(|space| namespace(storage, &space.id));
    variables.chain(namespaces).flatten().collect()
}

fn slot_text(slot: U256, ty: &str, is_vyper: bool) -> String {
    let name = if is_vyper { "vyper" } else { "at" };
    if slot.bit_len() <= 32 {
        format!("{name}({slot}, {ty})")
    } else {
        format!("{name}({slot:#x}, {ty})")
    }
}

/// The id of a namespace as a path spells it.
fn quoted(id: &str) -> Cow<'_, str> {
    let is_plain =
        !id.is_empty() && id.chars().all(|c| c.is_ascii_graphic() && !",)'\"".contains(c));
    if is_plain { id.into() } else { serde_json::Value::from(id).to_string().into() }
}

fn typed(storage: &StorageLayout, text: String, slot: U256, ty: &str, is_vyper: bool) -> Stepped {
    // The commonest case needs no copy of the table of types.
    if let Some(scalar) = Scalar::builtin(ty).filter(|_| !is_vyper) {
        return Ok(Location::root(&storage.types, text, slot, Place::value(&scalar, ty, 0)?));
    }
    let (types, id) = type_name::read(&storage.types, ty, is_vyper)?;
    Ok(Location::root(&types, text, slot, Place::of(&types, id, 0)?))
}

fn enter(storage: &StorageLayout, variable: &Variable, nth: Option<usize>) -> Stepped {
    let Item { name, slot, byte_offset, ty, .. } = &variable.item;
    let text = nth.map_or_else(|| name.clone(), |nth| format!("{name}#{nth}"));
    let place = Place::of(&storage.types, *ty, *byte_offset)?;
    Ok(Location {
        transient: variable.transient,
        ..Location::root(&storage.types, text, *slot, place)
    })
}

fn variable(storage: &StorageLayout, name: &str, nth: Option<usize>) -> Stepped {
    let found: Vec<_> = storage.variables.iter().filter(|it| it.item.name == name).collect();
    let variable = match (nth, &found[..]) {
        (_, []) => return Err(no_variable(storage, name)),
        (None, [only]) => Some(only),
        (nth, _) => nth.and_then(|nth| found.get(nth.checked_sub(1)?)),
    };
    let variable = variable.ok_or_else(|| {
        let each = (1..).zip(&found).map(|(nth, variable)| {
            let Item { slot, ty, .. } = &variable.item;
            format!("`{name}#{nth}` (the `{}` in slot {slot})", storage.types[*ty].label)
        });
        format!("write one of {}", each.collect::<Vec<_>>().join(", "))
    })?;
    enter(storage, variable, nth.filter(|_| found.len() > 1))
}

fn no_variable(storage: &StorageLayout, name: &str) -> String {
    let holder = storage.namespaces.iter().find(|namespace| {
        let shape = namespace.ty.as_ref().map(|&ty| &storage.types[ty].shape);
        matches!(shape, Ok(Shape::Struct(members)) if members.iter().any(|it| it.name == name))
    });
    if let Some(namespace) = holder {
        let id = &namespace.id;
        return format!("there is no such variable; did you mean `erc7201({id}).{name}`?");
    }
    let variables = storage.variables.iter().map(|variable| Cow::from(&variable.item.name));
    let namespaces = storage.namespaces.iter().map(|space| format!("erc7201({})", space.id).into());
    let names: Vec<_> = variables.chain(namespaces).collect();
    let omissions: String =
        storage.omissions.iter().map(|it| format!("; note that {it}")).collect();
    format!("there is no variable `{name}`; {}{omissions}", choices(name, &names))
}

fn namespace(storage: &StorageLayout, id: &str) -> Stepped {
    let all = &storage.namespaces;
    let found: Vec<_> = all.iter().filter(|namespace| namespace.id == id).collect();
    let problem = match found[..] {
        [only] => match &only.ty {
            Ok(ty) => {
                let text = format!("erc7201({})", quoted(id));
                return Ok(Location::root(&storage.types, text, erc7201(id), Place::Whole(*ty)));
            }
            Err(problem) => format!("its struct cannot be placed, as {problem}; {BUILD_INFO}"),
        },
        [] => {
            let ids: Vec<_> = all.iter().map(|namespace| &namespace.id).collect();
            let known = match &ids[..] {
                [] => "the file shows no namespace".into(),
                ids => format!("there is no such namespace; {}", choices(id, ids)),
            };
            match &storage.namespace_doubts()[..] {
                [] if !ids.is_empty() => return Err(known),
                [] => format!(
                    "{known}; start a line of the struct's comment with \
                     `@custom:storage-location erc7201:{id}`"
                ),
                doubts => format!("{known}; {}", doubts.join("; ")),
            }
        }
        _ => format!("{} structs claim this namespace; remove all but one", found.len()),
    };
    Err(format!("{problem}, or name the type: `erc7201({id}, TYPE)`"))
}
