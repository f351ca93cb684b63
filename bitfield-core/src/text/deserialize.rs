//! Reads decoded JSON. Every field must be given, once.

use super::parse::some_of;
use super::{ParseError, UNUSED, parse_word};
use crate::model::walk::Part;
use crate::{FieldLayout, Kind, Layout, PackedLayout, U256};
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec;
use alloc::vec::Vec;
use core::cell::LazyCell;
use core::fmt;
use serde::de::{
    self, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

impl Layout {
    /// Reads what [`decoded`](Self::decoded) wrote, and gives the word.
    pub fn word_seed<'de>(&self) -> impl DeserializeSeed<'de, Value = U256> {
        Seed(WordVisitor(self))
    }
}

impl FieldLayout {
    /// Reads what [`decoded`](Self::decoded) wrote, and gives `word` with this field changed.
    pub fn field_seed<'de>(&self, word: U256) -> impl DeserializeSeed<'de, Value = U256> {
        Seed(FieldVisitor(self, word))
    }
}

impl PackedLayout {
    /// Reads what [`decoded`](Self::decoded) wrote, and gives the words.
    pub fn words_seed<'de>(&self) -> impl DeserializeSeed<'de, Value = Vec<U256>> {
        Seed(StructVisitor(self))
    }
}

/// A number may be written as a number or a string, so the format must describe itself.
struct Seed<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Seed<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        deserializer.deserialize_any(self.0)
    }
}

/// Calls `read` with the index of each key in `names`, or with `None` for `_unused`.
fn read_map<'de, A: MapAccess<'de>>(
    mut map: A,
    names: &[&str],
    mut read: impl FnMut(Option<usize>, &mut A) -> Result<(), A::Error>,
) -> Result<(), A::Error> {
    let mut seen = vec![false; names.len() + 1];
    // Keys mostly come in order, but a packed struct may have a hundred thousand that do not.
    let indices = LazyCell::new(|| names.iter().copied().zip(0..).collect::<BTreeMap<_, usize>>());
    let mut next = 0;
    while let Some(key) = map.next_key::<String>()? {
        let in_order = (names.get(next) == Some(&&*key)).then_some(next);
        let index = in_order.or_else(|| indices.get(&*key).copied());
        next += 1;
        if index.is_none() && key != UNUSED {
            let problem =
                format_args!("is not a field; there are {}", some_of(names.iter().copied()));
            return Err(Error::custom(ParseError::new(&key, problem)));
        }
        if core::mem::replace(&mut seen[index.unwrap_or(names.len())], true) {
            return Err(Error::custom(ParseError::new(&key, "is given twice")));
        }
        read(index, &mut map)?;
    }
    match names.iter().zip(seen).find(|(_, seen)| !seen) {
        Some((name, _)) => Err(Error::custom(ParseError::new(name, "is missing"))),
        None => Ok(()),
    }
}

/// Calls `read` once for each of `elements`; it says whether the sequence had another.
fn read_seq<'de, A: SeqAccess<'de>, T>(
    mut seq: A,
    elements: &[T],
    mut read: impl FnMut(&T, &mut A) -> Result<bool, A::Error>,
) -> Result<(), A::Error> {
    let mut count = 0;
    while count < elements.len() && read(&elements[count], &mut seq)? {
        count += 1;
    }
    if count == elements.len() {
        while seq.next_element::<IgnoredAny>()?.is_some() {
            count += 1;
        }
    }
    if count != elements.len() {
        return Err(Error::custom(format_args!(
            "the array has {count} elements, but needs {}",
            elements.len()
        )));
    }
    Ok(())
}

fn restore_unused<E: Error>(layout: Option<&Layout>, word: U256, text: &str) -> Result<U256, E> {
    let unused = parse_word(text).map_err(E::custom)?;
    // A nested object may have brought stray bits of its own.
    let word = layout.map_or(Some(unused), |layout| {
        layout.with_unused(word, unused | (word & !layout.used_mask()))
    });
    word.ok_or_else(|| {
        E::custom(format_args!("`{UNUSED}` is {unused:#x}, which has bits of a field"))
    })
}

struct WordVisitor<'a>(&'a Layout);

impl<'de> Visitor<'de> for WordVisitor<'_> {
    type Value = U256;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an object with the fields of `{}`", self.0.name())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<U256, A::Error> {
        let fields = self.0.fields();
        let names: Vec<_> = fields.iter().map(FieldLayout::name).collect();
        let (mut word, mut unused) = (U256::ZERO, None::<String>);
        read_map(map, &names, |index, map| {
            match index {
                Some(index) => word = map.next_value_seed(fields[index].field_seed(word))?,
                None => unused = Some(map.next_value()?),
            }
            Ok(())
        })?;
        unused.map_or(Ok(word), |text| restore_unused(Some(self.0), word, &text))
    }
}

struct FieldVisitor<'a>(&'a FieldLayout, U256);

impl FieldVisitor<'_> {
    fn integer<E: Error>(self, value: impl ToString) -> Result<U256, E> {
        match self.0.kind() {
            Kind::Uint | Kind::Int | Kind::Enum(_) => self.visit_str(&value.to_string()),
            _ => Err(E::invalid_type(de::Unexpected::Other("a number"), &self)),
        }
    }
}

impl<'de> Visitor<'de> for FieldVisitor<'_> {
    type Value = U256;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let form = match self.0.kind() {
            Kind::Bool => "`true` or `false`",
            Kind::Uint | Kind::Int => "an integer (in a string, if it is large)",
            Kind::Address | Kind::Bytes => "a hex string",
            Kind::Enum(_) => "a variant's name",
            Kind::Nested(_) => "an object",
            Kind::Array { .. } => "an array",
        };
        write!(f, "{form} for `{}`", self.0.name())
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<U256, E> {
        if self.0.kind() != Kind::Bool {
            return Err(E::invalid_type(de::Unexpected::Bool(value), &self));
        }
        Ok(self.0.set_bits(self.1, U256::from(value)))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<U256, E> {
        self.integer(value)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<U256, E> {
        self.integer(value)
    }

    fn visit_u128<E: Error>(self, value: u128) -> Result<U256, E> {
        self.integer(value)
    }

    fn visit_i128<E: Error>(self, value: i128) -> Result<U256, E> {
        self.integer(value)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<U256, E> {
        if matches!(self.0.kind(), Kind::Bool | Kind::Nested(_) | Kind::Array { .. }) {
            return Err(E::invalid_type(de::Unexpected::Other("a string"), &self));
        }
        Ok(self.0.set_truncated(self.1, self.0.parse_value(text).map_err(E::custom)?))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<U256, A::Error> {
        let Kind::Nested(layout) = self.0.kind() else {
            return Err(Error::invalid_type(de::Unexpected::Map, &self));
        };
        let inner = WordVisitor(layout).visit_map(map)?;
        let unfit =
            |_| Error::custom(format_args!("`{UNUSED}` has bits outside `{}`", self.0.name()));
        self.0.set(self.1, inner).map_err(unfit)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<U256, A::Error> {
        if !matches!(self.0.kind(), Kind::Array { .. }) {
            return Err(Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let mut word = self.1;
        read_seq(seq, &self.0.elements().collect::<Vec<_>>(), |element, seq| {
            Ok(seq
                .next_element_seed(element.field_seed(word))?
                .map(|changed| word = changed)
                .is_some())
        })?;
        Ok(word)
    }
}

struct StructVisitor<'a>(&'a PackedLayout);

impl<'de> Visitor<'de> for StructVisitor<'_> {
    type Value = Vec<U256>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an object with the members of `{}`", self.0.name())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Vec<U256>, A::Error> {
        let mut words = vec![U256::ZERO; self.0.word_count() as usize];
        let Some(unused) = read_members(map, &Part::members(self.0, 0), &mut words)? else {
            return Ok(words);
        };
        if unused.len() != words.len() {
            return Err(Error::custom(format_args!("`{UNUSED}` needs {} words", words.len())));
        }
        let restore = |((index, word), text): (_, String)| {
            restore_unused(self.0.word(index).as_ref(), word, &text)
        };
        (0..).zip(words).zip(unused).map(restore).collect()
    }
}

/// Stores the members in `words`, and gives the `_unused` beside them.
fn read_members<'de, A: MapAccess<'de>>(
    map: A,
    members: &[(&str, Part<'_>)],
    words: &mut [U256],
) -> Result<Option<Vec<String>>, A::Error> {
    let names: Vec<_> = members.iter().map(|(name, _)| *name).collect();
    let mut unused = None;
    read_map(map, &names, |index, map| match index {
        Some(index) => map.next_value_seed(PartSeed(&members[index].1, words)),
        None => map.next_value().map(|value| unused = Some(value)),
    })?;
    Ok(unused)
}

struct PartSeed<'a>(&'a Part<'a>, &'a mut [U256]);

impl<'de> DeserializeSeed<'de> for PartSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Part::Field(word, field) = self.0 else { return deserializer.deserialize_any(self) };
        self.1[*word] = field.field_seed(self.1[*word]).deserialize(deserializer)?;
        Ok(())
    }
}

impl<'de> Visitor<'de> for PartSeed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self.0, Part::Array(_)) { "an array" } else { "an object" })
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<(), A::Error> {
        let Part::Struct(members) = self.0 else {
            return Err(Error::invalid_type(de::Unexpected::Map, &self));
        };
        match read_members(map, members, self.1)? {
            None => Ok(()),
            Some(_) => {
                Err(Error::custom(format_args!("`{UNUSED}` belongs to the outermost struct")))
            }
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<(), A::Error> {
        let Part::Array(parts) = self.0 else {
            return Err(Error::invalid_type(de::Unexpected::Seq, &self));
        };
        read_seq(seq, parts, |part, seq| {
            Ok(seq.next_element_seed(PartSeed(part, self.1))?.is_some())
        })
    }
}
