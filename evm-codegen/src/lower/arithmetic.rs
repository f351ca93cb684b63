//! Checked addition and subtraction: of an amount to one field, and of two words field by field.

use super::write::{self, Source};
use super::{Choices, encoding, power_of_two, read};
use crate::Panic;
use crate::ir::{Builder, Operand};
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{FieldLayout, Layout, U256};

/// Addition or subtraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn apply(self, b: &Builder, left: Operand, right: Operand) -> Operand {
        match self {
            Self::Plus => b.add(left, right),
            Self::Minus => b.sub(left, right),
        }
    }
}

/// `word` with `amount` added to `field` or taken from it. `amount` is a clean integer of
/// `amount_bits` bits, and is signed if the field is.
pub(super) fn in_field(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    sign: Sign,
    [word, amount]: [Operand; 2],
    amount_bits: u32,
) -> Option<Operand> {
    let meaning = field.meaning();
    let signed = meaning.is_signed();
    let old = read::get(b, choices, field, word)?;
    let new = sign.apply(b, old, amount);
    // A result that wraps modulo 2^256 lands outside the field, unless an operand is too wide.
    let may_hide = field.width() == 256 || (amount_bits == 256 && !signed);
    let (wrapped, possible) = match (may_hide, signed, sign) {
        (false, ..) => (0.into(), None),
        (true, false, Sign::Plus) => (b.lt(new, amount), None),
        (true, false, Sign::Minus) => (b.lt(old, amount), Some(meaning.readable())),
        (true, true, Sign::Plus) => (b.xor(b.slt(new, old), b.slt(amount, 0)), None),
        (true, true, Sign::Minus) => (b.xor(b.sgt(new, old), b.slt(amount, 0)), None),
    };
    let possible = possible.unwrap_or(Interval::of_bits(signed, 256));
    let outside = encoding::outside(b, meaning.ordinary(), possible, new);
    b.revert_if(b.or(wrapped, outside), Panic::OutOfRange);
    Some(match signed {
        // No carry leaves the field, so the word itself takes the amount.
        false => sign.apply(b, word, b.shl(field.offset(), amount)),
        true => write::store(b, choices, Source::accepted(b, field, new), word),
    })
}

/// The top bit of each signed field, and of each unsigned one.
fn top_bits(layout: &Layout) -> [U256; 2] {
    [true, false].map(|signed| {
        let fields = layout.fields().iter().filter(|field| field.meaning().is_signed() == signed);
        fields.fold(U256::ZERO, |tops, field| tops | power_of_two(field.end() - 1))
    })
}

/// `left` and `right` added or subtracted field by field, with one such operation and one branch.
/// The unused bits are those of `left`.
pub(super) fn of_words(
    b: &Builder,
    choices: &mut Choices,
    layout: &Layout,
    sign: Sign,
    [left, right]: [Operand; 2],
) -> Option<Operand> {
    let [signed, unsigned] = top_bits(layout);
    let right = b.and(layout.used_mask(), right);
    let differ = b.xor(left, right);
    // A signed field can carry out without overflowing. These bits would take such a carry.
    let spills = signed << 1u8;
    let lets_carries_run = choices.pick(&[true, false]);
    let result = if lets_carries_run {
        // One carry can be taken back. A second may be hidden, or caused, by the first.
        if spills.count_ones() > 1 {
            return None;
        }
        let total = sign.apply(b, left, right);
        let carry = b.and(spills, b.xor(differ, total));
        if sign == Sign::Plus { b.sub(total, carry) } else { b.add(total, carry) }
    } else {
        // With the top bit of each field set aside, no carry leaves a field.
        let tops = signed | unsigned;
        let rest = b.and(!tops, right);
        match sign {
            Sign::Plus => b.xor(b.and(tops, differ), b.add(b.and(!tops, left), rest)),
            Sign::Minus => b.xor(b.and(tops, b.not(differ)), b.sub(b.or(tops, left), rest)),
        }
    };
    // The sign changed, although the operands' signs rule that out.
    let cannot_change = if sign == Sign::Plus { b.not(differ) } else { differ };
    let signed_overflow = b.and(signed, b.and(cannot_change, b.xor(left, result)));
    let unsigned_overflow = if lets_carries_run && signed.is_zero() {
        // The carry shows in the bit above the field, or at the top as a result that wrapped.
        let carried = b.and(unsigned << 1u8, b.xor(differ, result));
        let wrapped = if sign == Sign::Plus { b.lt(result, left) } else { b.gt(result, left) };
        b.or(carried, if unsigned.bit(255) { wrapped } else { 0.into() })
    } else {
        // The carry out of a top bit, from that bit of both operands and of the result.
        b.and(
            unsigned,
            match sign {
                Sign::Plus => b.or(b.and(left, right), b.and(differ, b.not(result))),
                Sign::Minus => b.xor(b.and(differ, b.xor(right, result)), result),
            },
        )
    };
    b.revert_if(b.or(signed_overflow, unsigned_overflow), Panic::OutOfRange);
    Some(result)
}
