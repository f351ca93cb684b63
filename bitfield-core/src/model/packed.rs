//! Packed structs: members placed by bytes over several words, as solc places a struct in storage.

use crate::model::shared::Shared;
use crate::model::types::Shape;
use crate::validate::encoding::{EncodingFault, check_encoding};
use crate::validate::error::Report;
use crate::validate::fault::Fault;
use crate::validate::rules::{Checked, check, check_name, is_padding};
use crate::{FieldType, LayoutErrors, Site};
use alloc::sync::Arc;
use alloc::vec::Vec;

mod footprint;
mod words;

pub use footprint::{Footprint, SlotCursor};

/// The type of a member of a packed struct.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemberType(Repr);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    /// With its stored width, if that is not the type's.
    Value(FieldType, Option<u32>),
    Array(Shared<MemberType>, u64),
    Struct(Shared<PackedLayout>),
}

impl MemberType {
    /// A type that a bitfield could hold too. An array's element 0 is always the lowest, as in solc.
    pub fn value(ty: FieldType) -> Self {
        match ty.shape() {
            Shape { dimensions: 1, len, .. } => Self::value(ty.element()).array(len),
            _ => Self(Repr::Value(ty, None)),
        }
    }

    /// A scalar that is stored in `width` bits, as solc stores a `uintN` of that width. Only a type
    /// whose stored number [differs from its value](crate::Encoding::has_raw) may be narrowed so.
    pub const fn stored_in(scalar: FieldType, width: u32) -> Self {
        let is_own = Footprint::is_own_width(scalar.shape(), width as i128);
        Self(Repr::Value(scalar, if is_own { None } else { Some(width) }))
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
        Self(Repr::Value(scalar, None))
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
            Repr::Value(ty, None) => Footprint::value(ty.shape()),
            Repr::Value(ty, Some(width)) => {
                Footprint::narrowed(ty.shape(), *width as i128, ty.static_encoding())
            }
            Repr::Array(element, len) => check!(element.constant().static_footprint()).array(*len),
            Repr::Struct(layout) => Ok(layout.constant().footprint),
        }
    }

    /// The type, if it is neither an array nor a packed struct.
    pub const fn as_value(&self) -> Option<&FieldType> {
        if let Repr::Value(ty, _) = &self.0 { Some(ty) } else { None }
    }

    /// The bits that the type takes in storage, if it is neither an array nor a packed struct.
    pub const fn value_width(&self) -> Option<u32> {
        match &self.0 {
            Repr::Value(_, Some(width)) => Some(*width),
            Repr::Value(ty, None) => Some(ty.bits().next_multiple_of(8)),
            Repr::Array(..) | Repr::Struct(_) => None,
        }
    }

    /// The rules about the encoding of a type that has a footprint.
    fn check_encoding(&self, in_array: bool, padding: bool) -> Result<(), EncodingFault> {
        match &self.0 {
            Repr::Value(ty, _) => {
                let shape = if in_array { ty.shape().array(1) } else { ty.shape() };
                check_encoding(
                    shape,
                    self.value_width().unwrap_or_default(),
                    ty.encoding(),
                    padding,
                )
            }
            Repr::Array(element, _) => element.check_encoding(true, padding),
            Repr::Struct(_) => Ok(()),
        }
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
            Repr::Value(ty, None) => Footprint::value(ty.shape()),
            Repr::Value(ty, Some(width)) => {
                Footprint::narrowed(ty.shape(), (*width).into(), ty.encoding())
            }
            Repr::Array(element, len) => element.footprint()?.array(*len),
            Repr::Struct(layout) => Ok(layout.footprint),
        }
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
                let encoding = member.ty.check_encoding(false, member.is_padding());
                report.check_encoding(Site::Field(index), &member.name, encoding);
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
        self.footprint.words()
    }
}
