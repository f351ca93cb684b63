//! Compares two types that stand at one place.

use super::Comparison;
use super::values::family;
use crate::types::{Shape, Type, TypeId};
use evm_bitfield_core::ChangeKind::{Base, Narrowed, Retyped, Widened};
use evm_bitfield_core::Severity::{Breaking, Note, Warning};
use evm_bitfield_core::U256;
use std::collections::BTreeSet;

impl Comparison<'_> {
    /// Whether the types are near enough for a new name to be a rename.
    pub(super) fn is_alike(&self, old: TypeId, new: TypeId) -> bool {
        let (old, new) = (&self.old[old], &self.new[new]);
        match (&old.shape, &new.shape) {
            (Shape::Scalar(a), Shape::Scalar(b)) => match (family(old, a), family(new, b)) {
                (Some(a), Some(b)) => a == b,
                _ => a.byte_len == b.byte_len,
            },
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        }
    }

    /// Goes down through arrays and mappings. The members of a struct are left for later.
    pub(super) fn types(&mut self, mut path: String, old: TypeId, new: TypeId) {
        // solc never makes an array or a mapping that holds itself, but a file may.
        let mut chain = BTreeSet::new();
        let mut ids = (old, new);
        while chain.insert(ids) {
            let (old, new) = (&self.old[ids.0], &self.new[ids.1]);
            ids = match (&old.shape, &new.shape) {
                (Shape::Scalar(a), Shape::Scalar(b)) => {
                    return self.value(&path, (old, a), (new, b));
                }
                (Shape::Bytes, Shape::Bytes) => return self.bytes(&path, old, new),
                (Shape::Struct(a), Shape::Struct(b)) => {
                    return self.pending.extend(self.seen.insert(ids).then_some((
                        path,
                        &a[..],
                        &b[..],
                    )));
                }
                (Shape::Mapping { key: k, value: a }, Shape::Mapping { key: l, value: b }) => {
                    self.key(&path, &self.old[*k], &self.new[*l]);
                    (*a, *b)
                }
                (Shape::Array { element: a, len: m }, Shape::Array { element: b, len: n })
                    if m.is_some() == n.is_some() =>
                {
                    self.length(&path, m.zip(*n));
                    if *m != Some(U256::ONE) && !self.stride(&path, &self.old[*a], &self.new[*b]) {
                        return;
                    }
                    (*a, *b)
                }
                _ => return self.report(&path, Retyped, Breaking, changed(old, new)),
            };
            path += "[]";
        }
    }

    fn bytes(&mut self, path: &str, old: &Type, new: &Type) {
        if old.label != new.label {
            self.report(path, Retyped, Warning, changed(old, new) + ", which is stored alike");
        }
    }

    fn length(&mut self, path: &str, lengths: Option<(U256, U256)>) {
        match lengths {
            Some((old, new)) if new < old => {
                let what = format!("shrank from {old} to {new} elements, which loses stored ones");
                self.report(path, Narrowed, Breaking, what);
            }
            Some((old, new)) if new > old => {
                self.report(path, Widened, Note, format!("grew from {old} to {new} elements"));
            }
            _ => {}
        }
    }

    /// Reports elements that take other room, and says whether there is more to learn inside them.
    fn stride(&mut self, path: &str, old: &Type, new: &Type) -> bool {
        // An element that has a slot to itself may grow within it.
        let stride = |ty: &Type| (ty.slots, ty.byte_len().filter(|_| ty.per_slot() > 1));
        if stride(old) == stride(new) {
            return true;
        }
        let size = |ty: &Type| match ty.byte_len() {
            Some(len) => format!("`{}` ({} bits)", ty.label, len * 8),
            None if ty.slots == U256::ONE => format!("`{}` (1 slot)", ty.label),
            None => format!("`{}` ({} slots)", ty.label, ty.slots),
        };
        let what = format!(
            "has elements that went from {} to {}, which moves all but the first",
            size(old),
            size(new),
        );
        self.report(path, Base, Breaking, what);
        old.byte_len().is_none()
    }
}

pub(super) fn changed(old: &Type, new: &Type) -> String {
    format!("changed from `{}` to `{}`", old.label, new.label)
}
