//! A word or a packed struct as a tree of parts, and as a flat list of named scalars.

use crate::model::shared::Shared;
use crate::validate::rules::BitRange;
use crate::{FieldLayout, Kind, Layout, Member, MemberType, PackedLayout};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

impl Layout {
    /// Every scalar in the word, with its path (`tier`, `fees[2]`, `inner.side`) and its bits in this word.
    ///
    /// ```
    /// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
    ///
    /// let pool = Layout::builder("Pool", 32).field(FieldSpec::new("fees", FieldType::uint(12).array(2))).build()?;
    /// let (path, fee) = &pool.leaves()[1];
    /// assert_eq!((path.as_str(), fee.offset(), fee.width()), ("fees[1]", 12, 12));
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub fn leaves(&self) -> Vec<(String, FieldLayout)> {
        self.fields().iter().flat_map(|field| field.leaves(field.name())).collect()
    }
}

impl PackedLayout {
    /// As [`Layout::leaves`], with the index of each scalar's word.
    pub fn leaves(&self) -> Vec<(String, u32, FieldLayout)> {
        Part::members(self, 0).iter().flat_map(|(name, part)| part.leaves(name)).collect()
    }
}

impl FieldLayout {
    fn leaves(&self, path: &str) -> Vec<(String, Self)> {
        match self.kind() {
            Kind::Array { .. } => self
                .elements()
                .enumerate()
                .flat_map(|(at, element)| element.leaves(&format!("{path}[{at}]")))
                .collect(),
            Kind::Nested(inner) => {
                let place = |field: &Self| {
                    self.descend(field).expect("a nested layout keeps its used bits")
                };
                inner
                    .leaves()
                    .iter()
                    .map(|(rest, leaf)| (format!("{path}.{rest}"), place(leaf)))
                    .collect()
            }
            _ => alloc::vec![(path.into(), self.clone())],
        }
    }

    /// The kind and width for a reader: `uint3`, `bytes4`, `Side`, `int12[2]`.
    pub fn type_name(&self) -> String {
        match self.kind() {
            Kind::Array { len } => format!("{}[{len}]", self.scalar().type_name()),
            _ if let Some(ty) = self.ty().value_type() => ty.name().into(),
            Kind::Bool | Kind::Address => self.kind().name().into(),
            Kind::Uint | Kind::Int => format!("{}{}", self.kind().name(), self.width()),
            Kind::Bytes => format!("bytes{}", self.width() / 8),
            Kind::Enum(layout) => layout.name().into(),
            Kind::Nested(layout) => layout.name().into(),
        }
    }
}

/// A member of a packed struct, or a part of one.
pub(crate) enum Part<'a> {
    /// A scalar in the word of this index.
    Field(usize, FieldLayout),
    Array(Vec<Part<'a>>),
    Struct(Vec<(&'a str, Part<'a>)>),
}

impl<'a> Part<'a> {
    pub(crate) fn members(layout: &'a PackedLayout, first_word: u32) -> Vec<(&'a str, Self)> {
        let members = layout.members().iter().filter(|member| !member.is_padding());
        members
            .map(|m| (m.name(), Self::new(m, m.ty(), first_word + m.word(), m.byte_offset())))
            .collect()
    }

    fn new(member: &Member, ty: &'a MemberType, word: u32, byte_offset: u32) -> Self {
        let footprint = |ty: &MemberType| ty.footprint().expect("the struct was checked");
        if let Some(layout) = ty.as_packed() {
            return Self::Struct(Self::members(layout, word));
        }
        if let Some((element, len)) = ty.as_array() {
            let each = footprint(element);
            let at = |index| {
                let (words, byte_offset) = each.element_start(index);
                Self::new(member, element, word + words, byte_offset)
            };
            return Self::Array((0..len as u32).map(at).collect());
        }
        let bits =
            BitRange::new((byte_offset * 8).into(), (footprint(ty).byte_len() * 8).into(), 256);
        let bits = bits.expect("a value lies within its word");
        let ty = ty.as_value().expect("neither an array nor a struct").clone();
        let field =
            FieldLayout::new(0, Shared::new(member.name()), Shared::Static(""), ty, bits, false);
        Self::Field(word as usize, field)
    }

    fn leaves(&self, path: &str) -> Vec<(String, u32, FieldLayout)> {
        match self {
            Self::Field(word, field) => field
                .leaves(path)
                .into_iter()
                .map(|(path, leaf)| (path, *word as u32, leaf))
                .collect(),
            Self::Array(parts) => (0..)
                .zip(parts)
                .flat_map(|(at, part)| part.leaves(&format!("{path}[{at}]")))
                .collect(),
            Self::Struct(parts) => parts
                .iter()
                .flat_map(|(name, part)| part.leaves(&format!("{path}.{name}")))
                .collect(),
        }
    }
}
