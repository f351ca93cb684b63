//! Random layouts with every attribute, against the model that uses plain big integers.

use evm_bitfield::{FieldLayout, Kind, U256};
use evm_bitfield_codegen::check::cross_check;
use std::collections::BTreeSet;
use test_declarations::{Declared, Outcome, Probe, Write, encoded, meanings, seeded};
use test_support::model;
use test_support::random::{self, Rng};

use crate::properties::scalars;

/// Up to this width, every bit pattern is tried.
const NARROW: u32 = 10;

fn outcome(result: Option<U256>) -> Outcome {
    result.map_or(Outcome::Refused, Outcome::Returned)
}

fn integers(declared: &Declared) -> impl Iterator<Item = (FieldLayout, u32, bool)> {
    let is_integer = |field: &FieldLayout| matches!(field.kind(), Kind::Uint | Kind::Int);
    scalars(declared.layout).into_iter().filter(move |(field, ..)| is_integer(field))
}

/// Whether the field's Rust type has `value`.
fn is_expressible(field: &FieldLayout, value: U256) -> bool {
    let spare = 256usize.saturating_sub(field.ty().bits() as usize);
    let shifted = value << spare;
    value
        == if field.kind() == Kind::Int { shifted.arithmetic_shr(spare) } else { shifted >> spare }
}

#[test]
fn the_macro_builds_what_core_builds_and_every_attribute_occurs() {
    let declared: Vec<_> =
        test_declarations::encoded().iter().map(|it| it.layout.clone()).collect();
    assert_eq!(declared, seeded::encoded_layouts());
    assert_eq!(encoded::STRUCTS.map(|it| it.layout.clone()).to_vec(), seeded::encoded_structs());

    let mut seen = BTreeSet::new();
    for layout in &declared {
        seen.extend((!layout.ops().is_empty()).then_some("word ops"));
        for field in layout.fields() {
            seen.extend(field.encoding().attributes().iter().map(|(name, _)| *name));
            seen.extend(field.encoding().rounding.map(|it| it.name()));
            seen.extend(field.ty().is_reversed().then_some("reversed"));
            seen.extend(field.ty().value_type().map(|_| "value type"));
        }
    }
    assert_eq!(seen.len(), 12, "{seen:?}");
}

#[test]
fn every_pattern_of_a_narrow_field_reads_and_writes_as_in_the_model() {
    let (mut rng, mut patterns) = (Rng::with_seed(1), 0);
    for declared in test_declarations::encoded() {
        for (field, index, by_index) in integers(&declared).filter(|it| it.0.width() <= NARROW) {
            let noise = random::word(&mut rng) & declared.layout.base_mask();
            for bits in 0..1u32 << field.width() {
                let (id, word) = (field.id(), model::set_bits(&field, noise, U256::from(bits)));
                let read = model::get(&field, word);
                let actual = (declared.probe)(word, Probe::Get { field: id, index, by_index });
                assert_eq!(actual, Outcome::Returned(read), "{bits} in {field:?}");
                let near = [read - U256::ONE, read, read + U256::ONE];
                for value in near.into_iter().filter(|value| is_expressible(&field, *value)) {
                    let probe =
                        Probe::Write { field: id, index, by_index, form: Write::TryWith, value };
                    let expected = outcome(model::set(&field, noise, value));
                    assert_eq!((declared.probe)(noise, probe), expected, "{value} to {field:?}");
                }
                patterns += 1;
            }
        }
    }
    assert!(patterns > 3000, "only {patterns} patterns");
}

#[test]
fn a_word_is_valid_if_its_one_doubtful_field_is() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 2]);
    for declared in test_declarations::encoded() {
        let (layout, random) = (declared.layout, random::word(&mut rng).into_limbs());
        let valid = U256::from_limbs(evm_bitfield::__private::repair(layout, random));
        for (field, ..) in integers(&declared).filter(|it| !it.2) {
            let patterns: Vec<U256> = match field.width() {
                width @ ..=NARROW => (0..1u32 << width).map(U256::from).collect(),
                _ => (0..40).map(|_| random::word(&mut rng) >> rng.usize(..256)).collect(),
            };
            for bits in patterns {
                let word = model::set_bits(&field, valid, bits);
                let expected = model::is_valid(&field, word);
                let actual = (declared.probe)(word, Probe::IsValid);
                assert_eq!(actual, Outcome::Returned(U256::from(expected)), "{bits} in {field:?}");
                counts[usize::from(expected)] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

#[test]
fn raw_accessors_take_whatever_fits_the_width() {
    let (mut rng, mut refusals) = (Rng::with_seed(3), 0);
    for declared in test_declarations::encoded() {
        for (scalar, index, by_index) in integers(&declared) {
            let (field, word) = (scalar.id(), random::word(&mut rng) & declared.layout.base_mask());
            let read = (declared.probe)(word, Probe::GetRaw { field, index, by_index });
            let write = |form, value| {
                (declared.probe)(word, Probe::WriteRaw { field, index, by_index, form, value })
            };
            if !scalar.encoding().has_raw() {
                assert_eq!(read, Outcome::Inexpressible);
                continue;
            }
            assert_eq!(read, Outcome::Returned(model::get_bits(&scalar, word)), "{scalar:?}");
            for bits in [U256::ZERO, scalar.mask(), random::word(&mut rng) & scalar.mask()] {
                for form in [Write::TryWith, Write::With, Write::Set] {
                    assert_eq!(
                        write(form, bits),
                        Outcome::Returned(model::set_bits(&scalar, word, bits))
                    );
                }
            }
            if scalar.width() < scalar.ty().bits().min(256) {
                assert_eq!(write(Write::TryWith, scalar.mask() + U256::ONE), Outcome::Refused);
                refusals += 1;
            }
        }
    }
    assert!(refusals > 20, "only {refusals} refusals");
}

#[test]
fn arithmetic_on_a_field_agrees_with_the_model() {
    let (mut rng, mut counts) = (Rng::with_seed(4), [0; 2]);
    for declared in test_declarations::all() {
        for (field, ..) in integers(&declared) {
            let ops = field.encoding().ops;
            for subtract in
                [(ops.add, false), (ops.sub, true)].into_iter().filter(|it| it.0).map(|it| it.1)
            {
                for _ in 0..10 {
                    let word = random::word(&mut rng) & declared.layout.base_mask();
                    let (old, targets) =
                        (model::get(&field, word), random::candidates(&mut rng, &field));
                    let to_reach =
                        targets.iter().map(|&new| if subtract { old - new } else { new - old });
                    for amount in
                        to_reach.chain(targets.clone()).filter(|it| is_expressible(&field, *it))
                    {
                        let expected = model::offset(&field, word, amount, subtract);
                        let panics = expected.is_some() && rng.bool();
                        let probe = Probe::Offset { field: field.id(), subtract, panics, amount };
                        assert_eq!(
                            (declared.probe)(word, probe),
                            outcome(expected),
                            "{probe:?} on {word:#x}"
                        );
                        counts[usize::from(expected.is_some())] += 1;
                    }
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn arithmetic_on_a_word_agrees_with_the_model() {
    let (mut rng, mut counts) = (Rng::with_seed(5), [0; 2]);
    for Declared { layout, probe } in test_declarations::all() {
        let ops = layout.ops();
        for subtract in
            [(ops.add, false), (ops.sub, true)].into_iter().filter(|it| it.0).map(|it| it.1)
        {
            for _ in 0..300 {
                // Mostly small, or some field would always overflow.
                let mut draw = || {
                    let noise = random::word(&mut rng) & layout.base_mask();
                    layout.fields().iter().fold(noise, |word, field| {
                        let large = random::value(&mut rng, field);
                        let value = rng.choice([
                            U256::ZERO,
                            U256::ZERO,
                            U256::ONE,
                            U256::MAX,
                            large,
                            large,
                        ]);
                        model::set_truncated(field, word, value.unwrap())
                    })
                };
                let (word, other) = (draw(), draw());
                let expected = model::offset_word(layout, word, other, subtract);
                let request =
                    Probe::Combine { subtract, panics: expected.is_some() && rng.bool(), other };
                assert_eq!(probe(word, request), outcome(expected), "{request:?} on {word:#x}");
                counts[usize::from(expected.is_some())] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

#[test]
fn members_of_packed_structs_agree_with_the_model() {
    let (mut rng, mut counts) = (Rng::with_seed(6), [0; 2]);
    for packed in encoded::STRUCTS {
        let words: Vec<_> =
            (0..packed.layout.word_count()).filter_map(|at| packed.layout.word(at)).collect();
        for (member, call) in packed.layout.members().iter().zip(packed.members) {
            // A member's first scalar is the field at its byte of its word.
            let (at, offset) = (member.word() as usize, member.byte_offset() * 8);
            let scalars = words[at].fields().iter().flat_map(FieldLayout::elements);
            let field = scalars.into_iter().find(|field| field.offset() == offset).unwrap();
            for value in random::candidates(&mut rng, &field) {
                let before: Vec<_> = words.iter().map(|_| random::word(&mut rng)).collect();
                let Some((read, written)) = call(&before, value) else { continue };
                assert_eq!(read, model::get(&field, before[at]), "{field:?}");
                let expected = model::set(&field, before[at], value);
                let expected =
                    expected.map(|word| [&before[..at], &[word], &before[at + 1..]].concat());
                assert_eq!(written, expected, "{value:#x} to {field:?}");
                counts[usize::from(expected.is_some())] += 1;
            }
        }
        for _ in 0..50 {
            let mut bits: Vec<_> = words.iter().map(|_| U256::ZERO).collect();
            for (bits, word) in bits.iter_mut().zip(&words) {
                let random = word.sanitize(random::word(&mut rng));
                let valid =
                    U256::from_limbs(evm_bitfield::__private::repair(word, random.into_limbs()));
                *bits = if rng.u8(..3) == 0 { random } else { valid };
            }
            let expected = words.iter().zip(&bits).all(|(word, bits)| word.is_valid(*bits));
            assert_eq!((packed.is_valid)(&bits), expected, "{bits:x?} in {}", packed.layout.name());
        }
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn the_worked_examples_agree_in_revm() {
    for check in [
        cross_check::<meanings::Market>,
        cross_check::<meanings::Delta>,
        cross_check::<meanings::Stake>,
    ] {
        check().unwrap_or_else(|mismatch| panic!("{mismatch}"));
    }
}
