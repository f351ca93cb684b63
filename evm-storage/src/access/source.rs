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

/// A closure from a slot to a future of its word, such as
/// `|slot| provider.get_storage_at(address, slot)`. The future gives what a [`Source`] returns.
///
/// Any runtime serves, and the futures of this crate are `Send` if the source's are.
pub trait AsyncSource: FnMut(U256) -> <Self as AsyncSource>::Request {
    /// What the closure returns.
    type Request: IntoFuture<Output: Loaded>;
}

impl<F: FnMut(U256) -> R, R: IntoFuture<Output: Loaded>> AsyncSource for F {
    type Request = R;
}

/// What a source may give for a word. Users cannot name this trait, so that we may add types.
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
