//! Writes and reads decoded JSON under other names, and within `#[serde(flatten)]`.

use super::Format;
use super::tree::{Tree, TreeVisitor};
use crate::declare::names::{Name, Names};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use serde::de::{self, DeserializeSeed, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The keys for the bits that the fields' values do not show.
const EXTRAS: [&str; 2] = ["_unused", "_raw"];

/// Whether `T` is serde's own serializer or deserializer for a flattened field.
///
/// serde has no API for this, so the type's name is checked. A flattened word must ask for a struct
/// to be given only its own keys. Elsewhere it must not, because it is written as a map, and some
/// formats tell maps from structs.
fn is_flattening<T>() -> bool {
    let name = core::any::type_name::<T>();
    let path = name.split_once('<').map_or(name, |(path, _)| path);
    path.ends_with("::FlatMapSerializer") || path.ends_with("::FlatMapDeserializer")
}

impl Format {
    pub(super) fn write<S: Serializer>(
        &self,
        decoded: impl Serialize,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let flattened = is_flattening::<S>();
        if !flattened && matches!(self.names, Names::Declared) {
            return decoded.serialize(serializer);
        }
        let mut tree = Tree::of(&decoded)?;
        to_written(&mut tree, self.names);
        if let (true, Tree::Object(entries)) = (flattened, &mut tree) {
            // Two words in one object must not take each other's stray bits.
            for (key, _) in entries.iter_mut().filter(|(key, _)| EXTRAS.contains(&&**key)) {
                *key = format!("{key}_{}", self.name);
            }
        }
        tree.serialize(serializer)
    }

    pub(super) fn read<'de, T: DeserializeSeed<'de>, D: Deserializer<'de>>(
        &self,
        seed: T,
        deserializer: D,
    ) -> Result<T::Value, D::Error> {
        let mut tree = if is_flattening::<D>() {
            deserializer.deserialize_struct(self.name, self.keys, TreeVisitor)?
        } else if matches!(self.names, Names::Declared) {
            return seed.deserialize(deserializer);
        } else {
            Tree::deserialize(deserializer)?
        };
        if let Tree::Object(entries) = &mut tree {
            for (key, _) in entries {
                let bare = key.strip_suffix(self.name).and_then(|rest| rest.strip_suffix('_'));
                if let Some(extra) = EXTRAS.into_iter().find(|extra| bare == Some(extra)) {
                    *key = extra.into();
                }
            }
        }
        to_declared(&mut tree, self.names)?;
        seed.deserialize(tree.into_deserializer())
    }
}

fn to_written(tree: &mut Tree, names: Names) {
    let declared_as =
        |list: &'static [Name], text: &str| list.iter().find(|name| name.declared == text);
    match (tree, names) {
        (Tree::List(elements), _) => {
            elements.iter_mut().for_each(|element| to_written(element, names))
        }
        (Tree::Object(entries), Names::Fields(fields)) => {
            // Core writes the fields in their order, and then the extras.
            for ((key, value), name) in entries.iter_mut().zip(fields) {
                *key = name.written.into();
                to_written(value, name.inner);
            }
        }
        (Tree::Text(text), Names::Variants(variants)) => {
            if let Some(name) = declared_as(variants, text) {
                *text = name.written.into();
            }
        }
        _ => {}
    }
}

fn to_declared<E: de::Error>(tree: &mut Tree, names: Names) -> Result<(), E> {
    let read_as =
        |list: &'static [Name], text: &str| list.iter().position(|name| name.read.contains(&text));
    match (tree, names) {
        (Tree::List(elements), _) => {
            elements.iter_mut().try_for_each(|element| to_declared(element, names))
        }
        (Tree::Object(entries), Names::Fields(fields)) => {
            let mut seen = alloc::vec![false; fields.len()];
            for (key, value) in entries.iter_mut().filter(|(key, _)| !EXTRAS.contains(&&**key)) {
                let index = read_as(fields, key).ok_or_else(|| unknown(key, fields))?;
                (*key, seen[index]) = (fields[index].declared.into(), true);
                to_declared(value, fields[index].inner)?;
            }
            let missing = fields.iter().zip(seen).find(|(_, seen)| !seen);
            missing.map_or(Ok(()), |(name, _)| {
                Err(E::custom(format_args!("`{}` is missing", name.read[0])))
            })
        }
        // Any other text is left for core, which also reads a variant's declared name.
        (Tree::Text(text), Names::Variants(variants)) => {
            if let Some(index) = read_as(variants, text) {
                *text = variants[index].declared.into();
            }
            Ok(())
        }
        _ => Ok(()),
    }
}

fn unknown<E: de::Error>(key: &str, fields: &[Name]) -> E {
    let key: String = key.chars().take(80).flat_map(char::escape_debug).collect();
    let known: Vec<&str> = fields.iter().map(|name| name.read[0]).collect();
    E::custom(format_args!("`{key}` is not a field; there are {}", known.join(", ")))
}
