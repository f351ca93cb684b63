//! Turns random bits into a valid word, for `#[derive(Arbitrary)]`.

use super::limbs::Limbs;
use crate::{FieldLayout, Kind, Layout, PackedLayout, Rounding, U256};
use evm_bitfield_core::meaning::{Formula, Meaning};
use ruint::aliases::U512;

/// `random` without its stray bits, and with a valid value in each field that held none. A valid
/// word stays as it is, so every one can be drawn.
pub fn repair(layout: &Layout, random: Limbs) -> Limbs {
    let word = layout.sanitize(U256::from_limbs(random));
    let scalars = layout.fields().iter().flat_map(FieldLayout::elements);
    let invalid = scalars.filter(|field| !field.is_valid(word));
    invalid
        .fold(word, |word, field| field.set_bits(word, valid_bits(&field, field.get_bits(word))))
        .into_limbs()
}

/// As [`repair`], for a packed struct.
pub fn repair_words<const N: usize>(layout: &PackedLayout, random: [Limbs; N]) -> [U256; N] {
    core::array::from_fn(|index| {
        let word = layout.word(index as u32).map(|word| repair(&word, random[index]));
        U256::from_limbs(word.unwrap_or_default())
    })
}

/// Valid bits for a scalar, picked by the invalid `bits` that it held.
fn valid_bits(field: &FieldLayout, bits: U256) -> U256 {
    match field.kind() {
        Kind::Nested(inner) => U256::from_limbs(repair(inner, bits.into_limbs())),
        Kind::Enum(layout) => {
            let variants = layout.variants();
            U256::from(variants[(bits % U256::from(variants.len())).to::<usize>()].value())
        }
        _ => {
            // With one direction alone, a value at an end of the range would hardly ever be drawn.
            let meaning = with_rounding(
                field,
                if bits.count_ones().is_multiple_of(2) { Rounding::Down } else { Rounding::Up },
            );
            let (min, max) = (meaning.ordinary().min.to_word(), meaning.ordinary().max.to_word());
            // Invalid numbers share their high bits, so the low ones must choose.
            let share = U512::from(bits.reverse_bits()) * (U512::from(max - min) + U512::ONE);
            // Only a value that would store zeros is refused, and then zeros are valid.
            meaning.encode(min + (share >> 256usize).to::<U256>()).unwrap_or_default()
        }
    }
}

/// The field's meaning, changed so that it refuses no value for being inexact.
fn with_rounding(field: &FieldLayout, rounding: Rounding) -> Meaning<'_> {
    let own = field.meaning();
    if !matches!(own.formula(), Formula::Scaled { .. } | Formula::Float { .. }) {
        return own;
    }
    let encoding = field.encoding().with_rounding(rounding);
    Meaning::new(field.ty().shape(), field.width(), &encoding)
        .expect("exact values fit under either rounding")
}
