//! Placement as an x86-64 C compiler does it. Where compilers differ, gcc decides.

use crate::model::types::Class;
use crate::validate::fault::Fault;
use crate::validate::place::{Position, Request};
use crate::validate::rules::{Checked, check};

/// Whose rules a C layout follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CAbi {
    /// Linux, macOS and the BSDs: storage units of different types may share bytes.
    Itanium,
    /// Windows, and `ms_struct`: a storage unit is shared only by types of one size.
    Msvc,
}

/// The options of a C layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CPacking {
    abi: CAbi,
    pack: Option<i128>,
    packed: bool,
}

impl CPacking {
    /// The ABI's default packing.
    pub const fn new(abi: CAbi) -> Self {
        Self { abi, pack: None, packed: false }
    }

    /// `#pragma pack(bytes)`.
    #[must_use]
    pub const fn pack(self, bytes: i128) -> Self {
        Self { pack: Some(bytes), ..self }
    }

    /// `__attribute__((packed))` on the struct.
    #[must_use]
    pub const fn packed(self) -> Self {
        Self { packed: true, ..self }
    }

    /// The greatest alignment in bits, or 0 for any. Compilers ignore `pack(32)`, and a `pack` that
    /// is no alignment at all is reported once, by `finish`.
    const fn cap(self) -> i128 {
        match alignment_bits(self.pack) {
            Ok(cap @ ..=128) => cap,
            _ => 0,
        }
    }
}

/// The C type of one field, and all that changes its alignment, in bits.
#[derive(Clone, Copy)]
struct Unit {
    /// On x86-64, also the natural alignment.
    size: i128,
    /// `aligned(N)`, or 0.
    requested: i128,
    /// `#pragma pack(N)`, or 0.
    cap: i128,
    packed: bool,
}

impl Unit {
    /// `align` within the cap, and at least one bit.
    const fn capped(self, align: i128) -> i128 {
        if self.cap != 0 && self.cap < align { self.cap } else { max(align, 1) }
    }

    /// The alignment without `aligned`.
    const fn type_align(self) -> i128 {
        self.capped(if self.packed { 8 } else { self.size })
    }

    /// The alignment without `packed`.
    const fn full_align(self) -> i128 {
        self.capped(max(self.size, self.requested))
    }

    /// `pack` overrides `aligned`, which overrides `packed`.
    const fn member_align(self) -> i128 {
        max(self.type_align(), self.capped(self.requested))
    }
}

/// A C struct being laid out. Sizes and alignments are in bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CCursor {
    packing: CPacking,
    next_bit: i128,
    struct_align: i128,
    /// The size of the storage unit that MSVC has open, or 0.
    unit_size: i128,
    unit_end: i128,
}

impl CCursor {
    pub(crate) const fn new(packing: CPacking) -> Self {
        Self { packing, next_bit: 0, struct_align: 8, unit_size: 0, unit_end: 0 }
    }

    /// The offset of the next field, which is `width` bits wide.
    pub(crate) const fn place(&mut self, field: &Request, width: i128) -> Checked<i128> {
        let is_plain = matches!(field.position, Position::Auto);
        let unit = Unit {
            size: check!(storage_unit(field)),
            requested: check!(alignment_bits(field.modifiers.align)),
            cap: self.packing.cap(),
            packed: field.modifiers.packed || self.packing.packed,
        };
        // Otherwise the elements of an array of 3-byte enums would not be where C has them.
        if is_plain && width != unit.size * field.shape.len as i128 {
            return Err(Fault::NoCType);
        }
        if !is_plain && field.shape.dimensions > 0 {
            return Err(Fault::CArrayBits);
        }
        let offset = match self.packing.abi {
            _ if is_plain => self.plain_member(unit),
            CAbi::Itanium => self.itanium_bit_field(unit, width, field.padding),
            CAbi::Msvc => self.msvc_bit_field(unit, width),
        };
        self.next_bit = offset + width;
        Ok(offset)
    }

    const fn plain_member(&mut self, unit: Unit) -> i128 {
        let offset = align_up(self.leave_unit(unit.member_align()), unit.type_align());
        self.unit_size = 0;
        self.align_struct(unit.member_align());
        offset
    }

    const fn itanium_bit_field(&mut self, unit: Unit, width: i128, unnamed: bool) -> i128 {
        if width == 0 {
            // Neither `pack` nor `packed` applies.
            return align_up(self.next_bit, max(unit.size, unit.requested));
        }
        if !unnamed {
            // Under `pack`, `packed` no longer lowers the struct's alignment.
            self.align_struct(if unit.cap == 0 { unit.member_align() } else { unit.full_align() });
        }
        let offset = align_up(self.next_bit, unit.capped(unit.requested));
        let may_straddle = unit.packed || unit.cap != 0;
        if may_straddle || offset % unit.size + width <= unit.size {
            offset
        } else {
            align_up(offset, unit.size)
        }
    }

    const fn msvc_bit_field(&mut self, unit: Unit, width: i128) -> i128 {
        let ends_run = width == 0 && self.unit_size != 0;
        if ends_run || (width != 0 && !unit.packed) {
            self.align_struct(unit.full_align());
        }
        let same_size = self.unit_size == unit.size;
        if width != 0 && same_size && self.next_bit + width <= self.unit_end {
            return self.next_bit;
        }
        let mut offset = self.leave_unit(unit.capped(unit.requested));
        if !same_size && (ends_run || width != 0) {
            offset = align_up(offset, unit.type_align());
        }
        (self.unit_size, self.unit_end) =
            (if width == 0 { 0 } else { unit.size }, offset + unit.size);
        offset
    }

    /// The first bit after the open unit, moved up to `align`. As in gcc, it is the first free bit
    /// that decides whether to move, which matters only after a unit that `packed` misaligned.
    const fn leave_unit(&self, align: i128) -> i128 {
        if self.next_bit % align == 0 { self.end() } else { align_up(self.end(), align) }
    }

    const fn align_struct(&mut self, align: i128) {
        self.struct_align = max(self.struct_align, align);
    }

    const fn end(&self) -> i128 {
        if self.unit_size == 0 { self.next_bit } else { self.unit_end }
    }

    pub(crate) const fn finish(&self, base: u32) -> Checked {
        check!(alignment_bits(self.packing.pack));
        let bytes = align_up(self.end(), self.struct_align) / 8;
        if bytes * 8 > base as i128 { Err(Fault::CSize { bytes, base }) } else { Ok(()) }
    }
}

/// The size of the field's C type. An enum has the narrowest integer type that holds it.
const fn storage_unit(field: &Request) -> Checked<i128> {
    let bits = field.shape.bits;
    match field.shape.class {
        Class::Bool | Class::Enum => Ok(max(8, bits.next_power_of_two() as i128)),
        Class::Uint | Class::Int | Class::Nested if matches!(bits, 8 | 16 | 32 | 64 | 128) => {
            Ok(bits as i128)
        }
        _ => Err(Fault::NoCType),
    }
}

/// An alignment in bits, or 0 for none.
const fn alignment_bits(bytes: Option<i128>) -> Checked<i128> {
    match bytes {
        None => Ok(0),
        Some(bytes @ (1 | 2 | 4 | 8 | 16 | 32)) => Ok(bytes * 8),
        Some(bytes) => Err(Fault::CAlignment { bytes }),
    }
}

const fn max(a: i128, b: i128) -> i128 {
    if a > b { a } else { b }
}

const fn align_up(offset: i128, align: i128) -> i128 {
    (offset + align - 1) / align * align
}
