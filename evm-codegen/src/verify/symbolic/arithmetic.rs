//! The opcodes that turn operands into one word, with the rewrites that spare a solver.

use super::range::SIGN;
use super::{Bit, Node, Operator, Range, Terms, Word};
use evm_bitfield_core::U256;
use revm::bytecode::opcode as op;

/// Each bit of an exponent costs the solver up to two multipliers.
const MAX_EXPONENT: usize = 255;

/// Whether [`Terms::opcode`] takes `opcode`.
pub(super) const fn is_arithmetic(opcode: u8) -> bool {
    matches!(opcode, op::ADD..=op::SIGNEXTEND | op::LT..=op::CLZ)
}

impl Terms {
    /// The result of an opcode from `ADD` to `CLZ`, with the top of the stack first. `None` for an
    /// `EXP` beyond the model.
    pub fn opcode(&mut self, opcode: u8, operands: &[Word]) -> Option<Word> {
        let [a, b, c] = [0, 1, 2].map(|at| operands.get(at).copied().unwrap_or(Word::ZERO));
        let condition = match opcode {
            op::LT => self.less(a, b),
            op::GT => self.less(b, a),
            op::SLT => self.signed_less(a, b),
            op::SGT => self.signed_less(b, a),
            op::EQ => self.equal(a, b),
            op::ISZERO => self.is_zero(a),
            op::EXP => return self.exp(a, b),
            _ => return Some(self.word_opcode(opcode, [a, b, c])),
        };
        Some(self.flag(condition))
    }

    fn word_opcode(&mut self, opcode: u8, operands @ [a, b, _]: [Word; 3]) -> Word {
        let operator = match opcode {
            op::AND => return self.and(a, b),
            op::OR => return self.or(a, b),
            op::XOR => return self.xor(a, b),
            op::NOT => return self.not(a),
            op::BYTE => return self.byte(a, b),
            op::SIGNEXTEND => return self.sign_extend(a, b),
            op::ADD => Operator::Add,
            op::SUB => Operator::Sub,
            op::MUL => Operator::Mul,
            op::DIV => Operator::Div,
            op::SDIV => Operator::Sdiv,
            op::MOD => Operator::Mod,
            op::SMOD => Operator::Smod,
            op::ADDMOD => Operator::AddMod,
            op::MULMOD => Operator::MulMod,
            op::SHL => Operator::Shl,
            op::SHR => Operator::Shr,
            op::SAR => Operator::Sar,
            op::CLZ => Operator::Clz,
            _ => unreachable!("{opcode:#04x} is arithmetic"),
        };
        self.apply(operator, operands)
    }

    /// `operator` on `operands`.
    pub fn apply(&mut self, operator: Operator, mut operands: [Word; 3]) -> Word {
        if let [Some(a), Some(b), Some(c)] = operands.map(|operand| self.value(operand)) {
            return self.known(operator.evaluate([a, b, c]));
        }
        if matches!(operator, Operator::Add | Operator::Mul) {
            operands[..2].sort_by_key(|&operand| (self.value(operand).is_some(), operand));
        }
        if let Some(word) = self.rewrite(operator, operands) {
            return word;
        }
        match self.range_of(operator, operands) {
            range if range.span().is_zero() => self.known(range.start()),
            range => {
                let word = self.intern(Node::Apply(operator, operands), range);
                if operator == Operator::Select {
                    self.with_shared_bits(word, operands)
                } else {
                    word
                }
            }
        }
    }

    /// `selection`, but with each bit that is the same on both sides taken from there.
    fn with_shared_bits(&mut self, selection: Word, [_, then, otherwise]: [Word; 3]) -> Word {
        let mut bits = self.bits(selection);
        for ((bit, then), otherwise) in
            bits.iter_mut().zip(self.bits(then)).zip(self.bits(otherwise))
        {
            if then == otherwise && then.known().is_none() {
                *bit = then;
            }
        }
        self.splice(&bits)
    }

    /// A simpler term for an operation. A constant operand of a sum or a product is the second.
    fn rewrite(&mut self, operator: Operator, [a, b, c]: [Word; 3]) -> Option<Word> {
        let amount = self.value(a).map(|by| by.saturating_to());
        match operator {
            Operator::Add => self.rewrite_sum(a, b),
            Operator::Sub => self.rewrite_difference(a, b),
            Operator::Mul => self.rewrite_product(a, b).or_else(|| self.rewrite_product(b, a)),
            Operator::Div | Operator::Mod | Operator::Sdiv | Operator::Smod => {
                self.rewrite_division(operator, a, b)
            }
            Operator::Shl | Operator::Shr | Operator::Sar if b == Word::ZERO => Some(b),
            Operator::Shl => Some(self.shift_left(b, amount?)),
            Operator::Shr => Some(self.shift_right(b, amount?, false)),
            Operator::Sar => Some(self.shift_right(b, amount?, true)),
            Operator::Select => {
                let condition = self.bits(a)[0];
                match condition.known() {
                    Some(holds) => Some(if holds { b } else { c }),
                    None if b == c => Some(b),
                    None => (self.value(b).and(self.value(c)))
                        .map(|_| self.zip(b, c, |terms, b, c| terms.choose(condition, b, c))),
                }
            }
            Operator::AddMod | Operator::MulMod | Operator::Clz => None,
        }
    }

    fn rewrite_sum(&mut self, a: Word, b: Word) -> Option<Word> {
        if b == Word::ZERO {
            return Some(a);
        }
        if let Some(outer) = self.value(b)
            && !matches!(self.node(a), Node::Splice(_))
        {
            // (x + c) + d = x + (c + d). Any other such sum stays one, and so keeps its range.
            let [x, inner] = self.operands(a, Operator::Add)?;
            let both = self.known(self.value(inner)? + outer);
            return Some(self.add(x, both));
        }
        // Without a carry, a sum is an `OR`.
        (self.possible_bits(a) & self.possible_bits(b)).is_zero().then(|| self.or(a, b))
    }

    fn rewrite_difference(&mut self, a: Word, b: Word) -> Option<Word> {
        if a == b {
            return Some(Word::ZERO);
        }
        if let Some(constant) = self.value(b) {
            let negated = self.known(-constant);
            return Some(self.add(a, negated));
        }
        // 0 - flag has the flag in every bit.
        (a == Word::ZERO && self.range(b).max() == U256::ONE).then(|| self.extract(b, 0, 1, true))
    }

    fn rewrite_product(&mut self, a: Word, factor: Word) -> Option<Word> {
        if let Some(shift) = self.log2(factor) {
            return Some(self.shl(shift, a));
        }
        // A product with 0 or 1 is a mask.
        (self.range(factor).max() <= U256::ONE).then(|| {
            let mask = self.extract(factor, 0, 1, true);
            self.and(a, mask)
        })
    }

    fn rewrite_division(&mut self, operator: Operator, a: Word, b: Word) -> Option<Word> {
        let signed = matches!(operator, Operator::Sdiv | Operator::Smod);
        let is_quotient = matches!(operator, Operator::Div | Operator::Sdiv);
        if b == Word::ZERO {
            return Some(b);
        }
        if signed && self.range(a).max() < SIGN && self.range(b).max() < SIGN {
            let unsigned = if is_quotient { Operator::Div } else { Operator::Mod };
            return Some(self.apply(unsigned, [a, b, Word::ZERO]));
        }
        // solc packs with `DIV` and `MOD`. As shifts and masks they are easy; otherwise hopeless.
        if !signed && let Some(shift) = self.log2(b) {
            if is_quotient {
                return Some(self.shr(shift, a));
            }
            let mask = self.sub(b, Word::ONE);
            let (remainder, no_divisor) = (self.and(a, mask), self.is_zero(b));
            return Some(self.select(no_divisor, Word::ZERO, remainder));
        }
        // (x * k) / k = x, if the range of x shows that the product fits.
        let [x, factor] = self.operands(a, Operator::Mul).filter(|&[_, factor]| factor == b)?;
        let factor = self.value(factor).filter(|&factor| factor < SIGN)?;
        let fitting = match signed {
            true => Range::new(-(SIGN / factor), !SIGN / factor),
            false => Range::new(U256::ZERO, U256::MAX / factor),
        };
        let overflows = self.range(x).intersection(fitting.complement()?).is_some();
        (!overflows).then_some(if is_quotient { x } else { Word::ZERO })
    }

    fn range_of(&self, operator: Operator, operands: [Word; 3]) -> Range {
        let [a, b, c] = operands.map(|operand| self.range(operand));
        let up_to = |max| Range::new(U256::ZERO, max);
        let below = |bound: Range| up_to(bound.max().saturating_sub(U256::ONE));
        let between = |from, to| {
            let [from, to] = [from, to].map(|a| operator.evaluate([a, b.start(), U256::ZERO]));
            Range::new(from, to)
        };
        let positive_constant = b.span().is_zero() && b.start() < SIGN;
        match operator {
            Operator::Add => a.plus(b),
            Operator::Sub => a.plus(b.negated()),
            Operator::Mul if b.span().is_zero() => a.times(b.start()),
            Operator::Mul => a.max().checked_mul(b.max()).map_or(Range::ALL, up_to),
            Operator::Div if b.span().is_zero() => between(a.min(), a.max()),
            Operator::Div => up_to(a.max()),
            Operator::Sdiv if positive_constant => {
                between(a.moved(SIGN).min() + SIGN, a.moved(SIGN).max() + SIGN)
            }
            Operator::Smod if positive_constant => Range::new(-below(b).end(), below(b).end()),
            Operator::Mod => up_to(a.max().min(below(b).end())),
            Operator::AddMod | Operator::MulMod => below(c),
            Operator::Shl => b.max().checked_shl(a.max().saturating_to()).map_or(Range::ALL, up_to),
            Operator::Shr => up_to(b.max() >> a.min().saturating_to::<usize>()),
            Operator::Clz => between(a.max(), a.min()),
            Operator::Select => b.union(c),
            Operator::Sdiv | Operator::Smod | Operator::Sar => Range::ALL,
        }
    }

    /// `shift`, if `word` is `1 << shift`. It may be 256 or more, which makes the word 0.
    pub(super) fn log2(&mut self, word: Word) -> Option<Word> {
        match self.value(word) {
            Some(value) => value.is_power_of_two().then(|| self.number(value.trailing_zeros())),
            None => match self.operands(word, Operator::Shl)? {
                [shift, Word::ONE] => Some(shift),
                _ => None,
            },
        }
    }

    /// `ADD`.
    pub fn add(&mut self, a: Word, b: Word) -> Word {
        self.apply(Operator::Add, [a, b, Word::ZERO])
    }

    /// `SUB`.
    pub fn sub(&mut self, a: Word, b: Word) -> Word {
        self.apply(Operator::Sub, [a, b, Word::ZERO])
    }

    /// `MUL`.
    pub fn mul(&mut self, a: Word, b: Word) -> Word {
        self.apply(Operator::Mul, [a, b, Word::ZERO])
    }

    /// `SHL`.
    pub fn shl(&mut self, shift: Word, word: Word) -> Word {
        self.apply(Operator::Shl, [shift, word, Word::ZERO])
    }

    /// `SHR`.
    pub fn shr(&mut self, shift: Word, word: Word) -> Word {
        self.apply(Operator::Shr, [shift, word, Word::ZERO])
    }

    /// `then` if `condition` holds, and else `otherwise`.
    pub fn select(&mut self, condition: Bit, then: Word, otherwise: Word) -> Word {
        let (then, otherwise) =
            if condition.is_negated() { (otherwise, then) } else { (then, otherwise) };
        let flag = self.flag(condition.positive());
        self.apply(Operator::Select, [flag, then, otherwise])
    }

    /// The bits below byte `index`, counted from the top, and whether there is such a byte.
    fn bits_below_byte(&mut self, index: Word) -> (Word, Bit) {
        let (last, count, eighths) = (self.number(248), self.number(32), self.shift_left(index, 3));
        (self.sub(last, eighths), self.less(index, count))
    }

    fn byte(&mut self, index: Word, word: Word) -> Word {
        let (shift, exists) = self.bits_below_byte(index);
        let moved = self.shr(shift, word);
        let byte = self.extract(moved, 0, 8, false);
        self.select(exists, byte, Word::ZERO)
    }

    fn sign_extend(&mut self, index: Word, word: Word) -> Word {
        if let Some(index) = self.value(index) {
            return self.extract(word, 0, 8 * index.saturating_to::<u32>().min(31) + 8, true);
        }
        let (spare, exists) = self.bits_below_byte(index);
        let raised = self.shl(spare, word);
        let extended = self.apply(Operator::Sar, [spare, raised, Word::ZERO]);
        self.select(exists, extended, word)
    }

    fn exp(&mut self, base: Word, exponent: Word) -> Option<Word> {
        match (self.value(base), self.value(exponent)) {
            (Some(base), Some(exponent)) => Some(self.known(base.wrapping_pow(exponent))),
            (Some(U256::ZERO), _) => self.opcode(op::ISZERO, &[exponent]),
            (Some(U256::ONE), _) => Some(Word::ONE),
            (Some(_), _) => {
                // Without the limit, the product could wrap around to a small shift.
                let (limit, step) = (self.number(256), self.log2(base)?);
                let (small, product) = (self.less(exponent, limit), self.mul(step, exponent));
                let shift = self.select(small, product, limit);
                Some(self.shl(shift, Word::ONE))
            }
            (None, Some(exponent)) if exponent <= U256::from(MAX_EXPONENT) => {
                Some((0..exponent.bit_len()).rev().fold(Word::ONE, |power, bit| {
                    let square = self.mul(power, power);
                    self.mul(square, if exponent.bit(bit) { base } else { Word::ONE })
                }))
            }
            (None, _) => None,
        }
    }
}
