//! From what the getters return back to what the setters take.

use crate::declare::field_types::Element;
use crate::{FieldError, InvalidVariant, RangeError};

/// What a getter returns for a field of type `T`.
pub trait ReadAs<T>: Copy {
    /// The value, unless an enum in it holds no variant.
    fn value(read: Self) -> Result<T, InvalidVariant>;
}

impl<T: Element<false>> ReadAs<T> for T {
    fn value(read: T) -> Result<T, InvalidVariant> {
        Ok(read)
    }
}

impl<T: Element<false>> ReadAs<T> for Result<T, InvalidVariant> {
    fn value(read: Self) -> Self {
        read
    }
}

impl<T, R: ReadAs<T>, const N: usize> ReadAs<[T; N]> for [R; N] {
    fn value(read: Self) -> Result<[T; N], InvalidVariant> {
        let values = read.map(R::value);
        match values.iter().find_map(|value| value.as_ref().err()) {
            Some(error) => Err(*error),
            None => Ok(values.map(|value| value.expect("no element is an error"))),
        }
    }
}

/// `word` after `try_with` has written what was `read` from `field`.
#[inline]
pub fn write_back<S, T, R: ReadAs<T>>(
    word: S,
    field: &'static str,
    try_with: fn(S, T) -> Result<S, RangeError>,
    read: R,
) -> Result<S, FieldError> {
    let value = R::value(read).map_err(|error| FieldError::Variant { field, error })?;
    try_with(word, value).map_err(FieldError::Range)
}
