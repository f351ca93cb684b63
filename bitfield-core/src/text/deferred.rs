//! Writes the values of encoded fields once the whole of decoded JSON is read. They must wait,
//! because `_raw` may come last and excuse a value that a checked write would refuse.

use super::{ParseError, RAW, parse_word};
use crate::{FieldLayout, U256};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use serde::de::Error;

/// The value of `_raw`: bits as text, by path.
pub(super) type RawBits = BTreeMap<String, String>;

/// A value for a scalar, which is placed in the outermost word so far.
pub(super) struct Deferred {
    pub(super) word: usize,
    pub(super) field: FieldLayout,
    pub(super) value: U256,
}

/// Writes each value into `words`. `leaves` gives the path, word and place of every scalar.
pub(super) fn write<E: Error>(
    words: &mut [U256],
    values: Vec<Deferred>,
    mut raw: RawBits,
    leaves: impl FnOnce() -> Vec<(String, u32, FieldLayout)>,
) -> Result<(), E> {
    let mut kept = BTreeMap::new();
    for (path, word, leaf) in if raw.is_empty() { Vec::new() } else { leaves() } {
        if leaf.is_encoded_integer()
            && let Some(text) = raw.remove(&path)
        {
            kept.insert(
                (word as usize, leaf.offset()),
                (path, parse_word(&text).map_err(E::custom)?),
            );
        }
    }
    if let Some(path) = raw.keys().next() {
        let problem = format_args!("is in `{RAW}`, but is no integer field with an attribute");
        return Err(E::custom(ParseError::new(path, problem)));
    }
    for Deferred { word, field, value } in values {
        let meaning = field.meaning();
        let bits = match kept.get(&(word, field.offset())) {
            Some(&(_, bits)) if bits <= field.mask() && meaning.decode(bits) == value => bits,
            Some((path, bits)) => {
                let value = meaning.number(value);
                return Err(E::custom(format_args!(
                    "`{RAW}` gives `{path}` the bits {bits:#x}, which are not its value {value}; to change the field, remove it from `{RAW}`"
                )));
            }
            None => field.encode(meaning.number(value)).map_err(|problem| {
                E::custom(format_args!("`{}` {problem}", meaning.number(value)))
            })?,
        };
        words[word] = field.set_bits(words[word], bits);
    }
    Ok(())
}
