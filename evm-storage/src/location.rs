//! Where a path leads, and typed reads of what is there.

use crate::error::printable;
use crate::source::{Load, loader};
use crate::types::field;
use crate::value::Datum;
use crate::{Error, FromStorage, Source, bytes};
use evm_bitfield_core::{Bitfield, FieldLayout, FieldType, Kind, Layout, U256};
use std::any::type_name;

/// The slot and the bits of one thing in storage: see [`StorageLayout::locate`].
///
/// [`StorageLayout::locate`]: crate::StorageLayout::locate
#[derive(Clone, Debug)]
pub struct Location {
    pub(crate) path: String,
    pub(crate) label: String,
    pub(crate) slot: U256,
    pub(crate) transient: bool,
    pub(crate) content: Content,
    pub(crate) bounds: Vec<Bound>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// `hidden` is for a user-defined value type of which only the size is known.
    Scalar { field: FieldLayout, hidden: bool },
    /// `bytes` or `string`.
    Bytes,
    /// A struct or a fixed array of this many slots.
    Slots(U256),
    /// A mapping or a dynamic array.
    Elsewhere,
}

/// An index into a dynamic array, which only the stored length can check.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(crate) length_slot: U256,
    pub(crate) index: U256,
    /// How much of the path names the array.
    pub(crate) path_len: usize,
}

impl Location {
    /// The slot; for a struct or a fixed array, the first one.
    pub fn slot(&self) -> U256 {
        self.slot
    }

    /// The lowest bit within the slot.
    pub fn offset(&self) -> u32 {
        self.field().map_or(0, FieldLayout::offset)
    }

    /// The number of bits within the slot: 256 for anything but a value.
    pub fn width(&self) -> u32 {
        self.field().map_or(256, FieldLayout::width)
    }

    /// How many slots a struct or a fixed array takes; 1 for anything else.
    pub fn slot_count(&self) -> U256 {
        if let Content::Slots(count) = self.content { count } else { U256::ONE }
    }

    /// Whether the slot is one of transient storage.
    pub fn is_transient(&self) -> bool {
        self.transient
    }

    /// The type as Solidity spells it, such as `int24` or `struct Pool.State`.
    pub fn type_name(&self) -> &str {
        &self.label
    }

    /// A value as a field of its slot, to get, set or display it in a word that you hold.
    pub fn field(&self) -> Option<&FieldLayout> {
        if let Content::Scalar { field, .. } = &self.content { Some(field) } else { None }
    }

    /// Reads a value, `bytes` or a `string`.
    ///
    /// Like the contract, every read also loads the length of each dynamic array on the path, and
    /// refuses an index past it. `bytes` and `string` over 1 MiB are refused.
    ///
    /// ```
    /// # use evm_bitfield_storage::StorageLayout;
    /// # let storage = StorageLayout::parse(include_str!("example.json"), None)?;
    /// use alloy_primitives::U256;
    ///
    /// let tick = storage.locate("positions[7].tick")?;
    /// assert_eq!(tick.read::<i32>(|_slot| U256::from(0xfffffb) << 128)?, -5);
    /// # Ok::<(), evm_bitfield_storage::Error>(())
    /// ```
    pub fn read<T: FromStorage>(&self, source: impl Source) -> Result<T, Error> {
        let load = &mut loader(source);
        self.check_bounds(load)?;
        let datum = match self.content {
            Content::Bytes => Datum::Bytes(self.read_bytes(load)?),
            _ => {
                let field = self.scalar(T::assumed)?;
                let word = load(self.slot)?;
                let value = field.get(word).map_err(|_| {
                    self.refuse(format!("holds {}, which is no variant", field.get_bits(word)))
                })?;
                Datum::from_value(&field, value)
            }
        };
        T::decode(datum.clone()).ok_or_else(|| {
            let holds = datum.describe();
            self.refuse(format!("holds {holds}, which `{}` cannot hold", type_name::<T>()))
        })
    }

    /// Reads a `#[bitfield]` struct from a value that is as wide, or from a struct of one slot.
    pub fn read_bitfield<T: Bitfield>(&self, source: impl Source) -> Result<T, Error> {
        let field = self.word_of(T::LAYOUT)?;
        let load = &mut loader(source);
        self.check_bounds(load)?;
        Ok(T::from_word(field.get_bits(load(self.slot)?)).expect("the field is within the base"))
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

    fn read_bytes(&self, load: Load<'_>) -> Result<Vec<u8>, Error> {
        let head = load(self.slot)?;
        let len = bytes::len(head).map_err(|problem| self.refuse(problem))?;
        let mut data = if len < 32 { head.to_be_bytes_vec() } else { Vec::new() };
        for slot in bytes::data_slots(self.slot, len) {
            data.extend(load(slot)?.to_be_bytes::<32>());
        }
        data.truncate(len);
        Ok(data)
    }

    /// The slots from the first one on, without end.
    pub(crate) fn slots(&self) -> impl Iterator<Item = U256> + use<> {
        std::iter::successors(Some(self.slot), |slot| Some(slot.wrapping_add(U256::ONE)))
    }

    pub(crate) fn check_bounds(&self, load: Load<'_>) -> Result<(), Error> {
        for Bound { length_slot, index, path_len } in &self.bounds {
            let len = load(*length_slot)?;
            if *index >= len {
                let array = &self.path[..*path_len];
                return Err(
                    self.refuse(format!("is past the end of `{array}`, whose length is {len}"))
                );
            }
        }
        Ok(())
    }

    pub(crate) fn check_slot_count(&self, count: usize) -> Result<(), Error> {
        if self.slot_count() != U256::from(count) {
            return Err(self.refuse(format!("takes {} slots, not {count}", self.slot_count())));
        }
        Ok(())
    }

    /// The value's field. Where Solidity's type is unknown, it has the type that `assumed` gives for
    /// its width, if that can be so wide.
    pub(crate) fn scalar(&self, assumed: impl Fn(u32) -> FieldType) -> Result<FieldLayout, Error> {
        let Content::Scalar { field: own, hidden } = &self.content else {
            return Err(self.refuse("is not one value; go on to a member, a key or an index"));
        };
        let is_unknown = *hidden || matches!(own.kind(), Kind::Nested(_));
        let retyped =
            is_unknown.then(|| field("value", assumed(own.width()), own.offset(), own.width()));
        Ok(retyped.flatten().unwrap_or_else(|| own.clone()))
    }

    /// The bits that hold a word of `layout`.
    pub(crate) fn word_of(&self, layout: &Layout) -> Result<FieldLayout, Error> {
        let own = match self.content {
            Content::Slots(U256::ONE) => field("value", FieldType::uint(256), 0, 256),
            _ => None,
        };
        let own = own.map_or_else(|| self.scalar(FieldType::uint), Ok)?;
        let (name, base) = (layout.name(), layout.base());
        match self.field().map(FieldLayout::kind) {
            // A nested layout may be narrower than its base.
            Some(Kind::Nested(joined)) if joined.name() == name && joined.base() == base => Ok(own),
            Some(Kind::Nested(_) | Kind::Bool | Kind::Enum(_)) => {
                Err(self.refuse(format!("is not a word of `{name}`")))
            }
            _ if own.width() == base => Ok(own),
            _ => Err(self.refuse(format!("has {} bits, but `{name}` has {base}", own.width()))),
        }
    }

    /// `problem` goes on from the path and the type.
    pub(crate) fn refuse(&self, problem: impl AsRef<str>) -> Error {
        let problem = format!("(`{}`) {}", self.label, printable(problem.as_ref()));
        Error::Value { path: printable(&self.path), problem }
    }
}
