//! The words that some reads and writes need, fetched before they are made.

use super::bytes::MAX_LEN;
use super::source::Loaded;
use crate::error::BoxedError;
use crate::{AsyncSource, Error, Location, Source};
use evm_bitfield_core::U256;
use std::collections::{BTreeMap, BTreeSet};

/// Gathers the words that some reads and writes need, and then serves as their [`Source`].
///
/// Each slot is fetched once. All are known at the start but the data of a long `bytes` or
/// `string`, so there are at most two rounds. The locations must be all persistent or all transient.
///
/// ```
/// # use evm_bitfield_storage::StorageLayout;
/// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
/// use alloy_primitives::U256;
/// use evm_bitfield_storage::Batch;
///
/// let (paused, config) = (storage.locate("paused")?, storage.locate("config")?);
/// let mut batch = Batch::new().reading([&paused, &config]);
/// assert_eq!(batch.missing()?, [U256::ZERO]);
///
/// batch.insert(U256::ZERO, U256::from(42) << 168);
/// assert_eq!(config.read::<u64>(batch.source())?, 42);
/// # Ok::<(), evm_bitfield_storage::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Batch {
    reads: Vec<Location>,
    writes: Vec<Location>,
    words: BTreeMap<U256, U256>,
}

impl Batch {
    /// A batch that needs nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds locations that will be read.
    #[must_use]
    pub fn reading<'a>(mut self, locations: impl IntoIterator<Item = &'a Location>) -> Self {
        self.reads.extend(locations.into_iter().cloned());
        self
    }

    /// Adds locations that [`Overrides`](crate::Overrides) will write. A write needs the word
    /// whose other bits it keeps, and so none if it replaces whole slots.
    #[must_use]
    pub fn writing<'a>(mut self, locations: impl IntoIterator<Item = &'a Location>) -> Self {
        self.writes.extend(locations.into_iter().cloned());
        self
    }

    /// The slots that are still needed, in ascending order. [`insert`](Self::insert) their words and
    /// ask again, until there are none. A struct or an array of over 1 MiB is refused.
    pub fn missing(&self) -> Result<Vec<U256>, Error> {
        let all = || self.reads.iter().chain(&self.writes);
        if let Some(transient) =
            all().find(|it| it.transient).filter(|_| all().any(|it| !it.transient))
        {
            return Err(transient.refuse("is transient, so it needs a batch of its own"));
        }
        let mut needed = BTreeSet::new();
        needed.extend(all().flat_map(|it| it.trail.bounds()).map(|bound| bound.length_slot));
        let keeps_bits = |it: &&Location| it.width() < 256 || it.byte_string().is_some();
        needed.extend(self.writes.iter().filter(keeps_bits).map(Location::slot));
        for read in &self.reads {
            if read.byte_string().is_some() {
                needed.insert(read.slot);
                needed.extend(self.data_len(read).into_iter().flat_map(|len| read.data_slots(len)));
            } else if read.slot_count() <= U256::from(MAX_LEN / 32) {
                needed.extend(read.slots().take(read.slot_count().to()));
            } else {
                let count = read.slot_count();
                return Err(read.refuse(format!("takes {count} slots; fetch only a part of it")));
            }
        }
        Ok(needed.into_iter().filter(|slot| !self.words.contains_key(slot)).collect())
    }

    /// The length of a byte string, once its head is here. `None` too if reading it will fail.
    fn data_len(&self, read: &Location) -> Option<usize> {
        read.check_bounds(&mut |slot| self.load(slot)).ok()?;
        read.byte_len(*self.words.get(&read.slot)?).ok()
    }

    /// Records the word of a slot.
    pub fn insert(&mut self, slot: U256, word: U256) {
        self.words.insert(slot, word);
    }

    /// Fetches what is missing, one slot after the other. If the source fails, the words that came
    /// are kept, and a second call goes on from there.
    pub async fn fetch(&mut self, mut source: impl AsyncSource) -> Result<(), Error> {
        while let slots @ [_, ..] = &self.missing()?[..] {
            for &slot in slots {
                let word = source(slot).into_future().await.into_word()?;
                self.insert(slot, word);
            }
        }
        Ok(())
    }

    /// Fetches what is missing with one call for each round, which gives a word for each slot, in
    /// order. Use it for concurrent requests, JSON-RPC batches or a contract's `extsload`.
    pub async fn fetch_many<F, W, E>(
        &mut self,
        mut source: impl FnMut(Vec<U256>) -> F,
    ) -> Result<(), Error>
    where
        F: IntoFuture<Output = Result<Vec<W>, E>>,
        W: Loaded,
        E: Into<BoxedError>,
    {
        while let slots @ [_, ..] = &self.missing()?[..] {
            let words =
                source(slots.to_vec()).await.map_err(|error| Error::Source(error.into()))?;
            if words.len() != slots.len() {
                let problem = format!("it gave {} words for {} slots", words.len(), slots.len());
                return Err(Error::Source(problem.into()));
            }
            for (&slot, word) in slots.iter().zip(words) {
                self.insert(slot, word.into_word()?);
            }
        }
        Ok(())
    }

    /// The words so far, as a source. A slot that was not fetched is an error, and never zero.
    pub fn source(&self) -> impl Source<Word = Result<U256, BoxedError>> + Copy + Send + Sync {
        |slot| self.word(slot)
    }

    fn word(&self, slot: U256) -> Result<U256, BoxedError> {
        let word = self.words.get(&slot).copied();
        word.ok_or_else(|| format!("the batch has not fetched slot {slot:#x}").into())
    }

    fn load(&self, slot: U256) -> Result<U256, Error> {
        self.word(slot).into_word()
    }
}
