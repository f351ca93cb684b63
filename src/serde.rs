//! serde for the generated types: decoded JSON in readable formats, raw words in binary ones.

use crate::{Bitfield, PackedLayout, U256};
use core::fmt;
use serde::de::{self, DeserializeSeed, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Serialises `value`, whose bits are `raw`.
pub fn serialize<T: Bitfield, S: Serializer>(
    value: T,
    raw: impl Serialize,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        T::LAYOUT.decoded(value.to_word()).serialize(serializer)
    } else {
        raw.serialize(serializer)
    }
}

/// The inverse of [`serialize`].
pub fn deserialize<'de, T: Bitfield, Raw: Deserialize<'de>, D: Deserializer<'de>>(
    from_bits: fn(Raw) -> T,
    deserializer: D,
) -> Result<T, D::Error> {
    if !deserializer.is_human_readable() {
        return Raw::deserialize(deserializer).map(from_bits);
    }
    let word = T::LAYOUT.word_seed().deserialize(deserializer)?;
    T::from_word(word).ok_or_else(|| {
        let (name, base) = (T::LAYOUT.name(), T::LAYOUT.base());
        de::Error::custom(format_args!("{word:#x} does not fit the {base} bits of `{name}`"))
    })
}

/// Serialises a packed struct.
pub fn serialize_words<S: Serializer>(
    layout: &PackedLayout,
    words: &[U256],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        return layout.decoded(words).serialize(serializer);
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
    layout: &PackedLayout,
    deserializer: D,
) -> Result<[U256; N], D::Error> {
    if !deserializer.is_human_readable() {
        return deserializer.deserialize_tuple(N, RawWords);
    }
    let words = layout.words_seed().deserialize(deserializer)?;
    Ok(words.try_into().expect("the seed gives every word of its layout"))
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
