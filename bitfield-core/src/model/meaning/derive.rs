//! Derives a [`Meaning`] from a field's type, width and attributes, or says why there is none.

use super::{Formula, Interval, Meaning, Sentinel, low_mask};
use crate::model::types::{Class, Shape};
use crate::validate::encoding::{EncodingFault, check_attributes};
use crate::validate::rules::check;
use crate::{Encoding, Number, Refusal, Rounding, U256, Variant};

impl<'a> Meaning<'a> {
    /// The meaning of a scalar of this shape in `width` bits, which the placer has accepted. For an
    /// array, `width` is that of an element. An enum also needs [`with_variants`](Self::with_variants).
    pub const fn new(shape: Shape, width: u32, encoding: &Encoding) -> Result<Self, EncodingFault> {
        let signed = matches!(shape.class, Class::Int);
        let bits = Interval::of_bits(signed, width);
        let (formula, readable) = match shape.class {
            Class::Bool => {
                (Formula::Flag { inverted: encoding.inverted }, Interval::of_bits(false, 1))
            }
            Class::Bytes => {
                let max = Number::unsigned(low_mask(256 - width).not());
                (Formula::LeftAligned, Interval { max, ..bits })
            }
            Class::Int => (Formula::Signed, bits),
            Class::Uint | Class::Address | Class::Enum | Class::Nested => (Formula::Unsigned, bits),
        };
        let plain = Self {
            width,
            signed,
            formula,
            rounding: encoding.rounding,
            sentinel: None,
            variants: None,
            readable,
            range: readable,
            ordinary: readable,
        };
        if encoding.is_plain() {
            return Ok(plain);
        }
        check!(check_attributes(shape, width, encoding));
        let type_bits = if shape.bits > 256 { 256 } else { shape.bits };
        let holds = Interval::of_bits(signed, type_bits);
        let converted = check!(plain.with_formula(encoding, holds));
        let limited = check!(converted.with_range(encoding));
        match encoding.zero_means {
            Some(value) if !holds.contains(value) => {
                Err(EncodingFault::SentinelOutsideType { value, holds })
            }
            Some(value) => limited.with_sentinel(value),
            None => Ok(limited),
        }
    }

    const fn with_formula(
        self,
        encoding: &Encoding,
        holds: Interval,
    ) -> Result<Self, EncodingFault> {
        let (formula, min, max) = if let Some(scale) = encoding.scale {
            let formula = Formula::Scaled { factor: scale.magnitude(), signed: self.signed };
            (formula, self.readable.min.checked_mul(scale), self.readable.max.checked_mul(scale))
        } else if let Some(bias) = encoding.bias {
            let top = Number::unsigned(low_mask(self.width));
            (Formula::Biased { bias }, Some(bias.negated()), top.checked_sub(bias))
        } else if let Some(exponent_bits) = encoding.exponent {
            let (exponent_bits, mantissa_bits) =
                (exponent_bits as u32, self.width - exponent_bits as u32);
            let (stored, unwrapped) = ((1 << exponent_bits) - 1, 256 - mantissa_bits);
            let shift = if stored < unwrapped { stored } else { unwrapped };
            let max = Number::unsigned(low_mask(mantissa_bits).wrapping_shl(shift as usize));
            (Formula::Float { exponent_bits }, Some(Number::ZERO), Some(max))
        } else {
            return Ok(self);
        };
        match (min, max) {
            (Some(min), Some(max)) if holds.covers(Interval { min, max }) => {
                Ok(Self { formula, readable: Interval { min, max }, ..self })
            }
            (Some(min), Some(max)) => {
                Err(EncodingFault::OutsideType { reads: Interval { min, max }, holds })
            }
            _ => Err(EncodingFault::OutsideWord),
        }
    }

    const fn with_range(self, encoding: &Encoding) -> Result<Self, EncodingFault> {
        let mut range = self.readable;
        if let Some(min) = encoding.min {
            range.min = min;
        }
        if let Some(max) = encoding.max {
            range.max = max;
        }
        if !self.readable.covers(range) {
            let end = if self.readable.contains(range.min) { range.max } else { range.min };
            return Err(EncodingFault::RangeOutsideBits { end, reads: self.readable });
        }
        let (lowest, highest) = (self.nearest(range.min, true), self.nearest(range.max, false));
        if highest.is_below(lowest) {
            return Err(EncodingFault::EmptyRange { range });
        }
        // Rounding keeps the order of values, so only an end can read back outside the range.
        let min =
            if self.reads_back_within(range.min, range, encoding) { range.min } else { lowest };
        let max =
            if self.reads_back_within(range.max, range, encoding) { range.max } else { highest };
        Ok(Self { range, ordinary: Interval { min, max }, ..self })
    }

    const fn reads_back_within(&self, value: Number, range: Interval, encoding: &Encoding) -> bool {
        let Ok(bits) = self.store(value, self.rounding) else { return false };
        let back = self.number(self.load(bits));
        range.contains(back)
            || matches!(encoding.zero_means, Some(sentinel) if sentinel.equals(back))
    }

    const fn with_sentinel(mut self, value: Number) -> Result<Self, EncodingFault> {
        let bits = match self.readable.contains(value) {
            true => self.store(value, None),
            false => Err(Refusal::OutOfRange),
        };
        // The values that would store zeros are refused, which may move an end of each interval.
        let zero = self.number(self.load(U256::ZERO));
        let unit = match self.formula {
            Formula::Scaled { factor, .. } => Number::unsigned(factor),
            _ => Number::ONE,
        };
        let step = if matches!(self.rounding, Some(Rounding::Up)) { Number::ONE } else { unit };
        let empty = EncodingFault::EmptyRange { range: self.range };
        if self.stores_zeros(self.ordinary.min) {
            let Some(min) = zero.checked_add(step) else { return Err(empty) };
            self.ordinary.min = min;
        }
        if self.stores_zeros(self.ordinary.max) {
            let Some(max) = zero.checked_sub(step) else { return Err(empty) };
            self.ordinary.max = max;
        }
        if self.ordinary.max.is_below(self.ordinary.min) {
            return Err(empty);
        }
        // A float has other bits that read as zero.
        if zero.equals(self.readable.min)
            && !matches!(self.formula, Formula::Float { .. })
            && let Some(next) = zero.checked_add(unit)
        {
            self.readable.min = next;
        }
        let bits = if let Ok(bits) = bits { bits } else { U256::ZERO };
        let sentinel = Some(Sentinel { value, bits });
        Ok(Self { sentinel, readable: self.readable.including(sentinel), ..self })
    }

    /// Limits the valid values to the variants of an enum, of which there must be one.
    #[must_use]
    pub const fn with_variants(self, variants: &'a [Variant]) -> Self {
        let (mut min, mut max, mut rest) = (u64::MAX, 0, variants);
        while let [variant, others @ ..] = rest {
            min = if variant.value() < min { variant.value() } else { min };
            max = if variant.value() > max { variant.value() } else { max };
            rest = others;
        }
        let range =
            Interval { min: Number::from_u128(min as u128), max: Number::from_u128(max as u128) };
        Self { variants: Some(variants), range, ordinary: range, ..self }
    }

    const fn stores_zeros(&self, value: Number) -> bool {
        matches!(self.store(value, self.rounding), Ok(bits) if bits.const_is_zero())
    }

    /// The nearest value at or above `value`, or at or below it, that the formula gives exactly.
    const fn nearest(&self, value: Number, above: bool) -> Number {
        let rounding = if above == value.is_negative() { Rounding::Down } else { Rounding::Up };
        match self.store(value, Some(rounding)) {
            Ok(bits) => self.number(self.load(bits)),
            Err(_) => value,
        }
    }
}
