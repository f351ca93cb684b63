//! The steps that led to a location. They become text only when somebody asks.

use super::key::Encoded;
use crate::types::{TypeId, Types};
use evm_bitfield_core::U256;
use std::fmt;
use std::sync::Arc;

/// A list that shares its start with the trail it was made from, so that a step takes constant time.
#[derive(Clone, Default)]
pub(crate) struct Trail(Option<Arc<Node>>);

struct Node {
    before: Trail,
    link: Link,
}

pub(super) enum Link {
    Root(String),
    Member(String),
    /// An index into a dynamic array has the slot of the length that it must stay below.
    Index {
        index: U256,
        length_slot: Option<U256>,
    },
    Key {
        ty: TypeId,
        key: Encoded,
    },
}

/// An index into a dynamic array, which only the stored length can check.
pub(crate) struct Bound<'a> {
    pub(crate) array: &'a Trail,
    pub(crate) index: U256,
    pub(crate) length_slot: U256,
}

impl Trail {
    pub(super) fn then(&self, link: Link) -> Self {
        Self(Some(Arc::new(Node { before: self.clone(), link })))
    }

    /// The last node first.
    fn nodes(&self) -> impl Iterator<Item = &Node> {
        std::iter::successors(self.0.as_deref(), |node| node.before.0.as_deref())
    }

    /// The outermost array first.
    pub(crate) fn bounds(&self) -> Vec<Bound<'_>> {
        let bounds = self.nodes().filter_map(|node| match node.link {
            Link::Index { index, length_slot: Some(length_slot) } => {
                Some(Bound { array: &node.before, index, length_slot })
            }
            _ => None,
        });
        let mut bounds: Vec<_> = bounds.collect();
        bounds.reverse();
        bounds
    }

    /// The path as text.
    pub(crate) fn display<'a>(&'a self, types: &'a Types) -> impl fmt::Display + 'a {
        fmt::from_fn(|f| {
            let nodes: Vec<_> = self.nodes().collect();
            nodes.iter().rev().try_for_each(|node| match &node.link {
                Link::Root(text) => f.write_str(text),
                Link::Member(name) => write!(f, ".{name}"),
                Link::Index { index, .. } => write!(f, "[{index}]"),
                Link::Key { ty, key } => {
                    write!(f, "[{}]", fmt::from_fn(|f| key.write(&types[*ty], f)))
                }
            })
        })
    }
}

/// Unlinks in a loop, because the default would recurse once for each step of the path.
impl Drop for Node {
    fn drop(&mut self) {
        let mut next = self.before.0.take();
        while let Some(mut node) = next.and_then(Arc::into_inner) {
            next = node.before.0.take();
        }
    }
}
