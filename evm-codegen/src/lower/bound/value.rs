//! Takes a value of any type that a user may give a parameter: its check, and the number to store.

use super::{Invalid, Path, Scalar};
use crate::ir::{Builder, Operand};
use crate::lower::write::{Source, Trust};
use crate::lower::{Choices, encoding, low_mask, typed};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// Not zero if a checked write of `field` refuses `value`.
pub(super) fn misfit(
    b: &Builder,
    choices: &mut Choices,
    field: &FieldLayout,
    ty: Scalar,
    value: Operand,
) -> Operand {
    let meaning = field.meaning();
    match (meaning.formula(), field.kind(), ty) {
        (Formula::Flag { .. }, _, Scalar::Bool) => 0.into(),
        (Formula::Flag { .. }, ..) => b.gt(ty.clean(b, value), 1),
        (Formula::LeftAligned, ..) => b.and(ty.mask() & low_mask(256 - field.width()), value),
        // Solidity never makes a value of an enum that is no variant.
        (_, Kind::Enum(_), Scalar::Enum(count))
            if (0..count).all(|variant| field.check(U256::from(variant)).is_ok()) =>
        {
            0.into()
        }
        (_, Kind::Enum(_), Scalar::Bool) => {
            let forms = typed::misfit(field, typed::Carrier::Word);
            b.splice(&forms[0], &[ty.clean(b, value)])
        }
        (_, _, Scalar::Bool) => encoding::refused(b, &meaning, ty.values(), ty.clean(b, value)),
        _ => {
            let forms = typed::misfit(field, ty.carrier());
            b.splice(choices.pick(&forms.iter().collect::<Vec<_>>()), &[value])
        }
    }
}

/// Whether the flag's stored bit is the opposite of the value that is given or returned.
pub(super) fn is_opposite(path: &Path) -> Option<bool> {
    match path.field.meaning().formula() {
        Formula::Flag { inverted } => Some(inverted != path.negated),
        _ => None,
    }
}

/// The number to store for `value`, which has passed [`misfit`] unless it is truncated. `raw` is
/// the path's field as plain bits.
pub(super) fn source<'a>(
    b: &Builder,
    choices: &mut Choices,
    (path, raw): (&'a Path, &'a FieldLayout),
    (ty, value): (Scalar, Operand),
    invalid: Invalid,
) -> Source<'a> {
    let field = &path.field;
    if let Some(is_opposite) = is_opposite(path) {
        let bit = match (ty, is_opposite) {
            (Scalar::Bool, true) => b.iszero(value),
            (Scalar::Bool, false) => ty.clean(b, value),
            (_, _) => b.xor(u32::from(is_opposite), b.and(1, value)),
        };
        return Source::accepted(b, raw, bit);
    }
    // The write's own mask removes dirt only if that lies beside the stored bits.
    let (carrier, value) = match ty == Scalar::Bool || ty.bits() < field.width() {
        true => (typed::Carrier::Word, ty.clean(b, value)),
        false => (ty.carrier(), value),
    };
    // Assembly can put any word in an enum, and that is not checked, so it must be masked.
    let is_unchecked_enum = matches!(ty, Scalar::Enum(_)) && !field.encoding().has_raw();
    if invalid == Invalid::Truncated || is_unchecked_enum {
        Source::new(b, choices, field, value, Trust::Truncate)
    } else {
        typed::fitting(b, field, value, carrier)
    }
}
