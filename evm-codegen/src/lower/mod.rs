//! The one lowering: every way that we know to do an accessor, as IR. A back end picks among them
//! by its own cost model, and never works out a mask for itself.

mod arithmetic;
pub(crate) mod bound;
mod choice;
mod encoding;
mod float;
mod index;
mod merge;
mod range;
mod read;
pub(crate) mod splice;
#[cfg(test)]
mod tests;
pub(crate) mod typed;
mod validity;
mod write;

pub(crate) use arithmetic::Sign;

use crate::ir::{Builder, Function, Operand};
use crate::{Accessor, Input, Op};
use choice::Choices;
use evm_bitfield_core::U256;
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
    let (layout, op) = (accessor.layout(), accessor.op());
    let raw = op.is_raw().then(|| accessor.fields()[0].raw());
    let field = || raw.as_ref().unwrap_or_else(|| accessor.fields()[0]);
    let (mut word, mut index, mut values) = (Operand::from(0), None, Vec::new());
    for (input, &param) in accessor.inputs().iter().zip(params) {
        match input {
            Input::Word => word = param,
            Input::Index => index = Some(param),
            Input::Value(field) => values.push((field, param)),
            Input::Bits => values.push((field(), param)),
            Input::Amount | Input::Other => {}
        }
    }
    let sign = if matches!(op, Op::Sub | Op::SubWords) { Sign::Minus } else { Sign::Plus };
    let trust = match op {
        Op::Get | Op::GetRaw => return read::get(b, choices, field(), word),
        Op::GetAt | Op::GetRawAt => return index::get(b, choices, field(), word, index?),
        Op::Test => return read::test(b, choices, field(), word),
        Op::Sanitize => return Some(b.and(layout.used_mask(), word)),
        Op::IsValid => return Some(validity::is_valid(b, layout, word)),
        Op::Add | Op::Sub => {
            return arithmetic::in_field(b, choices, field(), sign, [word, params[1]], 256);
        }
        Op::AddWords | Op::SubWords => {
            return arithmetic::of_words(b, choices, layout, sign, [word, params[1]]);
        }
        Op::Set | Op::SetAt | Op::SetRaw | Op::SetRawAt | Op::Pack | Op::Update => Trust::Check,
        Op::SetTruncated | Op::SetTruncatedAt => Trust::Truncate,
        Op::SetUnchecked | Op::SetUncheckedAt => Trust::InRange,
    };
    match (index, &values[..], accessor.constants()) {
        (Some(index), &[(_, value)], _) => {
            index::set(b, choices, field(), word, index, value, trust)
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
