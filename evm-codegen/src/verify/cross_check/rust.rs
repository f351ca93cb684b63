//! Calls the macro's generated accessors with the inputs of a fragment.

use super::Behaviour;
use crate::{Accessor, Op};
use evm_bitfield_core::__private::{Outcome, Probe, Write};
use evm_bitfield_core::U256;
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
            Ok(Outcome::Inexpressible) if fails || is_truncating(accessor.op()) => return None,
            Ok(Outcome::Inexpressible) => {
                Behaviour::Misbehaved("no way to pass a value that fits".into())
            }
            Err(_) => Behaviour::Misbehaved("a panic".into()),
        };
        Some((name, behaviour))
    };
    probes(accessor, stack, fails).into_iter().filter_map(call).collect()
}

const fn is_truncating(op: Op) -> bool {
    matches!(op, Op::SetTruncated | Op::SetTruncatedAt)
}

fn probes(accessor: &Accessor<'_>, stack: &[U256], fails: bool) -> Vec<(String, Probe)> {
    let op = accessor.op();
    let forms: &[Option<Write>] = match op {
        Op::Get | Op::GetAt => &[None],
        // The others would panic, and fill the caller's terminal with messages.
        Op::Set | Op::SetAt if fails => &[Some(Write::TryWith)],
        Op::Set | Op::SetAt => &[Some(Write::TryWith), Some(Write::With), Some(Write::Set)],
        Op::SetTruncated | Op::SetTruncatedAt => &[Some(Write::Truncated)],
        Op::Sanitize => return vec![("sanitize".into(), Probe::Sanitize)],
        _ => {
            return Vec::new();
        }
    };
    let array = accessor.fields()[0];
    let index = if op.is_indexed() { stack[1].saturating_to() } else { 0 };
    let Some(element) = array.element(index) else { return Vec::new() };
    let (field, value) = (array.id(), stack[stack.len() - 1]);

    // A whole array cannot be written back while another element is no variant.
    let intact = array.elements().all(|other| other.get(stack[0]).is_ok());
    let mut probes = Vec::new();
    for by_index in [false, true]
        .into_iter()
        .filter(|&by_index| if by_index { op.is_indexed() } else { intact || !op.is_indexed() })
    {
        let name = format!("{}{}", element.name(), if by_index { "_at" } else { "" });
        probes.extend(forms.iter().map(|&form| match form {
            None => (name.clone(), Probe::Get { field, index, by_index }),
            Some(form) => {
                (setter_name(form, &name), Probe::Write { field, index, by_index, form, value })
            }
        }));
    }
    probes
}

fn setter_name(form: Write, name: &str) -> String {
    match form {
        Write::TryWith => format!("try_with_{name}"),
        Write::With => format!("with_{name}"),
        Write::Set => format!("set_{name}"),
        Write::Truncated => format!("with_{name}_truncated"),
    }
}
