//! The bits of a field that a checked write of its value would not give back: a value out of
//! range, a float that is not in its least form, or a second spelling of a sentinel.

use crate::model::walk::Part;
use crate::{FieldLayout, Kind, Layout, PackedLayout, U256};
use alloc::string::String;
use alloc::vec::Vec;

/// The path and the bits of each such field of `word`.
pub(super) fn of_word(layout: &Layout, word: U256) -> Vec<(String, U256)> {
    if !layout.fields().iter().any(|field| is_lossy(field, word)) {
        return Vec::new();
    }
    layout.leaves().into_iter().filter_map(|(path, leaf)| entry(path, &leaf, word)).collect()
}

/// As [`of_word`], for a packed struct whose `members` the caller has listed already.
pub(super) fn of_struct(
    layout: &PackedLayout,
    members: &[(&str, Part<'_>)],
    words: &[U256],
) -> Vec<(String, U256)> {
    fn any_lossy(part: &Part<'_>, words: &[U256]) -> bool {
        match part {
            Part::Field(word, field) => is_lossy(field, words[*word]),
            Part::Array(parts) => parts.iter().any(|part| any_lossy(part, words)),
            Part::Struct(members) => members.iter().any(|(_, part)| any_lossy(part, words)),
        }
    }
    if !members.iter().any(|(_, part)| any_lossy(part, words)) {
        return Vec::new();
    }
    let leaves = layout.leaves().into_iter();
    leaves.filter_map(|(path, word, leaf)| entry(path, &leaf, words[word as usize])).collect()
}

fn entry(path: String, leaf: &FieldLayout, word: U256) -> Option<(String, U256)> {
    is_lossy(leaf, word).then(|| (path, leaf.get_bits(word)))
}

#[inline]
fn is_lossy(field: &FieldLayout, word: U256) -> bool {
    (field.ty().is_encoded() || field.ty().shape().depth > 0) && loses_bits(field, word)
}

fn loses_bits(field: &FieldLayout, word: U256) -> bool {
    let bits = field.get_bits(word);
    match field.kind() {
        Kind::Array { .. } => field.elements().any(|element| is_lossy(&element, word)),
        Kind::Nested(inner) => inner.fields().iter().any(|field| is_lossy(field, bits)),
        Kind::Uint | Kind::Int => {
            let meaning = field.meaning();
            meaning.encode(meaning.decode(bits)) != Ok(bits)
        }
        // `_unused` keeps the odd bits of a `bool`, and an enum shows any number.
        Kind::Bool | Kind::Enum(_) | Kind::Address | Kind::Bytes => false,
    }
}
