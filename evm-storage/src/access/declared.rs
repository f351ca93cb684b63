//! Whether a location can hold a type that `#[bitfield]` declares.

use crate::layout::variant_conflict;
use crate::types::{Shape, field};
use crate::{Error, Location};
use evm_bitfield_core::{FieldLayout, FieldType, Kind, Layout, U256};
use std::ops::Range;

/// A name, and its bits.
type Part = (String, Range<u32>);

impl Location {
    /// The field through which a value of `ty` is read and written. A word's value is its bits.
    pub(super) fn field_for(&self, ty: &FieldType) -> Result<FieldLayout, Error> {
        if let Kind::Nested(layout) = ty.kind() {
            self.check_word(layout)?;
            let bits = field("value", FieldType::uint(256), self.offset(), self.width());
            return Ok(bits.expect("a location lies within its slot"));
        }
        if matches!(self.field().map(FieldLayout::kind), Some(Kind::Nested(_))) {
            return Err(self.refuse("is a word with fields; go on to one of them"));
        }
        let own = self.scalar(|_| ty.clone())?;
        match (ty.kind(), own.kind()) {
            (Kind::Enum(ours), Kind::Enum(theirs)) => match variant_conflict(ours, theirs) {
                Some((our, their)) => {
                    Err(self.refuse(format!("has {their}, but `{}` has {our}", ours.name())))
                }
                None => Ok(own),
            },
            // Without a syntax tree, an enum is known only as its number.
            (Kind::Enum(_), Kind::Uint) => Ok(own),
            (Kind::Bytes, Kind::Bytes) if own.width() != ty.bits() => {
                Err(self.refuse(format!("is not a `bytes{}`", ty.bits() / 8)))
            }
            (ours, theirs) if ours.name() == theirs.name() => Ok(own),
            (ours, _) => Err(self.refuse(format!("is not of the kind `{}`", ours.name()))),
        }
    }

    fn check_word(&self, layout: &Layout) -> Result<(), Error> {
        let (name, base) = (layout.name(), layout.base());
        let has_members =
            |shape: &Shape| matches!(shape, Shape::Struct(_) | Shape::Array { len: Some(_), .. });
        let is_one_slot =
            self.whole().is_some_and(|ty| has_members(&ty.shape) && ty.slots == U256::ONE);
        if !is_one_slot {
            self.scalar(FieldType::uint)?;
        }
        let members = match self.field().map(FieldLayout::kind) {
            Some(Kind::Nested(joined)) if joined == layout => return Ok(()),
            // A nested layout may be narrower than its base.
            Some(Kind::Nested(joined)) if joined.name() == name && joined.base() == base => {
                leaves(joined)
            }
            Some(Kind::Nested(_) | Kind::Bool | Kind::Enum(_)) => {
                return Err(self.refuse(format!("is not a word of `{name}`")));
            }
            _ if self.width() != base => {
                return Err(
                    self.refuse(format!("has {} bits, but `{name}` has {base}", self.width()))
                );
            }
            Some(_) => return Ok(()),
            None => {
                let part = |it: &Self| (it.to_string(), it.offset()..it.offset() + it.width());
                self.values_in(self.slot).iter().map(part).collect()
            }
        };
        for (field, bits) in leaves(layout) {
            if let Some((member, its)) = cut_member(&bits, &members) {
                return Err(self.refuse(format!(
                    "is not a word of `{name}`, whose field `{field}` (bits {bits:?}) cuts across \
                     `{member}` (bits {its:?})"
                )));
            }
        }
        Ok(())
    }
}

fn leaves(layout: &Layout) -> Vec<Part> {
    layout.leaves().into_iter().map(|(path, leaf)| (path, leaf.offset()..leaf.end())).collect()
}

/// A member that a field at `bits` would change by mistake. A field may be a part of one member,
/// or widen one into unused bits. `members` are in the order of their bits.
fn cut_member<'a>(bits: &Range<u32>, members: &'a [Part]) -> Option<&'a Part> {
    let mut touched =
        members.iter().filter(|(_, its)| its.start < bits.end && bits.start < its.end);
    let first @ (_, its) = touched.next()?;
    let is_sound = its.start == bits.start || (its.start < bits.start && bits.end <= its.end);
    if is_sound { touched.next() } else { Some(first) }
}
