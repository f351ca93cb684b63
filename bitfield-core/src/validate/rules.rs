//! The rules that a declaration must keep, each written once, for constants and run time alike.

use crate::model::types::{Class, Shape};
use crate::validate::fault::Fault;
use crate::{Abi, FieldType, MAX_DEPTH};

pub(crate) type Checked<T = ()> = Result<T, Fault<'static>>;

/// `?` for a `const fn`.
macro_rules! check {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(fault) => return Err(fault),
        }
    };
}
pub(crate) use check;

/// Some adjacent bits of a word.
///
/// # Invariants
/// `offset + width <= 256`. Only the `T : 0` separator of a C layout is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitRange {
    offset: u16,
    width: u16,
}

impl BitRange {
    /// No bits: overlaps nothing.
    pub const EMPTY: Self = Self { offset: 0, width: 0 };

    /// The range, if it is not empty and lies within a word of `base` bits.
    pub const fn new(offset: i128, width: i128, base: u32) -> Checked<Self> {
        let base = if base > 256 { 256 } else { base };
        if offset < 0 {
            Err(Fault::NegativeOffset { offset })
        } else if width < 1 {
            Err(Fault::NoWidth { width })
        } else if offset >= base as i128 {
            Err(Fault::StartsPastEnd { offset, base })
        } else if width > base as i128 - offset {
            Err(Fault::PastEnd { end: offset.saturating_add(width), base })
        } else {
            Ok(Self { offset: offset as u16, width: width as u16 })
        }
    }

    /// The lowest bit.
    #[inline]
    pub const fn offset(self) -> u32 {
        self.offset as u32
    }

    /// The number of bits.
    #[inline]
    pub const fn width(self) -> u32 {
        self.width as u32
    }

    /// One past the highest bit.
    #[inline]
    pub const fn end(self) -> u32 {
        self.offset() + self.width()
    }

    /// These bits of a word, as its low and high halves. rustc interprets this for every field of
    /// every declaration, so it avoids ruint's shifts, which are loops.
    pub(crate) const fn halves(self) -> (u128, u128) {
        let (start, end) = (self.offset, self.offset + self.width);
        let (from, to) = (from_bit(start), from_bit(end));
        (from.0 ^ to.0, from.1 ^ to.1)
    }

    /// Part `index` of `count` equal parts, where `index < count`.
    pub(crate) const fn part(self, index: u32, count: u32) -> Self {
        let width = self.width / count as u16;
        Self { offset: self.offset + index as u16 * width, width }
    }
}

/// The halves of the word in which `bit` and all above it are set.
const fn from_bit(bit: u16) -> (u128, u128) {
    match bit {
        0..128 => (u128::MAX << bit, u128::MAX),
        128..256 => (0, u128::MAX << (bit - 128)),
        _ => (0, 0),
    }
}

/// A base is whole bytes, and fills the word when its ABI type does.
pub const fn check_base(bits: u32, abi: Abi) -> Checked {
    if bits == 0 || bits > 256 || !bits.is_multiple_of(8) {
        Err(Fault::BadBase { bits })
    } else if bits != 256 && !matches!(abi, Abi::Uint) {
        Err(Fault::AbiNeedsFullWord { base: bits })
    } else {
        Ok(())
    }
}

/// A name is an ASCII identifier, which every target language can spell.
pub const fn check_name(name: &str) -> Checked {
    let name = name.as_bytes();
    if name.is_empty() || name[0].is_ascii_digit() {
        return Err(Fault::BadName);
    }
    let mut at = 0;
    while at < name.len() {
        if !name[at].is_ascii_alphanumeric() && name[at] != b'_' {
            return Err(Fault::BadName);
        }
        at += 1;
    }
    Ok(())
}

/// Whether a field of this name only reserves its bits.
pub const fn is_padding(name: &str) -> bool {
    matches!(name.as_bytes(), [b'_', ..])
}

/// A type can be a field at all.
pub(crate) const fn check_shape(shape: Shape) -> Checked {
    if shape.dimensions > 1 {
        Err(Fault::ArrayOfArrays)
    } else if shape.len == 0 {
        Err(Fault::EmptyArray)
    } else if shape.depth >= MAX_DEPTH {
        Err(Fault::TooDeep)
    } else {
        Ok(())
    }
}

/// The width that one element takes when none is given.
pub(crate) const fn natural_width(shape: Shape, whole_bytes: bool) -> i128 {
    let bits = shape.bits as i128;
    if whole_bytes { (bits + 7) / 8 * 8 } else { bits }
}

/// The width of each of `len` elements, where `width` is that of the whole array and `len > 0`.
pub const fn element_width(width: i128, len: u64) -> Checked<i128> {
    if width % len as i128 == 0 {
        Ok(width / len as i128)
    } else {
        Err(Fault::UnevenArray { width, len })
    }
}

/// A value type wraps a built-in scalar other than `bool`.
pub const fn check_value_type(inner: &FieldType) -> Checked {
    let Shape { class, bits, dimensions, .. } = inner.shape();
    let scalar = inner.is_builtin() && !inner.is_encoded() && dimensions == 0;
    if scalar && !matches!(class, Class::Bool) && bits >= 1 && bits <= 256 {
        Ok(())
    } else {
        Err(Fault::ValueInner)
    }
}

/// A width suits a type. Padding is never read, so it need only fit the type.
pub(crate) const fn check_width(
    shape: Shape,
    width: i128,
    whole_bytes: bool,
    padding: bool,
) -> Checked {
    check!(check_shape(shape));
    if whole_bytes && !matches!(shape.class, Class::Bool | Class::Enum) {
        return Err(Fault::NotWholeBytes);
    }
    if width < 1 {
        return Err(Fault::NoWidth { width });
    }
    let width = if shape.len == 1 { width } else { check!(element_width(width, shape.len)) };
    let natural = natural_width(shape, whole_bytes);
    let type_bits = natural as u32;
    match shape.class {
        Class::Bool if width != natural && !whole_bytes => Err(Fault::BoolWidth { width }),
        Class::Bool | Class::Address | Class::Bytes | Class::Enum if width != natural => {
            Err(Fault::FixedWidth { width, type_bits })
        }
        _ if width > natural => Err(Fault::WiderThanType { width, type_bits }),
        Class::Int if width < 2 && !padding => Err(Fault::SignedTooNarrow),
        Class::Nested if width < shape.used_bits as i128 => {
            Err(Fault::NestedCut { width, used_bits: shape.used_bits })
        }
        _ => Ok(()),
    }
}

/// Two fields share no bit.
pub const fn check_overlap(
    bits: BitRange,
    other: &str,
    other_bits: BitRange,
) -> Result<(), Fault<'_>> {
    if bits.offset < other_bits.offset + other_bits.width
        && other_bits.offset < bits.offset + bits.width
    {
        Err(Fault::Overlap { bits, other, other_bits })
    } else {
        Ok(())
    }
}

/// An enum's values fit a `u64`.
pub const fn check_enum_width(width: u32) -> Checked {
    if width < 1 || width > 64 { Err(Fault::EnumWidth { width }) } else { Ok(()) }
}

/// A discriminant fits its enum's width.
pub const fn check_variant(value: i128, width: u32) -> Checked<u64> {
    check!(check_enum_width(width));
    if value < 0 || value >> width != 0 {
        Err(Fault::VariantRange { value, width })
    } else {
        Ok(value as u64)
    }
}
