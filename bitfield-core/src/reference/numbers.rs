//! The reference for integers with attributes. It follows their definitions word for word, in
//! integers that are too wide to overflow, and reads only the declared [`Encoding`].

use crate::{Encoding, FieldLayout, Kind, Number, Refusal, Rounding, U256};
use ruint::aliases::U512;

/// An integer in two's complement, with room for any sum or product of a field's numbers.
type Wide = U512;

fn wide(number: Number) -> Wide {
    let magnitude = Wide::from(number.magnitude());
    if number.is_negative() { -magnitude } else { magnitude }
}

fn is_negative(value: Wide) -> bool {
    value.bit(511)
}

fn extend(bits: U256, width: u32, signed: bool) -> Wide {
    let spare = 512 - width as usize;
    if signed { (Wide::from(bits) << spare).arithmetic_shr(spare) } else { Wide::from(bits) }
}

/// A scalar integer field.
pub(super) struct Integer<'a> {
    width: u32,
    signed: bool,
    encoding: &'a Encoding,
}

impl<'a> Integer<'a> {
    pub(super) fn of(field: &'a FieldLayout) -> Self {
        let signed = matches!(field.kind(), Kind::Int);
        Self { width: field.width(), signed, encoding: field.encoding() }
    }

    pub(super) fn get(&self, bits: U256) -> U256 {
        self.read(bits).wrapping_to()
    }

    pub(super) fn is_valid(&self, bits: U256) -> bool {
        let value = self.read(bits);
        extend(value.wrapping_to(), 256, self.signed) == value && self.is_in_range(value)
    }

    /// The bits that a checked write of `value` stores.
    pub(super) fn store(&self, value: U256) -> Result<U256, Refusal> {
        self.write(extend(value, 256, self.signed))
    }

    /// The bits after `amount` is added to their value, or taken from it.
    pub(super) fn offset(&self, bits: U256, amount: U256, subtract: bool) -> Result<U256, Refusal> {
        let (value, amount) = (self.read(bits), extend(amount, 256, self.signed));
        self.write(if subtract { value - amount } else { value + amount })
    }

    fn stores_sign(&self) -> bool {
        self.signed && self.encoding.bias.is_none()
    }

    /// The value of `bits`, before a float wraps.
    fn read(&self, bits: U256) -> Wide {
        let stored = extend(bits, self.width, self.stores_sign());
        match *self.encoding {
            Encoding { zero_means: Some(value), .. } if bits.is_zero() => wide(value),
            Encoding { scale: Some(scale), .. } => stored * wide(scale),
            Encoding { bias: Some(bias), .. } => stored - wide(bias),
            Encoding { exponent: Some(low), .. } => {
                let (mantissa, exponent) = stored.div_rem(Wide::ONE << low as usize);
                mantissa << exponent
            }
            _ => stored,
        }
    }

    fn is_in_range(&self, value: Wide) -> bool {
        let Encoding { min, max, zero_means, .. } = *self.encoding;
        zero_means.map(wide) == Some(value)
            || (min.is_none_or(|min| !is_negative(value - wide(min)))
                && max.is_none_or(|max| !is_negative(wide(max) - value)))
    }

    fn write(&self, value: Wide) -> Result<U256, Refusal> {
        let (down, up) = (self.rounded(value, Rounding::Down), self.rounded(value, Rounding::Up));
        if self.encoding.zero_means.map(wide) == Some(value) {
            return Ok(down.filter(|_| down == up).unwrap_or_default());
        }
        // A value past the last that the bits hold is out of range, even if it could round down.
        let (down, up) =
            down.zip(up).filter(|_| self.is_in_range(value)).ok_or(Refusal::OutOfRange)?;
        let bits = match self.encoding.rounding {
            Some(Rounding::Down) => down,
            Some(Rounding::Up) => up,
            None if down == up => down,
            None => return Err(Refusal::Inexact),
        };
        let taken = self.encoding.zero_means.is_some() && bits.is_zero();
        if !taken && self.is_valid(bits) { Ok(bits) } else { Err(Refusal::OutOfRange) }
    }

    /// The bits of `value` after rounding, if the field has room for them.
    fn rounded(&self, value: Wide, rounding: Rounding) -> Option<U256> {
        let divide = |divisor: Wide| {
            let magnitude = if is_negative(value) { -value } else { value };
            let quotient = match rounding {
                Rounding::Down => magnitude / divisor,
                Rounding::Up => magnitude.div_ceil(divisor),
            };
            if is_negative(value) { -quotient } else { quotient }
        };
        let stored = match *self.encoding {
            Encoding { scale: Some(scale), .. } => divide(wide(scale)),
            Encoding { bias: Some(bias), .. } => value + wide(bias),
            Encoding { exponent: Some(low), .. } => {
                let room = self.width as usize - low as usize;
                // No smaller exponent can fit, so the search starts here.
                let least = value.bit_len().saturating_sub(room);
                let (mantissa, exponent) = (least..1 << low)
                    .map(|exponent| (divide(Wide::ONE << exponent), exponent))
                    .find(|(mantissa, _)| mantissa.bit_len() <= room)
                    .filter(|&(mantissa, exponent)| (mantissa << exponent).bit_len() <= 256)?;
                mantissa << low as usize | Wide::from(exponent)
            }
            _ => value,
        };
        let bits = stored.wrapping_to::<U256>() & (U256::MAX >> (256 - self.width));
        (extend(bits, self.width, self.stores_sign()) == stored).then_some(bits)
    }
}
