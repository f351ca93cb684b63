//! Calls the macro's generated accessors with the inputs of a fragment.

use super::Behaviour;
use crate::{Accessor, Op};
use evm_bitfield_core::__private::{Outcome, Probe, Write};
use evm_bitfield_core::{FieldLayout, U256};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `Bitfield::__probe` of a word.
pub(super) type ProbeFn = fn(U256, Probe) -> Outcome;

/// The name of each Rust accessor that does what `accessor` does and can take `stack`, with what it did.
pub(super) fn call(
    probe: ProbeFn,
    accessor: &Accessor<'_>,
    stack: &[U256],
    expected: &Behaviour,
) -> Vec<(String, Behaviour)> {
    let fails = matches!(expected, Behaviour::Reverted(_));
    // A Rust value has no bits above its base; those of a write's input pass through.
    let above = stack.first().map_or(U256::ZERO, |word| word & !accessor.layout().base_mask());
    let call = |(name, request): (String, Probe)| {
        let outcome = catch_unwind(AssertUnwindSafe(|| probe(stack[0] ^ above, request)));
        let behaviour = match outcome {
            Ok(Outcome::Returned(word)) if accessor.op().is_write() => {
                Behaviour::Returned(word | above)
            }
            Ok(Outcome::Returned(value)) => Behaviour::Returned(value),
            Ok(Outcome::Refused) if fails => expected.clone(),
            Ok(Outcome::Refused) => Behaviour::Misbehaved("an `Err`".into()),
            Ok(Outcome::Inexpressible) if fails || takes_any_word(accessor.op()) => return None,
            Ok(Outcome::Inexpressible) => {
                Behaviour::Misbehaved("no way to pass a value that fits".into())
            }
            Err(_) => Behaviour::Misbehaved("a panic".into()),
        };
        Some((name, behaviour))
    };
    probes(accessor, stack, fails).into_iter().filter_map(call).collect()
}

/// Whether `op` can succeed on an argument that the field's Rust type does not hold.
const fn takes_any_word(op: Op) -> bool {
    matches!(op, Op::SetTruncated | Op::SetTruncatedAt | Op::Add | Op::Sub)
}

fn probes(accessor: &Accessor<'_>, stack: &[U256], fails: bool) -> Vec<(String, Probe)> {
    let op = accessor.op();
    let forms: &[Option<Write>] = match op {
        Op::Get | Op::GetAt | Op::GetRaw | Op::GetRawAt => &[None],
        // On a refused value the other forms would panic, and fill the caller's terminal with messages.
        Op::Set | Op::SetAt | Op::SetRaw | Op::SetRawAt if fails => &[Some(Write::TryWith)],
        Op::Set | Op::SetAt | Op::SetRaw | Op::SetRawAt => {
            &[Some(Write::TryWith), Some(Write::With), Some(Write::Set)]
        }
        Op::SetTruncated | Op::SetTruncatedAt => &[Some(Write::Truncated)],
        Op::Sanitize => return vec![("sanitize".into(), Probe::Sanitize)],
        Op::IsValid => return vec![("try_from_bits".into(), Probe::IsValid)],
        Op::Add | Op::Sub | Op::AddWords | Op::SubWords => return sums(accessor, stack[1], fails),
        Op::Test | Op::SetUnchecked | Op::SetUncheckedAt | Op::Pack | Op::Update => {
            return Vec::new();
        }
    };
    let array = accessor.fields()[0];
    let index = if op.is_indexed() { stack[1].saturating_to() } else { 0 };
    let Some(element) = array.element(index) else { return Vec::new() };
    let (field, value, raw) = (array.id(), stack[stack.len() - 1], op.is_raw());

    // The accessors of a whole array write every element back, which must leave the others as they were.
    let survives = |other: FieldLayout| {
        other
            .get(stack[0])
            .and_then(|it| other.set(stack[0], it))
            .is_ok_and(|word| word == stack[0] || !other.ty().is_encoded())
    };
    let by_whole = !op.is_indexed() || raw || array.elements().all(survives);
    let mut probes = Vec::new();
    for by_index in
        [by_whole.then_some(false), op.is_indexed().then_some(true)].into_iter().flatten()
    {
        let name =
            [element.name(), if by_index { "_at" } else { "" }, if raw { "_raw" } else { "" }]
                .concat();
        probes.extend(forms.iter().map(|&form| match (form, raw) {
            (None, false) => (name.clone(), Probe::Get { field, index, by_index }),
            (None, true) => (name.clone(), Probe::GetRaw { field, index, by_index }),
            (Some(form), false) => {
                (setter_name(form, &name), Probe::Write { field, index, by_index, form, value })
            }
            (Some(form), true) => {
                (setter_name(form, &name), Probe::WriteRaw { field, index, by_index, form, value })
            }
        }));
    }
    probes
}

/// The form of an addition or a subtraction that returns an error, and the one that panics unless it would.
fn sums(accessor: &Accessor<'_>, operand: U256, fails: bool) -> Vec<(String, Probe)> {
    let subtract = matches!(accessor.op(), Op::Sub | Op::SubWords);
    let verb = if subtract { "sub" } else { "add" };
    let probe = |panics| match accessor.name() {
        Some(name) => (
            format!("{}{verb}_{name}", if panics { "" } else { "try_" }),
            Probe::Offset { field: accessor.fields()[0].id(), subtract, panics, amount: operand },
        ),
        None => (
            format!("{}{verb}", if panics { "" } else { "checked_" }),
            Probe::Combine { subtract, panics, other: operand },
        ),
    };
    [false].into_iter().chain((!fails).then_some(true)).map(probe).collect()
}

fn setter_name(form: Write, name: &str) -> String {
    match form {
        Write::TryWith => format!("try_with_{name}"),
        Write::With => format!("with_{name}"),
        Write::Set => format!("set_{name}"),
        Write::Truncated => format!("with_{name}_truncated"),
    }
}
