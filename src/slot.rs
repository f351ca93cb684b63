//! Reads, checks and writes a field's bits, whatever its Rust type.

use crate::RangeError;
use crate::limbs::{Limbs, extract, insert, mask, same, sign_extend, truncate};
use evm_bitfield_core::__private::{Class, Message, Shape};

/// A Rust value, as a codec hands it over.
#[derive(Clone, Copy, Debug)]
pub struct Value {
    /// The bits of the value's own type, in two's complement. All above them are zero.
    pub limbs: Limbs,
    /// Whether a type wider than a word lost something in `limbs`.
    pub overflow: bool,
}

impl Value {
    /// Zero.
    pub const ZERO: Self = Self::new([0; 4]);

    /// A value that fits a word.
    #[inline(always)]
    pub const fn new(limbs: Limbs) -> Self {
        Self { limbs, overflow: false }
    }
}

/// The bits of a scalar.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub(crate) name: &'static str,
    pub(crate) offset: u32,
    pub(crate) width: u32,
    /// The width of the Rust type, up to a word.
    pub(crate) type_bits: u32,
    pub(crate) signed: bool,
}

impl Slot {
    /// Stands in until a field is placed, and for one that cannot be.
    pub(crate) const UNPLACED: Self = Self::new("", Shape::scalar(Class::Uint, 8), 0, 8);

    pub(crate) const fn new(name: &'static str, shape: Shape, offset: u32, width: u32) -> Self {
        let type_bits = if shape.bits() > 256 { 256 } else { shape.bits() };
        Self { name, offset, width, type_bits, signed: matches!(shape.class(), Class::Int) }
    }

    /// The value in `word`.
    #[inline(always)]
    pub const fn get(self, word: Limbs) -> Limbs {
        let bits = extract(&word, self.offset, self.width);
        if self.signed && self.width < self.type_bits {
            truncate(&sign_extend(&bits, self.width), self.type_bits)
        } else {
            bits
        }
    }

    /// `word` with the low bits of `value`.
    #[inline(always)]
    pub const fn with_truncated(self, mut word: Limbs, value: Value) -> Limbs {
        self.write(&mut word, &value);
        word
    }

    /// `word` with `value`, if it fits.
    #[inline(always)]
    pub const fn try_with(self, mut word: Limbs, value: Value) -> Result<Limbs, RangeError> {
        if !self.fits(&value) {
            return Err(self.error(value, None));
        }
        self.write(&mut word, &value);
        Ok(word)
    }

    /// `word` with `value`, or a panic.
    #[inline(always)]
    #[track_caller]
    pub const fn with(self, mut word: Limbs, value: Value) -> Limbs {
        if !self.fits(&value) {
            self.refuse(value);
        }
        self.write(&mut word, &value);
        word
    }

    #[inline(always)]
    pub(crate) const fn write(&self, word: &mut Limbs, value: &Value) {
        if self.width < self.type_bits {
            insert(word, self.offset, self.width, &truncate(&value.limbs, self.width));
        } else {
            insert(word, self.offset, self.width, &value.limbs);
        }
    }

    #[inline(always)]
    const fn fits(&self, value: &Value) -> bool {
        let (limbs, width) = (&value.limbs, self.width);
        if value.overflow {
            false
        } else if width >= self.type_bits {
            true
        } else if self.type_bits <= 64 {
            // Adding 2^(width - 1) turns a signed range into an unsigned one.
            let bias = if self.signed { 1 << (width - 1) } else { 0 };
            limbs[0].wrapping_add(bias) & mask(self.type_bits, 0) <= mask(width, 0)
        } else if self.signed {
            same(&truncate(&sign_extend(limbs, width), self.type_bits), limbs)
        } else {
            same(&truncate(limbs, width), limbs)
        }
    }

    /// Out of line, so that the usual path prepares nothing for it.
    #[cold]
    #[inline(never)]
    #[track_caller]
    const fn refuse(self, value: Value) -> ! {
        self.error(value, None).raise()
    }

    #[inline(always)]
    const fn error(&self, value: Value, index: Option<u8>) -> RangeError {
        let limbs =
            if self.signed { sign_extend(&value.limbs, self.type_bits) } else { value.limbs };
        let negative = self.signed && limbs[3] >> 63 == 1;
        RangeError::new(self, index, Value { limbs, overflow: value.overflow }, negative)
    }
}

/// The bits of an array: those of element 0, with the others right above.
#[derive(Clone, Copy, Debug)]
pub struct Slots<const N: usize>(pub(crate) Slot);

impl<const N: usize> Slots<N> {
    /// Every element.
    #[inline(always)]
    pub const fn get(self, word: Limbs) -> [Limbs; N] {
        let (mut values, mut index) = ([[0; 4]; N], 0);
        while index < N {
            values[index] = self.get_at(word, index);
            index += 1;
        }
        values
    }

    /// `word` with the low bits of each of `values`.
    #[inline(always)]
    pub const fn with_truncated(self, mut word: Limbs, values: [Value; N]) -> Limbs {
        let mut index = 0;
        while index < N {
            word = self.with_at_truncated(word, index, values[index]);
            index += 1;
        }
        word
    }

    /// `word` with `values`, if all fit.
    #[inline(always)]
    pub const fn try_with(self, mut word: Limbs, values: [Value; N]) -> Result<Limbs, RangeError> {
        let mut index = 0;
        while index < N {
            match self.try_with_at(word, index, values[index]) {
                Ok(next) => word = next,
                Err(error) => return Err(error),
            }
            index += 1;
        }
        Ok(word)
    }

    /// `word` with `values`, or a panic.
    #[inline(always)]
    #[track_caller]
    pub const fn with(self, word: Limbs, values: [Value; N]) -> Limbs {
        match self.try_with(word, values) {
            Ok(word) => word,
            Err(error) => error.raise(),
        }
    }

    /// One element.
    #[inline(always)]
    #[track_caller]
    pub const fn get_at(self, word: Limbs, index: usize) -> Limbs {
        let slot = self.element(index);
        match self.only_limb() {
            Some(limb) => {
                let bits = word[limb] >> (slot.offset % 64);
                Slot { offset: 0, ..slot }.get([bits, 0, 0, 0])
            }
            None => slot.get(word),
        }
    }

    /// `word` with the low bits of `value` in one element.
    #[inline(always)]
    #[track_caller]
    pub const fn with_at_truncated(self, mut word: Limbs, index: usize, value: Value) -> Limbs {
        let slot = self.element(index);
        let Some(limb) = self.only_limb() else {
            return slot.with_truncated(word, value);
        };
        let (mask, shift) = (mask(slot.width, 0), slot.offset % 64);
        word[limb] = word[limb] & !(mask << shift) | (value.limbs[0] & mask) << shift;
        word
    }

    /// `word` with `value` in one element, if it fits.
    #[inline(always)]
    #[track_caller]
    pub const fn try_with_at(
        self,
        word: Limbs,
        index: usize,
        value: Value,
    ) -> Result<Limbs, RangeError> {
        let slot = self.element(index);
        if slot.fits(&value) {
            Ok(self.with_at_truncated(word, index, value))
        } else {
            // A word has at most 256 elements.
            Err(slot.error(value, Some(index as u8)))
        }
    }

    /// `word` with `value` in one element, or a panic.
    #[inline(always)]
    #[track_caller]
    pub const fn with_at(self, word: Limbs, index: usize, value: Value) -> Limbs {
        match self.try_with_at(word, index, value) {
            Ok(word) => word,
            Err(error) => error.raise(),
        }
    }

    #[inline(always)]
    #[track_caller]
    const fn element(&self, index: usize) -> Slot {
        check_index(self.0.name, index, N);
        Slot { offset: self.0.offset + index as u32 * self.0.width, ..self.0 }
    }

    /// The limb that holds the whole array, which then need not be found at run time.
    #[inline(always)]
    const fn only_limb(&self) -> Option<usize> {
        let Slot { offset, width, .. } = self.0;
        if offset % 64 + width * N as u32 <= 64 { Some(offset as usize / 64) } else { None }
    }
}

/// Panics unless the array `name` has an element `index`.
#[inline(always)]
#[track_caller]
pub(crate) const fn check_index(name: &str, index: usize, len: usize) {
    #[cold]
    #[track_caller]
    const fn raise(name: &str, index: usize, len: usize) -> ! {
        let template = "field `@` has no element #; its indices are 0..#";
        panic!("{}", Message::new(template, &[name], &[index as i128, len as i128]).as_str())
    }
    if index >= len {
        raise(name, index, len);
    }
}
