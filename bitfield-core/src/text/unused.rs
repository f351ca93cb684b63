//! The bits of a word that the values of its fields do not show.

use crate::types::Class;
use crate::{Kind, Layout, PackedLayout, U256};
use alloc::vec::Vec;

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
