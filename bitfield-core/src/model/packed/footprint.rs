//! solc's rules for the room that a type takes, and for where the next member goes.

use crate::model::types::{Class, Shape};
use crate::validate::fault::Fault;
use crate::validate::rules::{Checked, check, check_shape, check_width, natural_width};
use crate::{Encoding, MAX_DEPTH};

/// A packed struct is a value in memory, and each of its words becomes a layout.
const MAX_WORDS: u32 = 4096;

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

    /// Whether `width` only repeats the size of the type. The 1 bit of a `bool` does not, because a
    /// `bool` takes a byte.
    pub(crate) const fn is_own_width(shape: Shape, width: i128) -> bool {
        width == shape.bits as i128 && shape.bits.is_multiple_of(8)
    }

    /// A scalar that is declared to be stored in `width` bits.
    pub const fn narrowed(shape: Shape, width: i128, encoding: &Encoding) -> Checked<Self> {
        if Self::is_own_width(shape, width) {
            return Self::value(shape);
        }
        if !encoding.has_raw() {
            return Err(Fault::MemberWidth);
        }
        check!(check_width(shape, width, false, false));
        Self::value(Shape { bits: width as u32, ..shape })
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
