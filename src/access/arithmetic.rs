//! `ops(add, sub)` on a layout: every field at once, with one addition and one branch.
//!
//! The top bit of each field is left out of the addition, so that no carry reaches a neighbour,
//! and is then put back with an exclusive or.

use super::limbs::Limbs;
use crate::{Bitfield, Layout, U256};
use evm_bitfield_core::__private::{Class, Message};

/// The top bit of each signed field, or of each unsigned one.
const fn top_bits(layout: &Layout, signed: bool) -> U256 {
    let (mut bits, mut rest) = (U256::ZERO, layout.static_fields());
    while let [field, others @ ..] = rest {
        if matches!(field.ty().shape().class(), Class::Int) == signed {
            bits.set_bit(field.end() as usize - 1, true);
        }
        rest = others;
    }
    bits
}

/// `left + right` or `left - right`, field by field, unless one overflows. Unused bits are `left`'s.
#[inline(always)]
pub const fn combine<T: Bitfield>(left: Limbs, right: Limbs, subtract: bool) -> Option<Limbs> {
    let (signed, unsigned) = const { (top_bits(T::LAYOUT, true), top_bits(T::LAYOUT, false)) };
    let (used, top) = (const { T::LAYOUT.used_mask() }, signed.bitor(unsigned));
    let (a, b, below) = (U256::from_limbs(left), U256::from_limbs(right), used.bitxor(top));
    let differ = a.bitxor(b);
    let (result, carried, overflowed);
    if subtract {
        let partial = a.bitand(below).bitor(top).wrapping_sub(b.bitand(below));
        result = partial.bitxor(differ.not().bitand(top));
        carried = a.not().bitand(b).bitor(differ.not().bitand(result));
        overflowed = differ.bitand(a.bitxor(result));
    } else {
        result = a.bitand(below).wrapping_add(b.bitand(below)).bitxor(differ.bitand(top));
        carried = a.bitand(b).bitor(differ.bitand(result.not()));
        overflowed = differ.not().bitand(a.bitxor(result));
    }
    if carried.bitand(unsigned).bitor(overflowed.bitand(signed)).const_is_zero() {
        Some(result.bitor(a.bitand(used.not())).into_limbs())
    } else {
        None
    }
}

/// The panic of `+` or `-`.
#[cold]
#[track_caller]
pub fn overflowed(layout: &str, method: &str) -> ! {
    let template = "a field of `@` overflowed; `@` returns `None` instead";
    panic!("{}", Message::new(template, &[layout, method], &[]).as_str())
}
