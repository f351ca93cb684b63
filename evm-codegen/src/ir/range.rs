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

    /// Whether every value of `inner` is one of these.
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

    /// A range with every value that is in both: either of them, or the overlap of their unsigned or
    /// their signed bounds, whichever is shortest.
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
        let rule = match op {
            PureOp::Add => SUM,
            PureOp::Sub => DIFFERENCE,
            PureOp::Mul => PRODUCT,
            PureOp::Div => QUOTIENT,
            PureOp::Mod => REMAINDER,
            PureOp::And => FEWER_BITS,
            PureOp::Or | PureOp::Xor => NO_HIGHER_BIT,
            PureOp::Not => COMPLEMENT,
            PureOp::Byte => ONE_BYTE,
            PureOp::Shl => SHIFT_LEFT,
            PureOp::Shr => SHIFT_RIGHT,
            PureOp::Sar => SIGNED_SHIFT_RIGHT,
            PureOp::SignExtend => SIGN_EXTENSION,
            PureOp::Lt => LESS,
            PureOp::Gt => GREATER,
            PureOp::Slt => SIGNED_LESS,
            PureOp::Sgt => SIGNED_GREATER,
            PureOp::Eq => EQUAL,
            PureOp::IsZero => IS_ZERO,
            PureOp::SDiv | PureOp::SMod | PureOp::Exp => return Self::ANY,
        };
        rule(a, b).unwrap_or(Self::ANY)
    }

    fn min(self) -> U256 {
        self.bounds().0
    }

    fn max(self) -> U256 {
        self.bounds().1
    }

    fn up_to(max: U256) -> Self {
        Self::between(U256::ZERO, max)
    }

    /// The constant, as a number of bits or bytes. Every count from 256 up has the same effect.
    fn count(self) -> Option<usize> {
        Some(self.constant()?.saturating_to::<usize>().min(256))
    }

    fn truth(always: bool, never: bool) -> Self {
        if always || never { Self::exactly(U256::from(always)) } else { Self::BOOL }
    }
}

/// The results of an operation on `x` in the first range and `y` in the second, if it can tell.
/// The tests prove each rule with z3.
type Rule = fn(Range, Range) -> Option<Range>;

/// `(a + i) + (b + j) = (a + b) + (i + j)`: the starts add, and so do the spans.
const SUM: Rule =
    |a, b| Some(Range { start: a.start + b.start, span: a.span.checked_add(b.span)? });
/// `x - y = x + -y`, and `-y` runs up from the negated end of its range.
const DIFFERENCE: Rule = |a, b| SUM(a, Range { start: -(b.start + b.span), span: b.span });
/// `x * y` grows with both operands, as long as it does not wrap.
const PRODUCT: Rule = |a, b| Some(Range::between(a.min() * b.min(), a.max().checked_mul(b.max())?));
/// `x / y <= max x / min y`, and `x / 0 = 0`.
const QUOTIENT: Rule = |a, b| Some(Range::up_to(a.max() / b.min().max(U256::ONE)));
/// `x % y <= x` and `x % y < y`, and `x % 0 = 0`.
const REMAINDER: Rule = |a, b| Some(Range::up_to(a.max().min(b.max().saturating_sub(U256::ONE))));
/// `x & y <= min(x, y)`.
const FEWER_BITS: Rule = |a, b| Some(Range::up_to(a.max().min(b.max())));
/// `x | y` and `x ^ y` are below each power of two that is above both operands.
const NO_HIGHER_BIT: Rule = |a, b| Some(Range::unsigned((a.max() | b.max()).bit_len()));
/// `!x = -1 - x`, which exchanges the ends.
const COMPLEMENT: Rule = |a, _| Some(Range::between(!(a.start + a.span), !a.start));
/// `byte(x, y) < 256`.
const ONE_BYTE: Rule = |_, _| Some(Range::unsigned(8));
/// `y << c` keeps the order of `y`, as long as no bit leaves the word.
const SHIFT_LEFT: Rule = |a, b| {
    let count = a.count().filter(|&count| count <= b.max().leading_zeros())?;
    Some(Range::between(b.min() << count, b.max() << count))
};
/// `y >> c` keeps the order of `y`, and `y >> x <= y`.
const SHIFT_RIGHT: Rule = |a, b| match a.count() {
    Some(count) => Some(Range::between(b.min() >> count, b.max() >> count)),
    None => Some(Range::up_to(b.max())),
};
/// `sar(c, y)` keeps the signed order of `y`.
const SIGNED_SHIFT_RIGHT: Rule = |a, b| {
    let (count, (min, max)) = (a.constant()?, b.shifted(SIGN).bounds());
    Some(Range::between(PureOp::Sar.eval(count, min ^ SIGN), PureOp::Sar.eval(count, max ^ SIGN)))
};
/// `signextend(c, y)` is a signed number of `c + 1` bytes.
const SIGN_EXTENSION: Rule = |a, _| Some(Range::signed(8 * a.count()?.min(31) + 8));
/// `x < y` always holds if `max x < min y`, and never if `min x >= max y`.
const LESS: Rule = |a, b| Some(Range::truth(a.max() < b.min(), a.min() >= b.max()));
/// `x > y` is `y < x`.
const GREATER: Rule = |a, b| LESS(b, a);
/// `slt(x, y)` is `x + 2^255 < y + 2^255`.
const SIGNED_LESS: Rule = |a, b| LESS(a.shifted(SIGN), b.shifted(SIGN));
/// `sgt(x, y)` is `slt(y, x)`.
const SIGNED_GREATER: Rule = |a, b| SIGNED_LESS(b, a);
/// `x = y` always holds of one constant. Two runs share a value only if one has the other's start.
const EQUAL: Rule =
    |a, b| Some(Range::truth(a == b && a.span.is_zero(), !a.has(b.start) && !b.has(a.start)));
/// `iszero(x)` is `x = 0`.
const IS_ZERO: Rule = |a, _| EQUAL(a, Range::exactly(U256::ZERO));

#[cfg(test)]
pub(crate) mod tests;
