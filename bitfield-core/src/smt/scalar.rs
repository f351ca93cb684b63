//! A scalar's meaning, as terms over its bits and over the parameter `value`.

use super::term::{extend, hex, is_zero, join, number, resize};
use crate::meaning::{Formula, Interval, Meaning};
use crate::{Number, Rounding, U256};
use alloc::format;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

pub(super) struct Scalar<'a>(pub(super) Meaning<'a>);

fn literal(value: Number) -> String {
    hex(value.to_word(), 256)
}

impl Scalar<'_> {
    /// The value of `bits`, a term as wide as the scalar.
    pub(super) fn read(&self, bits: &str) -> String {
        let width = self.0.width();
        let [zero, one] = [0, 1].map(|value| number(value, 256));
        let value = match self.0.formula() {
            Formula::Flag { inverted: true } => {
                format!("(ite {} {one} {zero})", is_zero(bits, width))
            }
            Formula::Flag { .. } if width > 1 => {
                format!("(ite {} {zero} {one})", is_zero(bits, width))
            }
            Formula::LeftAligned if width < 256 => {
                format!("(concat {bits} {})", number(0, 256 - width))
            }
            Formula::Unsigned | Formula::LeftAligned | Formula::Flag { .. } => {
                resize(bits, width, 256)
            }
            Formula::Signed => extend(bits, true, width, 256),
            Formula::Scaled { factor, signed } => {
                format!("(bvmul {} {})", extend(bits, signed, width, 256), number(factor, 256))
            }
            Formula::Biased { bias } => {
                format!("(bvsub {} {})", resize(bits, width, 256), literal(bias))
            }
            Formula::Float { exponent_bits } => {
                let (mantissa, exponent) = self.float_parts(bits, exponent_bits);
                format!("(bvshl {mantissa} {exponent})")
            }
        };
        match self.0.sentinel() {
            Some(sentinel) => {
                format!("(ite {} {} {value})", is_zero(bits, width), literal(sentinel.value))
            }
            None => value,
        }
    }

    fn float_parts(&self, bits: &str, exponent_bits: u32) -> (String, String) {
        let width = self.0.width();
        let mantissa = format!("((_ extract {} {exponent_bits}) {bits})", width - 1);
        let exponent = resize(bits, width, exponent_bits);
        (resize(&mantissa, width - exponent_bits, 256), resize(&exponent, exponent_bits, 256))
    }

    /// `word`, of `base` bits, with `value` in the scalar whose lowest bit is at `offset`.
    pub(super) fn write(&self, base: u32, offset: &str) -> String {
        let width = self.0.width();
        let (mut bits, from) = self.stored();
        if let Some(sentinel) = self.0.sentinel() {
            bits = format!(
                "(ite (= value {}) {} {bits})",
                literal(sentinel.value),
                number(sentinel.bits, from)
            );
        }
        let (bits, mask) = (resize(&bits, from, base), hex(U256::MAX >> (256 - width), base));
        let cleared = "(bvand word (bvnot (bvshl mask offset)))";
        let written = format!(
            "(let ((mask {mask}) (offset {offset}))\n    \
             (bvor {cleared} (bvshl (bvand {bits} mask) offset)))"
        );
        let converts = matches!(
            self.0.formula(),
            Formula::Scaled { .. } | Formula::Biased { .. } | Formula::Float { .. }
        );
        if converts || self.0.sentinel().is_some() {
            format!("(ite {}\n    {written}\n    word)", self.takes())
        } else {
            written
        }
    }

    /// The number that the formula stores for `value`, and the width of that term.
    fn stored(&self) -> (String, u32) {
        let width = self.0.width();
        match self.0.formula() {
            Formula::Unsigned | Formula::Signed => ("value".into(), 256),
            Formula::Flag { inverted: false } => ("((_ extract 0 0) value)".into(), 1),
            Formula::Flag { inverted: true } => ("(bvnot ((_ extract 0 0) value))".into(), 1),
            Formula::LeftAligned => (format!("((_ extract 255 {}) value)", 256 - width), width),
            Formula::Biased { bias } => (format!("(bvadd value {})", literal(bias)), 256),
            Formula::Scaled { factor, signed } => {
                let (magnitude, factor, bits) = self.division(factor, signed);
                let quotient = self.rounded(
                    &format!("(bvudiv {magnitude} {factor})"),
                    &is_zero(&format!("(bvurem {magnitude} {factor})"), bits),
                    bits,
                );
                let quotient = resize(&quotient, bits, 256);
                match signed {
                    true => (format!("(ite {} (bvneg {quotient}) {quotient})", is_negative()), 256),
                    false => (quotient, 256),
                }
            }
            Formula::Float { exponent_bits } => {
                let room = number(width - exponent_bits, 256);
                let mantissa = self.rounded("(bvlshr value shift)", &float_is_exact(), 256);
                // Rounding up may carry out of the mantissa, which leaves a power of two.
                let body = format!(
                    "(let ((mantissa {mantissa})) (let ((carry (bvlshr mantissa {room}))) \
                     (bvor (bvshl (bvlshr mantissa carry) {}) (bvadd shift carry))))",
                    number(exponent_bits, 256)
                );
                (with_shift(width - exponent_bits, &body), 256)
            }
        }
    }

    /// The magnitude of a value in range and the factor, in as few bits as hold them, and that
    /// number of bits. Solvers are slow at wide divisions.
    fn division(&self, factor: U256, signed: bool) -> (String, String, u32) {
        let Interval { min, max } = self.0.range();
        let bits = min.magnitude().max(max.magnitude()).max(factor).bit_len() as u32;
        let magnitude = if signed {
            format!("(ite {} (bvneg value) value)", is_negative())
        } else {
            "value".into()
        };
        (resize(&magnitude, 256, bits), number(factor, bits), bits)
    }

    fn rounded(&self, kept: &str, is_exact: &str, bits: u32) -> String {
        match self.0.rounding() {
            Some(Rounding::Up) => {
                format!("(ite {is_exact} {kept} (bvadd {kept} {}))", number(1, bits))
            }
            Some(Rounding::Down) | None => kept.into(),
        }
    }

    /// Whether a checked write takes `value`.
    pub(super) fn takes(&self) -> String {
        if let Some(variants) = self.0.variants() {
            let is = |value: u64| format!("(= value {})", number(value, 256));
            return join(
                "or",
                &variants.iter().map(|variant| is(variant.value())).collect::<Vec<_>>(),
            );
        }
        let ordinary = self.0.ordinary();
        let mut tests = self.within(ordinary);
        match (self.0.formula(), self.0.rounding()) {
            (Formula::LeftAligned, _) => {
                return format!("(= (bvand value {}) value)", literal(ordinary.max));
            }
            (Formula::Scaled { factor, signed }, None) => {
                let (magnitude, factor, bits) = self.division(factor, signed);
                tests.push(is_zero(&format!("(bvurem {magnitude} {factor})"), bits));
            }
            (Formula::Float { exponent_bits }, None) => {
                tests.push(with_shift(self.0.width() - exponent_bits, &float_is_exact()));
            }
            _ => {}
        }
        let Some(sentinel) = self.0.sentinel() else { return join("and", &tests) };
        let (stored, bits) = self.stored();
        tests.push(format!("(not {})", is_zero(&stored, bits)));
        join("or", &[format!("(= value {})", literal(sentinel.value)), join("and", &tests)])
    }

    /// Whether `bits`, those of an integer, are valid.
    pub(super) fn is_valid(&self, bits: &str) -> String {
        let mut valid = join("and", &self.within(self.0.range()));
        if let Some(sentinel) = self.0.sentinel() {
            valid = join("or", &[format!("(= value {})", literal(sentinel.value)), valid]);
        }
        if let Formula::Float { exponent_bits } = self.0.formula() {
            let (mantissa, exponent) = self.float_parts(bits, exponent_bits);
            let fits = format!("(= (bvlshr (bvshl {mantissa} {exponent}) {exponent}) {mantissa})");
            valid = join("and", &[fits, valid]);
        }
        format!("(let ((value {}))\n    {valid})", self.read(bits))
    }

    /// The tests that `value` lies within an interval.
    fn within(&self, Interval { min, max }: Interval) -> Vec<String> {
        let test = |operator, end| format!("({operator} value {})", literal(end));
        match self.0.is_signed() {
            true => vec![test("bvsge", min), test("bvsle", max)],
            false if min == Number::ZERO => vec![test("bvule", max)],
            false => vec![test("bvuge", min), test("bvule", max)],
        }
    }
}

fn is_negative() -> String {
    format!("(bvslt value {})", number(0, 256))
}

fn float_is_exact() -> String {
    "(= (bvshl (bvlshr value shift) shift) value)".into()
}

/// `body`, in which `shift` is the least shift right that fits `value` in `room` bits. A binary
/// search finds it, as the length of what lies above those bits.
fn with_shift(room: u32, body: &str) -> String {
    let mut text =
        format!("(let ((above (bvlshr value {})) (shift {}))", number(room, 256), number(0, 256));
    for step in (0..8).rev().map(|power| number(1 << power, 256)) {
        let done = is_zero(&format!("(bvlshr above {step})"), 256);
        text += &format!(
            "\n     (let ((above (ite {done} above (bvlshr above {step}))) (shift (ite {done} shift (bvor shift {step}))))"
        );
    }
    format!("{text}\n     (let ((shift (bvadd shift above))) {body}){}", ")".repeat(9))
}
