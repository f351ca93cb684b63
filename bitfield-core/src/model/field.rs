//! One placed field.

use crate::model::meaning::Meaning;
use crate::model::shared::Shared;
use crate::model::types::Class;
use crate::validate::rules::BitRange;
use crate::{Encoding, FieldType, Kind, U256};

/// A field and its bits.
///
/// # Invariants
/// 1. The bits are not empty and lie within a word.
/// 2. Their number suits the type, and an array's elements share them evenly.
/// 3. The type's encoding is valid for that number of bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldLayout {
    id: u32,
    name: Shared<str>,
    docs: Shared<str>,
    ty: FieldType,
    bits: BitRange,
    private: bool,
}

impl FieldLayout {
    /// The caller has had the validator check the invariants.
    pub(crate) const fn new(
        id: u32,
        name: Shared<str>,
        docs: Shared<str>,
        ty: FieldType,
        bits: BitRange,
        private: bool,
    ) -> Self {
        Self { id, name, docs, ty, bits, private }
    }

    /// For the macro, which has these bits from a `Placer`.
    #[doc(hidden)]
    pub const fn from_static(
        id: u32,
        name: &'static str,
        docs: &'static str,
        ty: FieldType,
        bits: BitRange,
        private: bool,
    ) -> Self {
        Self { id, name: Shared::Static(name), docs: Shared::Static(docs), ty, bits, private }
    }

    pub(crate) const fn bits(&self) -> BitRange {
        self.bits
    }

    /// The field's index in [`Layout::fields`](crate::Layout::fields), which leaves padding out.
    pub const fn id(&self) -> u32 {
        self.id
    }

    /// The field's name, without Rust's `r#`.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    #[doc(hidden)]
    pub const fn static_name(&self) -> &'static str {
        self.name.constant()
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// What the field holds.
    #[inline]
    pub fn kind(&self) -> Kind<'_> {
        self.ty.kind()
    }

    /// The declared type, which may be wider than the field.
    pub const fn ty(&self) -> &FieldType {
        &self.ty
    }

    /// Whether the Rust accessors are not `pub`. The bits count as used all the same.
    pub const fn is_private(&self) -> bool {
        self.private
    }

    /// Whether this is a `bool` or an enum, or an array of them, widened to whole bytes as solc does.
    pub const fn is_whole_bytes(&self) -> bool {
        let shape = self.ty.shape();
        matches!(shape.class, Class::Bool | Class::Enum)
            && self.width() as u128 > shape.bits as u128 * shape.len as u128
    }

    /// The lowest bit.
    pub const fn offset(&self) -> u32 {
        self.bits.offset()
    }

    /// The number of bits; for an array, of all elements.
    pub const fn width(&self) -> u32 {
        self.bits.width()
    }

    /// One past the highest bit.
    pub const fn end(&self) -> u32 {
        self.bits.end()
    }

    /// How far the field is shifted left: its offset.
    pub const fn shift(&self) -> u32 {
        self.offset()
    }

    /// `2^width - 1`, unshifted.
    #[inline]
    pub const fn mask(&self) -> U256 {
        U256::MAX.wrapping_shr(256 - self.width() as usize)
    }

    /// The field's bits within the word: `mask << offset`.
    pub const fn shifted_mask(&self) -> U256 {
        self.mask().wrapping_shl(self.offset() as usize)
    }

    /// The bits of the word that have a meaning: all of the field's, but for the gaps of a nested layout.
    pub const fn used_mask(&self) -> U256 {
        let Some(inner) = self.ty.nested_used_mask() else { return self.shifted_mask() };
        let len = self.ty.shape().len as u32;
        let (mut mask, mut index) = (U256::ZERO, 0);
        while index < len {
            mask = mask.bitor(inner.wrapping_shl(self.bits.part(index, len).offset() as usize));
            index += 1;
        }
        mask
    }

    /// The attributes about the value; for an array, about each element's.
    #[inline]
    pub fn encoding(&self) -> &Encoding {
        self.ty.encoding()
    }

    /// How the bits become a value, and which values are valid; for an array, of each element.
    #[doc(hidden)]
    pub fn meaning(&self) -> Meaning<'_> {
        let shape = self.ty.shape();
        let meaning = Meaning::new(shape, self.width() / shape.len as u32, self.encoding())
            .expect("the validator accepted the encoding");
        self.ty.enum_layout().map_or(meaning, |layout| meaning.with_variants(layout.variants()))
    }

    /// Whether this is a scalar integer with an attribute.
    #[inline]
    pub(crate) fn is_encoded_integer(&self) -> bool {
        self.ty.is_encoded() && matches!(self.kind(), Kind::Uint | Kind::Int)
    }

    /// The least valid value, sign-extended when it is negative; for an array, of an element.
    pub fn min(&self) -> U256 {
        self.meaning().valid().min.to_word()
    }

    /// The greatest valid value, left-aligned for `bytesN`; for an array, of an element.
    pub fn max(&self) -> U256 {
        self.meaning().valid().max.to_word()
    }

    /// The stored bits as a plain unsigned field of the same name, id and place. An array stays one.
    #[must_use]
    pub fn raw(&self) -> Self {
        let shape = self.ty.shape();
        let element = FieldType::uint(self.width() / shape.len as u32);
        let ty = shape.array_len().into_iter().fold(element, FieldType::array);
        Self { ty: if shape.reversed { ty.reversed() } else { ty }, ..self.clone() }
    }

    /// Element `index` of an array, as a field of the same name and id at that element's bits.
    /// A field that is no array is its own element 0.
    pub fn element(&self, index: u32) -> Option<Self> {
        let len = self.ty.shape().len as u32;
        (index < len).then(|| Self {
            ty: self.ty.element(),
            bits: self.bits.part(if self.ty.is_reversed() { len - 1 - index } else { index }, len),
            ..self.clone()
        })
    }

    /// Every [`element`](Self::element), by index.
    pub fn elements(&self) -> impl Iterator<Item = Self> + '_ {
        (0..).map_while(|index| self.element(index))
    }

    /// [`element`](Self::element) 0, which in a reversed array is the highest.
    #[must_use]
    pub fn scalar(&self) -> Self {
        self.element(0).expect("an array is never empty")
    }

    /// A field of this field's nested layout, at its bits in the outer word. `None` unless `inner`
    /// lies within this field once it is cut to its used bits.
    pub fn descend(&self, inner: &Self) -> Option<Self> {
        let room = self.width().checked_sub(inner.offset())?;
        // Only a nested layout can reach past a narrowed parent, and only with unused bits.
        let cut = matches!(inner.kind(), Kind::Nested(_))
            && inner.used_mask().bit_len() <= self.width() as usize;
        let width = if cut { inner.width().min(room) } else { inner.width() };
        let bits = BitRange::new((self.offset() + inner.offset()).into(), width.into(), self.end())
            .ok()?;
        Some(Self { bits, ..inner.clone() })
    }
}
