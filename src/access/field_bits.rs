//! Reads, checks and writes a field's bits, whatever its Rust type.
//!
//! The functions are generic over the field, whose numbers are therefore constants even in a debug
//! build, and are not worked out until an accessor is used. They take and give `N` values: an
//! array's elements, or one scalar.

use crate::access::index::Index;
use crate::access::limbs::{Limbs, extract, insert, mask, same, sign_extend, truncate};
use crate::access::limits::Limits;
use crate::access::meaning::{Converter, Described, meaning_of};
use crate::declare::placement::{Declared, field_bits};
use crate::{FieldType, RangeError};
use core::marker::PhantomData;
use evm_bitfield_core::__private::{Class, Message};
use evm_bitfield_core::meaning::Meaning;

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

    /// A value of more than 256 bits.
    pub(crate) const OVERFLOW: Self = Self { limbs: [0; 4], overflow: true };

    /// A value that fits a word.
    #[inline(always)]
    pub const fn new(limbs: Limbs) -> Self {
        Self { limbs, overflow: false }
    }
}

/// The bits of a scalar, or of an array's lowest element, with the others right above.
#[derive(Clone, Copy, Debug)]
pub struct FieldBits {
    pub(crate) name: &'static str,
    pub(crate) offset: u32,
    pub(crate) width: u32,
    /// The width of the Rust type, up to a word.
    pub(crate) type_bits: u32,
    pub(crate) signed: bool,
    pub(crate) len: Option<u64>,
    /// Whether element 0 is the highest.
    pub(crate) reversed: bool,
    /// Whether these are the stored bits of a field whose values differ from them.
    pub(crate) is_raw: bool,
    /// The type, if it has attributes.
    pub(crate) encoded: Option<&'static FieldType>,
}

impl FieldBits {
    pub(crate) const fn new(
        name: &'static str,
        ty: &'static FieldType,
        offset: u32,
        width: u32,
    ) -> Self {
        let shape = ty.shape();
        Self {
            name,
            offset,
            width,
            type_bits: if shape.bits() > 256 { 256 } else { shape.bits() },
            signed: matches!(shape.class(), Class::Int),
            len: shape.array_len(),
            reversed: false,
            is_raw: false,
            encoded: if ty.is_encoded() { Some(ty) } else { None },
        }
    }

    /// For a field that was refused. It takes every value, so as to cause no further error.
    pub(crate) const fn stand_in(ty: &'static FieldType) -> Self {
        Self { type_bits: 1, signed: false, encoded: None, ..Self::new("", ty, 0, 1) }
    }

    /// The same bits as an unsigned number, without attributes.
    pub(crate) const fn raw(self) -> Self {
        Self { signed: false, is_raw: true, encoded: None, ..self }
    }

    /// `None` if the field has no attribute, or one that was refused.
    pub(crate) const fn meaning(&self) -> Option<Meaning<'static>> {
        if let Some(ty) = self.encoded { meaning_of(ty, self.width) } else { None }
    }
}

/// Field `I` of `S`. An `index` is that of an element, or 0 for a scalar.
struct At<S, I>(PhantomData<(S, I)>);

impl<S: Declared, I: Index> Described for At<S, I> {
    const BITS: &'static FieldBits = &{
        let bits = field_bits::<S>(I::VALUE);
        if I::RAW { bits.raw() } else { bits }
    };
}

impl<S: Declared, I: Index> At<S, I> {
    const OFFSET: u32 = Self::BITS.offset;
    const WIDTH: u32 = Self::BITS.width;
    const TYPE_BITS: u32 = Self::BITS.type_bits;
    const SIGNED: bool = Self::BITS.signed;
    const ENCODED: bool = Converter::<Self>::ENCODED;
    const LIMITS: &'static Limits<'static> = Converter::<Self>::LIMITS;
    /// Whether the type has values that do not fit.
    const NARROW: bool = Self::WIDTH < Self::TYPE_BITS;
    /// Whether this is an array within one limb, which then need not be found at run time.
    const ONE_LIMB: bool = matches!(
        Self::BITS.len,
        Some(len) if (Self::OFFSET % 64) as u64 + Self::WIDTH as u64 * len <= 64
    );
    /// The offset of element 0, and the distance to the next. A debug build folds a product of
    /// constants, but would not fold a branch on the order.
    const FIRST: i32 = match Self::BITS.len {
        Some(len) if Self::BITS.reversed => (Self::OFFSET + Self::WIDTH * (len as u32 - 1)) as i32,
        _ => Self::OFFSET as i32,
    };
    const STEP: i32 = if Self::BITS.reversed { -(Self::WIDTH as i32) } else { Self::WIDTH as i32 };

    #[inline(always)]
    const fn read(word: &Limbs, index: usize) -> Limbs {
        let offset = (Self::FIRST + index as i32 * Self::STEP) as u32;
        if const { Self::ENCODED } {
            Converter::<Self>::decode(Self::bits(word, offset))
        } else if const { Self::SIGNED && Self::NARROW } {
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
        let offset = (Self::FIRST + index as i32 * Self::STEP) as u32;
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
    each!(index < N, {
        if const { At::<S, I>::ENCODED } {
            let bits = Converter::<At<S, I>>::low_bits(&values[index]);
            At::<S, I>::write(&mut word, first + index, &bits);
        } else {
            At::<S, I>::write(&mut word, first + index, &values[index].limbs);
        }
    });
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
        if const { At::<S, I>::ENCODED } {
            match Converter::<At<S, I>>::encode(&values[index]) {
                Some(bits) => At::<S, I>::write(&mut word, first + index, &bits),
                None => At::<S, I>::LIMITS.refuse(first + index, values[index]),
            }
        } else if At::<S, I>::fits(&values[index]) {
            At::<S, I>::write(&mut word, first + index, &values[index].limbs);
        } else {
            At::<S, I>::LIMITS.refuse(first + index, values[index]);
        }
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
        if const { At::<S, I>::ENCODED } {
            match Converter::<At<S, I>>::encode(&values[index]) {
                Some(bits) => At::<S, I>::write(&mut word, first + index, &bits),
                None => return Err(At::<S, I>::LIMITS.error(first + index, values[index])),
            }
        } else if At::<S, I>::fits(&values[index]) {
            At::<S, I>::write(&mut word, first + index, &values[index].limbs);
        } else {
            return Err(At::<S, I>::LIMITS.error(first + index, values[index]));
        }
    });
    Ok(word)
}

/// `word` with `amount` added to a scalar field or subtracted from it, if the result is in range.
#[inline(always)]
pub const fn try_offset<S: Declared, I: Index, const N: usize>(
    mut word: Limbs,
    amount: [Value; N],
    subtract: bool,
) -> Result<Limbs, RangeError> {
    let bits = At::<S, I>::bits(&word, At::<S, I>::OFFSET);
    match Converter::<At<S, I>>::offset(bits, &amount[0], subtract) {
        Ok(bits) => At::<S, I>::write(&mut word, 0, &bits),
        Err(error) => return Err(error),
    }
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
    let len = const { if let Some(len) = At::<S, I>::BITS.len { len as usize } else { 1 } };
    check_index(const { At::<S, I>::BITS.name }, index, len)
}
