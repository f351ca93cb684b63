//! Decoded JSON in memory, so that its names can be changed on the way in and out.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Impossible, SerializeMap, SerializeSeq};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A value of the kinds that decoded JSON has.
#[derive(Debug)]
pub(super) enum Tree {
    Flag(bool),
    Unsigned(u64),
    Signed(i64),
    Text(String),
    List(Vec<Tree>),
    Object(Vec<(String, Tree)>),
}

impl Tree {
    /// What `value` writes.
    pub(super) fn of<E: ser::Error>(value: &(impl Serialize + ?Sized)) -> Result<Self, E> {
        value.serialize(Builder(Vec::new(), PhantomData))
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Flag(flag) => serializer.serialize_bool(*flag),
            Self::Unsigned(number) => serializer.serialize_u64(*number),
            Self::Signed(number) => serializer.serialize_i64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(elements) => serializer.collect_seq(elements),
            Self::Object(entries) => {
                serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

/// Makes a [`Tree`]. It holds the elements of a list, or the keys and values of an object in turn.
struct Builder<E>(Vec<Tree>, PhantomData<E>);

/// The methods of `Serializer` for what decoded JSON never holds.
macro_rules! unsupported {
    ($($method:ident $(<$value:ident>)? ($($argument:ty),*) -> $result:ident;)*) => {$(
        fn $method$(<$value: Serialize + ?Sized>)?(self, $(_: $argument),*) -> Result<Self::$result, E> {
            Err(E::custom("decoded JSON holds no such value"))
        }
    )*};
}

impl<E: ser::Error> Serializer for Builder<E> {
    type Ok = Tree;
    type Error = E;
    type SerializeSeq = Self;
    type SerializeMap = Self;
    type SerializeTuple = Impossible<Tree, E>;
    type SerializeTupleStruct = Impossible<Tree, E>;
    type SerializeTupleVariant = Impossible<Tree, E>;
    type SerializeStruct = Impossible<Tree, E>;
    type SerializeStructVariant = Impossible<Tree, E>;

    fn serialize_bool(self, flag: bool) -> Result<Tree, E> {
        Ok(Tree::Flag(flag))
    }

    fn serialize_u64(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Unsigned(number))
    }

    fn serialize_i64(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Signed(number))
    }

    fn serialize_str(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.into()))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self, E> {
        Ok(self)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, E> {
        Ok(self)
    }

    unsupported! {
        serialize_i8(i8) -> Ok;
        serialize_i16(i16) -> Ok;
        serialize_i32(i32) -> Ok;
        serialize_u8(u8) -> Ok;
        serialize_u16(u16) -> Ok;
        serialize_u32(u32) -> Ok;
        serialize_f32(f32) -> Ok;
        serialize_f64(f64) -> Ok;
        serialize_char(char) -> Ok;
        serialize_bytes(&[u8]) -> Ok;
        serialize_none() -> Ok;
        serialize_some<T>(&T) -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_struct(&'static str) -> Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Ok;
        serialize_newtype_struct<T>(&'static str, &T) -> Ok;
        serialize_newtype_variant<T>(&'static str, u32, &'static str, &T) -> Ok;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_struct(&'static str, usize) -> SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }
}

impl<E: ser::Error> SerializeSeq for Builder<E> {
    type Ok = Tree;
    type Error = E;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), E> {
        Tree::of(value).map(|tree| self.0.push(tree))
    }

    fn end(self) -> Result<Tree, E> {
        Ok(Tree::List(self.0))
    }
}

impl<E: ser::Error> SerializeMap for Builder<E> {
    type Ok = Tree;
    type Error = E;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), E> {
        self.serialize_element(key)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), E> {
        self.serialize_element(value)
    }

    fn end(self) -> Result<Tree, E> {
        let (mut parts, mut entries) = (self.0.into_iter(), Vec::new());
        while let Some((key, value)) = parts.next().zip(parts.next()) {
            let Tree::Text(key) = key else { return Err(E::custom("a key must be a string")) };
            entries.push((key, value));
        }
        Ok(Tree::Object(entries))
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

pub(super) struct TreeVisitor;

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "a flag, an integer (in a string, if it is large), a string, an array or an object",
        )
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Tree, E> {
        Ok(Tree::Flag(flag))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Unsigned(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Signed(number))
    }

    fn visit_u128<E>(self, number: u128) -> Result<Tree, E> {
        Ok(Tree::Text(number.to_string()))
    }

    fn visit_i128<E>(self, number: i128) -> Result<Tree, E> {
        Ok(Tree::Text(number.to_string()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Tree, A::Error> {
        core::iter::from_fn(|| seq.next_element().transpose())
            .collect::<Result<_, _>>()
            .map(Tree::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        core::iter::from_fn(|| map.next_entry().transpose())
            .collect::<Result<_, _>>()
            .map(Tree::Object)
    }
}

/// Hands a [`Tree`] to a visitor.
pub(super) struct Reader<E>(Tree, PhantomData<E>);

impl<E: de::Error> IntoDeserializer<'_, E> for Tree {
    type Deserializer = Reader<E>;

    fn into_deserializer(self) -> Reader<E> {
        Reader(self, PhantomData)
    }
}

impl<'de, E: de::Error> Deserializer<'de> for Reader<E> {
    type Error = E;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, E> {
        match self.0 {
            Tree::Flag(flag) => visitor.visit_bool(flag),
            Tree::Unsigned(number) => visitor.visit_u64(number),
            Tree::Signed(number) => visitor.visit_i64(number),
            Tree::Text(text) => visitor.visit_string(text),
            Tree::List(elements) => {
                SeqDeserializer::new(elements.into_iter()).deserialize_any(visitor)
            }
            Tree::Object(entries) => {
                MapDeserializer::new(entries.into_iter()).deserialize_any(visitor)
            }
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
