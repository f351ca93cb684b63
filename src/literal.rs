//! The integer literals of `pack!`, whose macro knows neither a field's type nor its range.

use crate::field::Element;
use crate::limbs::{Limbs, same, truncate};
use crate::slot::{Slot, Value};
use crate::validate::element_width;
use crate::{Layout, PackedLayout, RangeError, U256};
use alloy_primitives::{Signed, Uint};
use evm_bitfield_core::__private::{Class, Shape};

/// The field types that take an integer literal.
#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot take an integer literal",
    label = "expected a `{Self}`"
)]
pub trait Integer: Element<false> {}

macro_rules! integers {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $ty {}
    )*};
}
integers!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);
#[diagnostic::do_not_recommend]
impl<const BITS: usize, const LIMBS: usize> Integer for Uint<BITS, LIMBS> {}
#[diagnostic::do_not_recommend]
impl<const BITS: usize, const LIMBS: usize> Integer for Signed<BITS, LIMBS> {}

/// The codec of the type that a setter takes.
#[inline(always)]
pub const fn codec_of<S, T: Integer>(_: fn(S, T) -> S) -> T::One {
    T::ONE
}

/// The codec of the array that a setter takes.
#[inline(always)]
pub const fn array_codec_of<S, T: Integer, const N: usize>(_: fn(S, [T; N]) -> S) -> T::Many {
    T::MANY
}

/// An integer as it was written.
#[derive(Clone, Copy, Debug)]
pub struct Literal {
    /// Whether it is below zero.
    pub negative: bool,
    /// Its absolute value.
    pub magnitude: Limbs,
}

impl Literal {
    /// The value in two's complement, for a codec to decode.
    #[inline]
    pub const fn limbs(self) -> Limbs {
        if self.negative {
            U256::from_limbs(self.magnitude).wrapping_neg().into_limbs()
        } else {
            self.magnitude
        }
    }

    /// Panics unless it fits `width` bits of an integer type. Other types are rustc's to refuse.
    #[track_caller]
    const fn require(self, name: &'static str, shape: Shape, width: u32, index: Option<u8>) {
        if !matches!(shape.class(), Class::Uint | Class::Int) {
            return;
        }
        let slot = Slot::new(name, shape, 0, width);
        // -2^k is the complement of 2^k - 1, so both fit the same signed field.
        let bits = if self.negative {
            U256::from_limbs(self.limbs()).not().into_limbs()
        } else {
            self.magnitude
        };
        let fits = same(&truncate(&bits, width - slot.signed as u32), &bits);
        if !fits || (self.negative && !slot.signed) {
            RangeError::new(&slot, index, Value::new(self.limbs()), self.negative).raise();
        }
    }
}

/// The `LAYOUT` of a bitfield or of a packed struct.
#[derive(Debug)]
pub struct Ranges<L: 'static>(pub &'static L);

impl Ranges<Layout> {
    /// Panics if `literal` is out of range for field `name`, or for its element `index`.
    #[track_caller]
    pub const fn require(self, name: &'static str, index: Option<u8>, literal: Literal) -> usize {
        let mut rest = self.0.static_fields();
        while let [field, others @ ..] = rest {
            if same_text(field.static_name(), name) {
                literal.require(name, field.ty().shape(), element_width(field), index);
            }
            rest = others;
        }
        0
    }
}

impl Ranges<PackedLayout> {
    /// Panics if `literal` is out of range for member `name`, or for its element `index`.
    #[track_caller]
    pub const fn require(self, name: &'static str, index: Option<u8>, literal: Literal) -> usize {
        let mut rest = self.0.static_members();
        while let [member, others @ ..] = rest {
            let ty = match member.ty().as_static_array() {
                Some((element, _)) => element,
                None => member.ty(),
            };
            if same_text(member.static_name(), name)
                && let Some(ty) = ty.as_value()
            {
                literal.require(name, ty.shape(), ty.bits(), index);
            }
            rest = others;
        }
        0
    }
}

const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && *x == *y
    {
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}
