//! Writes decoded JSON.

use super::decimal::Decimal;
use super::display::{Decoded, DecodedStruct, FieldIn, PartIn, flag, integer};
use super::unused::unshown_words;
use super::{RAW, UNUSED, raw};
use crate::model::walk::Part;
use crate::{FieldLayout, Kind, U256};
use alloc::string::String;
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
        match field.kind() {
            Kind::Bool => serializer.serialize_bool(flag(field, bits)),
            Kind::Enum(layout) if field.width() <= EXACT_BITS && layout.variant(low).is_none() => {
                serializer.serialize_u64(low)
            }
            Kind::Uint | Kind::Int => match integer(field, bits) {
                (value, width) if width > EXACT_BITS => {
                    serializer.serialize_str(Decimal::new(value).as_str())
                }
                (value, _) if field.kind() == Kind::Int => {
                    serializer.serialize_i64(value.to_word().as_limbs()[0].cast_signed())
                }
                (value, _) => serializer.serialize_u64(value.magnitude().as_limbs()[0]),
            },
            Kind::Address | Kind::Bytes | Kind::Enum(_) => serializer.collect_str(self),
            Kind::Nested(layout) => serializer.collect_map(
                layout.fields().iter().map(|field| (field.name(), FieldIn(field, bits))),
            ),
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

struct Raw(Vec<(String, U256)>);

impl Serialize for Raw {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(path, bits)| (path, Hex(*bits))))
    }
}

/// The outermost object: its fields, and then the bits that their values do not show.
fn outermost<'a, S: Serializer>(
    serializer: S,
    fields: impl ExactSizeIterator<Item = (&'a str, impl Serialize)>,
    unused: Option<impl Serialize>,
    raw: Vec<(String, U256)>,
) -> Result<S::Ok, S::Error> {
    let extra = usize::from(unused.is_some()) + usize::from(!raw.is_empty());
    let mut map = serializer.serialize_map(Some(fields.len() + extra))?;
    for (name, value) in fields {
        map.serialize_entry(name, &value)?;
    }
    if let Some(unused) = unused {
        map.serialize_entry(UNUSED, &unused)?;
    }
    if !raw.is_empty() {
        map.serialize_entry(RAW, &Raw(raw))?;
    }
    map.end()
}

impl Serialize for Decoded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields =
            self.layout.fields().iter().map(|field| (field.name(), FieldIn(field, self.word)));
        let unused = Some(self.unused()).filter(|bits| !bits.is_zero());
        outermost(serializer, fields, unused.map(Hex), self.raw())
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
        let unused = has_unused.then(|| unused.into_iter().map(Hex).collect::<Vec<_>>());
        let parts = members.iter().map(|(name, part)| (*name, PartIn(part, self.words)));
        outermost(serializer, parts, unused, raw::of_struct(self.layout, &members, self.words))
    }
}
