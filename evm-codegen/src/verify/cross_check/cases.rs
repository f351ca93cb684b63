//! The inputs that the cross-check tries.

use crate::{Accessor, Input};
use evm_bitfield_core::{FieldLayout, Kind, U256};
use fastrand::Rng;

/// Stacks for `accessor`: each input at each of its edges, then `random` seeded ones.
pub(super) fn stacks(accessor: &Accessor<'_>, rng: &mut Rng, random: usize) -> Vec<Vec<U256>> {
    let inputs = accessor.inputs();
    let mut stacks = Vec::new();
    for (position, input) in inputs.iter().enumerate() {
        for edge in edges(accessor, input, rng) {
            // A write must work between neighbours that are all clear, and all set.
            let words: &[_] =
                if *input == Input::Word { &[None] } else { &[Some(U256::ZERO), Some(U256::MAX)] };
            for &word in if inputs[0] == Input::Word { words } else { &[None] } {
                let mut stack = valid_stack(accessor, rng);
                stack[0] = word.unwrap_or(stack[0]);
                stack[position] = edge;
                stacks.push(stack);
            }
        }
    }
    for round in 0..random.max(usize::from(inputs.is_empty())) {
        let mut stack = valid_stack(accessor, rng);
        // Every other round, up to two inputs are arbitrary, so that failures meet.
        for _ in 0..(2 * (round % 2)).min(stack.len()) {
            let position = rng.usize(..stack.len());
            stack[position] = random_word(rng) >> rng.usize(..256);
        }
        stacks.push(stack);
    }
    stacks
}

fn random_word(rng: &mut Rng) -> U256 {
    U256::from_limbs([rng.u64(..), rng.u64(..), rng.u64(..), rng.u64(..)])
}

fn valid_stack(accessor: &Accessor<'_>, rng: &mut Rng) -> Vec<U256> {
    let valid = |input: &Input| match input {
        Input::Word => random_word(rng),
        Input::Index => U256::from(rng.u32(..len(accessor.fields()[0]))),
        Input::Value(field) => match field.kind() {
            Kind::Enum(layout) => {
                U256::from(layout.variants()[rng.usize(..layout.variants().len())].value())
            }
            _ => field.get(random_word(rng)).expect("only an enum can be invalid"),
        },
    };
    accessor.inputs().iter().map(valid).collect()
}

fn len(array: &FieldLayout) -> u32 {
    array.width() / array.scalar().width()
}

fn edges(accessor: &Accessor<'_>, input: &Input, rng: &mut Rng) -> Vec<U256> {
    let mut edges = vec![U256::ZERO, U256::MAX];
    match input {
        Input::Word if accessor.op().is_write() => {}
        // Each edge value in every element, between clear and between dirty neighbours.
        Input::Word => {
            for field in accessor.fields() {
                for value in value_edges(&field.scalar(), rng) {
                    let fill = |word| {
                        field
                            .elements()
                            .fold(word, |word, element| element.set_truncated(word, value))
                    };
                    edges.extend([fill(U256::ZERO), fill(U256::MAX)]);
                }
                edges.push(U256::ONE << (field.end() - 1));
            }
        }
        Input::Index => {
            edges.extend((0..=len(accessor.fields()[0])).map(U256::from));
            // Times a width, these wrap around to a valid offset.
            edges.extend([U256::ONE << 255, U256::ONE << 64]);
        }
        Input::Value(field) => edges.extend(value_edges(field, rng)),
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// Each boundary of the field's values, and one past it.
fn value_edges(field: &FieldLayout, rng: &mut Rng) -> Vec<U256> {
    let mut bounds = vec![field.min(), field.max()];
    let mut edges =
        vec![U256::ZERO, U256::ONE, U256::ONE << 255, field.mask(), U256::ONE << field.width()];
    match field.kind() {
        Kind::Enum(layout) => {
            let variants = rng.choose_multiple(layout.variants(), 64);
            bounds.extend(variants.into_iter().map(|variant| U256::from(variant.value())));
        }
        // The last stored bit, and the first bit of dirt.
        Kind::Bytes => {
            edges.extend([U256::ONE << (256 - field.width()), (U256::ONE << 255) >> field.width()])
        }
        Kind::Bool
        | Kind::Uint
        | Kind::Int
        | Kind::Address
        | Kind::Nested(_)
        | Kind::Array { .. } => {}
    }
    edges
        .extend(bounds.into_iter().flat_map(|bound| [bound - U256::ONE, bound, bound + U256::ONE]));
    edges
}
