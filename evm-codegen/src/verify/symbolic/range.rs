//! The values that a word can take, as an interval that may wrap around.

use evm_bitfield_core::U256;

/// The sign bit. Adding it turns signed order into unsigned order.
pub(super) const SIGN: U256 = U256::from_limbs([0, 0, 0, 1 << 63]);

/// The words from `start` upwards, modulo 2^256. One type so serves signed and unsigned values.
///
/// # Invariants
/// It is never empty, and the range of all words starts at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    start: U256,
    /// One less than the number of words.
    span: U256,
}

impl Range {
    /// Every word.
    pub const ALL: Self = Self { start: U256::ZERO, span: U256::MAX };

    /// From `start` up to and including `end`, through 0 if `end` is the smaller word.
    pub fn new(start: U256, end: U256) -> Self {
        Self::spanning(start, Some(end - start))
    }

    /// The unsigned numbers of `bits` bits.
    pub fn unsigned(bits: u32) -> Self {
        Self::new(U256::ZERO, U256::MAX >> (256 - bits))
    }

    /// The sign-extended numbers of `bits` bits.
    pub fn signed(bits: u32) -> Self {
        let min = U256::MAX << (bits - 1);
        Self::new(min, !min)
    }

    fn spanning(start: U256, span: Option<U256>) -> Self {
        span.filter(|&span| span != U256::MAX).map_or(Self::ALL, |span| Self { start, span })
    }

    /// The first word.
    pub const fn start(self) -> U256 {
        self.start
    }

    /// The last word.
    pub fn end(self) -> U256 {
        self.start + self.span
    }

    /// One less than the number of words.
    pub const fn span(self) -> U256 {
        self.span
    }

    /// Whether it runs from the greatest word on to 0.
    pub fn wraps(self) -> bool {
        self.end() < self.start
    }

    /// The least word, unsigned.
    pub fn min(self) -> U256 {
        if self.wraps() { U256::ZERO } else { self.start }
    }

    /// The greatest word, unsigned.
    pub fn max(self) -> U256 {
        if self.wraps() { U256::MAX } else { self.end() }
    }

    /// Whether `word` is in the range.
    pub fn contains(self, word: U256) -> bool {
        word - self.start <= self.span
    }

    /// Each word plus `by`.
    pub(super) fn moved(self, by: U256) -> Self {
        Self::spanning(self.start + by, Some(self.span))
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self::spanning(self.start + other.start, self.span.checked_add(other.span))
    }

    pub(super) fn negated(self) -> Self {
        Self::spanning(-self.end(), Some(self.span))
    }

    pub(super) fn times(self, factor: U256) -> Self {
        Self::spanning(self.start * factor, self.span.checked_mul(factor))
    }

    /// The other words, unless there are none.
    pub(super) fn complement(self) -> Option<Self> {
        (self != Self::ALL).then(|| Self::new(self.end() + U256::ONE, self.start - U256::ONE))
    }

    /// A range that holds the words of both.
    pub(super) fn union(self, other: Self) -> Self {
        let hull = |bias: U256| {
            let (a, b) = (self.moved(bias), other.moved(bias));
            Self::new(a.min().min(b.min()), a.max().max(b.max())).moved(bias)
        };
        std::cmp::min_by_key(hull(U256::ZERO), hull(SIGN), |hull| hull.span)
    }

    /// A range that holds the words that are in both, or `None` if there are none.
    pub(super) fn intersection(self, other: Self) -> Option<Self> {
        let seen = other.moved(-self.start);
        let start = match (seen.wraps(), seen.start <= self.span) {
            (false, false) => return None,
            (false, true) => seen.start,
            (true, false) => U256::ZERO,
            // They overlap at both ends, and no interval is smaller than the smaller of them.
            (true, true) => return Some(std::cmp::min_by_key(self, other, |range| range.span)),
        };
        Some(Self::new(start, seen.end().min(self.span)).moved(self.start))
    }
}
