//! The pieces of accessors that programs are built from. Each is the cheapest of the accessors'
//! forms, as a function to [splice](Builder::splice).

use super::merge::Merged;
use super::write::{Source, Trust};
use super::{Choices, choice, index, range, read, write};
use crate::ir::{Builder, Function, Narrowing, Operand};
use crate::{Target, asm};
use evm_bitfield_core::{FieldLayout, U256};

/// `word → value`.
pub(crate) fn get(field: &FieldLayout, target: Target) -> Function {
    cheapest(1, target, |b, choices, params| read::get(b, choices, field, params[0]))
}

/// `word → zero or not`.
pub(crate) fn test(field: &FieldLayout, target: Target) -> Function {
    cheapest(1, target, |b, choices, params| read::test(b, choices, field, params[0]))
}

/// `word index → value`.
pub(crate) fn get_at(array: &FieldLayout, target: Target) -> Function {
    cheapest(2, target, |b, choices, params| index::get(b, choices, array, params[0], params[1]))
}

/// `word index value → word`.
pub(crate) fn set_at(array: &FieldLayout, narrowing: Narrowing, target: Target) -> Function {
    let trust = if narrowing == Narrowing::Checked { Trust::Check } else { Trust::Truncate };
    cheapest(3, target, |b, choices, params| {
        index::set(b, choices, array, params[0], params[1], params[2], trust)
    })
}

/// `values… → 0`, with one branch for each kind of panic.
pub(crate) fn check(fields: &[&FieldLayout], target: Target) -> Function {
    cheapest(fields.len(), target, |b, choices, params| {
        let values: Vec<_> = fields.iter().copied().zip(params.iter().copied()).collect();
        range::check(b, choices, &values);
        Some(0.into())
    })
}

/// `word values… → word`, for fields that share no bit. It checks nothing: a value that is not
/// truncated must be in range.
pub(crate) fn update(
    fields: &[(&FieldLayout, Narrowing)],
    constants: &[(&FieldLayout, U256)],
    target: Target,
) -> Function {
    let trust =
        |narrowing| if narrowing == Narrowing::Checked { Trust::InRange } else { Trust::Truncate };
    cheapest(1 + fields.len(), target, |b, choices, params| {
        let word = params[0];
        if let (&[(field, narrowing)], []) = (fields, constants) {
            return write::set(b, choices, field, word, params[1], trust(narrowing));
        }
        let values: Vec<_> =
            fields.iter().map(|it| it.0).zip(params[1..].iter().copied()).collect();
        let mut merged = Merged::new(choices, word, &values);
        for (&(field, narrowing), &value) in fields.iter().zip(&params[1..]).rev() {
            merged.add(b, Source::new(b, choices, field, value, trust(narrowing)));
        }
        Some(merged.finish(b, word, constants))
    })
}

fn cheapest(
    param_count: usize,
    target: Target,
    lower: impl Fn(&Builder, &mut Choices, &[Operand]) -> Option<Operand>,
) -> Function {
    let candidates = choice::explore(param_count, lower);
    // A program can spill, so a form that the stack alone cannot hold is only the last choice.
    let rank = |function: &Function| {
        let scheduled = asm::schedule(function, target.with_shared_reverts(true));
        scheduled.map_or((u64::MAX, u64::MAX), |scheduled| scheduled.cost.rank(target.goal))
    };
    candidates.into_iter().min_by_key(rank).expect("some form suits every field")
}
