//! The values that a word can have, as one run that may wrap. Signed ranges wrap through zero.

use super::PureOp;
use evm_bitfield_core::U256;

/// Adding this turns signed order into unsigned order.
const SIGN: U256 = U256::ONE.wrapping_shl(255);

/// `start`, `start + 1`, … `start + span`, modulo 2^256.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    start: U256,
    span: U256,
}

impl Range {
    pub(crate) const ANY: Self = Self { start: U256::ZERO, span: U256::MAX };
    pub(crate) const BOOL: Self = Self { start: U256::ZERO, span: U256::ONE };
    pub(crate) const NONZERO: Self = Self::between(U256::ONE, U256::MAX);

    /// From `first` up to `last`, wrapping if that is less.
    pub(crate) const fn between(first: U256, last: U256) -> Self {
        Self { start: first, span: last.wrapping_sub(first) }
    }

    pub(crate) const fn exactly(value: U256) -> Self {
        Self::between(value, value)
    }

    pub(crate) fn unsigned(bits: usize) -> Self {
        Self::between(U256::ZERO, !(U256::MAX << bits))
    }

    /// For 1 to 256 bits.
    pub(crate) fn signed(bits: usize) -> Self {
        let min = U256::MAX << (bits - 1);
        Self::between(min, !min)
    }

    pub(crate) fn constant(self) -> Option<U256> {
        self.span.is_zero().then_some(self.start)
    }

    pub(crate) fn has(self, value: U256) -> bool {
        value - self.start <= self.span
    }

    pub(crate) fn covers(self, inner: Self) -> bool {
        let end = (inner.start - self.start).checked_add(inner.span);
        self.span == U256::MAX || end.is_some_and(|end| end <= self.span)
    }

    /// The least and the greatest value, unsigned.
    pub(crate) fn bounds(self) -> (U256, U256) {
        self.start.checked_add(self.span).map_or((U256::ZERO, U256::MAX), |max| (self.start, max))
    }

    fn shifted(self, by: U256) -> Self {
        Self { start: self.start + by, ..self }
    }

    /// A range with every value that is in both.
    pub(crate) fn meet(self, other: Self) -> Self {
        let overlap = |bias: U256| {
            let ((a, b), (c, d)) = (self.shifted(bias).bounds(), other.shifted(bias).bounds());
            (a.max(c) <= b.min(d)).then(|| Self::between(a.max(c), b.min(d)).shifted(bias))
        };
        let narrower = |a: Self, b: Self| if b.span < a.span { b } else { a };
        [Some(other), overlap(U256::ZERO), overlap(SIGN)].into_iter().flatten().fold(self, narrower)
    }

    /// Where `x` lies if `x op other` is `holds`, for a comparison.
    pub(crate) fn satisfying(op: PureOp, holds: bool, other: Self) -> Self {
        let bias = if matches!(op, PureOp::Slt | PureOp::Sgt) { SIGN } else { U256::ZERO };
        let (min, max) = other.shifted(bias).bounds();
        // A strict bound at the end of the order wraps to `ANY`, on a path that never runs.
        let (first, last) = match (op, holds) {
            (PureOp::Lt | PureOp::Slt, true) => (U256::ZERO, max - U256::ONE),
            (PureOp::Lt | PureOp::Slt, false) => (min, U256::MAX),
            (PureOp::Gt | PureOp::Sgt, true) => (min + U256::ONE, U256::MAX),
            (PureOp::Gt | PureOp::Sgt, false) => (U256::ZERO, max),
            (PureOp::Eq, true) => return other,
            (PureOp::Eq, false) if other.span.is_zero() => {
                (other.start + U256::ONE, other.start - U256::ONE)
            }
            _ => return Self::ANY,
        };
        Self::between(first, last).shifted(bias)
    }

    /// The results of `op` on values of `a` and `b`.
    pub(crate) fn of(op: PureOp, a: Self, b: Self) -> Self {
        let ((a_min, a_max), (b_min, b_max)) = (a.bounds(), b.bounds());
        let up_to = |max| Self::between(U256::ZERO, max);
        let run = |start| a.span.checked_add(b.span).map(|span| Self { start, span });
        let count = a.constant().map(|count| count.saturating_to::<usize>().min(256));
        let range = match op {
            PureOp::Add => run(a.start + b.start),
            PureOp::Sub => run(a.start - b.start - b.span),
            PureOp::Mul => a_max.checked_mul(b_max).map(|max| Self::between(a_min * b_min, max)),
            PureOp::Div => Some(up_to(a_max / b_min.max(U256::ONE))),
            PureOp::Mod => Some(up_to(a_max.min(b_max.saturating_sub(U256::ONE)))),
            PureOp::And => Some(up_to(a_max.min(b_max))),
            PureOp::Or | PureOp::Xor => Some(Self::unsigned((a_max | b_max).bit_len())),
            PureOp::Not => Some(Self::between(!(a.start + a.span), !a.start)),
            PureOp::Byte => Some(Self::unsigned(8)),
            PureOp::Shl => count
                .filter(|&count| count <= b_max.leading_zeros())
                .map(|count| Self::between(b_min << count, b_max << count)),
            PureOp::Shr => Some(
                count.map_or(up_to(b_max), |count| Self::between(b_min >> count, b_max >> count)),
            ),
            PureOp::Sar => a.constant().map(|count| {
                let (min, max) = b.shifted(SIGN).bounds();
                Self::between(op.eval(count, min ^ SIGN), op.eval(count, max ^ SIGN))
            }),
            PureOp::SignExtend => count.map(|bytes| Self::signed(8 * bytes.min(31) + 8)),
            PureOp::Lt => Some(Self::truth(a_max < b_min, a_min >= b_max)),
            PureOp::Gt => Some(Self::of(PureOp::Lt, b, a)),
            PureOp::Slt => Some(Self::of(PureOp::Lt, a.shifted(SIGN), b.shifted(SIGN))),
            PureOp::Sgt => Some(Self::of(PureOp::Slt, b, a)),
            PureOp::Eq => {
                Some(Self::truth(a == b && a.span.is_zero(), !a.has(b.start) && !b.has(a.start)))
            }
            PureOp::IsZero => Some(Self::of(PureOp::Eq, a, Self::exactly(U256::ZERO))),
            PureOp::SDiv | PureOp::SMod | PureOp::Exp => None,
        };
        range.unwrap_or(Self::ANY)
    }

    fn truth(always: bool, never: bool) -> Self {
        if always || never { Self::exactly(U256::from(always)) } else { Self::BOOL }
    }
}
