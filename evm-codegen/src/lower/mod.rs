//! The one lowering: every way that we know to do an accessor, as IR. A back end picks among them
//! by its own cost model, and never works out a mask for itself.

mod choice;
mod index;
mod merge;
mod range;
mod read;
pub(crate) mod splice;
#[cfg(test)]
mod tests;
pub(crate) mod typed;
mod write;

use crate::ir::{Builder, Function, Operand};
use crate::{Accessor, Input, Op};
use choice::Choices;
use evm_bitfield_core::{FieldLayout, U256};
use write::Trust;

/// Correct functions for `accessor`, from its inputs to its result. Of equals, prefer the earlier.
pub(crate) fn candidates(accessor: &Accessor<'_>) -> Vec<Function> {
    choice::explore(accessor.inputs().len(), |b, choices, params| {
        lower(b, choices, params, accessor)
    })
}

fn lower(
    b: &Builder,
    choices: &mut Choices,
    params: &[Operand],
    accessor: &Accessor<'_>,
) -> Option<Operand> {
    let (mut word, mut index, mut values) = (Operand::from(0), None, Vec::new());
    for (input, &param) in accessor.inputs().iter().zip(params) {
        match input {
            Input::Word => word = param,
            Input::Index => index = Some(param),
            Input::Value(field) => values.push((field, param)),
        }
    }
    let trust = match accessor.op() {
        Op::Get => return read::get(b, choices, accessor.fields()[0], word),
        Op::GetAt => return index::get(b, choices, accessor.fields()[0], word, index?),
        Op::Test => return read::test(b, choices, accessor.fields()[0], word),
        Op::Sanitize => return Some(b.and(accessor.layout().used_mask(), word)),
        Op::Set | Op::SetAt | Op::Pack | Op::Update => Trust::Check,
        Op::SetTruncated | Op::SetTruncatedAt => Trust::Truncate,
        Op::SetUnchecked | Op::SetUncheckedAt => Trust::InRange,
    };
    match (index, &values[..], accessor.constants()) {
        (Some(index), &[(_, value)], _) => {
            index::set(b, choices, accessor.fields()[0], word, index, value, trust)
        }
        (_, &[(field, value)], []) => write::set(b, choices, field, word, value, trust),
        (_, values, constants) => merge::update(b, choices, word, values, constants),
    }
}

/// `2^width - 1`, for a width of 0 to 256.
pub(crate) fn low_mask(width: u32) -> U256 {
    !(U256::MAX << width)
}

/// `2^exponent`, below 256.
pub(crate) fn power_of_two(exponent: u32) -> U256 {
    U256::ONE << exponent
}

/// The bits that a value of `field` can have set: fewer than the field's when it is widened to whole bytes.
fn value_width(field: &FieldLayout) -> u32 {
    field.width().min(field.ty().bits())
}
