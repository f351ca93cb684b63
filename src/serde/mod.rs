//! serde for the generated types: decoded JSON in readable formats, raw words in binary ones.

mod rename;
mod tree;

use crate::declare::names::Names;
use crate::text::{hex, parse_number};
use crate::{Bitfield, PackedLayout, U256};
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;
use serde::de::{self, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tree::Tree;

/// How a word or a packed struct is written in readable formats.
#[derive(Debug)]
pub struct Format {
    /// The type's name.
    pub name: &'static str,
    /// Whether each word is a hex string.
    pub transparent: bool,
    /// Every key that its object may have.
    pub keys: &'static [&'static str],
    /// The spellings within it.
    pub names: Names,
}

impl Format {
    /// A word of `base` bits, from a string or a small number.
    fn word<E: de::Error>(&self, tree: Tree, base: u32) -> Result<U256, E> {
        let text = match tree {
            Tree::Text(text) => text,
            Tree::Unsigned(number) => number.to_string(),
            _ => return Err(E::custom(format_args!("expected a hex string for `{}`", self.name))),
        };
        parse_number(&text, self.name, base).map_err(E::custom)
    }
}

/// Serialises `value`, whose bits are `raw`.
pub fn serialize<T: Bitfield, S: Serializer>(
    format: &Format,
    value: T,
    raw: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if !serializer.is_human_readable() {
        raw.serialize(serializer)
    } else if format.transparent {
        serializer.collect_str(&hex(value.to_word(), T::LAYOUT.base()))
    } else {
        format.write(T::LAYOUT.decoded(value.to_word()), serializer)
    }
}

/// The inverse of [`serialize`].
pub fn deserialize<'de, T: Bitfield, Raw: Deserialize<'de>, D: Deserializer<'de>>(
    format: &Format,
    from_bits: fn(Raw) -> T,
    deserializer: D,
) -> Result<T, D::Error> {
    if !deserializer.is_human_readable() {
        return Raw::deserialize(deserializer).map(from_bits);
    }
    let word = if format.transparent {
        format.word(Tree::deserialize(deserializer)?, T::LAYOUT.base())?
    } else {
        format.read(T::LAYOUT.word_seed(), deserializer)?
    };
    T::from_word(word).ok_or_else(|| {
        let (name, base) = (T::LAYOUT.name(), T::LAYOUT.base());
        de::Error::custom(format_args!("{word:#x} does not fit the {base} bits of `{name}`"))
    })
}

/// Serialises a packed struct.
pub fn serialize_words<S: Serializer>(
    format: &Format,
    layout: &PackedLayout,
    words: &[U256],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() && format.transparent {
        return serializer.collect_seq(words.iter().map(|word| hex(*word, 256).to_string()));
    } else if serializer.is_human_readable() {
        return format.write(layout.decoded(words), serializer);
    }
    // serde's own arrays stop at 32 elements.
    let mut tuple = serializer.serialize_tuple(words.len())?;
    for word in words {
        tuple.serialize_element(word)?;
    }
    tuple.end()
}

/// The inverse of [`serialize_words`].
pub fn deserialize_words<'de, D: Deserializer<'de>, const N: usize>(
    format: &Format,
    layout: &PackedLayout,
    deserializer: D,
) -> Result<[U256; N], D::Error> {
    if !deserializer.is_human_readable() {
        return deserializer.deserialize_tuple(N, RawWords);
    }
    let words = if format.transparent {
        let words = Vec::<Tree>::deserialize(deserializer)?.into_iter();
        words.map(|word| format.word(word, 256)).collect::<Result<_, _>>()?
    } else {
        format.read(layout.words_seed(), deserializer)?
    };
    words.try_into().map_err(|words: Vec<_>| de::Error::invalid_length(words.len(), &RawWords::<N>))
}

struct RawWords<const N: usize>;

impl<'de, const N: usize> Visitor<'de> for RawWords<N> {
    type Value = [U256; N];

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{N} words")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Self::Value, A::Error> {
        let mut words = [U256::ZERO; N];
        for (index, word) in words.iter_mut().enumerate() {
            *word = seq.next_element()?.ok_or_else(|| de::Error::invalid_length(index, &self))?;
        }
        Ok(words)
    }
}
