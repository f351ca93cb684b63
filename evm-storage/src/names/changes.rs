//! What became of the values in a slot.

use super::SlotNames;
use crate::Location;
use alloy_primitives::hex;
use evm_bitfield_core::U256;
use std::fmt;

/// What a new word in a slot means: see [`SlotNames::changes`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SlotChange {
    /// Each value whose bits changed.
    pub fields: Vec<FieldChange>,
    /// The changed bits that belong to no value. In an unknown slot, that is all of them.
    pub unexplained: U256,
}

/// One value that changed. It displays as `path: old -> new`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldChange {
    /// The value. [`decode`](Location::decode) gives it a Rust type.
    pub location: Location,
    /// What it was, as [`Location::display`] shows it.
    pub old: String,
    /// What it is.
    pub new: String,
}

impl fmt::Display for FieldChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} -> {}", self.location, self.old, self.new)
    }
}

impl SlotNames {
    /// The values that differ between the `old` and the `new` word of `slot`.
    pub fn changes(&self, slot: U256, old: U256, new: U256) -> SlotChange {
        let mut change = SlotChange { fields: Vec::new(), unexplained: old ^ new };
        for location in self.locate(slot) {
            let mask = match (location.field(), location.byte_string()) {
                (Some(field), _) => field.shifted_mask(),
                (None, Some(_)) => U256::MAX,
                // A mapping never uses its own slot.
                (None, None) => U256::ZERO,
            };
            if !((old ^ new) & mask).is_zero() {
                change.unexplained &= !mask;
                let [old, new] = [old, new].map(|word| location.display(slot, word));
                change.fields.push(FieldChange { location, old, new });
            }
        }
        change
    }
}

impl Location {
    /// What this location holds, as text, if `word` is in `slot`, which is one of its slots.
    ///
    /// A value is shown as a text path's key is written. A short `string` is quoted. Of a long one,
    /// its own slot gives `N bytes`, and each of the others `0x… at byte N`.
    pub fn display(&self, slot: U256, word: U256) -> String {
        let Some(ty) = self.byte_string() else {
            let value = self.field().map(|field| field.display(word).to_string());
            return value.unwrap_or_else(|| format!("{word:#066x}"));
        };
        if slot != self.slot {
            let start = slot.wrapping_sub(self.data_slot()).saturating_mul(U256::from(32));
            return format!("{word:#066x} at byte {start}");
        }
        match self.byte_len(word) {
            Ok(len) if self.is_short(len) => {
                let bytes = &word.to_be_bytes::<32>()[..len];
                match str::from_utf8(bytes) {
                    Ok(text) if ty.is_string() => format!("{text:?}"),
                    _ => hex::encode_prefixed(bytes),
                }
            }
            Ok(len) => format!("{len} bytes"),
            Err(_) => format!("{word:#066x}"),
        }
    }
}
