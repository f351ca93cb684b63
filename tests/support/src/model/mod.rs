//! A field, one bit at a time: an oracle that shares neither shifts nor masks with the product.

mod numbers;

use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};

fn has_attributes(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Uint | Kind::Int) && !field.encoding().is_plain()
}

/// The stored bits of a field.
pub fn get_bits(field: &FieldLayout, word: U256) -> U256 {
    let mut bits = U256::ZERO;
    (0..field.width() as usize)
        .for_each(|bit| bits.set_bit(bit, word.bit(field.offset() as usize + bit)));
    bits
}

/// `word` with the low bits of `bits` in a field.
pub fn set_bits(field: &FieldLayout, mut word: U256, bits: U256) -> U256 {
    (0..field.width() as usize)
        .for_each(|bit| word.set_bit(field.offset() as usize + bit, bits.bit(bit)));
    word
}

/// Where bit 0 of the field sits in its value.
fn value_offset(field: &FieldLayout) -> usize {
    if field.kind() == Kind::Bytes { 256 - field.width() as usize } else { 0 }
}

/// The value of a scalar field; for an enum, its bits whether or not they are a variant.
pub fn get(field: &FieldLayout, word: U256) -> U256 {
    let (offset, width) = (field.offset() as usize, field.width() as usize);
    if field.kind() == Kind::Bool {
        return U256::from(
            (0..width).any(|bit| word.bit(offset + bit)) != field.encoding().inverted,
        );
    }
    if has_attributes(field) {
        return numbers::get(field, get_bits(field, word));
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
    if field.encoding().has_raw() {
        return set(field, word, value).unwrap_or(word);
    }
    let value = if field.encoding().inverted { !value } else { value };
    for bit in 0..field.width() as usize {
        let stored =
            value.bit(value_offset(field) + bit) && (bit == 0 || field.kind() != Kind::Bool);
        word.set_bit(field.offset() as usize + bit, stored);
    }
    word
}

/// The checked write: a value fits if it reads back.
pub fn set(field: &FieldLayout, word: U256, value: U256) -> Option<U256> {
    if has_attributes(field) {
        let bits = numbers::write(field, &numbers::integer(field, value))?;
        return Some(set_bits(field, word, bits));
    }
    let word = set_truncated(field, word, value);
    let named = match field.kind() {
        Kind::Enum(layout) => {
            layout.variants().iter().any(|variant| U256::from(variant.value()) == value)
        }
        _ => true,
    };
    (named && get(field, word) == value).then_some(word)
}

/// Whether the bits of a scalar field that is not nested are valid.
pub fn is_valid(field: &FieldLayout, word: U256) -> bool {
    match has_attributes(field) {
        true => numbers::is_in_range(field, &numbers::read(field, get_bits(field, word))),
        false => set(field, word, get(field, word)).is_some(),
    }
}

/// `word` with `amount` added to an integer field, or taken from it.
pub fn offset(field: &FieldLayout, word: U256, amount: U256, subtract: bool) -> Option<U256> {
    let (value, amount) =
        (numbers::read(field, get_bits(field, word)), numbers::integer(field, amount));
    let bits = numbers::write(field, &if subtract { value - amount } else { value + amount })?;
    Some(set_bits(field, word, bits))
}

/// The sum or the difference of two words, field by field.
pub fn offset_word(layout: &Layout, left: U256, right: U256, subtract: bool) -> Option<U256> {
    layout
        .fields()
        .iter()
        .try_fold(left, |word, field| offset(field, word, get(field, right), subtract))
}
