//! Typed reads.

use super::source::{Load, loader};
use super::value::Datum;
use crate::location::Place;
use crate::types::field;
use crate::{AsyncSource, Batch, Error, FromStorage, Location, Source};
use evm_bitfield_core::__private::Stored;
use evm_bitfield_core::{FieldLayout, FieldType, Kind, U256};
use std::any::type_name;

impl Location {
    /// Reads a value, `bytes` or a `string`.
    ///
    /// Like the contract, every read also loads the length of each dynamic array on the path, and
    /// refuses an index past it. `bytes` and `string` over 1 MiB are refused.
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
    /// use alloy_primitives::U256;
    ///
    /// let tick = storage.locate("positions[7].tick")?;
    /// assert_eq!(tick.read::<i32>(|_slot| U256::from(0xfffffb) << 128)?, -5);
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn read<T: FromStorage>(&self, source: impl Source) -> Result<T, Error> {
        let load = &mut loader(source);
        self.check_bounds(load)?;
        self.read_unchecked(load)
    }

    /// Reads a value from the word of its [`slot`](Self::slot), which you have fetched.
    ///
    /// No index is checked against a stored length. A long `bytes` or `string` is refused, because
    /// it has more words.
    pub fn decode<T: FromStorage>(&self, word: U256) -> Result<T, Error> {
        let more = || self.refuse("has more than one word; use `read`, or a `Batch`");
        self.read_unchecked(&mut |slot| if slot == self.slot { Ok(word) } else { Err(more()) })
    }

    /// Reads anything that `#[bitfield]` declares: a word, an enum or a value type.
    ///
    /// A word is read from a value that is as wide, or from a struct or an array of one slot if
    /// none of its fields cuts across a member.
    pub fn read_bitfield<T: Stored>(&self, source: impl Source) -> Result<T, Error> {
        let field = self.field_for(T::TYPE)?;
        let load = &mut loader(source);
        self.check_bounds(load)?;
        let value = self.value(&field, load(self.slot)?)?;
        T::from_value(value).ok_or_else(|| self.misfit::<T>(&Datum::from_value(&field, value)))
    }

    /// Reads the `N` whole slots that the location touches, as a `#[packed_struct]`'s `from_words`
    /// takes them.
    pub fn read_words<const N: usize>(&self, source: impl Source) -> Result<[U256; N], Error> {
        self.check_slot_count(N)?;
        let load = &mut loader(source);
        self.check_bounds(load)?;
        let mut words = [U256::ZERO; N];
        for (word, slot) in words.iter_mut().zip(self.slots()) {
            *word = load(slot)?;
        }
        Ok(words)
    }

    /// As [`read`](Self::read), from a provider. For several reads, use a [`Batch`].
    pub async fn read_async<T: FromStorage>(&self, source: impl AsyncSource) -> Result<T, Error> {
        if self.byte_string().is_none() {
            self.scalar(T::assumed)?;
        }
        self.read(self.fetched(source).await?.source())
    }

    /// As [`read_bitfield`](Self::read_bitfield), from a provider.
    pub async fn read_bitfield_async<T: Stored>(
        &self,
        source: impl AsyncSource,
    ) -> Result<T, Error> {
        self.field_for(T::TYPE)?;
        self.read_bitfield(self.fetched(source).await?.source())
    }

    async fn fetched(&self, source: impl AsyncSource) -> Result<Batch, Error> {
        let mut batch = Batch::new().reading([self]);
        batch.fetch(source).await.map(|()| batch)
    }

    fn read_unchecked<T: FromStorage>(&self, load: Load<'_>) -> Result<T, Error> {
        let datum = if self.byte_string().is_some() {
            Datum::Bytes(self.read_bytes(load)?)
        } else {
            let field = self.scalar(T::assumed)?;
            Datum::from_value(&field, self.value(&field, load(self.slot)?)?)
        };
        T::decode(datum.clone()).ok_or_else(|| self.misfit::<T>(&datum))
    }

    fn value(&self, field: &FieldLayout, word: U256) -> Result<U256, Error> {
        let refuse =
            |_| self.refuse(format!("holds {}, which is no variant", field.get_bits(word)));
        field.get(word).map_err(refuse)
    }

    fn misfit<T>(&self, datum: &Datum) -> Error {
        self.refuse(format!("holds {}, which `{}` cannot hold", datum.describe(), type_name::<T>()))
    }

    fn read_bytes(&self, load: Load<'_>) -> Result<Vec<u8>, Error> {
        let head = load(self.slot)?;
        let len = self.byte_len(head).map_err(|problem| self.refuse(problem))?;
        let mut data = if self.is_short(len) { head.to_be_bytes_vec() } else { Vec::new() };
        for slot in self.data_slots(len) {
            data.extend(load(slot)?.to_be_bytes::<32>());
        }
        data.truncate(len);
        Ok(data)
    }

    pub(super) fn check_bounds(&self, load: Load<'_>) -> Result<(), Error> {
        for bound in self.trail.bounds() {
            let len = load(bound.length_slot)?;
            if bound.index >= len {
                let array = bound.array.display(&self.types);
                return Err(
                    self.refuse(format!("is past the end of `{array}`, whose length is {len}"))
                );
            }
        }
        Ok(())
    }

    pub(super) fn check_slot_count(&self, count: usize) -> Result<(), Error> {
        if self.slot_count() != U256::from(count) {
            return Err(self.refuse(format!("takes {} slots, not {count}", self.slot_count())));
        }
        Ok(())
    }

    /// The value's field. Where Solidity's type is unknown, it has the type that `assumed` gives for
    /// its width, if that can be so wide.
    pub(super) fn scalar(&self, assumed: impl Fn(u32) -> FieldType) -> Result<FieldLayout, Error> {
        let Place::Bits(bits) = &self.place else {
            return Err(self.refuse("is not one value; go on to a member, a key or an index"));
        };
        let own = &bits.field;
        let is_unknown = bits.hidden || matches!(own.kind(), Kind::Nested(_));
        let retyped =
            is_unknown.then(|| field("value", assumed(own.width()), own.offset(), own.width()));
        Ok(retyped.flatten().unwrap_or_else(|| own.clone()))
    }
}
