//! Reads, checks and writes a field's bits, whatever its Rust type.
//!
//! The functions are generic over the field, whose numbers are therefore constants even in a debug
//! build, and are not worked out until an accessor is used. They take and give `N` values: an
//! array's elements, or one scalar.

use crate::RangeError;
use crate::index::Index;
use crate::limbs::{Limbs, extract, insert, mask, same, sign_extend, truncate};
use crate::plan::Declared;
use core::marker::PhantomData;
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

/// The bits of a scalar, or of an array's element 0, with the others right above.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) name: &'static str,
    offset: u32,
    pub(crate) width: u32,
    /// The width of the Rust type, up to a word.
    type_bits: u32,
    pub(crate) signed: bool,
    len: Option<u64>,
}

impl Slot {
    pub(crate) const fn new(name: &'static str, shape: Shape, offset: u32, width: u32) -> Self {
        let type_bits = if shape.bits() > 256 { 256 } else { shape.bits() };
        let signed = matches!(shape.class(), Class::Int);
        Self { name, offset, width, type_bits, signed, len: shape.array_len() }
    }

    /// For a field that was refused. It takes every value, so as to cause no further error.
    pub(crate) const fn stand_in(shape: Shape) -> Self {
        Self { name: "", offset: 0, width: 1, type_bits: 1, signed: false, len: shape.array_len() }
    }

    /// Out of line, so that the usual path prepares nothing for it.
    #[cold]
    #[inline(never)]
    #[track_caller]
    const fn refuse(&self, index: usize, value: Value) -> ! {
        self.error(index, value).raise()
    }

    #[inline(always)]
    const fn error(&self, index: usize, value: Value) -> RangeError {
        let limbs =
            if self.signed { sign_extend(&value.limbs, self.type_bits) } else { value.limbs };
        let negative = self.signed && limbs[3] >> 63 == 1;
        let index = if self.len.is_some() { Some(index as u32) } else { None };
        RangeError::new(self, index, Value { limbs, overflow: value.overflow }, negative)
    }
}

/// Field `I` of `S`. An `index` is that of an element, or 0 for a scalar.
struct At<S, I>(PhantomData<(S, I)>);

impl<S: Declared, I: Index> At<S, I> {
    const SLOT: &'static Slot = &S::PLAN.slot(I::VALUE);
    const OFFSET: u32 = Self::SLOT.offset;
    const WIDTH: u32 = Self::SLOT.width;
    const TYPE_BITS: u32 = Self::SLOT.type_bits;
    const SIGNED: bool = Self::SLOT.signed;
    /// Whether the type has values that do not fit.
    const NARROW: bool = Self::WIDTH < Self::TYPE_BITS;
    /// Whether this is an array within one limb, which then need not be found at run time.
    const ONE_LIMB: bool = matches!(
        Self::SLOT.len,
        Some(len) if (Self::OFFSET % 64) as u64 + Self::WIDTH as u64 * len <= 64
    );

    #[inline(always)]
    const fn read(word: &Limbs, index: usize) -> Limbs {
        let offset = Self::OFFSET + index as u32 * Self::WIDTH;
        if const { Self::SIGNED && Self::NARROW } {
            truncate(&sign_extend(&Self::bits(word, offset), Self::WIDTH), Self::TYPE_BITS)
        } else {
            Self::bits(word, offset)
        }
    }

    #[inline(always)]
    const fn bits(word: &Limbs, offset: u32) -> Limbs {
        if Self::ONE_LIMB {
            [word[Self::OFFSET as usize / 64] >> (offset % 64) & mask(Self::WIDTH, 0), 0, 0, 0]
        } else {
            extract(word, offset, Self::WIDTH)
        }
    }

    /// Writes the low bits of `value`.
    #[inline(always)]
    const fn write(word: &mut Limbs, index: usize, value: &Limbs) {
        let offset = Self::OFFSET + index as u32 * Self::WIDTH;
        if Self::ONE_LIMB {
            let (limb, mask) = (&mut word[Self::OFFSET as usize / 64], mask(Self::WIDTH, 0));
            *limb = *limb & !(mask << (offset % 64)) | (value[0] & mask) << (offset % 64);
        } else if Self::NARROW {
            insert(word, offset, Self::WIDTH, &truncate(value, Self::WIDTH));
        } else {
            insert(word, offset, Self::WIDTH, value);
        }
    }

    #[inline(always)]
    const fn fits(value: &Value) -> bool {
        let limbs = &value.limbs;
        if value.overflow {
            false
        } else if !Self::NARROW {
            true
        } else if const { Self::TYPE_BITS <= 64 } {
            // Adding 2^(width - 1) turns a signed range into an unsigned one.
            let biased = limbs[0].wrapping_add((Self::SIGNED as u64) << (Self::WIDTH - 1));
            let max = mask(Self::WIDTH, 0);
            // At the type's own width, the optimiser need not extend the value first.
            match Self::TYPE_BITS {
                8 => biased as u8 <= max as u8,
                16 => biased as u16 <= max as u16,
                32 => biased as u32 <= max as u32,
                bits => biased & mask(bits, 0) <= max,
            }
        } else if Self::SIGNED {
            same(&truncate(&sign_extend(limbs, Self::WIDTH), Self::TYPE_BITS), limbs)
        } else {
            same(&truncate(limbs, Self::WIDTH), limbs)
        }
    }
}

/// Runs `$body` for each `$index` below `$count`. For one value there is no loop, which a debug
/// build would keep.
macro_rules! each {
    ($index:ident < $count:ident, $body:block) => {
        if const { $count == 1 } {
            let $index = 0;
            $body
        } else {
            let mut $index = 0;
            while $index < $count {
                $body
                $index += 1;
            }
        }
    };
}

/// The values in `word`, from element `first` on.
#[inline(always)]
pub const fn get<S: Declared, I: Index, const N: usize>(word: &Limbs, first: usize) -> [Limbs; N] {
    // A debug build copies a constant, but would fill the array in a loop.
    let mut values = const { [[0; 4]; N] };
    each!(index < N, { values[index] = At::<S, I>::read(word, first + index) });
    values
}

/// `word` with the low bits of `values`, from element `first` on.
#[inline(always)]
pub const fn truncated<S: Declared, I: Index, const N: usize>(
    mut word: Limbs,
    first: usize,
    values: [Value; N],
) -> Limbs {
    each!(index < N, { At::<S, I>::write(&mut word, first + index, &values[index].limbs) });
    word
}

/// `word` with `values` from element `first` on, or a panic.
#[inline(always)]
#[track_caller]
pub const fn with<S: Declared, I: Index, const N: usize>(
    mut word: Limbs,
    first: usize,
    values: [Value; N],
) -> Limbs {
    each!(index < N, {
        if !At::<S, I>::fits(&values[index]) {
            At::<S, I>::SLOT.refuse(first + index, values[index]);
        }
        At::<S, I>::write(&mut word, first + index, &values[index].limbs);
    });
    word
}

/// `word` with `values` from element `first` on, if all fit.
#[inline(always)]
pub const fn try_with<S: Declared, I: Index, const N: usize>(
    mut word: Limbs,
    first: usize,
    values: [Value; N],
) -> Result<Limbs, RangeError> {
    each!(index < N, {
        if !At::<S, I>::fits(&values[index]) {
            return Err(At::<S, I>::SLOT.error(first + index, values[index]));
        }
        At::<S, I>::write(&mut word, first + index, &values[index].limbs);
    });
    Ok(word)
}

/// `index`, if the array `name` has such an element. Panics if not.
#[inline(always)]
#[track_caller]
pub(crate) const fn check_index(name: &str, index: usize, len: usize) -> usize {
    #[cold]
    #[track_caller]
    const fn raise(name: &str, index: usize, len: usize) -> ! {
        let template = "field `@` has no element #; its indices are 0..#";
        panic!("{}", Message::new(template, &[name], &[index as i128, len as i128]).as_str())
    }
    if index >= len {
        raise(name, index, len);
    }
    index
}

/// `index`, if the array that is field `I` of `S` has such an element. Panics if not.
#[inline(always)]
#[track_caller]
pub const fn element<S: Declared, I: Index>(index: usize) -> usize {
    let len = const { if let Some(len) = At::<S, I>::SLOT.len { len as usize } else { 1 } };
    check_index(const { At::<S, I>::SLOT.name }, index, len)
}
