//! Finds fields that keep their bits but change places among the arguments of `pack` or a group.
//! Stored words are unharmed, but a caller that still compiles would swap the values.

use super::{Change, ChangeKind, Severity};
use crate::{FieldLayout, Group, Kind, Layout};
use alloc::format;
use alloc::vec::Vec;

/// `prefix` is the path of the two layouts, with its dot.
pub(super) fn compare(old: &Layout, new: &Layout, prefix: &str, changes: &mut Vec<Change>) {
    let [before, after] = [old, new].map(|layout| layout.fields().iter().collect::<Vec<_>>());
    changes.extend(swapped(&before, &after, prefix, "`pack`"));
    for group in old.groups() {
        if let Some(now) = new.group(group.name()) {
            let function = format!("group `{}`", group.name());
            changes.extend(swapped(&members(old, group), &members(new, now), prefix, &function));
        }
    }
    for field in &before {
        if let Some(at) = place_among(&after, field)
            && let (Kind::Nested(old), Kind::Nested(new)) =
                (field.scalar().kind(), after[at].scalar().kind())
        {
            compare(old, new, &format!("{prefix}{}.", field.name()), changes);
        }
    }
}

fn members<'a>(layout: &'a Layout, group: &Group) -> Vec<&'a FieldLayout> {
    group.field_ids().iter().map(|&id| &layout.fields()[id as usize]).collect()
}

/// Fields are matched by their bits, so that a renamed one counts and a moved one does not.
fn place_among(fields: &[&FieldLayout], field: &FieldLayout) -> Option<usize> {
    fields.iter().position(|other| other.offset() == field.offset())
}

fn swapped(
    old: &[&FieldLayout],
    new: &[&FieldLayout],
    prefix: &str,
    function: &str,
) -> Option<Change> {
    let kept: Vec<_> =
        old.iter().filter_map(|field| Some((field.name(), place_among(new, field)?))).collect();
    let pair = kept.windows(2).find(|pair| pair[0].1 > pair[1].1)?;
    let [first, second] = [pair[0].0, pair[1].0].map(|name| format!("{prefix}{name}"));
    let message = format!(
        "field `{first}` now comes after `{second}`, so {function} takes their values the other way round"
    );
    Some(Change {
        kind: ChangeKind::Reordered,
        severity: Severity::Warning,
        field: Some(first),
        message,
    })
}
