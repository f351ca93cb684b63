//! The bits of a word that the values of its fields do not show.

use crate::model::types::Class;
use crate::model::walk::Part;
use crate::{FieldLayout, Kind, Layout, U256};
use alloc::vec::Vec;
use core::slice;

/// The bits of `word` that the values of its fields do not give back.
///
/// Beside the stray bits, that is the byte of a byte-wide `bool` when it is neither 0 nor 1.
pub(super) fn unshown(layout: &Layout, word: U256) -> U256 {
    word & !layout.used_mask() | odd_bools(layout.fields(), word)
}

fn odd_bools(fields: &[FieldLayout], word: U256) -> U256 {
    let mut bits = U256::ZERO;
    for_each_wide_bool(fields, 0, &mut |offset| {
        let byte = word & (U256::from(0xff) << offset);
        if byte >> offset > U256::ONE {
            bits |= byte;
        }
    });
    bits
}

/// [`unshown`], for each word of a packed struct.
pub(super) fn unshown_words(members: &[(&str, Part<'_>)], words: &[U256]) -> Vec<U256> {
    fn show(part: &Part<'_>, words: &mut [U256]) {
        match part {
            Part::Field(index, field) => {
                let word = words[*index];
                words[*index] = word & !field.used_mask() | odd_bools(slice::from_ref(field), word);
            }
            Part::Array(parts) => parts.iter().for_each(|part| show(part, words)),
            Part::Struct(members) => members.iter().for_each(|(_, part)| show(part, words)),
        }
    }
    let mut words = words.to_vec();
    members.iter().for_each(|(_, part)| show(part, &mut words));
    words
}

impl Layout {
    /// `word` with its stray bits replaced by `unused`, the `_unused` of a decoded word.
    /// `None` if those bits would change the value of a field.
    pub fn with_unused(&self, word: U256, unused: U256) -> Option<U256> {
        let mut word = self.sanitize(word);
        for_each_wide_bool(self.fields(), 0, &mut |offset| {
            let byte = U256::from(0xff) << offset;
            if !(unused & byte).is_zero() && !(word & byte).is_zero() {
                word = (word & !byte) | (unused & byte);
            }
        });
        word |= unused & !self.used_mask();
        (unshown(self, word) & unused == unused).then_some(word)
    }
}

fn for_each_wide_bool(fields: &[FieldLayout], offset: u32, visit: &mut impl FnMut(u32)) {
    for field in fields {
        let class = field.ty().shape().class;
        if class == Class::Nested || (class == Class::Bool && field.is_whole_bytes()) {
            for element in field.elements() {
                match element.kind() {
                    Kind::Nested(inner) => {
                        for_each_wide_bool(inner.fields(), offset + element.offset(), visit)
                    }
                    _ => visit(offset + element.offset()),
                }
            }
        }
    }
}
