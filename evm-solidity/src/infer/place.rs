//! Finds which bits a function reads or replaces, by calling it on words that differ in one bit.

use super::function::{Function, clean, low_mask};
use crate::{Operand, Primitive};
use evm_bitfield_core::U256;

/// The bits of a field. For an array they are those of element 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) offset: u32,
    pub(super) width: u32,
    pub(super) array: Option<Array>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Array {
    pub(super) len: u32,
    pub(super) reversed: bool,
}

impl Place {
    /// `None` unless `mask` is one run of bits.
    fn of(mask: U256) -> Option<Self> {
        let (offset, width) = (mask.trailing_zeros() as u32, mask.count_ones() as u32);
        (width > 0 && mask.bit_len() as u32 == offset + width).then_some(Self {
            offset,
            width,
            array: None,
        })
    }

    pub(super) fn mask(self) -> U256 {
        low_mask(self.width) << self.offset
    }

    /// The lowest bit and the number of bits, of all elements together.
    pub(super) fn whole(self) -> (u32, u32) {
        let Array { len, reversed } = self.array.unwrap_or(Array { len: 1, reversed: false });
        (self.offset - if reversed { (len - 1) * self.width } else { 0 }, len * self.width)
    }

    /// The array that starts here, given a test of whether an index reaches the bits of a mask.
    fn into_array(self, base: u32, reaches: impl Fn(U256, U256) -> bool) -> Option<Self> {
        [false, true].into_iter().find_map(|reversed| {
            let offset = |index: u32| match reversed {
                true => self.offset.checked_sub(index * self.width),
                false => {
                    Some(self.offset + index * self.width).filter(|at| at + self.width <= base)
                }
            };
            let is_element = |&index: &u32| {
                offset(index).is_some_and(|offset| {
                    reaches(U256::from(index), Self { offset, ..self }.mask())
                })
            };
            let len = (0..).take_while(is_element).count() as u32;
            (len > 1).then_some(Self { array: Some(Array { len, reversed }), ..self })
        })
    }
}

fn is_index(operand: &Operand) -> bool {
    matches!(operand.primitive, Primitive::Uint(_) | Primitive::Enum(_))
}

/// The bits that each result of a getter depends on, in a word of `base` bits.
pub(super) fn of_getter(function: &Function<'_>, base: u32) -> Result<Vec<Place>, &'static str> {
    let index: &[U256] = match function.values() {
        [] => &[],
        [index] if is_index(index) => &[U256::ZERO],
        _ => return Err("it takes more than a word and an index"),
    };
    let (results, call) = (&function.shape.results, |word, index: &[U256]| {
        function.call(&[&[word], index].concat()).ok()
    });
    // An enum's getter refuses some of its bits. Any other refusal is a condition on another field.
    let refusals_count =
        matches!(&results[..], [only] if matches!(only.primitive, Primitive::Enum(_)));
    let mut masks = vec![U256::ZERO; results.len()];
    // A float's exponent changes nothing while its mantissa is zero, so each bit is flipped in a
    // word of zeros and in a word of ones.
    for from in [U256::ZERO, low_mask(base)] {
        let Some(before) = call(from, index) else { continue };
        for bit in (0..base).map(|bit| U256::ONE << bit) {
            let after = call(from ^ bit, index);
            for (at, mask) in masks.iter_mut().enumerate() {
                if after.as_ref().map_or(refusals_count, |after| after[at] != before[at]) {
                    *mask |= bit;
                }
            }
        }
    }
    let place = |(at, mask): (usize, U256)| {
        let first = Place::of(mask).ok_or("a result does not come from one run of bits")?;
        if index.is_empty() {
            return if first.width == base {
                Err("a result depends on the whole word")
            } else {
                Ok(first)
            };
        }
        // The lowest bit is a valid value of more types than all ones are.
        let read = |index, mask: U256| {
            [mask & -mask, mask].map(|word| call(word, &[index]).map(|it| it[at]))
        };
        let expected = read(U256::ZERO, mask);
        first
            .into_array(base, |index, mask| read(index, mask) == expected)
            .ok_or("its index does not step over adjacent elements")
    };
    masks.into_iter().enumerate().map(place).collect()
}

/// How to call a function that writes, so that one value can be varied.
pub(super) struct Writer<'a> {
    pub(super) function: &'a Function<'a>,
    /// Arguments that it accepts. The first is a word of zeros, unless it is a `pack`.
    pub(super) arguments: Vec<U256>,
    /// Each parameter that is a value, and where that goes.
    pub(super) values: Vec<(usize, Place)>,
}

impl<'a> Writer<'a> {
    /// A setter in a word of `base` bits.
    pub(super) fn of_setter(function: &'a Function<'a>, base: u32) -> Result<Self, &'static str> {
        let arguments = accepted(function, 1)?;
        let replaced = |values: &[U256]| replaced_bits(function, base, values);
        let mask = replaced(&arguments[1..]).ok_or("it refuses a word of all ones")?;
        if let [index, _] = function.values()
            && is_index(index)
            && let Some(first) = replaced(&[U256::ZERO, arguments[2]]).and_then(Place::of)
            && let Some(array) =
                first.into_array(base, |index, mask| replaced(&[index, arguments[2]]) == Some(mask))
        {
            return Ok(Self {
                function,
                arguments: vec![U256::ZERO, U256::ZERO, arguments[2]],
                values: vec![(2, array)],
            });
        }
        let mut writer = Self { function, arguments, values: Vec::new() };
        writer.values = match function.values() {
            [_] => vec![(1, Place::of(mask).ok_or("it does not replace one run of bits")?)],
            _ => writer.share_out(1, mask)?,
        };
        match writer.values[..] {
            [(_, only)] if only.width == base => Err("it replaces the whole word"),
            _ => Ok(writer),
        }
    }

    /// A function that builds a word of `base` bits from its parameters alone.
    pub(super) fn of_packer(function: &'a Function<'a>, base: u32) -> Result<Self, &'static str> {
        let writer = Self { function, arguments: accepted(function, 0)?, values: Vec::new() };
        Ok(Self { values: writer.share_out(0, low_mask(base))?, ..writer })
    }

    /// The word that results when parameter `at` is `value`.
    pub(super) fn write(&self, at: usize, value: U256) -> Option<U256> {
        self.function.call(&self.with(at, value)).ok()?.first().copied()
    }

    pub(super) fn with(&self, at: usize, value: U256) -> Vec<U256> {
        let mut arguments = self.arguments.clone();
        arguments[at] = value;
        arguments
    }

    /// Gives each parameter from `first` on the bits of `mask` that it changes, up to the next one's.
    fn share_out(&self, first: usize, mask: U256) -> Result<Vec<(usize, Place)>, &'static str> {
        const NO_BITS: &str = "a parameter has no bits of its own";
        let parameters = &self.function.shape.parameters;
        let touched = |at: usize| {
            let usual = self.write(at, self.arguments[at]).unwrap_or_default();
            let words = samples(parameters[at].primitive).filter_map(|value| self.write(at, value));
            words.fold(U256::ZERO, |bits, word| bits | (word ^ usual)) & mask
        };
        let touched: Vec<_> = (first..parameters.len()).map(touched).collect();
        let place = |(at, bits): (usize, &U256)| {
            let offset = bits.trailing_zeros();
            let starts = touched.iter().map(U256::trailing_zeros);
            let end =
                starts.clone().filter(|&start| start > offset).fold(bits.bit_len(), usize::min);
            let is_own = !bits.is_zero() && starts.filter(|&start| start == offset).count() == 1;
            is_own
                .then(|| {
                    (
                        first + at,
                        Place { offset: offset as u32, width: (end - offset) as u32, array: None },
                    )
                })
                .ok_or(NO_BITS)
        };
        touched.iter().enumerate().map(place).collect()
    }
}

/// The bits that a call with `values` makes the same, whatever the word held.
pub(super) fn replaced_bits(function: &Function<'_>, base: u32, values: &[U256]) -> Option<U256> {
    let all = low_mask(base);
    Some(!(function.first(U256::ZERO, values)? ^ function.first(all, values)?) & all)
}

/// Values of a type that a range or a scale is likely to let through, small ones first.
pub(super) fn samples(primitive: Primitive) -> impl Iterator<Item = U256> {
    let top = if let Primitive::Bytes(_) = primitive { 256 - primitive.bits() } else { 0 };
    let twos = (0..primitive.bits()).map(move |bit| U256::ONE << (top + bit));
    let tens = (1..78).map(|zeros| U256::from(10).pow(U256::from(zeros)));
    let all = [U256::ZERO, U256::MAX].into_iter().chain(twos).chain(tens);
    all.filter(move |&value| clean(primitive, value) == value)
}

/// Arguments that the function does not refuse, with zeros before parameter `first`.
fn accepted(function: &Function<'_>, first: usize) -> Result<Vec<U256>, &'static str> {
    let count = function.shape.parameters.len();
    let with = |rest, last| {
        (0..count)
            .map(move |at| {
                if at < first {
                    U256::ZERO
                } else if at + 1 < count {
                    rest
                } else {
                    last
                }
            })
            .collect::<Vec<_>>()
    };
    let lasts = samples(function.shape.parameters[count - 1].primitive);
    let mut tries = lasts.flat_map(|last| [with(U256::ZERO, last), with(U256::ONE, last)]);
    tries
        .find(|arguments| function.call(arguments).is_ok())
        .ok_or("it refuses every argument that was tried")
}
