//! Writes decoded JSON.

use super::UNUSED;
use super::display::{Decoded, DecodedStruct, FieldIn, PartIn, integer};
use super::unused::unshown_words;
use crate::model::walk::Part;
use crate::{FieldLayout, Kind, Layout, U256};
use alloc::vec::Vec;
use serde::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

/// JavaScript reads integers exactly up to 2^53, so wider fields are strings.
const EXACT_BITS: u32 = 53;

impl FieldLayout {
    /// This field of `word`, as it stands in decoded JSON.
    pub fn decoded(&self, word: U256) -> impl Serialize + '_ {
        FieldIn(self, word)
    }
}

impl Serialize for FieldIn<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(field, word) = self;
        let bits = field.get_bits(word);
        let low = bits.as_limbs()[0];
        let exact = field.width() <= EXACT_BITS;
        match field.kind() {
            Kind::Bool => serializer.serialize_bool(low != 0),
            Kind::Uint if exact => serializer.serialize_u64(low),
            Kind::Enum(layout) if exact && layout.variant(low).is_none() => {
                serializer.serialize_u64(low)
            }
            Kind::Int if exact => {
                let spare = 64 - field.width();
                serializer.serialize_i64((low << spare).cast_signed() >> spare)
            }
            Kind::Uint | Kind::Int => serializer.serialize_str(integer(field, bits).as_str()),
            Kind::Address | Kind::Bytes | Kind::Enum(_) => serializer.collect_str(self),
            Kind::Nested(layout) => fields(serializer, layout, bits, U256::ZERO),
            Kind::Array { len } => {
                let mut list = serializer.serialize_seq(Some(len as usize))?;
                for element in field.elements() {
                    list.serialize_element(&FieldIn(&element, word))?;
                }
                list.end()
            }
        }
    }
}

struct Hex(U256);

impl Serialize for Hex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:#x}", self.0))
    }
}

fn fields<S: Serializer>(
    serializer: S,
    layout: &Layout,
    word: U256,
    unused: U256,
) -> Result<S::Ok, S::Error> {
    let mut map =
        serializer.serialize_map(Some(layout.fields().len() + usize::from(!unused.is_zero())))?;
    for field in layout.fields() {
        map.serialize_entry(field.name(), &FieldIn(field, word))?;
    }
    if !unused.is_zero() {
        map.serialize_entry(UNUSED, &Hex(unused))?;
    }
    map.end()
}

impl Serialize for Decoded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fields(serializer, self.layout, self.word, self.unused())
    }
}

impl Serialize for PartIn<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(part, words) = self;
        match part {
            Part::Field(word, field) => FieldIn(field, words[*word]).serialize(serializer),
            Part::Array(parts) => {
                serializer.collect_seq(parts.iter().map(|part| PartIn(part, words)))
            }
            Part::Struct(members) => serializer
                .collect_map(members.iter().map(|(name, part)| (name, PartIn(part, words)))),
        }
    }
}

impl Serialize for DecodedStruct<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let members = Part::members(self.layout, 0);
        let unused = unshown_words(&members, self.words);
        let has_unused = unused.iter().any(|bits| !bits.is_zero());
        let mut map = serializer.serialize_map(Some(members.len() + usize::from(has_unused)))?;
        for (name, part) in &members {
            map.serialize_entry(name, &PartIn(part, self.words))?;
        }
        if has_unused {
            map.serialize_entry(UNUSED, &unused.into_iter().map(Hex).collect::<Vec<_>>())?;
        }
        map.end()
    }
}
