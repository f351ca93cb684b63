//! A word or a packed struct as a tree of values, and the bits that those values do not show.

use crate::rules::BitRange;
use crate::shared::Shared;
use crate::types::Class;
use crate::{FieldLayout, Kind, Layout, Member, MemberType, PackedLayout, U256};
use alloc::vec::Vec;

/// A member of a packed struct, or a part of one.
pub(super) enum Part<'a> {
    /// A scalar in the word of this index.
    Field(usize, FieldLayout),
    Array(Vec<Part<'a>>),
    Struct(Vec<(&'a str, Part<'a>)>),
}

impl<'a> Part<'a> {
    pub(super) fn members(layout: &'a PackedLayout, first_word: u32) -> Vec<(&'a str, Self)> {
        let members = layout.members().iter().filter(|member| !member.is_padding());
        members
            .map(|m| (m.name(), Self::new(m, m.ty(), first_word + m.word(), m.byte_offset())))
            .collect()
    }

    fn new(member: &Member, ty: &'a MemberType, word: u32, byte_offset: u32) -> Self {
        let footprint = |ty: &MemberType| ty.footprint().expect("the struct was checked");
        if let Some(layout) = ty.as_packed() {
            return Self::Struct(Self::members(layout, word));
        }
        if let Some((element, len)) = ty.as_array() {
            let each = footprint(element);
            let at = |index| {
                let (row, column) = (index / each.per_word(), index % each.per_word());
                Self::new(member, element, word + row * each.words(), column * each.byte_len())
            };
            return Self::Array((0..len as u32).map(at).collect());
        }
        let bits =
            BitRange::new((byte_offset * 8).into(), (footprint(ty).byte_len() * 8).into(), 256);
        let field = FieldLayout {
            id: 0,
            name: Shared::new(member.name()),
            docs: Shared::Static(""),
            ty: ty.as_value().expect("neither an array nor a struct").clone(),
            bits: bits.expect("a value lies within its word"),
            private: false,
        };
        Self::Field(word as usize, field)
    }
}

/// The bits of `word` that the values of its fields do not give back.
///
/// Beside the stray bits, that is the byte of a byte-wide `bool` when it is neither 0 nor 1.
pub(super) fn unshown(layout: &Layout, word: U256) -> U256 {
    let mut bits = word & !layout.used_mask();
    for_each_wide_bool(layout, 0, &mut |offset| {
        let byte = word & (U256::from(0xff) << offset);
        if byte >> offset > U256::ONE {
            bits |= byte;
        }
    });
    bits
}

/// [`unshown`], for each word of a packed struct.
pub(super) fn unshown_words(layout: &PackedLayout, words: &[U256]) -> Vec<U256> {
    let each = |(index, &word)| layout.word(index).map_or(word, |layout| unshown(&layout, word));
    (0..).zip(words).map(each).collect()
}

impl Layout {
    /// `word` with its stray bits replaced by `unused`, the `_unused` of a decoded word.
    /// `None` if those bits would change the value of a field.
    pub fn with_unused(&self, word: U256, unused: U256) -> Option<U256> {
        let mut word = self.sanitize(word);
        for_each_wide_bool(self, 0, &mut |offset| {
            let byte = U256::from(0xff) << offset;
            if !(unused & byte).is_zero() && !(word & byte).is_zero() {
                word = (word & !byte) | (unused & byte);
            }
        });
        word |= unused & !self.used_mask();
        (unshown(self, word) & unused == unused).then_some(word)
    }
}

fn for_each_wide_bool(layout: &Layout, offset: u32, visit: &mut impl FnMut(u32)) {
    for field in layout.fields() {
        let class = field.ty().shape().class;
        if class == Class::Nested || (class == Class::Bool && field.is_whole_bytes()) {
            for element in field.elements() {
                match element.kind() {
                    Kind::Nested(inner) => {
                        for_each_wide_bool(inner, offset + element.offset(), visit)
                    }
                    _ => visit(offset + element.offset()),
                }
            }
        }
    }
}
