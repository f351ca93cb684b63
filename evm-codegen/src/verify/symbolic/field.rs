//! What a field means, as terms. Every claim is stated with these.

use super::{Bit, Operator, Range, Terms, Unknown, Word};
use evm_bitfield_core::meaning::{Formula, Interval, Meaning};
use evm_bitfield_core::{FieldLayout, Kind, Layout, Rounding, U256};

/// What a write of some value does to a scalar.
#[derive(Clone, Copy, Debug)]
pub struct Write {
    /// Whether a checked write takes the value.
    pub is_taken: Bit,
    /// Its low bits are what is stored, also by a truncating write.
    pub bits: Word,
}

impl Terms {
    /// Whether `value` lies in `interval`.
    pub fn in_interval(&mut self, value: Word, interval: Interval) -> Bit {
        self.within(value, Range::new(interval.min.to_word(), interval.max.to_word()))
    }

    /// The stored bits of `field`, moved down to bit 0.
    pub fn get_bits(&mut self, field: &FieldLayout, word: Word) -> Word {
        self.extract(word, field.offset(), field.width(), false)
    }

    /// `word` with the low bits of `bits` in `field`.
    pub fn set_bits(&mut self, field: &FieldLayout, word: Word, bits: Word) -> Word {
        self.insert(word, field.offset(), field.width(), bits)
    }

    /// The value of a scalar in `word`. For an enum it is the bits, valid or not.
    pub fn get(&mut self, field: &FieldLayout, word: Word) -> Word {
        let (meaning, bits) = (field.meaning(), self.get_bits(field, word));
        let value = match meaning.formula() {
            Formula::Unsigned => bits,
            Formula::Signed => self.extract(bits, 0, field.width(), true),
            Formula::LeftAligned => self.shift_left(bits, 256 - field.width() as usize),
            Formula::Flag { inverted } => {
                let clear = self.is_zero(bits);
                self.flag(clear.negated_if(!inverted))
            }
            Formula::Scaled { factor, signed } => {
                let (stored, factor) =
                    (self.extract(bits, 0, field.width(), signed), self.known(factor));
                self.mul(stored, factor)
            }
            Formula::Biased { bias } => {
                let bias = self.known(bias.to_word());
                self.sub(bits, bias)
            }
            Formula::Float { exponent_bits } => {
                let (mantissa, exponent) = self.float_parts(bits, exponent_bits);
                self.shl(exponent, mantissa)
            }
        };
        let Some(sentinel) = meaning.sentinel() else { return value };
        let (clear, sentinel) = (self.is_zero(bits), self.known(sentinel.value.to_word()));
        self.select(clear, sentinel, value)
    }

    /// The mantissa and the exponent in a float's stored bits.
    pub(crate) fn float_parts(&mut self, bits: Word, exponent_bits: u32) -> (Word, Word) {
        let mantissa = self.shift_right(bits, exponent_bits as usize, false);
        (mantissa, self.extract(bits, 0, exponent_bits, false))
    }

    /// A write of `value` to a scalar.
    pub fn write(&mut self, field: &FieldLayout, value: Word) -> Write {
        let (meaning, width) = (field.meaning(), field.width());
        let (bits, mut is_stored) = match meaning.formula() {
            Formula::Unsigned | Formula::Signed => (value, Bit::TRUE),
            Formula::LeftAligned => (
                self.shift_right(value, 256 - width as usize, false),
                self.equal_under(value, Word::ZERO, U256::MAX >> width),
            ),
            Formula::Flag { inverted } => {
                (self.flag(self.bits(value)[0].negated_if(inverted)), Bit::TRUE)
            }
            Formula::Scaled { factor, signed } => self.unscale(value, factor, signed, &meaning),
            Formula::Biased { bias } => {
                let bias = self.known(bias.to_word());
                (self.add(value, bias), Bit::TRUE)
            }
            Formula::Float { exponent_bits } => self.float_bits(value, exponent_bits, &meaning),
        };
        if meaning.sentinel().is_some() {
            let is_clear = self.equal_under(bits, Word::ZERO, field.mask());
            is_stored = self.both(is_stored, !is_clear);
        }
        let in_range = self.in_interval(value, meaning.ordinary());
        let is_variant = self.is_variant(field, value);
        let is_taken = self.all([in_range, is_variant, is_stored]);
        let Some(sentinel) = meaning.sentinel() else { return Write { is_taken, bits } };
        let (named, its_bits) = (self.known(sentinel.value.to_word()), self.known(sentinel.bits));
        let is_named = self.equal(value, named);
        Write {
            is_taken: self.either(is_named, is_taken),
            bits: self.select(is_named, its_bits, bits),
        }
    }

    /// The stored number for a scaled value, and whether it is exact or may be rounded.
    fn unscale(
        &mut self,
        value: Word,
        factor: U256,
        signed: bool,
        meaning: &Meaning<'_>,
    ) -> (Word, Bit) {
        let operands = [value, self.known(factor), Word::ZERO];
        let quotient = self.apply(if signed { Operator::Sdiv } else { Operator::Div }, operands);
        let remainder = self.apply(if signed { Operator::Smod } else { Operator::Mod }, operands);
        let is_exact = self.is_zero(remainder);
        match meaning.rounding() {
            None => (quotient, is_exact),
            Some(Rounding::Down) => (quotient, Bit::TRUE),
            Some(Rounding::Up) => {
                let is_negative = if signed { self.bits(value)[255] } else { Bit::FALSE };
                let step = self.flag(!is_exact);
                let (lower, higher) = (self.sub(quotient, step), self.add(quotient, step));
                (self.select(is_negative, lower, higher), Bit::TRUE)
            }
        }
    }

    /// The stored bits for a float, and whether they are exact or may be rounded.
    fn float_bits(
        &mut self,
        value: Word,
        exponent_bits: u32,
        meaning: &Meaning<'_>,
    ) -> (Word, Bit) {
        let mantissa_bits = (meaning.width() - exponent_bits) as usize;
        let excess = self.shift_right(value, mantissa_bits, false);
        let (all, zeros) =
            (self.number(256), self.apply(Operator::Clz, [excess, Word::ZERO, Word::ZERO]));
        let mut exponent = self.sub(all, zeros);
        let mut mantissa = self.shr(exponent, value);
        let kept = self.shl(exponent, mantissa);
        let is_exact = self.equal(kept, value);
        if meaning.rounding() == Some(Rounding::Up) {
            let step = self.flag(!is_exact);
            let rounded = self.add(mantissa, step);
            // Rounding up may carry out of the mantissa, which leaves a power of two.
            let carry = self.extract(rounded, mantissa_bits as u32, 1, false);
            (mantissa, exponent) = (self.shr(carry, rounded), self.add(exponent, carry));
        }
        let raised = self.shift_left(mantissa, exponent_bits as usize);
        let bits = self.insert(raised, 0, exponent_bits, exponent);
        (bits, if meaning.rounding().is_some() { Bit::TRUE } else { is_exact })
    }

    /// Whether `value` is a variant, if `field` is an enum.
    pub fn is_variant(&mut self, field: &FieldLayout, value: Word) -> Bit {
        let Some(variants) = field.meaning().variants() else { return Bit::TRUE };
        let mut numbers: Vec<_> = variants.iter().map(|variant| variant.value()).collect();
        numbers.sort_unstable();
        self.is_among(value, &numbers)
    }

    /// Adds `amount` to an integer field of `word`, or subtracts it. It is signed if the field is.
    pub fn offset(
        &mut self,
        field: &FieldLayout,
        word: Word,
        amount: Word,
        subtract: bool,
    ) -> Write {
        let old = self.get(field, word);
        let new = if subtract { self.sub(old, amount) } else { self.add(old, amount) };
        let wraps = match (field.meaning().is_signed(), subtract) {
            // A narrower sum that wraps lands far outside the field.
            (true, _) if field.width() < 255 => Bit::FALSE,
            (true, _) => {
                let [old, amount, new] = [old, amount, new].map(|word| self.bits(word)[255]);
                let (opposed, flipped) = (self.differ(old, amount), self.differ(old, new));
                self.both(opposed.negated_if(!subtract), flipped)
            }
            (false, true) => self.less(old, amount),
            (false, false) => self.less(new, old),
        };
        let write = self.write(field, new);
        Write { is_taken: self.both(!wraps, write.is_taken), ..write }
    }

    /// Any word, as `input` but with an unknown of its own in each scalar. A condition on all the
    /// fields then falls into parts that are decided one by one.
    pub fn by_fields(&mut self, layout: &Layout, input: Word) -> Word {
        layout.leaves().iter().fold(input, |word, (_, field)| {
            // No function has so many inputs, so these numbers are free.
            let number = usize::MAX - field.offset() as usize;
            let bits = self.unknown(Unknown::Input(number), Range::unsigned(field.width()));
            self.set_bits(field, word, bits)
        })
    }

    /// Whether `word` has no stray bit within the base, and every field reads as a value in range.
    pub fn is_valid(&mut self, layout: &Layout, word: Word) -> Bit {
        let stray = layout.base_mask() & !layout.used_mask();
        let mut all = vec![self.equal_under(word, Word::ZERO, stray)];
        all.extend(layout.fields().iter().map(|field| self.holds_valid(field, word)));
        self.all(all)
    }

    fn holds_valid(&mut self, field: &FieldLayout, word: Word) -> Bit {
        let bits = self.get_bits(field, word);
        let parts: Vec<_> = match field.kind() {
            Kind::Array { .. } => field.elements().map(|it| self.holds_valid(&it, word)).collect(),
            Kind::Nested(inner) => {
                inner.fields().iter().map(|it| self.holds_valid(it, bits)).collect()
            }
            Kind::Enum(_) => return self.is_variant(field, bits),
            Kind::Bool | Kind::Address | Kind::Bytes => return Bit::TRUE,
            Kind::Uint | Kind::Int => {
                let (meaning, value) = (field.meaning(), self.get(field, word));
                let mut in_range = self.in_interval(value, meaning.range());
                if let Some(sentinel) = meaning.sentinel() {
                    let named = self.known(sentinel.value.to_word());
                    let is_named = self.equal(value, named);
                    in_range = self.either(in_range, is_named);
                }
                let Formula::Float { exponent_bits } = meaning.formula() else { return in_range };
                let (mantissa, exponent) = self.float_parts(bits, exponent_bits);
                let shifted = self.shl(exponent, mantissa);
                let undone = self.shr(exponent, shifted);
                vec![in_range, self.equal(undone, mantissa)]
            }
        };
        self.all(parts)
    }
}
