//! How `bytes` and `string` are stored: solc's short and long form, and Vyper's.

use crate::Location;
use crate::types::Language;
use alloy_primitives::{B256, U256};

/// A stored length may be any number, so it must not decide how much we load and allocate.
/// Storing this much costs over 700 million gas.
pub(super) const MAX_LEN: usize = 1 << 20;

/// These are for a location that is a byte string. Its *head* is the word in its own slot.
impl Location {
    /// The most bytes that Vyper has room for. `None` in Solidity.
    fn capacity(&self) -> Option<U256> {
        if let Language::Vyper { capacity } = self.whole()?.language {
            Some(capacity)
        } else {
            None
        }
    }

    /// The length that the head gives, or what is wrong with it.
    pub(crate) fn byte_len(&self, head: U256) -> Result<usize, String> {
        if self.capacity().is_some() {
            return self.check_byte_len(head);
        }
        let is_long = head.bit(0);
        let len = if is_long { head } else { head & U256::from(0xff) } >> 1;
        if is_long != (len >= U256::from(32)) {
            // solc panics with 0x22 here.
            let form = if is_long { "long" } else { "short" };
            return Err(format!(
                "is wrongly encoded: the {form} form cannot have a length of {len}"
            ));
        }
        self.check_byte_len(len)
    }

    pub(super) fn check_byte_len(&self, len: U256) -> Result<usize, String> {
        let limit = self.capacity().unwrap_or(U256::MAX).min(U256::from(MAX_LEN));
        if len > limit {
            return Err(format!("has a length of {len} bytes; the limit is {limit}"));
        }
        Ok(len.to())
    }

    /// Whether the head holds a value of `len` bytes too.
    pub(crate) fn is_short(&self, len: usize) -> bool {
        len < 32 && self.capacity().is_none()
    }

    /// The slots beside its own that a value of `len` bytes takes.
    pub(super) fn data_slots(&self, len: usize) -> impl Iterator<Item = U256> + use<> {
        let count = if self.is_short(len) { 0 } else { len.div_ceil(32) };
        let first = self.data_slot();
        (0..count).map(move |index| first.wrapping_add(U256::from(index)))
    }

    /// Each slot that `bytes` takes, with its word.
    pub(super) fn encode_bytes(&self, bytes: &[u8]) -> Vec<(U256, U256)> {
        let word = |chunk| U256::from_be_bytes(B256::right_padding_from(chunk).0);
        let len = U256::from(bytes.len());
        let head = match self.capacity() {
            Some(_) => len,
            None if self.is_short(bytes.len()) => word(bytes) | len << 1,
            None => U256::ONE | len << 1,
        };
        let data = self.data_slots(bytes.len()).zip(bytes.chunks(32).map(word));
        data.chain([(self.slot, head)]).collect()
    }
}
