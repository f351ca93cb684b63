//! The short and the long form of `bytes` and `string`.

use crate::layout::data_slot;
use alloy_primitives::{B256, U256};

/// A stored length is anyone's number, so it must not decide how much we load and allocate.
/// Storing this much costs over 700 million gas.
pub(crate) const MAX_LEN: usize = 1 << 20;

/// The length that the variable's own slot gives, or what is wrong with it.
pub(crate) fn len(head: U256) -> Result<usize, String> {
    let is_long = head.bit(0);
    let len = if is_long { head } else { head & U256::from(0xff) } >> 1;
    if is_long != (len >= U256::from(32)) {
        // solc panics with 0x22 here.
        let form = if is_long { "long" } else { "short" };
        return Err(format!("is wrongly encoded: the {form} form cannot have a length of {len}"));
    }
    check_len(len)
}

pub(crate) fn check_len(len: U256) -> Result<usize, String> {
    if len > U256::from(MAX_LEN) {
        return Err(format!("has a length of {len} bytes; the limit is {MAX_LEN}"));
    }
    Ok(len.to())
}

/// The slots beside its own that a value of `len` bytes at `slot` takes: none if it is short.
pub(crate) fn data_slots(slot: U256, len: usize) -> impl Iterator<Item = U256> {
    let count = if len < 32 { 0 } else { len.div_ceil(32) };
    let first = data_slot(slot);
    (0..count).map(move |index| first.wrapping_add(U256::from(index)))
}

/// Each slot that `bytes` takes at `slot`, with its word.
pub(crate) fn encode(slot: U256, bytes: &[u8]) -> impl Iterator<Item = (U256, U256)> {
    let word = |chunk| U256::from_be_bytes(B256::right_padding_from(chunk).0);
    let head = if bytes.len() < 32 { word(bytes) } else { U256::ONE };
    let data = data_slots(slot, bytes.len()).zip(bytes.chunks(32).map(word));
    data.chain([(slot, head | U256::from(bytes.len() * 2))])
}
