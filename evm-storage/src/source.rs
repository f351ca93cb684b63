//! Where the words of storage come from.

use crate::Error;
use crate::error::BoxedError;
use alloy_primitives::{B256, U256};

/// A closure from a slot to its word: over a revm database, a provider or a map.
///
/// It returns a [`U256`] or a [`B256`], or a `Result` of one, whose error becomes [`Error::Source`].
/// For a [transient](crate::Location::is_transient) location, it must read transient storage.
pub trait Source: FnMut(U256) -> <Self as Source>::Word {
    /// What the closure returns.
    type Word: Loaded;
}

impl<F: FnMut(U256) -> W, W: Loaded> Source for F {
    type Word = W;
}

/// Unnameable outside the crate, which keeps the list of return types ours to extend.
pub trait Loaded {
    fn into_word(self) -> Result<U256, Error>;
}

impl Loaded for U256 {
    fn into_word(self) -> Result<U256, Error> {
        Ok(self)
    }
}

impl Loaded for B256 {
    fn into_word(self) -> Result<U256, Error> {
        Ok(self.into())
    }
}

impl<W: Loaded, E: Into<BoxedError>> Loaded for Result<W, E> {
    fn into_word(self) -> Result<U256, Error> {
        self.map_err(|error| Error::Source(error.into()))?.into_word()
    }
}

/// A source, without its type.
pub(crate) type Load<'a> = &'a mut dyn FnMut(U256) -> Result<U256, Error>;

pub(crate) fn loader(mut source: impl Source) -> impl FnMut(U256) -> Result<U256, Error> {
    move |slot| source(slot).into_word()
}
