//! `sanitize`, one bit at a time: an oracle that uses offsets and widths, and none of the masks.

use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};

/// Whether a field of `layout` has this bit. Of a nested layout, only the bits of its own fields count.
fn is_used(layout: &Layout, bit: u32) -> bool {
    layout.fields().iter().any(|field| has(field, bit))
}

fn has(field: &FieldLayout, bit: u32) -> bool {
    if !(field.offset()..field.offset() + field.width()).contains(&bit) {
        return false;
    }
    let len = if let Kind::Array { len } = field.kind() { len } else { 1 };
    match field.ty().element().kind() {
        Kind::Nested(inner) => is_used(inner, (bit - field.offset()) % (field.width() / len)),
        _ => true,
    }
}

/// `word` without the bits that no field of `layout` has.
pub fn sanitize(layout: &Layout, mut word: U256) -> U256 {
    for bit in (0..256).filter(|&bit| !is_used(layout, bit)) {
        word.set_bit(bit as usize, false);
    }
    word
}
