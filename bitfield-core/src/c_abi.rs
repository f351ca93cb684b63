//! Placement as an x86-64 C compiler does it.

use crate::fault::Fault;
use crate::place::{Position, Request};
use crate::rules::{Checked, check};
use crate::types::Class;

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
        let size = check!(storage_unit(field));
        let requested = check!(alignment_bits(field.align));
        // A bad `pack` is reported once, by `finish`.
        let cap = match alignment_bits(self.packing.pack) {
            Ok(cap) => cap,
            Err(_) => 0,
        };
        let packed = field.packed || self.packing.packed;
        let align = capped(max(if packed { 8 } else { size }, requested), cap);

        if matches!(field.position, Position::Auto) {
            let offset = align_up(self.end(), align);
            self.unit_size = 0;
            self.struct_align = max(self.struct_align, align);
            self.next_bit = offset + size * field.shape.len as i128;
            return Ok(offset);
        }
        if field.shape.dimensions > 0 {
            return Err(Fault::CArrayBits);
        }

        let mut offset = self.next_bit;
        match self.packing.abi {
            CAbi::Itanium if width == 0 => offset = align_up(offset, max(size, requested)),
            CAbi::Itanium => {
                if requested != 0 {
                    offset = align_up(offset, capped(requested, cap));
                }
                if !packed && cap == 0 && offset % size + width > size {
                    offset = align_up(offset, size);
                }
                // Unnamed bit-fields do not align the struct.
                if !field.padding {
                    let align = if cap == 0 { align } else { capped(max(size, requested), cap) };
                    self.struct_align = max(self.struct_align, align);
                }
            }
            CAbi::Msvc if width == 0 && self.unit_size == 0 => {}
            CAbi::Msvc => {
                if width == 0 || self.unit_size != size || offset + width > self.unit_end {
                    offset = align_up(self.end(), align);
                    self.unit_size = if width == 0 { 0 } else { size };
                    self.unit_end = offset + size;
                }
                self.struct_align = max(self.struct_align, align);
            }
        }
        self.next_bit = offset + width;
        Ok(offset)
    }

    const fn end(&self) -> i128 {
        if self.unit_size == 0 { self.next_bit } else { self.unit_end }
    }

    pub(crate) const fn byte_size(&self) -> i128 {
        align_up(self.end(), self.struct_align) / 8
    }

    pub(crate) const fn finish(&self, base: u32) -> Checked {
        check!(alignment_bits(self.packing.pack));
        let bytes = self.byte_size();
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

const fn capped(align: i128, cap: i128) -> i128 {
    if cap != 0 && cap < align { cap } else { align }
}

const fn max(a: i128, b: i128) -> i128 {
    if a > b { a } else { b }
}

const fn align_up(offset: i128, align: i128) -> i128 {
    (offset + align - 1) / align * align
}
