//! Every candidate is right, not only those that win today: another fork, goal or cost model may
//! pick any of them.

use super::typed::{self, Carrier};
use super::{candidates, low_mask};
use crate::ir::{Builder, Function, Inst, Operand};
use crate::{Accessor, Input, Op, Panic};
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use test_support::model;
use test_support::random::{self, Rng};

fn layouts() -> impl Iterator<Item = (Layout, Rng)> {
    let both = |seed| {
        [random::layout, random::encoded_layout].map(|make| {
            let mut rng = Rng::with_seed(seed);
            (make(&mut rng, "L"), rng)
        })
    };
    random::seeds(60).flat_map(both)
}

/// On constants the builder folds every operation, and keeps only the reverts that are taken.
fn run(function: &Function, args: &[U256]) -> Result<U256, Panic> {
    let b = Builder::new(0);
    let result = b.splice(function, &args.iter().copied().map(Operand::from).collect::<Vec<_>>());
    match b.take().first() {
        Some(&Inst::RevertIf { panic, .. }) => Err(panic),
        _ => Ok(result.constant().unwrap()),
    }
}

/// A valid value, one just outside the range, or any word.
fn any_value(rng: &mut Rng, field: &FieldLayout) -> U256 {
    match rng.u32(..8) {
        0 => field.max().wrapping_add(U256::ONE),
        1 => field.min().wrapping_sub(U256::ONE),
        2 | 3 => random::word(rng),
        _ => random::value(rng, field),
    }
}

#[test]
fn every_candidate_of_an_accessor_agrees_with_the_reference() {
    for (layout, mut rng) in layouts() {
        for accessor in Accessor::all(&layout) {
            let forms = candidates(&accessor);
            for round in 0..8 {
                let mut item = |input: &Input| match input {
                    Input::Word => random::word(&mut rng),
                    // Sparse, so that some sums do not overflow.
                    Input::Other => {
                        (0..round).fold(U256::MAX, |all, _| all & random::word(&mut rng))
                    }
                    Input::Bits => any_value(&mut rng, &accessor.fields()[0].scalar().raw()),
                    Input::Amount => random::word(&mut rng).arithmetic_shr(
                        rng.usize(255 - accessor.fields()[0].width() as usize % 256..256),
                    ),
                    Input::Index => {
                        U256::from(rng.usize(..=accessor.fields()[0].elements().count()))
                    }
                    Input::Value(field) if round == 0 => random::value(&mut rng, field),
                    Input::Value(field) => any_value(&mut rng, field),
                };
                let stack: Vec<_> = accessor.inputs().iter().map(&mut item).collect();
                let Some(expected) = accessor.expected(&stack) else { continue };
                let limit = if accessor.op() == Op::Test { U256::ONE } else { U256::MAX };
                for form in &forms {
                    let found = run(form, &stack).map(|result| result.min(limit));
                    assert_eq!(found, expected, "{accessor} on {stack:x?}: {form:?}");
                }
            }
        }
    }
}

fn type_bits(field: &FieldLayout) -> u32 {
    let is_integer = matches!(field.kind(), Kind::Uint | Kind::Int);
    (if is_integer { field.meaning().value_bits() } else { field.width() }).next_multiple_of(8)
}

/// How `value` may arrive: as a word, and in its narrowest type with dirt beside it.
fn carried(rng: &mut Rng, field: &FieldLayout, value: U256) -> Vec<(Carrier, U256)> {
    let bits = type_bits(field);
    let dirty = match field.kind() {
        Kind::Bool => value * (random::word(rng) | U256::from(2)),
        Kind::Bytes => value ^ (random::word(rng) >> bits),
        _ => value ^ (random::word(rng) & !low_mask(bits)),
    };
    vec![(Carrier::Word, value), (Carrier::Narrow(bits), dirty)]
}

#[test]
fn every_typed_piece_agrees_with_the_model() {
    for (layout, mut rng) in layouts() {
        for field in layout.fields() {
            for _ in 0..4 {
                let (word, index) = (random::word(&mut rng), rng.usize(..field.elements().count()));
                let (element, index) = (field.elements().nth(index).unwrap(), U256::from(index));
                let carriers = [Carrier::Word, Carrier::Narrow(type_bits(&element))];
                for form in carriers.into_iter().flat_map(|carrier| typed::get(field, carrier)) {
                    let expected = element.get(word).map_err(Panic::from);
                    assert_eq!(run(&form, &[word, index]), expected, "{element:?}: {form:?}");
                }

                let value = random::value(&mut rng, &element);
                for (carrier, argument) in carried(&mut rng, &element, value) {
                    for form in typed::misfit(&element, carrier) {
                        assert_eq!(
                            run(&form, &[argument]),
                            Ok(U256::ZERO),
                            "{element:?}: {form:?}"
                        );
                    }
                    for form in typed::store(field, Some(carrier)) {
                        let found = run(&form, &[word, index, argument]).ok();
                        assert_eq!(
                            found,
                            model::set(&element, word, value),
                            "{element:?}: {form:?}"
                        );
                    }
                }

                let value = any_value(&mut rng, &element);
                for form in typed::misfit(&element, Carrier::Word) {
                    let fits = run(&form, &[value]) == Ok(U256::ZERO);
                    assert_eq!(fits, model::set(&element, word, value).is_some(), "{form:?}");
                }
            }
        }
    }
}
