//! The values that a field takes, and the wording when it refuses one.

use super::field_bits::{FieldBits, Value};
use super::limbs::sign_extend;
use crate::{Number, RangeError, Refusal};
use evm_bitfield_core::__private::Message;
use evm_bitfield_core::meaning::{Formula, Interval, Meaning};

/// A field, and its meaning if it has attributes.
#[derive(Debug)]
pub(crate) struct Limits<'a> {
    pub(crate) bits: &'a FieldBits,
    pub(crate) meaning: Option<&'a Meaning<'a>>,
}

impl Limits<'static> {
    /// Out of line, so that the usual path prepares nothing for it.
    #[cold]
    #[inline(never)]
    #[track_caller]
    pub(crate) const fn refuse(&'static self, index: usize, value: Value) -> ! {
        self.error(index, value).raise()
    }

    /// The error for `value`, as a codec gave it, in element `index`.
    #[inline(always)]
    pub(crate) const fn error(&'static self, index: usize, value: Value) -> RangeError {
        let FieldBits { signed, type_bits, len, .. } = *self.bits;
        let limbs = if signed { sign_extend(&value.limbs, type_bits) } else { value.limbs };
        let index = if len.is_some() { Some(index as u32) } else { None };
        RangeError::new(self, index, Value { limbs, ..value }, signed && limbs[3] >> 63 == 1)
    }
}

impl Limits<'_> {
    /// The least and the greatest value that a checked write takes, apart from `zero_means`.
    pub(crate) const fn ordinary(&self) -> Interval {
        match self.meaning {
            Some(meaning) => meaning.ordinary(),
            None => Interval::of_bits(self.bits.signed, self.bits.width),
        }
    }

    /// As [`ordinary`](Self::ordinary), with the value of `zero_means`.
    pub(crate) const fn valid(&self) -> Interval {
        if let Some(meaning) = self.meaning { meaning.valid() } else { self.ordinary() }
    }

    /// Whether a checked write takes `value`.
    pub(crate) const fn takes(&self, value: Number) -> bool {
        self.valid().contains(value)
            && !matches!(self.meaning, Some(meaning) if meaning.encode(value.to_word()).is_err())
    }

    pub(crate) const fn is_inexact(&self, value: Number) -> bool {
        let Some(meaning) = self.meaning else { return false };
        meaning.range().contains(value)
            && matches!(meaning.encode(value.to_word()), Err(Refusal::Inexact))
    }

    /// Why the field, or its element `index`, refuses `value`: `None` if that has over 256 bits.
    pub(crate) const fn message(&self, index: Option<u32>, value: Option<Number>) -> Message {
        let (name, raw) = (self.bits.name, if self.bits.is_raw { ".raw" } else { "" });
        let subject = match index {
            Some(index) => {
                Message::new("field `@[#]@` cannot hold", &[name, raw], &[index as i128])
            }
            None => Message::new("field `@@` cannot hold", &[name, raw], &[]),
        };
        let shown = match value {
            Some(value) => Message::with_numbers("#", &[], &[value]),
            None => Message::new("a value of over 256 bits", &[], &[]),
        };
        subject.then(" ").then(shown.as_str()).then(self.reason(value).as_str())
    }

    const fn reason(&self, value: Option<Number>) -> Message {
        let range @ Interval { min, max } = self.ordinary();
        let (Some(meaning), Some(value)) = (self.meaning, value) else {
            return Message::with_numbers("; its range is #..=#", &[], &[min, max]);
        };
        let (template, numbers): (&str, &[Number]) = match (meaning.formula(), meaning.sentinel()) {
            (Formula::Scaled { factor, .. }, _) if self.is_inexact(value) => {
                (" exactly; it stores multiples of #", &[Number::unsigned(factor)])
            }
            (Formula::Float { exponent_bits }, _) if self.is_inexact(value) => {
                let mantissa_bits = Number::from_u128((meaning.width() - exponent_bits) as u128);
                (" exactly; it stores # significant bits", &[mantissa_bits])
            }
            (_, Some(sentinel)) if range.contains(value) => {
                ("; that would be stored as zero bits, which read as #", &[sentinel.value])
            }
            (_, Some(sentinel)) if !range.contains(sentinel.value) => {
                ("; its range is #..=#, or #", &[min, max, sentinel.value])
            }
            _ => ("; its range is #..=#", &[min, max]),
        };
        Message::with_numbers(template, &[], numbers)
    }
}
