//! The inputs that the cross-check tries.

use crate::{Accessor, Input, Op};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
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
    match accessor.op() {
        Op::Add | Op::Sub | Op::AddWords | Op::SubWords => stacks.extend(sums(accessor, rng)),
        Op::IsValid => stacks
            .extend(nearly_valid_words(accessor.layout(), rng).into_iter().map(|word| vec![word])),
        _ => {}
    }
    stacks
}

/// Operands that take each field to each end of its range, and one past it.
fn sums(accessor: &Accessor<'_>, rng: &mut Rng) -> Vec<Vec<U256>> {
    let subtracts = matches!(accessor.op(), Op::Sub | Op::SubWords);
    let step = |from: U256, to: U256| if subtracts { from - to } else { to - from };
    let mut stacks = Vec::new();
    for field in accessor.fields() {
        let (min, max) = (field.min(), field.max());
        for old in [min, max, U256::ZERO, U256::MAX, random_word(rng)] {
            for goal in [min - U256::ONE, min, max, max + U256::ONE] {
                let word = field.set_bits(random_word(rng), old);
                let read = |field: &FieldLayout| field.get(word).expect("a number can be read");
                let amount = step(read(field), goal);
                if accessor.inputs()[1] == Input::Amount {
                    stacks.push(vec![word, amount]);
                    continue;
                }
                // The other fields do not overflow, but they carry, and may end on all ones or zeros.
                let other = accessor.fields().iter().fold(random_word(rng), |other, each| {
                    let goals = [U256::ZERO, U256::MAX, valid_value(each, rng)];
                    let amount = step(read(each), goals[rng.usize(..goals.len())]);
                    let is_safe = each.check(amount).is_ok()
                        && match subtracts {
                            true => each.checked_sub(word, amount).is_ok(),
                            false => each.checked_add(word, amount).is_ok(),
                        };
                    each.set_bits(other, if is_safe { amount } else { U256::ZERO })
                });
                stacks.push(vec![word, field.set_bits(other, amount)]);
            }
        }
    }
    stacks
}

/// Valid words with one scalar at an edge, or with one bit flipped.
fn nearly_valid_words(layout: &Layout, rng: &mut Rng) -> Vec<U256> {
    let leaves = layout.leaves();
    let valid = leaves
        .iter()
        .fold(U256::ZERO, |word, (_, leaf)| leaf.set_truncated(word, valid_value(leaf, rng)));
    let mut words: Vec<_> = (0..256).map(|bit| valid ^ (U256::ONE << bit)).collect();
    for (_, leaf) in &leaves {
        words.extend(bit_edges(leaf, rng).into_iter().map(|bits| leaf.set_bits(valid, bits)));
    }
    words
}

fn random_word(rng: &mut Rng) -> U256 {
    U256::from_limbs([rng.u64(..), rng.u64(..), rng.u64(..), rng.u64(..)])
}

fn valid_stack(accessor: &Accessor<'_>, rng: &mut Rng) -> Vec<U256> {
    let valid = |input: &Input| match input {
        Input::Word | Input::Other => random_word(rng),
        Input::Index => U256::from(rng.u32(..len(accessor.fields()[0]))),
        Input::Value(field) => valid_value(field, rng),
        Input::Bits | Input::Amount => random_word(rng) & accessor.fields()[0].scalar().mask(),
    };
    accessor.inputs().iter().map(valid).collect()
}

fn valid_value(scalar: &FieldLayout, rng: &mut Rng) -> U256 {
    if let Kind::Enum(layout) = scalar.kind() {
        return U256::from(layout.variants()[rng.usize(..layout.variants().len())].value());
    }
    let read = scalar.get(random_word(rng)).expect("only an enum can be invalid");
    if !scalar.ty().is_encoded() {
        return read;
    }
    // Few bits may read as a value of a narrow range, and few values of a range may be exact.
    let values = scalar.meaning().ordinary();
    let (min, span) = (values.min.to_word(), values.max.to_word() - values.min.to_word());
    let within = min + (random_word(rng) >> rng.usize(..256)) % span.saturating_add(U256::ONE);
    let candidates = if rng.bool() { [read, within] } else { [within, read] };
    candidates.into_iter().find(|&value| scalar.check(value).is_ok()).unwrap_or(scalar.max())
}

fn len(array: &FieldLayout) -> u32 {
    array.width() / array.scalar().width()
}

fn edges(accessor: &Accessor<'_>, input: &Input, rng: &mut Rng) -> Vec<U256> {
    let mut edges = vec![U256::ZERO, U256::MAX];
    match input {
        Input::Word if accessor.op().is_write() => {}
        Input::Other => {}
        // Each edge value in every element, between clear and between dirty neighbours.
        Input::Word => {
            for field in accessor.fields() {
                for bits in bit_edges(&field.scalar(), rng) {
                    let fill = |word| {
                        field.elements().fold(word, |word, element| element.set_bits(word, bits))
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
        Input::Bits => edges.extend(value_edges(&accessor.fields()[0].scalar().raw(), rng)),
        Input::Amount => edges.extend(value_edges(accessor.fields()[0], rng)),
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// The bits of each boundary of a scalar's values, and their neighbours.
fn bit_edges(scalar: &FieldLayout, rng: &mut Rng) -> Vec<U256> {
    let stored = |value| scalar.get_bits(scalar.set_truncated(U256::ZERO, value));
    let mut edges: Vec<_> = value_edges(scalar, rng).into_iter().map(stored).collect();
    if scalar.encoding().has_raw() {
        edges =
            edges.into_iter().flat_map(|bits| [bits - U256::ONE, bits, bits + U256::ONE]).collect();
    }
    // The widest mantissa that each exponent shifts without wrapping, and the next.
    if let Formula::Float { exponent_bits } = scalar.meaning().formula() {
        for exponent in
            (0..1usize << exponent_bits).rev().take(3).chain([rng.usize(..1 << exponent_bits)])
        {
            let widest = U256::MAX >> exponent;
            edges.extend(
                [widest, widest + U256::ONE].map(|it| it << exponent_bits | U256::from(exponent)),
            );
        }
    }
    edges.iter_mut().for_each(|bits| *bits &= scalar.mask());
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// The values around which an attribute changes what a write does.
fn encoding_bounds(scalar: &FieldLayout, rng: &mut Rng) -> Vec<U256> {
    let meaning = scalar.meaning();
    let ends = [meaning.ordinary(), meaning.range(), meaning.readable()]
        .into_iter()
        .flat_map(|it| [it.min, it.max]);
    let mut bounds: Vec<_> =
        ends.chain(meaning.sentinel().map(|it| it.value)).map(|it| it.to_word()).collect();
    bounds.push(U256::ZERO);
    match meaning.formula() {
        Formula::Scaled { factor, .. } => bounds.extend([factor, -factor]),
        // Where the exponent steps, and where rounding up carries out of the mantissa.
        Formula::Float { exponent_bits } => {
            let full = U256::MAX >> (256 - (scalar.width() - exponent_bits));
            for exponent in (0..8).map(|bit| 1 << bit).chain([0, rng.usize(..256)]) {
                bounds.extend([full << exponent, (full + U256::ONE) << exponent]);
            }
        }
        _ => {}
    }
    bounds
}

/// Each boundary of the field's values, and one past it.
fn value_edges(field: &FieldLayout, rng: &mut Rng) -> Vec<U256> {
    let mut bounds = vec![field.min(), field.max()];
    if field.ty().is_encoded() {
        bounds.extend(encoding_bounds(field, rng));
    }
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
