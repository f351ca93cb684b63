//! The members of a packed struct: where they are, and how they are read and written.

use crate::access::field_bits::{Value, check_index};
use crate::access::limbs::{Limbs, extract, insert};
use crate::declare::field_types::Element;
use crate::declare::names::Names;
use crate::{Member, MemberType, U256};
use evm_bitfield_core::__private::{Fault, Footprint, SlotCursor};
use evm_bitfield_core::FieldType;

/// A type that a member of a [`#[packed_struct]`](crate::packed_struct) can have.
///
/// Only this crate and its macros implement it. The macro itself takes apart arrays that are
/// written as `[T; N]`, so those can have any depth and hold packed structs.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a member of a packed struct",
    label = "no fixed size in storage",
    note = "use a type that a bitfield can hold, a `#[packed_struct]`, or an array of one of \
            these; an alias can stand only for an array of scalars"
)]
pub trait PackedField {
    /// What the getter returns: as [`Field::Read`](crate::Field::Read), with whole bytes.
    type Read: Copy;

    #[doc(hidden)]
    const SUPPORTED: bool = true;
    #[doc(hidden)]
    type Access;
    #[doc(hidden)]
    const ACCESS: Self::Access;
    #[doc(hidden)]
    const TYPE: MemberType;
    #[doc(hidden)]
    const NAMES: Names = Names::Declared;
}

/// How to find a member's bits, and how to convert its values.
#[derive(Debug)]
pub struct Access<S, C> {
    /// `Bytes` or [`Words`].
    pub bits: S,
    /// The codec of its type.
    pub codec: C,
}

#[diagnostic::do_not_recommend]
impl<T: Element<true>> PackedField for T {
    type Read = T::Read;
    type Access = Access<Bytes<1>, T::One>;
    const ACCESS: Self::Access = Access { bits: Bytes::new(T::TYPE), codec: T::ONE };
    const TYPE: MemberType = MemberType::static_value(T::TYPE.static_clone());
    const NAMES: Names = T::NAMES;
}

#[diagnostic::do_not_recommend]
impl<T: Element<true>, const N: usize> PackedField for [T; N] {
    type Read = [T::Read; N];
    type Access = Access<Bytes<N>, T::Many>;
    const ACCESS: Self::Access = Access { bits: Bytes::new(T::TYPE), codec: T::MANY };
    const TYPE: MemberType =
        MemberType::static_array(const { &<T as PackedField>::TYPE }, N as u64);
    const NAMES: Names = T::NAMES;
}

/// Where a member, or an element of one, starts.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub(crate) word: u32,
    pub(crate) byte: u32,
}

impl Place {
    pub(crate) const START: Self = Self { word: 0, byte: 0 };

    /// Where element `index` starts, in an array that starts here.
    #[inline(always)]
    pub const fn element(self, element: Footprint, index: usize) -> Self {
        let (words, byte) = element.element_start(index as u32);
        Self { word: self.word + words, byte }
    }

    /// As [`element`](Self::element), in the member `name` of `len` elements. Panics past its end.
    #[inline(always)]
    #[track_caller]
    pub const fn checked_element(
        self,
        element: Footprint,
        index: usize,
        (name, len): (&str, usize),
    ) -> Self {
        self.element(element, check_index(name, index, len))
    }
}

/// The room that `ty` takes; for a type that its member's constant refuses, a stand-in.
pub const fn footprint(ty: &MemberType) -> Footprint {
    match ty.static_footprint() {
        Ok(footprint) => footprint,
        Err(_) => footprint(BYTE),
    }
}

const BYTE: &MemberType = &MemberType::static_value(FieldType::uint(8));

/// One scalar, or an array of `N`, wherever it is.
#[derive(Clone, Copy, Debug)]
pub struct Bytes<const N: usize> {
    each: Footprint,
}

impl<const N: usize> Bytes<N> {
    const fn new(ty: &FieldType) -> Self {
        match Footprint::value(ty.shape()) {
            Ok(each) => Self { each },
            Err(_) => Self { each: footprint(BYTE) },
        }
    }

    pub(crate) const fn of(each: Footprint) -> Self {
        Self { each }
    }

    /// The word and the bit at which value `index` starts.
    #[inline(always)]
    const fn locate(self, start: Place, index: usize) -> (usize, u32) {
        let place = if N == 1 { start } else { start.element(self.each, index) };
        (place.word as usize, place.byte * 8)
    }

    /// The values at `place`.
    #[inline(always)]
    pub const fn get(self, words: &[U256], place: Place) -> [Limbs; N] {
        let (mut values, mut index) = ([[0; 4]; N], 0);
        while index < N {
            let (word, offset) = self.locate(place, index);
            values[index] = extract(words[word].as_limbs(), offset, self.each.byte_len() * 8);
            index += 1;
        }
        values
    }

    /// Writes `values` at `place`. They must fit.
    #[inline(always)]
    pub const fn set(self, words: &mut [U256], place: Place, values: [Value; N]) {
        let mut index = 0;
        while index < N {
            let (word, offset) = self.locate(place, index);
            let mut limbs = words[word].into_limbs();
            insert(&mut limbs, offset, self.each.byte_len() * 8, &values[index].limbs);
            words[word] = U256::from_limbs(limbs);
            index += 1;
        }
    }
}

/// A packed struct of `N` words, wherever it is.
#[derive(Clone, Copy, Debug)]
pub struct Words<const N: usize>;

impl<const N: usize> Words<N> {
    /// The words at `place`.
    #[inline]
    pub const fn get(self, words: &[U256], place: Place) -> [U256; N] {
        *words.split_at(place.word as usize).1.first_chunk().expect("the member was placed")
    }

    /// Writes `value` at `place`.
    #[inline]
    pub const fn set(self, words: &mut [U256], place: Place, value: [U256; N]) {
        let words = words.split_at_mut(place.word as usize).1;
        *words.first_chunk_mut().expect("the member was placed") = value;
    }
}

/// The `N` members of a packed struct, placed. As with a [`Placement`](crate::declare::placement::Placement), each
/// member's own constant raises its fault.
#[derive(Debug)]
pub struct PackedPlacement<const N: usize> {
    places: [Result<(u32, u32), Fault<'static>>; N],
    footprint: Footprint,
}

impl<const N: usize> PackedPlacement<N> {
    /// Places members of these types.
    pub const fn new(types: &[MemberType; N]) -> Self {
        let (mut cursor, mut places, mut index) = (SlotCursor::START, [Ok((0, 0)); N], 0);
        while index < N {
            places[index] = match types[index].static_footprint() {
                Ok(footprint) => cursor.place(footprint),
                Err(fault) => Err(fault),
            };
            if matches!(places[index], Err(Fault::TooManyWords { .. })) {
                break;
            }
            index += 1;
        }
        Self { places, footprint: cursor.finish() }
    }

    /// The room that the struct takes.
    pub const fn footprint(&self) -> Footprint {
        self.footprint
    }

    /// Raises the fault of member `index`.
    #[track_caller]
    pub const fn check_member(&self, index: usize, name: &str) {
        if let Err(fault) = self.places[index] {
            fault.raise(name);
        }
    }

    /// Where member `index` starts.
    pub const fn place(&self, index: usize) -> Place {
        if let Ok((word, byte)) = self.places[index] { Place { word, byte } } else { Place::START }
    }

    /// Member `index`, for the layout.
    pub const fn member(
        &self,
        index: usize,
        (name, docs, private): (&'static str, &'static str, bool),
        ty: MemberType,
    ) -> Member {
        let Place { word, byte } = self.place(index);
        Member::from_static(name, docs, ty, private, (word, byte))
    }
}
