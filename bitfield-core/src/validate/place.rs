//! Gives each field its bits, in declaration order.

use crate::model::types::{Class, Shape};
use crate::validate::c_abi::{CCursor, CPacking};
use crate::validate::fault::Fault;
use crate::validate::rules::{BitRange, Checked, check, check_width, natural_width};

/// Where a declaration puts a field.
///
/// The numbers are wide and signed so that whatever a user wrote reaches the rules unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// After the previous field, as wide as its type.
    Auto,
    /// After the previous field, with this width.
    Width(i128),
    /// `@at(offset, width)`.
    At {
        /// The lowest bit.
        offset: i128,
        /// The number of bits.
        width: i128,
    },
    /// `@bits(start..end)`.
    Range {
        /// The lowest bit.
        start: i128,
        /// One past the highest bit.
        end: i128,
    },
}

impl Position {
    /// Whether the declaration names the field's bits.
    pub const fn is_explicit(self) -> bool {
        matches!(self, Self::At { .. } | Self::Range { .. })
    }
}

/// The end of the word at which automatic placement starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// Fields and array elements run up from bit 0.
    #[default]
    Lsb,
    /// Fields run down from the top of the base, as in `abi.encodePacked`, and element 0 of an
    /// array is the highest. Explicit offsets still count from bit 0.
    Msb,
}

/// All that placement needs to know of a field.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The field's type.
    pub shape: Shape,
    /// What the declaration says of its bits.
    pub position: Position,
    /// Whether its name starts with `_`.
    pub padding: bool,
    /// Its other attributes about placement.
    pub modifiers: Modifiers,
}

impl Request {
    /// A field with no further attributes.
    pub const fn new(shape: Shape, position: Position) -> Self {
        Self { shape, position, padding: false, modifiers: Modifiers::NONE }
    }
}

/// The attributes beside a [`Position`] that change where a field goes.
#[derive(Clone, Copy, Debug)]
pub struct Modifiers {
    /// Whether a `bool` or an enum takes whole bytes, as in solc.
    pub whole_bytes: bool,
    /// C's `aligned(N)`, in bytes.
    pub align: Option<i128>,
    /// C's `packed`, on this field alone.
    pub packed: bool,
}

impl Modifiers {
    /// Those of a field that has none.
    pub const NONE: Self = Self { whole_bytes: false, align: None, packed: false };
}

/// Places the fields of one layout. A field that is refused takes no bits, so that it causes no
/// error in the fields after it.
#[derive(Clone, Copy, Debug)]
pub struct Placer {
    base: u32,
    /// The bits that automatic fields have taken, from either end.
    next_bit: i128,
    order: Order,
    c: Option<CCursor>,
    overflowed: bool,
}

impl Placer {
    /// Starts at bit 0 of a word of `base` bits.
    pub const fn new(base: u32, packing: Option<CPacking>) -> Self {
        let c = match packing {
            Some(packing) => Some(CCursor::new(packing)),
            None => None,
        };
        Self { base, next_bit: 0, order: Order::Lsb, c, overflowed: false }
    }

    /// Starts at the end that `order` names. The caller reverses the types of arrays for `Msb`.
    #[must_use]
    pub const fn with_order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// The bits of the next field. Overlaps are `check_overlap`'s to find.
    pub const fn place(&mut self, field: &Request) -> Checked<BitRange> {
        let is_c = self.c.is_some();
        if is_c && field.position.is_explicit() {
            return Err(Fault::ExplicitInC);
        }
        if !is_c && (field.modifiers.align.is_some() || field.modifiers.packed) {
            return Err(Fault::NeedsCPacking);
        }
        let plain_c_member = is_c && matches!(field.position, Position::Auto);
        let whole_bytes = field.modifiers.whole_bytes
            || (plain_c_member && matches!(field.shape.class, Class::Bool | Class::Enum));
        let (offset, width) = match field.position {
            Position::Auto => {
                (None, natural_width(field.shape, whole_bytes) * field.shape.len as i128)
            }
            Position::Width(width) => (None, width),
            Position::At { offset, width } => (Some(offset), width),
            Position::Range { start, end } if end <= start => {
                return Err(Fault::EmptyRange { start, end });
            }
            Position::Range { start, end } => (Some(start), end.saturating_sub(start)),
        };
        let separator = is_c && field.padding && matches!(field.position, Position::Width(0));
        if !separator {
            check!(check_width(field.shape, width, whole_bytes, field.padding));
        }
        if let Some(offset) = offset {
            return BitRange::new(offset, width, self.base);
        }
        if self.overflowed {
            return Err(Fault::AfterOverflow);
        }
        let offset = match &mut self.c {
            Some(cursor) => check!(cursor.place(field, width)),
            None => self.next_bit,
        };
        if separator {
            return Ok(BitRange::EMPTY);
        }
        self.next_bit = offset + width;
        let spare = self.base as i128 - self.next_bit;
        let bits = match self.order {
            Order::Msb if !is_c && spare < 0 => Err(Fault::BelowStart { missing: -spare }),
            Order::Msb if !is_c => BitRange::new(spare, width, self.base),
            Order::Lsb | Order::Msb => BitRange::new(offset, width, self.base),
        };
        self.overflowed = bits.is_err();
        bits
    }

    /// The rules about the whole of a C layout, once every field is placed.
    pub const fn finish(&self) -> Checked {
        match &self.c {
            Some(_) if matches!(self.order, Order::Msb) => Err(Fault::OrderInC),
            Some(cursor) if !self.overflowed => cursor.finish(self.base),
            _ => Ok(()),
        }
    }
}
