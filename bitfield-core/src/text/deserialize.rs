//! Reads decoded JSON. Every field must be given, once.

use super::deferred::{self, Deferred, RawBits};
use super::parse::some_of;
use super::{ParseError, RAW, UNUSED, parse_word};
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
        Seed(WordVisitor(self, None))
    }
}

impl FieldLayout {
    /// Reads what [`decoded`](Self::decoded) wrote, and gives `word` with this field changed.
    pub fn field_seed<'de>(&self, word: U256) -> impl DeserializeSeed<'de, Value = U256> {
        LoneField(self, word)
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

/// A key of an object.
#[derive(Clone, Copy)]
enum Key {
    /// The field or member of this index.
    Named(usize),
    Unused,
    Raw,
}

/// Calls `read` for each key, and checks that each of `names` is given once.
fn read_map<'de, A: MapAccess<'de>>(
    mut map: A,
    names: &[&str],
    mut read: impl FnMut(Key, &mut A) -> Result<(), A::Error>,
) -> Result<(), A::Error> {
    let mut seen = vec![false; names.len() + 2];
    // Keys mostly come in order, but a packed struct may have a hundred thousand that do not.
    let indices = LazyCell::new(|| names.iter().copied().zip(0..).collect::<BTreeMap<_, usize>>());
    let mut next = 0;
    while let Some(key) = map.next_key::<String>()? {
        let in_order = (names.get(next) == Some(&&*key)).then_some(next);
        let index = in_order.or_else(|| indices.get(&*key).copied());
        next += 1;
        let (found, mark) = match (index, &*key) {
            (Some(index), _) => (Key::Named(index), index),
            (None, UNUSED) => (Key::Unused, names.len()),
            (None, RAW) => (Key::Raw, names.len() + 1),
            (None, _) => {
                let problem =
                    format_args!("is not a field; there are {}", some_of(names.iter().copied()));
                return Err(Error::custom(ParseError::new(&key, problem)));
            }
        };
        if core::mem::replace(&mut seen[mark], true) {
            return Err(Error::custom(ParseError::new(&key, "is given twice")));
        }
        read(found, &mut map)?;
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

fn not_outermost<E: Error>(key: &str, what: &str) -> E {
    E::custom(format_args!("`{key}` belongs to the outermost {what}"))
}

/// A nested word hands its deferred values to the list of the word around it.
struct WordVisitor<'a>(&'a Layout, Option<&'a mut Vec<Deferred>>);

impl<'de> Visitor<'de> for WordVisitor<'_> {
    type Value = U256;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an object with the fields of `{}`", self.0.name())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<U256, A::Error> {
        let fields = self.0.fields();
        let names: Vec<_> = fields.iter().map(FieldLayout::name).collect();
        let (mut word, mut unused, mut raw) = (U256::ZERO, None::<String>, RawBits::new());
        let mut values = Vec::new();
        read_map(map, &names, |key, map| {
            match key {
                Key::Named(index) => {
                    word =
                        map.next_value_seed(Seed(FieldVisitor(&fields[index], word, &mut values)))?;
                }
                Key::Unused => unused = Some(map.next_value()?),
                Key::Raw if self.1.is_some() => return Err(not_outermost(RAW, "object")),
                Key::Raw => raw = map.next_value()?,
            }
            Ok(())
        })?;
        let mut word = [unused.map_or(Ok(word), |text| restore_unused(Some(self.0), word, &text))?];
        let leaves = || self.0.leaves().into_iter().map(|(path, leaf)| (path, 0, leaf)).collect();
        match self.1 {
            Some(outer) => outer.append(&mut values),
            None => deferred::write(&mut word, values, raw, leaves)?,
        }
        Ok(word[0])
    }
}

/// One field of a word, with no object around it.
struct LoneField<'a>(&'a FieldLayout, U256);

impl<'de> DeserializeSeed<'de> for LoneField<'_> {
    type Value = U256;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<U256, D::Error> {
        let mut values = Vec::new();
        let mut word = [deserializer.deserialize_any(FieldVisitor(self.0, self.1, &mut values))?];
        deferred::write(&mut word, values, RawBits::new(), Vec::new)?;
        Ok(word[0])
    }
}

/// Gives the word with the field changed, but for the values that it adds to the list.
struct FieldVisitor<'a>(&'a FieldLayout, U256, &'a mut Vec<Deferred>);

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
        Ok(self.0.set_truncated(self.1, U256::from(value)))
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
        if self.0.is_encoded_integer() {
            let value = self.0.parse_readable(text).map_err(E::custom)?;
            self.2.push(Deferred { word: 0, field: self.0.clone(), value });
            return Ok(self.1);
        }
        Ok(self.0.set_truncated(self.1, self.0.parse_value(text).map_err(E::custom)?))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<U256, A::Error> {
        let Kind::Nested(layout) = self.0.kind() else {
            return Err(Error::invalid_type(de::Unexpected::Map, &self));
        };
        let first = self.2.len();
        let inner = WordVisitor(layout, Some(self.2)).visit_map(map)?;
        for Deferred { field, .. } in &mut self.2[first..] {
            *field = self.0.descend(field).expect("a nested layout keeps its used bits");
        }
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
                .next_element_seed(Seed(FieldVisitor(element, word, self.2)))?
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
        let words = vec![U256::ZERO; self.0.word_count() as usize];
        let mut read = Read { words, values: Vec::new() };
        let (unused, raw) = read_members(map, &Part::members(self.0, 0), &mut read)?;
        let Read { mut words, values } = read;
        if unused.as_ref().is_some_and(|unused| unused.len() != words.len()) {
            return Err(Error::custom(format_args!("`{UNUSED}` needs {} words", words.len())));
        }
        for ((index, word), text) in (0..).zip(&mut words).zip(unused.unwrap_or_default()) {
            *word = restore_unused(self.0.word(index).as_ref(), *word, &text)?;
        }
        deferred::write(&mut words, values, raw.unwrap_or_default(), || self.0.leaves())?;
        Ok(words)
    }
}

/// What has been read of a packed struct so far.
struct Read {
    words: Vec<U256>,
    values: Vec<Deferred>,
}

/// The values of `_unused` and `_raw`.
type Extras = (Option<Vec<String>>, Option<RawBits>);

fn read_members<'de, A: MapAccess<'de>>(
    map: A,
    members: &[(&str, Part<'_>)],
    read: &mut Read,
) -> Result<Extras, A::Error> {
    let names: Vec<_> = members.iter().map(|(name, _)| *name).collect();
    let (mut unused, mut raw) = (None, None);
    read_map(map, &names, |key, map| match key {
        Key::Named(index) => map.next_value_seed(PartSeed(&members[index].1, read)),
        Key::Unused => map.next_value().map(|value| unused = Some(value)),
        Key::Raw => map.next_value().map(|value| raw = Some(value)),
    })?;
    Ok((unused, raw))
}

struct PartSeed<'a>(&'a Part<'a>, &'a mut Read);

impl<'de> DeserializeSeed<'de> for PartSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let &Part::Field(word, ref field) = self.0 else {
            return deserializer.deserialize_any(self);
        };
        let Read { words, values } = self.1;
        let first = values.len();
        words[word] = deserializer.deserialize_any(FieldVisitor(field, words[word], values))?;
        values[first..].iter_mut().for_each(|value| value.word = word);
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
            (None, None) => Ok(()),
            (Some(_), _) => Err(not_outermost(UNUSED, "struct")),
            (_, Some(_)) => Err(not_outermost(RAW, "struct")),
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
