//! Compares the variants of two enums.

use super::{ChangeKind, Severity};
use crate::EnumLayout;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// Each difference, with a text that follows the name of the field or enum.
pub(super) fn compare(old: &EnumLayout, new: &EnumLayout) -> Vec<(ChangeKind, Severity, String)> {
    use {ChangeKind::*, Severity::*};
    let old_names: BTreeSet<_> = old.variants().iter().map(|variant| variant.name()).collect();
    let new_values: BTreeMap<_, _> =
        new.variants().iter().map(|variant| (variant.name(), variant.value())).collect();
    let mut added: BTreeMap<_, _> = new_values
        .iter()
        .filter(|(name, _)| !old_names.contains(*name))
        .map(|(&name, &value)| (value, name))
        .collect();
    let mut changes = Vec::new();
    for (name, value) in old.variants().iter().map(|variant| (variant.name(), variant.value())) {
        let (kind, what) = match new_values.get(name) {
            Some(&now) if now == value => continue,
            Some(now) => (VariantChanged, format!("changed from {value} to {now}")),
            None => match added.remove(&value) {
                Some(now) => (
                    Renamed,
                    format!("was renamed to `{now}`, which may be a reuse of the value {value}"),
                ),
                None => (
                    VariantRemoved,
                    format!("was removed, so a stored {value} would not read as before"),
                ),
            },
        };
        changes.push((kind, Breaking, format!("has the variant `{name}`, which {what}")));
    }
    let added =
        added.into_iter().map(|(value, name)| format!("has the new variant `{name}` = {value}"));
    changes.extend(added.map(|what| (VariantAdded, Note, what)));
    changes
}
