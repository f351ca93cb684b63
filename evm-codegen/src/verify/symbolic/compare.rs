//! Comparisons of words, settled by ranges where they can be.

use super::range::SIGN;
use super::{Bit, Node, Operator, Range, Terms, Word};
use evm_bitfield_core::U256;

impl Terms {
    /// Whether `word` is 0.
    pub fn is_zero(&mut self, word: Word) -> Bit {
        self.equal(word, Word::ZERO)
    }

    /// Whether the words are equal.
    pub fn equal(&mut self, a: Word, b: Word) -> Bit {
        if a == b {
            return Bit::TRUE;
        }
        if self.range(a).intersection(self.range(b)).is_none() {
            return Bit::FALSE;
        }
        (self.equal_hashes(a, b))
            .or_else(|| self.solve(a, b))
            .or_else(|| self.solve(b, a))
            .unwrap_or_else(|| self.equal_under(a, b, U256::MAX))
    }

    /// Whether the words have the same bits wherever `mask` is set.
    pub fn equal_under(&mut self, a: Word, b: Word, mask: U256) -> Bit {
        let pairs = self.bits(a).into_iter().zip(self.bits(b)).enumerate();
        let pairs = pairs.filter(|&(position, (a, b))| a != b && mask.bit(position));
        let same: Vec<_> = pairs.map(|(_, (a, b))| !self.differ(a, b)).collect();
        self.all(same)
    }

    /// `operation == result`, if the operation can be undone.
    fn solve(&mut self, operation: Word, result: Word) -> Option<Bit> {
        let Node::Apply(operator, [a, b, _]) = *self.node(operation) else { return None };
        match operator {
            // a - b = 0 is a = b. solc writes `!=` so.
            Operator::Sub if result == Word::ZERO => Some(self.equal(a, b)),
            // a + c = d is a = d - c.
            Operator::Add => {
                let difference = self.value(result)? - self.value(b)?;
                let difference = self.known(difference);
                Some(self.equal(a, difference))
            }
            // (b * result) / b = result is how solc checks a product. No solver finishes it.
            Operator::Div | Operator::Sdiv if self.mul(b, result) == a => {
                let fits = self.product_fits(b, result, operator == Operator::Sdiv)?;
                let (no_divisor, no_result) = (self.is_zero(b), self.is_zero(result));
                Some(self.choose(no_divisor, no_result, fits))
            }
            _ => None,
        }
    }

    /// Whether `a * b` does not overflow, if one of them is a positive constant or a power of two.
    fn product_fits(&mut self, a: Word, b: Word, signed: bool) -> Option<Bit> {
        let (other, factor) = if self.value(a).is_some() { (b, a) } else { (a, b) };
        match (self.value(factor).filter(|factor| !factor.is_zero()), signed) {
            (Some(factor), false) => {
                Some(self.within(other, Range::new(U256::ZERO, U256::MAX / factor)))
            }
            (Some(factor), true) if factor < SIGN => {
                Some(self.within(other, Range::new(-(SIGN / factor), !SIGN / factor)))
            }
            (None, false) => {
                let shift = self.log2(factor)?;
                let product = self.shl(shift, other);
                let undone = self.shr(shift, product);
                let (exact, vanishes) = (self.equal(undone, other), self.is_zero(factor));
                Some(self.either(exact, vanishes))
            }
            _ => None,
        }
    }

    /// Whether `a < b`, unsigned.
    pub fn less(&mut self, a: Word, b: Word) -> Bit {
        let (left, right) = (self.range(a), self.range(b));
        if left.max() < right.min() {
            return Bit::TRUE;
        }
        if a == b || left.min() >= right.max() {
            return Bit::FALSE;
        }
        match (self.value(a), self.value(b)) {
            // c < b is not b < c + 1, so a constant is always on the right.
            (Some(bound), _) => !self.below(b, bound + U256::ONE),
            (_, Some(bound)) => self.below(a, bound),
            (None, None) => self.gate(Node::Less(a, b)),
        }
    }

    fn below(&mut self, word: Word, bound: U256) -> Bit {
        let range = self.range(word);
        if range.max() < bound || range.min() >= bound {
            return (range.max() < bound).into();
        }
        if let Some([dividend, divisor]) = self.operands(word, Operator::Div) {
            match (self.value(dividend), self.value(divisor)) {
                // x / k < c is x < c * k.
                (_, Some(divisor)) => {
                    let limit = bound.checked_mul(divisor);
                    return limit.map_or(Bit::TRUE, |limit| self.below(dividend, limit));
                }
                // k / x < c is x = 0 or x > k / c. Older solc checks a product so.
                (Some(dividend), _) => {
                    let most = self.known(dividend / bound);
                    let (zero, large) = (self.is_zero(divisor), self.less(most, divisor));
                    return self.either(zero, large);
                }
                (None, None) => {}
            }
        }
        if bound.is_power_of_two() {
            return self.equal_under(word, Word::ZERO, -bound);
        }
        let bound = self.known(bound);
        self.gate(Node::Less(word, bound))
    }

    /// Whether `a < b`, signed.
    pub fn signed_less(&mut self, a: Word, b: Word) -> Bit {
        let (left, right) = (self.range(a).moved(SIGN), self.range(b).moved(SIGN));
        if left.max() < right.min() || left.min() >= right.max() {
            return (left.max() < right.min()).into();
        }
        if b == Word::ZERO {
            return self.bits(a)[255];
        }
        if left.min() >= SIGN && right.min() >= SIGN {
            return self.less(a, b);
        }
        let sign = self.known(SIGN);
        let (a, b) = (self.add(a, sign), self.add(b, sign));
        self.less(a, b)
    }

    /// If `bit` is picked from a constant by an unknown shift, whether the shift is one that gives a 1.
    /// Code tests an enum's variants so, and a solver is slow to see through many such shifts.
    pub(super) fn look_up(&mut self, bit: Bit) -> Option<Bit> {
        let Node::Apply(operator @ (Operator::Shl | Operator::Shr), [shift, table, _]) =
            *self.node(bit.node())
        else {
            return None;
        };
        let table = self.value(table)?;
        let gives_one =
            |&by: &u64| operator.evaluate([U256::from(by), table, U256::ZERO]).bit(bit.position());
        let shifts: Vec<_> = (0..256).filter(gives_one).collect();
        Some(self.is_among(shift, &shifts).negated_if(bit.is_negated()))
    }

    /// Whether `word` is one of the sorted `numbers`.
    pub(super) fn is_among(&mut self, word: Word, numbers: &[u64]) -> Bit {
        let within = |run: &[u64]| {
            self.within(word, Range::new(U256::from(run[0]), U256::from(run[run.len() - 1])))
        };
        let runs: Vec<_> = numbers.chunk_by(|a, b| b - a <= 1).map(within).collect();
        self.any(runs)
    }

    /// Whether `word` is in `range`.
    pub fn within(&mut self, word: Word, range: Range) -> Bit {
        if let Some([x, c]) = self.operands(word, Operator::Add)
            && let Some(c) = self.value(c)
        {
            return self.within(x, range.moved(-c));
        }
        let Some(outside) = range.complement() else { return Bit::TRUE };
        if self.range(word).intersection(outside).is_none() {
            return Bit::TRUE;
        }
        let (start, end) = (self.known(range.start()), self.known(range.end()));
        if start == end {
            return self.equal(word, start);
        }
        if !range.wraps() {
            let (below, above) = (self.less(word, start), self.less(end, word));
            return self.both(!below, !above);
        }
        let span = self.known(range.span());
        let distance = self.sub(word, start);
        !self.less(span, distance)
    }
}
