//! Writes, gathered as whole words that keep their neighbours.

use super::source::Loaded;
use super::value::Datum;
use crate::path::parse_bytes;
use crate::{Error, Location, Source, ToStorage};
use alloy_primitives::B256;
use evm_bitfield_core::__private::Stored;
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{FieldLayout, FieldType, Kind, Refusal, U256};
use std::collections::BTreeMap;
use std::fmt;

/// Writes to one contract, as the state overrides that make them.
///
/// Each write starts from the words that earlier ones left, and else from the source, so several
/// writes to one slot add up and its other bits are kept. A write that fails changes nothing.
/// A write of a whole slot does not load it. An index past the end of a dynamic array is refused: write its `.length` first.
///
/// ```
/// # use evm_bitfield_storage::StorageLayout;
/// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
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
        match (location.byte_string(), &datum) {
            (Some(_), Datum::Bytes(bytes)) => self.write_bytes(location, bytes),
            (Some(_), _) => Err(location.refuse(format!("cannot hold {}", datum.describe()))),
            (None, _) => {
                let field = location.scalar(|width| datum.assumed(width))?;
                self.write_datum(location, &field, &datum)
            }
        }
    }

    /// Writes a value as people type it: `-5`, `1e18`, `true`, a variant, or hex for an address and
    /// for bytes. A `string` takes the text as it is.
    pub fn write_text(&mut self, location: &Location, text: &str) -> Result<(), Error> {
        let refuse = |problem| location.refuse(format!("cannot take the value: {problem}"));
        match location.byte_string() {
            Some(ty) if ty.is_string() => self.write(location, text),
            Some(_) => self.write(location, parse_bytes(text.trim()).map_err(refuse)?),
            None => {
                let is_negative = text.trim_start().starts_with('-');
                let field =
                    location.scalar(if is_negative { FieldType::int } else { FieldType::uint })?;
                let value = field.parse_value(text).map_err(|error| refuse(error.to_string()))?;
                let word = field.set(U256::ZERO, value).map_err(|why| refuse(why.to_string()))?;
                self.write_field(location, &field, word)
            }
        }
    }

    /// Writes anything that `#[bitfield]` declares, where
    /// [`read_bitfield`](Location::read_bitfield) would read it.
    pub fn write_bitfield<T: Stored>(
        &mut self,
        location: &Location,
        value: T,
    ) -> Result<(), Error> {
        let (field, value) = (location.field_for(T::TYPE)?, T::to_value(value));
        if matches!(T::TYPE.kind(), Kind::Nested(_)) && value > field.mask() {
            return Err(location.refuse(format!("is too narrow for the stray bits of {value:#x}")));
        }
        self.write_datum(location, &field, &Datum::from_value(&field, value))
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

    fn write_datum(
        &mut self,
        location: &Location,
        field: &FieldLayout,
        datum: &Datum,
    ) -> Result<(), Error> {
        let value = datum.to_value(field.kind(), field.width());
        let why = match value.map(|value| field.set(U256::ZERO, value)) {
            Some(Ok(word)) => return self.write_field(location, field, word),
            Some(Err(Refusal::Inexact)) => format!(" exactly, as it has `{}`", field.encoding()),
            _ => range(field),
        };
        Err(location.refuse(format!("cannot hold {}{why}", datum.describe())))
    }

    /// Copies the bits of `field` from `word` to the location's slot.
    fn write_field(
        &mut self,
        location: &Location,
        field: &FieldLayout,
        word: U256,
    ) -> Result<(), Error> {
        self.check(location)?;
        let old = if field.width() == 256 { U256::ZERO } else { self.load(location.slot)? };
        self.slots.insert(location.slot, field.set_bits(old, field.get_bits(word)));
        Ok(())
    }

    fn write_bytes(&mut self, location: &Location, new: &[u8]) -> Result<(), Error> {
        location
            .check_byte_len(U256::from(new.len()))
            .map_err(|problem| location.refuse(problem))?;
        self.check(location)?;
        // An old length that no contract could have stored has no data behind it to clear.
        let old_len = location.byte_len(self.load(location.slot)?).unwrap_or(0);
        self.slots.extend(location.data_slots(old_len).map(|slot| (slot, U256::ZERO)));
        self.slots.extend(location.encode_bytes(new));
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
            let Interval { min, max } = field.meaning().valid();
            match field.encoding().zero_means {
                Some(zero) => format!("; it holds {min} to {max}, and zero bits stand for {zero}"),
                None => format!("; it holds {min} to {max}"),
            }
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
