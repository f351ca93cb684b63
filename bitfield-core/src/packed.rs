//! Packed structs: members placed by bytes over several words, as solc places a struct in storage.

use crate::error::Report;
use crate::fault::Fault;
use crate::rules::{Checked, check, check_name, check_shape, is_padding, natural_width};
use crate::shared::Shared;
use crate::types::{Class, Shape};
use crate::{FieldType, LayoutErrors, MAX_DEPTH, Site};
use alloc::sync::Arc;
use alloc::vec::Vec;

mod words;

/// A packed struct is a value in memory, and each of its words becomes a layout.
const MAX_WORDS: u32 = 4096;

/// The type of a member of a packed struct.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemberType(Repr);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Value(FieldType),
    Array(Shared<MemberType>, u64),
    Struct(Shared<PackedLayout>),
}

impl MemberType {
    /// A type that a bitfield could hold too.
    pub fn value(ty: FieldType) -> Self {
        match ty.shape() {
            Shape { dimensions: 1, len, .. } => Self::value(ty.element()).array(len),
            _ => Self(Repr::Value(ty)),
        }
    }

    /// Another packed struct.
    pub fn packed(layout: impl Into<Arc<PackedLayout>>) -> Self {
        Self(Repr::Struct(Shared::new(layout)))
    }

    /// A fixed array of `len` values of this type.
    #[must_use]
    pub fn array(self, len: u64) -> Self {
        Self(Repr::Array(Shared::new(self), len))
    }

    #[doc(hidden)]
    pub const fn static_value(scalar: FieldType) -> Self {
        Self(Repr::Value(scalar))
    }

    #[doc(hidden)]
    pub const fn static_packed(layout: &'static PackedLayout) -> Self {
        Self(Repr::Struct(Shared::Static(layout)))
    }

    #[doc(hidden)]
    pub const fn static_array(element: &'static Self, len: u64) -> Self {
        Self(Repr::Array(Shared::Static(element), len))
    }

    #[doc(hidden)]
    pub const fn as_static_array(&self) -> Option<(&'static Self, u64)> {
        if let Repr::Array(element, len) = &self.0 {
            Some((element.constant(), *len))
        } else {
            None
        }
    }

    #[doc(hidden)]
    pub const fn as_static_packed(&self) -> Option<&'static PackedLayout> {
        if let Repr::Struct(layout) = &self.0 { Some(layout.constant()) } else { None }
    }

    #[doc(hidden)]
    pub const fn static_footprint(&self) -> Checked<Footprint> {
        match &self.0 {
            Repr::Value(ty) => Footprint::value(ty.shape()),
            Repr::Array(element, len) => check!(element.constant().static_footprint()).array(*len),
            Repr::Struct(layout) => Ok(layout.constant().footprint),
        }
    }

    /// The type, if it is neither an array nor a packed struct.
    pub const fn as_value(&self) -> Option<&FieldType> {
        if let Repr::Value(ty) = &self.0 { Some(ty) } else { None }
    }

    /// The element type and the length, if it is an array.
    pub fn as_array(&self) -> Option<(&Self, u64)> {
        if let Repr::Array(element, len) = &self.0 { Some((element, *len)) } else { None }
    }

    /// The struct, if it is one.
    pub fn as_packed(&self) -> Option<&PackedLayout> {
        if let Repr::Struct(layout) = &self.0 { Some(layout) } else { None }
    }

    pub(crate) fn footprint(&self) -> Checked<Footprint> {
        match &self.0 {
            Repr::Value(ty) => Footprint::value(ty.shape()),
            Repr::Array(element, len) => element.footprint()?.array(*len),
            Repr::Struct(layout) => Ok(layout.footprint),
        }
    }
}

/// The room that a type takes in storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footprint {
    /// The size of a value that may share a word, or 0 for an array or struct, which never does.
    byte_len: u32,
    words: u32,
    depth: u32,
}

impl Footprint {
    /// A scalar. A `bool` or an enum takes whole bytes.
    pub const fn value(shape: Shape) -> Checked<Self> {
        check!(check_shape(shape));
        if shape.dimensions > 0 {
            return Err(Fault::ArrayOfArrays);
        }
        let bits = natural_width(shape, matches!(shape.class, Class::Bool | Class::Enum));
        if bits < 8 || bits > 256 || bits % 8 != 0 {
            return Err(Fault::PartialBytes { bits: shape.bits });
        }
        Ok(Self { byte_len: bits as u32 / 8, words: 1, depth: 0 })
    }

    /// `len` of these, in whole words.
    pub const fn array(self, len: u64) -> Checked<Self> {
        if len == 0 {
            return Err(Fault::EmptyArray);
        }
        let words = len.div_ceil(self.per_word() as u64).saturating_mul(self.words as u64);
        if words > MAX_WORDS as u64 {
            Err(Fault::TooManyWords { limit: MAX_WORDS })
        } else if self.depth >= MAX_DEPTH {
            Err(Fault::TooDeep)
        } else {
            Ok(Self { byte_len: 0, words: words as u32, depth: self.depth + 1 })
        }
    }

    /// How many array elements of this type share a word.
    #[inline]
    pub const fn per_word(self) -> u32 {
        match 32u32.checked_div(self.byte_len) {
            Some(count) => count,
            None => 1,
        }
    }

    /// Where element `index` of an array of this type starts: words past the array's first, and
    /// bytes from that word's low end.
    #[inline]
    pub const fn element_start(self, index: u32) -> (u32, u32) {
        (index / self.per_word() * self.words, index % self.per_word() * self.byte_len)
    }

    /// The size of a scalar; 0 for an array or struct.
    #[inline]
    pub const fn byte_len(self) -> u32 {
        self.byte_len
    }

    /// The number of words that it touches.
    pub const fn words(self) -> u32 {
        self.words
    }
}

/// Places the members of one packed struct.
#[derive(Clone, Copy, Debug)]
pub struct SlotCursor {
    next_byte: u32,
    depth: u32,
}

impl SlotCursor {
    /// The low end of the first word.
    pub const START: Self = Self { next_byte: 0, depth: 0 };

    /// The word of the next member, and its offset in bytes from that word's low end.
    pub const fn place(&mut self, member: Footprint) -> Checked<(u32, u32)> {
        let shares_word = member.byte_len != 0 && self.next_byte % 32 + member.byte_len <= 32;
        let start = if shares_word { self.next_byte } else { self.next_byte.next_multiple_of(32) };
        let end = start + if member.byte_len == 0 { member.words * 32 } else { member.byte_len };
        if end > MAX_WORDS * 32 {
            return Err(Fault::TooManyWords { limit: MAX_WORDS });
        }
        if member.depth >= MAX_DEPTH {
            return Err(Fault::TooDeep);
        }
        self.next_byte = end;
        if member.depth > self.depth {
            self.depth = member.depth;
        }
        Ok((start / 32, start % 32))
    }

    /// The room that the members so far take as a struct.
    pub const fn finish(self) -> Footprint {
        Footprint { byte_len: 0, words: self.next_byte.div_ceil(32), depth: self.depth + 1 }
    }
}

/// A member of a packed struct. A name starting with `_` is padding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    name: Shared<str>,
    docs: Shared<str>,
    ty: MemberType,
    private: bool,
    word: u32,
    byte_offset: u32,
}

impl Member {
    /// A member for [`PackedLayout::new`], which places it.
    pub fn new(name: &str, ty: MemberType) -> Self {
        Self {
            name: Shared::new(name),
            docs: Shared::Static(""),
            ty,
            private: false,
            word: 0,
            byte_offset: 0,
        }
    }

    #[doc(hidden)]
    pub const fn from_static(
        name: &'static str,
        docs: &'static str,
        ty: MemberType,
        private: bool,
        (word, byte_offset): (u32, u32),
    ) -> Self {
        let private = private && !is_padding(name);
        Self {
            name: Shared::Static(name),
            docs: Shared::Static(docs),
            ty,
            private,
            word,
            byte_offset,
        }
    }

    /// Sets the doc comment.
    #[must_use]
    pub fn with_docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// Sets whether the Rust accessors are private.
    #[must_use]
    pub fn with_private(self, private: bool) -> Self {
        Self { private: private && !self.is_padding(), ..self }
    }

    /// The member's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    #[doc(hidden)]
    pub const fn static_name(&self) -> &'static str {
        self.name.constant()
    }

    /// The member's type.
    pub const fn ty(&self) -> &MemberType {
        &self.ty
    }

    /// Whether the Rust accessors are not `pub`.
    pub const fn is_private(&self) -> bool {
        self.private
    }

    /// Whether the member only reserves its bytes.
    pub fn is_padding(&self) -> bool {
        is_padding(&self.name)
    }

    /// The word in which the member starts: solc's `slot`.
    pub const fn word(&self) -> u32 {
        self.word
    }

    /// The bytes below the member in that word: solc's `offset`.
    pub const fn byte_offset(&self) -> u32 {
        self.byte_offset
    }
}

/// A struct that is packed by bytes over as many words as it needs, exactly as solc stores it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackedLayout {
    name: Shared<str>,
    docs: Shared<str>,
    members: Shared<[Member]>,
    footprint: Footprint,
}

impl PackedLayout {
    /// Places and checks the members.
    ///
    /// ```
    /// use evm_bitfield_core::{FieldType, Member, MemberType, PackedLayout};
    ///
    /// let member = |name, ty| Member::new(name, MemberType::value(ty));
    /// let members = [member("owner", FieldType::address()), member("debt", FieldType::uint(128))];
    /// let vault = PackedLayout::new("Vault", members)?;
    /// assert_eq!(vault.word_count(), 2);
    /// assert_eq!(vault.word(1).unwrap().name(), "VaultWord1");
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub fn new(
        name: &str,
        members: impl IntoIterator<Item = Member>,
    ) -> Result<Self, LayoutErrors> {
        let mut members: Vec<Member> = members.into_iter().collect();
        let mut report = Report::default();
        report.check(Site::Name, name, check_name(name));
        if members.iter().all(Member::is_padding) {
            report.add(Site::Name, None, name, Fault::NoFields);
        }
        report.check_names(
            members.iter().enumerate().map(|(i, member)| (Site::FieldName(i), member.name())),
        );
        let mut cursor = SlotCursor::START;
        for (index, member) in members.iter_mut().enumerate() {
            let place = member.ty.footprint().and_then(|footprint| cursor.place(footprint));
            if let Some(place) = report.check(Site::Field(index), &member.name, place) {
                (member.word, member.byte_offset) = place;
            } else if matches!(place, Err(Fault::TooManyWords { .. })) {
                break;
            }
        }
        report.finish()?;
        let (name, members) = (Shared::new(name), Shared::new(members));
        Ok(Self { name, docs: Shared::Static(""), members, footprint: cursor.finish() })
    }

    /// For the macro, which has placed the members with the cursor that gave `footprint`.
    #[doc(hidden)]
    pub const fn from_static(
        name: &'static str,
        docs: &'static str,
        members: &'static [Member],
        footprint: Footprint,
    ) -> Self {
        Self {
            name: Shared::Static(name),
            docs: Shared::Static(docs),
            members: Shared::Static(members),
            footprint,
        }
    }

    /// Sets the doc comment.
    #[must_use]
    pub fn with_docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// The struct's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The members in declaration order, padding included.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    #[doc(hidden)]
    pub const fn static_members(&self) -> &'static [Member] {
        self.members.constant()
    }

    /// The member called `name`.
    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name() == name)
    }

    /// The number of storage slots that the struct takes.
    pub const fn word_count(&self) -> u32 {
        self.footprint.words
    }
}
