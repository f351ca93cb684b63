//! Decoded words and values, for people.

use super::decimal::Decimal;
use super::unused::{unshown, unshown_words};
use super::{RAW, UNUSED, raw};
use crate::model::walk::Part;
use crate::{FieldLayout, Kind, Layout, Number, PackedLayout, U256};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A word read through its layout: see [`Layout::decoded`].
#[derive(Clone, Copy, Debug)]
pub struct Decoded<'a> {
    pub(super) layout: &'a Layout,
    pub(super) word: U256,
}

/// The words of a packed struct read through its layout: see [`PackedLayout::decoded`].
#[derive(Clone, Copy, Debug)]
pub struct DecodedStruct<'a> {
    pub(super) layout: &'a PackedLayout,
    pub(super) words: &'a [U256],
}

impl Layout {
    /// The fields of `word`. It displays on one line, and with the feature `serde` it serializes as
    /// decoded JSON. Neither loses a bit.
    ///
    /// ```
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
    ///
    /// let layout = Layout::builder("Step", 8).field(FieldSpec::new("by", FieldType::int(4))).build()?;
    /// assert_eq!(layout.decoded(U256::from(0x8f)).to_string(), "Step { by: -1, _unused: 0x80 }");
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub const fn decoded(&self, word: U256) -> Decoded<'_> {
        Decoded { layout: self, word }
    }
}

impl PackedLayout {
    /// As [`Layout::decoded`].
    ///
    /// # Panics
    /// Unless there are [`word_count`](Self::word_count) words.
    pub fn decoded<'a>(&'a self, words: &'a [U256]) -> DecodedStruct<'a> {
        assert_eq!(
            words.len(),
            self.word_count() as usize,
            "the number of words of `{}`",
            self.name()
        );
        DecodedStruct { layout: self, words }
    }
}

impl Decoded<'_> {
    /// The bits that the fields do not show.
    pub fn unused(&self) -> U256 {
        unshown(self.layout, self.word)
    }

    /// The path and bits of each field for which a checked write of its value would give other bits.
    pub fn raw(&self) -> Vec<(String, U256)> {
        raw::of_word(self.layout, self.word)
    }
}

impl DecodedStruct<'_> {
    /// As [`Decoded::raw`].
    pub fn raw(&self) -> Vec<(String, U256)> {
        raw::of_struct(self.layout, &Part::members(self.layout, 0), self.words)
    }
}

impl FieldLayout {
    /// This field of `word`, as text that [`parse_value`](Self::parse_value) reads back if the field is a scalar.
    pub fn display(&self, word: U256) -> impl fmt::Display + '_ {
        FieldIn(self, word)
    }

    /// A value as on the stack, as [`display`](Self::display) shows it; in hex if no bits can give it.
    pub fn display_value(&self, value: U256) -> impl fmt::Display + '_ {
        let meaning = self.meaning();
        let number = meaning.number(value);
        fmt::from_fn(move |f| match self.set(U256::ZERO, value) {
            _ if self.is_encoded_integer() && meaning.readable().contains(number) => {
                write!(f, "{number}")
            }
            Ok(word) => write!(f, "{}", FieldIn(self, word)),
            Err(_) => write!(f, "{value:#x}"),
        })
    }
}

/// A field, and the word that holds it.
pub(super) struct FieldIn<'a>(pub(super) &'a FieldLayout, pub(super) U256);

impl fmt::Display for FieldIn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Self(field, word) = self;
        let bits = field.get_bits(word);
        match field.kind() {
            Kind::Bool => write!(f, "{}", flag(field, bits)),
            Kind::Uint | Kind::Int => f.write_str(Decimal::new(integer(field, bits).0).as_str()),
            Kind::Address | Kind::Bytes => {
                write!(f, "0x{bits:0digits$x}", digits = field.width() as usize / 4)
            }
            Kind::Enum(layout) => match layout.variant(bits.to()) {
                Some(variant) => f.write_str(variant.name()),
                None => write!(f, "{bits}"),
            },
            Kind::Nested(layout) => fields(f, layout, bits).finish(),
            Kind::Array { .. } => {
                let mut list = f.debug_list();
                for element in field.elements() {
                    list.entry(&format_args!("{}", FieldIn(&element, word)));
                }
                list.finish()
            }
        }
    }
}

/// The value of a `bool` field's `bits`.
pub(super) fn flag(field: &FieldLayout, bits: U256) -> bool {
    // Streams are mostly of plain fields, for which deriving the meaning would cost more than the read.
    !(if field.ty().is_encoded() { field.meaning().decode(bits) } else { bits }).is_zero()
}

/// The value of an integer field's `bits`, and the width that holds every value of the field.
#[inline]
pub(super) fn integer(field: &FieldLayout, bits: U256) -> (Number, u32) {
    if field.ty().is_encoded() {
        let meaning = field.meaning();
        return (meaning.number(meaning.decode(bits)), meaning.value_bits());
    }
    let negative = matches!(field.kind(), Kind::Int) && bits.bit(field.width() as usize - 1);
    (Number::new(negative, if negative { -bits & field.mask() } else { bits }), field.width())
}

fn show_raw(out: &mut fmt::DebugStruct<'_, '_>, raw: &[(String, U256)]) {
    let entries = |f: &mut fmt::Formatter<'_>| {
        let mut map = f.debug_map();
        for (path, bits) in raw {
            map.entry(&format_args!("{path}"), &format_args!("{bits:#x}"));
        }
        map.finish()
    };
    if !raw.is_empty() {
        out.field(RAW, &fmt::from_fn(entries));
    }
}

fn fields<'a, 'b>(
    f: &'a mut fmt::Formatter<'b>,
    layout: &Layout,
    word: U256,
) -> fmt::DebugStruct<'a, 'b> {
    let mut out = f.debug_struct(layout.name());
    for field in layout.fields() {
        out.field(field.name(), &format_args!("{}", FieldIn(field, word)));
    }
    out
}

impl fmt::Display for Decoded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = fields(f, self.layout, self.word);
        if !self.unused().is_zero() {
            out.field(UNUSED, &format_args!("{:#x}", self.unused()));
        }
        show_raw(&mut out, &raw::of_word(self.layout, self.word));
        out.finish()
    }
}

/// A part of a packed struct, and the struct's words.
pub(super) struct PartIn<'a>(pub(super) &'a Part<'a>, pub(super) &'a [U256]);

impl fmt::Debug for PartIn<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &Self(part, words) = self;
        match part {
            Part::Field(word, field) => write!(f, "{}", FieldIn(field, words[*word])),
            Part::Array(parts) => {
                f.debug_list().entries(parts.iter().map(|part| PartIn(part, words))).finish()
            }
            Part::Struct(members) => {
                let mut out = f.debug_map();
                for (name, part) in members {
                    out.entry(&format_args!("{name}"), &PartIn(part, words));
                }
                out.finish()
            }
        }
    }
}

impl fmt::Display for DecodedStruct<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct(self.layout.name());
        let members = Part::members(self.layout, 0);
        for (name, part) in &members {
            out.field(name, &PartIn(part, self.words));
        }
        let unused = unshown_words(&members, self.words);
        if unused.iter().any(|bits| !bits.is_zero()) {
            let hex = unused.iter().map(|bits| fmt::from_fn(move |f| write!(f, "{bits:#x}")));
            out.field(UNUSED, &fmt::from_fn(|f| f.debug_list().entries(hex.clone()).finish()));
        }
        show_raw(&mut out, &raw::of_struct(self.layout, &members, self.words));
        out.finish()
    }
}
