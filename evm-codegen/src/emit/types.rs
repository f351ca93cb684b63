//! Finds every layout and enum that some layouts need.

use super::Error;
use evm_bitfield_core::{EnumLayout, FieldLayout, Kind, Layout};
use std::collections::HashMap;

/// A type that has a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Named {
    Layout(Layout),
    Enum(EnumLayout),
}

impl Named {
    /// The type of `field` or of its elements, unless that is built in.
    pub(crate) fn of(field: &FieldLayout) -> Option<Self> {
        match field.scalar().kind() {
            Kind::Nested(layout) => Some(Self::Layout(layout.clone())),
            Kind::Enum(layout) => Some(Self::Enum(layout.clone())),
            Kind::Bool
            | Kind::Uint
            | Kind::Int
            | Kind::Address
            | Kind::Bytes
            | Kind::Array { .. } => None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Layout(layout) => layout.name(),
            Self::Enum(layout) => layout.name(),
        }
    }
}

/// `roots` and then all that they hold, each once.
pub(crate) fn reachable(roots: &[&Layout]) -> Result<Vec<Named>, Error> {
    let root = |(at, &layout): (usize, &&Layout)| {
        (Named::Layout(layout.clone()), format!("layout number {}", at + 1))
    };
    let mut queue: std::collections::VecDeque<_> = roots.iter().enumerate().map(root).collect();
    let (mut found, mut causes) = (Vec::<Named>::new(), HashMap::<String, (usize, String)>::new());
    while let Some((named, cause)) = queue.pop_front() {
        if let Some((at, first)) = causes.get(named.name()) {
            if found[*at] == named {
                continue;
            }
            return Err(Error::Clash {
                name: named.name().into(),
                first: first.clone(),
                second: cause,
            });
        }
        if let Named::Layout(layout) = &named {
            queue.extend(layout.fields().iter().filter_map(|field| {
                let cause = super::names::cause("the type of field", field.name(), layout.name());
                Some((Named::of(field)?, cause))
            }));
        }
        causes.insert(named.name().into(), (found.len(), cause));
        found.push(named);
    }
    Ok(found)
}
