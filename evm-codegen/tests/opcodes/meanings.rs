//! Fields with attributes, and arithmetic: in revm, against the reference and the big-integer model.

use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Op, Panic, Target};
use evm_bitfield_core::{Arithmetic, Encoding, FieldSpec, FieldType, Kind, Layout, U256};
use std::collections::HashSet;
use test_support::model;
use test_support::random::{self, Rng};

fn loaded(accessor: &Accessor<'_>) -> Machine {
    let mut machine = Machine::new(Fork::default());
    machine.load(accessor.compile(Target::default()).unwrap().code());
    machine
}

fn or_panic(result: Option<U256>) -> Behaviour {
    result.ok_or(Panic::OutOfRange).into()
}

fn integer(signed: bool, bits: u32) -> FieldType {
    if signed { FieldType::int(bits) } else { FieldType::uint(bits) }
}

#[test]
fn random_layouts_with_every_attribute_agree_with_the_reference() {
    let mut seen = HashSet::new();
    for seed in random::seeds(80) {
        let layout = random::encoded_layout(&mut Rng::with_seed(seed), "L");
        let check = CrossCheck::default().with_seed(seed).with_random_cases(8);
        check.layout(&layout).unwrap_or_else(|mismatch| panic!("{mismatch}\n{layout:?}"));
        seen.extend(Accessor::all(&layout).iter().map(Accessor::op));
    }
    assert_eq!(seen.len(), Op::ALL.len());
}

#[test]
fn narrow_fields_agree_with_the_model_on_every_bit_pattern() {
    for seed in random::seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let width = rng.u32(1..=7);
        let (ty, width) = random::encoded_scalar(rng, "T", width, false);
        let offset = rng.choice([0, 61, 256 - width]).unwrap();
        let layout = Layout::builder("L", 256)
            .field(FieldSpec::new("f", ty).at(offset, width))
            .build()
            .unwrap();
        let field = &layout.fields()[0];
        let [mut get, mut set] =
            [Op::Get, Op::Set].map(|op| loaded(&Accessor::field(&layout, "f", op).unwrap()));
        let mut is_valid = loaded(&Accessor::is_valid(&layout));
        for bits in (0..1u32 << width).map(U256::from) {
            let word = model::set_bits(field, random::word(rng), bits);
            let value = model::get(field, word);
            assert_eq!(get.run(&[word]), Behaviour::Returned(value), "{field:?} {bits}");
            let valid = U256::from(model::is_valid(field, word));
            assert_eq!(
                is_valid.run(&[bits << offset]),
                Behaviour::Returned(valid),
                "{field:?} {bits}"
            );
            for value in [value - U256::ONE, value, value + U256::ONE] {
                assert_eq!(
                    set.run(&[word, value]),
                    or_panic(model::set(field, word, value)),
                    "{field:?} {value}"
                );
            }
        }
    }
}

#[test]
fn adding_to_a_narrow_field_agrees_with_the_model_on_every_pair() {
    let ops = Encoding::PLAIN.with_ops(Arithmetic::new(true, true));
    let rng = &mut Rng::with_seed(1);
    for (signed, encoding) in
        [(false, ops), (true, ops), (false, ops.with_min(3).with_max(12)), (true, ops.with_min(-5))]
    {
        for offset in [0, 100, 252] {
            let spec = FieldSpec::new("f", integer(signed, 8).encoded(encoding)).at(offset, 4);
            let layout = Layout::builder("L", 256).field(spec).build().unwrap();
            let field = &layout.fields()[0];
            assert_eq!(field.kind() == Kind::Int, signed);
            for op in [Op::Add, Op::Sub] {
                let mut machine = loaded(&Accessor::field(&layout, "f", op).unwrap());
                // Amounts around 0 and around 2^255, where a sum wraps in one sense or the other.
                let near = |centre: U256| {
                    (0..36u8).map(move |step| centre + U256::from(step) - U256::from(18))
                };
                for amount in near(U256::ZERO).chain(near(U256::ONE << 255)) {
                    for bits in 0..16u8 {
                        let word = model::set_bits(field, random::word(rng), U256::from(bits));
                        let expected = or_panic(model::offset(field, word, amount, op == Op::Sub));
                        assert_eq!(
                            machine.run(&[word, amount]),
                            expected,
                            "{op} {field:?} {bits} {amount}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn adding_narrow_words_agrees_with_the_model_on_every_pair() {
    // Three fields in a row, so that a carry can run through one; and two around a stray bit.
    let shapes: [&[u32]; 2] = [&[0, 2, 4], &[0, 3]];
    for (offsets, start) in
        shapes.into_iter().flat_map(|it| [(it, 0), (it, 254 - it[it.len() - 1])])
    {
        let span = offsets[offsets.len() - 1] + 2;
        for signs in 0..1u32 << offsets.len() {
            let field = |(at, offset): (usize, &u32)| {
                FieldSpec::new(&format!("f{at}"), integer(signs >> at & 1 == 1, 8))
                    .at(start + offset, 2)
            };
            let builder = Layout::builder("L", 256).ops(Arithmetic::new(true, true));
            let layout = builder.fields(offsets.iter().enumerate().map(field)).build().unwrap();
            for accessor in
                [Accessor::add_words(&layout), Accessor::sub_words(&layout)].map(Result::unwrap)
            {
                let mut machine = loaded(&accessor);
                // All the other bits are set, so that any carry which escapes will show.
                let word = |bits: u32| !(U256::from(bits) << start);
                for pair in 0..1 << (2 * span) {
                    let (left, right) = (word(pair >> span), word(pair % (1 << span)));
                    let expected =
                        model::offset_word(&layout, left, right, accessor.op() == Op::SubWords);
                    assert_eq!(
                        machine.run(&[left, right]),
                        or_panic(expected),
                        "{accessor} {signs:b} {pair:b}"
                    );
                }
            }
        }
    }
}

#[test]
fn arithmetic_on_a_word_has_one_branch_and_must_be_declared() {
    let halves = ["low", "high"].map(|name| FieldSpec::new(name, FieldType::int(128)));
    let layout = Layout::builder("Delta", 256)
        .ops(Arithmetic::new(true, false))
        .fields(halves)
        .build()
        .unwrap();
    let add = Accessor::add_words(&layout).unwrap();
    assert_eq!(add.input_names(), ["word", "other"]);
    assert_eq!(add.compile(Target::default()).unwrap().asm().matches("JUMPI").count(), 1);
    assert_eq!(
        Accessor::sub_words(&layout).unwrap_err().to_string(),
        "layout `Delta` has no `sub_words`; declare it with `ops(add, sub)`"
    );
}

#[test]
fn a_word_of_many_floats_can_be_packed() {
    let ty = FieldType::uint(256).encoded(
        Encoding::PLAIN
            .with_exponent(4)
            .with_rounding(evm_bitfield_core::Rounding::Up)
            .with_zero_means(3),
    );
    let layout = Layout::builder("L", 256)
        .field(FieldSpec::new("f", ty.array(32)).width(256))
        .build()
        .unwrap();
    CrossCheck::default().accessor(&Accessor::pack(&layout)).unwrap();
}
