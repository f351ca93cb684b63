//! `Debug` for the generated types: their fields, and stray bits when there are any.

use crate::{Bitfield, U256};
use core::fmt::{self, Debug, Formatter};

/// Prints `values` as the fields of a struct `name`, followed by `stray` unless it is all zero.
pub fn show(
    f: &mut Formatter<'_>,
    name: &str,
    stray: &[U256],
    names: &[&str],
    values: &[&dyn Debug],
) -> fmt::Result {
    let mut out = f.debug_struct(name);
    for (name, value) in names.iter().zip(values) {
        out.field(name, value);
    }
    let hex = |word: U256| fmt::from_fn(move |f| write!(f, "{word:#x}"));
    match stray {
        _ if stray.iter().all(U256::is_zero) => &mut out,
        [word] => out.field("_unused", &hex(*word)),
        words => {
            let list = |f: &mut Formatter<'_>| {
                f.debug_list().entries(words.iter().copied().map(hex)).finish()
            };
            out.field("_unused", &fmt::from_fn(list))
        }
    }
    .finish()
}

/// The stray bits of a bitfield.
pub fn stray_of<T: Bitfield>(word: T) -> [U256; 1] {
    stray(&[word.to_word()], &[T::LAYOUT.used_mask()])
}

/// The bits of `words` that are not in `used`.
pub fn stray<const N: usize>(words: &[U256; N], used: &[U256; N]) -> [U256; N] {
    core::array::from_fn(|index| words[index] & !used[index])
}
