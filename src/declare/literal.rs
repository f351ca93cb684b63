//! What `pack!` leaves to constants, since its macro knows no field's name, type or range.

use crate::access::field_bits::FieldBits;
use crate::access::limbs::Limbs;
use crate::access::limits::Limits;
use crate::access::validate::element_width;
use crate::declare::field_types::Element;
use crate::{FieldType, Layout, Number, PackedLayout, U256};
use alloy_primitives::{Signed, Uint};
use evm_bitfield_core::__private::{Class, Message};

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
    /// The number.
    pub const fn number(self) -> Number {
        Number::new(self.negative, U256::from_limbs(self.magnitude))
    }

    /// The value in two's complement, for a codec to decode.
    #[inline]
    pub const fn limbs(self) -> Limbs {
        if self.negative {
            U256::from_limbs(self.magnitude).wrapping_neg().into_limbs()
        } else {
            self.magnitude
        }
    }
}

/// A field that `pack!` names, and the `LAYOUT` of the bitfield or the packed struct that it is in.
#[derive(Debug)]
pub struct Named<L>(pub L, pub &'static str);

impl Named<&'static Layout> {
    /// The field's range. Panics if there is no such field.
    #[track_caller]
    pub const fn range(self) -> Range {
        let mut rest = self.0.static_fields();
        while let [field, others @ ..] = rest {
            if field.static_name().is_empty() {
                // This is the stand-in for a declaration whose error is already reported.
                return Range(None);
            } else if same_text(field.static_name(), self.1) {
                return Range::new(self.1, field.ty(), element_width(field));
            }
            rest = others;
        }
        no_field(self.1)
    }
}

impl Named<&'static PackedLayout> {
    /// The member's range. Panics if there is no such member.
    #[track_caller]
    pub const fn range(self) -> Range {
        let mut rest = self.0.static_members();
        while let [member, others @ ..] = rest {
            if same_text(member.static_name(), self.1) {
                let ty = match member.ty().as_static_array() {
                    Some((element, _)) => element,
                    None => member.ty(),
                };
                let (Some(scalar), Some(width)) = (ty.as_value(), ty.value_width()) else {
                    return Range(None);
                };
                return Range::new(self.1, scalar, width);
            }
            rest = others;
        }
        no_field(self.1)
    }
}

/// rustc has found a method `with_name`, but that may be the user's, or `with_x_truncated`.
#[track_caller]
const fn no_field(name: &str) -> ! {
    panic!(
        "{}",
        Message::new("there is no field `@`; `pack!` takes only fields", &[name], &[]).as_str()
    )
}

/// The range of a field, if it holds integers. A literal for another type is rustc's to refuse.
#[derive(Debug)]
pub struct Range(Option<FieldBits>);

impl Range {
    const fn new(name: &'static str, ty: &'static FieldType, width: u32) -> Self {
        match ty.shape().class() {
            Class::Uint | Class::Int => Self(Some(FieldBits::new(name, ty, 0, width))),
            _ => Self(None),
        }
    }

    /// Panics if a checked write to the field, or to its element `index`, refuses `literal`.
    #[track_caller]
    pub const fn require(&self, index: Option<u32>, literal: Literal) {
        let Some(bits) = &self.0 else { return };
        let meaning = bits.meaning();
        let limits = Limits { bits, meaning: meaning.as_ref() };
        // The error of a refused attribute is already reported, so add no second one.
        let is_sound = bits.encoded.is_none() || meaning.is_some();
        if is_sound && !limits.takes(literal.number()) {
            panic!("{}", limits.message(index, Some(literal.number())).as_str());
        }
    }
}

pub(crate) const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b)
        && *x == *y
    {
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}
