//! What follows from a bitfield's layout: its stray bits and invalid fields, in constants too.
//!
//! Generated code gets its `LAYOUT` only through these generic functions. Were it named there,
//! rustc's lints would evaluate it for every declaration, used or not.

use crate::access::cross_check::Stack;
use crate::access::limbs::{Limbs, extract};
use crate::access::meaning::meaning_of;
use crate::{Bitfield, EnumLayout, FieldType, InvalidBits, InvalidVariant, Layout, U256};
use evm_bitfield_core::meaning::Meaning;

/// `T::LAYOUT`.
pub const fn layout_of<T: Bitfield>() -> &'static Layout {
    T::LAYOUT
}

/// `T` as the type of a field.
pub const fn nested<T: Bitfield>() -> &'static FieldType {
    const { &FieldType::static_nested(T::LAYOUT) }
}

/// `word` without its stray bits.
#[inline(always)]
pub const fn sanitize<T: Bitfield>(word: Limbs) -> Limbs {
    let used = const { T::LAYOUT.used_mask().into_limbs() };
    [word[0] & used[0], word[1] & used[1], word[2] & used[2], word[3] & used[3]]
}

/// `value`, if its bits, `word`, are valid. `T` has at most `N` fields.
#[inline]
pub const fn validate<T: Bitfield, const N: usize>(
    value: T,
    word: Limbs,
) -> Result<T, InvalidBits> {
    if let Err(error) = check_stray(0, U256::from_limbs(word), const { T::LAYOUT.used_mask() }) {
        return Err(error);
    }
    if const { has_invalid_bits(T::LAYOUT) }
        && let Err(error) = check_fields(T::LAYOUT, const { &meanings::<N>(T::LAYOUT) }, &word, 0)
    {
        return Err(error);
    }
    Ok(value)
}

#[inline(always)]
pub(crate) const fn check_stray(word: usize, bits: U256, used: U256) -> Result<(), InvalidBits> {
    let bits = bits.bitand(used.not());
    if bits.const_is_zero() { Ok(()) } else { Err(InvalidBits::Stray { word, bits }) }
}

const fn has_invalid_bits(layout: &Layout) -> bool {
    let mut rest = layout.static_fields();
    while let [field, others @ ..] = rest {
        if can_be_invalid(field.ty()) {
            return true;
        }
        rest = others;
    }
    false
}

pub(crate) const fn can_be_invalid(ty: &FieldType) -> bool {
    ty.as_static_enumeration().is_some()
        || ty.is_encoded()
        || matches!(ty.as_static_nested(), Some(inner) if has_invalid_bits(inner))
}

/// The meaning of each field that has attributes, so that it need not be derived at run time.
const fn meanings<const N: usize>(layout: &Layout) -> [Option<Meaning<'static>>; N] {
    let (mut meanings, mut rest) = ([None; N], layout.static_fields());
    while let [field, others @ ..] = rest
        && (field.id() as usize) < N
    {
        meanings[field.id() as usize] = meaning_of(field.ty(), element_width(field));
        rest = others;
    }
    meanings
}

/// Checks the fields of `layout`, which starts at bit `start` of `word`. `known` are its
/// [`meanings`], or empty.
const fn check_fields(
    layout: &Layout,
    known: &[Option<Meaning<'_>>],
    word: &Limbs,
    start: u32,
) -> Result<(), InvalidBits> {
    let mut rest = layout.static_fields();
    while let [field, others @ ..] = rest {
        let width = element_width(field);
        let derived;
        let meaning = if known.is_empty() {
            derived = meaning_of(field.ty(), width);
            derived.as_ref()
        } else {
            known[field.id() as usize].as_ref()
        };
        let mut offset = start + field.offset();
        while offset < start + field.end() {
            if let Err(error) =
                check_scalar(field.static_name(), (field.ty(), meaning), word, offset, width)
            {
                return Err(error);
            }
            offset += width;
        }
        rest = others;
    }
    Ok(())
}

pub(crate) const fn element_width(field: &crate::FieldLayout) -> u32 {
    match field.ty().shape().array_len() {
        Some(len) => field.width() / len as u32,
        None => field.width(),
    }
}

/// Checks one value of type `ty`, at bits `offset..offset + width` of `word`.
pub(crate) const fn check_scalar(
    field: &'static str,
    (ty, meaning): (&FieldType, Option<&Meaning<'_>>),
    word: &Limbs,
    offset: u32,
    width: u32,
) -> Result<(), InvalidBits> {
    if let Some(inner) = ty.as_static_nested() {
        return check_fields(inner, &[], word, offset);
    }
    if let Some(meaning) = meaning {
        let bits = U256::from_limbs(extract(word, offset, width));
        return if meaning.is_valid(bits) {
            Ok(())
        } else {
            Err(InvalidBits::OutOfRange { field, bits })
        };
    }
    let Some(layout) = ty.as_static_enumeration() else {
        return Ok(());
    };
    let value = extract(word, offset, width)[0];
    if is_variant(layout, value) {
        Ok(())
    } else {
        Err(InvalidBits::Variant { field, error: InvalidVariant::new(layout.static_name(), value) })
    }
}

const fn is_variant(layout: &EnumLayout, value: u64) -> bool {
    let mut rest = layout.static_variants();
    while let [variant, others @ ..] = rest {
        if variant.value() == value {
            return true;
        }
        rest = others;
    }
    false
}

/// The value of `T` that is `word` on the stack, if there is one.
pub fn from_value<T: Copy, S: Stack<T>>(word: U256) -> Option<T> {
    S::nearest(word).filter(|value| S::to_word(*value) == word)
}

/// The value that `new` makes of `word`, if that fits the base.
#[inline]
pub fn from_word<T: Bitfield>(word: U256, new: fn(Limbs) -> T) -> Option<T> {
    (word <= const { T::LAYOUT.base_mask() }).then(|| new(word.into_limbs()))
}
