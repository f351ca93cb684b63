//! Writes, gathered as whole words that keep their neighbours.

use crate::key::parse_bytes;
use crate::location::Content;
use crate::source::Loaded;
use crate::value::Datum;
use crate::{Error, Location, Source, ToStorage, bytes};
use alloy_primitives::B256;
use evm_bitfield_core::{Bitfield, FieldLayout, FieldType, Kind, U256};
use std::collections::BTreeMap;
use std::fmt;

/// Writes to one contract, as the state overrides that make them.
///
/// Each write starts from the words that earlier ones left, and else from the source, so several
/// writes to one slot add up and its other bits are kept. A write that fails changes nothing.
/// An index past the end of a dynamic array is refused: write its `.length` first.
///
/// ```
/// # use evm_bitfield_storage::StorageLayout;
/// # let storage = StorageLayout::parse(include_str!("example.json"), None)?;
/// use alloy_primitives::U256;
/// use evm_bitfield_storage::Overrides;
///
/// let owner = U256::from(0xb0b);
/// let mut overrides = Overrides::new(|_slot| owner);
/// overrides.write(&storage.locate("paused")?, true)?;
/// overrides.write_text(&storage.locate("config")?, "1e3")?;
/// let word = owner | U256::from(1) << 160 | U256::from(1000) << 168;
/// assert_eq!(overrides.into_slots(), [(U256::ZERO, word)].into());
/// # Ok::<(), evm_bitfield_storage::Error>(())
/// ```
pub struct Overrides<S> {
    source: S,
    transient: bool,
    slots: BTreeMap<U256, U256>,
}

impl<S: Source> Overrides<S> {
    /// No writes yet, over the persistent storage that `source` reads.
    pub fn new(source: S) -> Self {
        Self { source, transient: false, slots: BTreeMap::new() }
    }

    /// No writes yet, over the transient storage that `source` reads.
    pub fn transient(source: S) -> Self {
        Self { transient: true, ..Self::new(source) }
    }

    /// Writes a value, `bytes` or a `string`. A value that does not fit is refused, never cut.
    /// As in the contract, shorter `bytes` clear the slots that they no longer need.
    pub fn write(&mut self, location: &Location, value: impl ToStorage) -> Result<(), Error> {
        let datum = value.encode().ok_or_else(|| location.refuse("cannot hold over 256 bits"))?;
        let refuse = |range| location.refuse(format!("cannot hold {}{range}", datum.describe()));
        match (&location.content, &datum) {
            (Content::Bytes, Datum::Bytes(bytes)) => self.write_bytes(location, bytes),
            (Content::Bytes, _) => Err(refuse(String::new())),
            _ => {
                let field = location.scalar(|width| datum.assumed(width))?;
                let value =
                    datum.clone().into_value(&field).filter(|&value| field.check(value).is_ok());
                let value = value.ok_or_else(|| refuse(range(&field)))?;
                self.write_field(location, &field, field.set_truncated(U256::ZERO, value))
            }
        }
    }

    /// Writes a value as people type it: `-5`, `1e18`, `true`, a variant, or hex for an address and
    /// for bytes. A `string` takes the text as it is.
    pub fn write_text(&mut self, location: &Location, text: &str) -> Result<(), Error> {
        let refuse = |problem| location.refuse(format!("cannot take the value: {problem}"));
        match location.content {
            Content::Bytes if location.label == "string" => self.write(location, text),
            Content::Bytes => self.write(location, parse_bytes(text.trim()).map_err(refuse)?),
            _ => {
                let is_negative = text.trim_start().starts_with('-');
                let field =
                    location.scalar(if is_negative { FieldType::int } else { FieldType::uint })?;
                let value = field.parse_value(text).map_err(|error| refuse(error.to_string()))?;
                let word = field.set(U256::ZERO, value).map_err(|why| refuse(why.to_string()))?;
                self.write_field(location, &field, word)
            }
        }
    }

    /// Writes a `#[bitfield]` struct to a value that is as wide, or to a struct of one slot.
    pub fn write_bitfield<T: Bitfield>(
        &mut self,
        location: &Location,
        value: T,
    ) -> Result<(), Error> {
        let (field, bits) = (location.word_of(T::LAYOUT)?, value.to_word());
        if bits > field.mask() {
            return Err(location.refuse(format!("is too narrow for the stray bits of {bits:#x}")));
        }
        self.write_field(location, &field, field.set_bits(U256::ZERO, bits))
    }

    /// Replaces the whole slots that the location touches, with a `#[packed_struct]`'s `to_words`.
    pub fn write_words(&mut self, location: &Location, words: &[U256]) -> Result<(), Error> {
        location.check_slot_count(words.len())?;
        self.check(location)?;
        self.slots.extend(location.slots().zip(words.iter().copied()));
        Ok(())
    }

    /// The word in `slot` after the writes so far. As a source, it reads them back.
    pub fn load(&mut self, slot: U256) -> Result<U256, Error> {
        match self.slots.get(&slot) {
            Some(word) => Ok(*word),
            None => (self.source)(slot).into_word(),
        }
    }

    /// Each slot that was written, with its whole new word, as revm's databases take them.
    pub fn into_slots(self) -> BTreeMap<U256, U256> {
        self.slots
    }

    /// The same, as the `stateDiff` of `eth_call` takes them.
    pub fn into_state_diff(self) -> BTreeMap<B256, B256> {
        self.slots.into_iter().map(|(slot, word)| (slot.into(), word.into())).collect()
    }

    /// Copies the bits of `field` from `word` to the location's slot.
    fn write_field(
        &mut self,
        location: &Location,
        field: &FieldLayout,
        word: U256,
    ) -> Result<(), Error> {
        self.check(location)?;
        let old = self.load(location.slot)?;
        self.slots.insert(location.slot, field.set_bits(old, field.get_bits(word)));
        Ok(())
    }

    fn write_bytes(&mut self, location: &Location, new: &[u8]) -> Result<(), Error> {
        bytes::check_len(U256::from(new.len())).map_err(|problem| location.refuse(problem))?;
        self.check(location)?;
        // An old length that no contract could have stored has no data behind it to clear.
        let old_len = bytes::len(self.load(location.slot)?).unwrap_or(0);
        self.slots.extend(bytes::data_slots(location.slot, old_len).map(|slot| (slot, U256::ZERO)));
        self.slots.extend(bytes::encode(location.slot, new));
        Ok(())
    }

    fn check(&mut self, location: &Location) -> Result<(), Error> {
        match (location.transient, self.transient) {
            (true, false) => Err(location.refuse("is transient; use `Overrides::transient`")),
            (false, true) => Err(location.refuse("is not transient; use `Overrides::new`")),
            _ => location.check_bounds(&mut |slot| self.load(slot)),
        }
    }
}

/// What an integer or an enum can hold, to end a refusal with.
fn range(field: &FieldLayout) -> String {
    match field.kind() {
        Kind::Uint | Kind::Int => {
            let (min, max) = (field.display_value(field.min()), field.display_value(field.max()));
            format!("; it holds {min} to {max}")
        }
        Kind::Enum(_) => "; it holds only the numbers of its variants".into(),
        _ => String::new(),
    }
}

impl<S> fmt::Debug for Overrides<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Overrides")
            .field("transient", &self.transient)
            .field("slots", &self.slots)
            .finish_non_exhaustive()
    }
}
