//! A field, one bit at a time: an oracle that shares neither shifts nor masks with the product.

use evm_bitfield_core::{FieldLayout, Kind, U256};

/// Where bit 0 of the field sits in its value.
fn value_offset(field: &FieldLayout) -> usize {
    if field.kind() == Kind::Bytes { 256 - field.width() as usize } else { 0 }
}

/// The value of a scalar field; for an enum, its bits whether or not they are a variant.
pub fn get(field: &FieldLayout, word: U256) -> U256 {
    let (offset, width) = (field.offset() as usize, field.width() as usize);
    if field.kind() == Kind::Bool {
        return U256::from((0..width).any(|bit| word.bit(offset + bit)));
    }
    let negative = field.kind() == Kind::Int && word.bit(offset + width - 1);
    let mut value = if negative { U256::MAX } else { U256::ZERO };
    for bit in 0..width {
        value.set_bit(value_offset(field) + bit, word.bit(offset + bit));
    }
    value
}

/// `word` with the bits of `value` that fit a scalar field.
pub fn set_truncated(field: &FieldLayout, mut word: U256, value: U256) -> U256 {
    for bit in 0..field.width() as usize {
        let stored =
            value.bit(value_offset(field) + bit) && (bit == 0 || field.kind() != Kind::Bool);
        word.set_bit(field.offset() as usize + bit, stored);
    }
    word
}

/// The checked write: a value fits if it reads back.
pub fn set(field: &FieldLayout, word: U256, value: U256) -> Option<U256> {
    let word = set_truncated(field, word, value);
    let named = match field.kind() {
        Kind::Enum(layout) => {
            layout.variants().iter().any(|variant| U256::from(variant.value()) == value)
        }
        _ => true,
    };
    (named && get(field, word) == value).then_some(word)
}
