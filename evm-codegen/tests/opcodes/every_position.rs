//! Every offset and width of a word, for every kind and operation, against the bit-by-bit model.

use crate::ceilings::ceiling;
use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Fragment, Goal, Op, Panic, Target};
use evm_bitfield_core::{FieldLayout, FieldSpec, FieldType, Layout, U256};
use test_support::model;
use test_support::random::{self, Rng};

/// Checks the type that `ty` gives for each width, at each offset, and counts the positions.
fn check_positions(ty: impl Fn(u32) -> Option<FieldType>) -> usize {
    let (mut machine, mut rng, mut count) = (Machine::new(Fork::default()), Rng::with_seed(2), 0);
    for (width, ty) in (1..=256).filter_map(|width| Some((width, ty(width)?))) {
        for offset in 0..=256 - width {
            let layout =
                Layout::builder("L", 256).field(FieldSpec::new("f", ty.clone()).at(offset, width));
            check_field(&mut machine, &mut rng, &layout.build().unwrap());
            count += 1;
        }
    }
    count
}

fn check_field(machine: &mut Machine, rng: &mut Rng, layout: &Layout) {
    let field = &layout.fields()[0];
    let (word, value) = (random::word(rng), random::value(rng, field));
    // A word and its complement put both values in every bit.
    let reads = [word, !word].map(|word| (word, model::get(field, word)));
    let values =
        [field.min(), field.max(), value, field.min() - U256::ONE, field.max() + U256::ONE, !word];
    let writes: Vec<_> = values
        .into_iter()
        .zip([U256::MAX, U256::ZERO, word, !word, word, word])
        .map(|(value, word)| {
            let written = model::set_truncated(field, word, value);
            ([word, value], written, model::get(field, written) == value)
        })
        .collect();

    for &op in Op::of(field) {
        let accessor = Accessor::field(layout, "f", op).unwrap();
        let [cheap, short] = [Goal::Gas, Goal::Size]
            .map(|goal| accessor.compile(Target::default().with_goal(goal)).unwrap());
        assert!(
            cheap.gas() <= ceiling(field, op),
            "{} gas for {}",
            cheap.gas(),
            describe(field, &cheap)
        );
        assert!(
            short.size() <= cheap.size() && !short.asm().contains("PUSH32"),
            "{}",
            describe(field, &short)
        );

        for fragment in [&cheap, &short] {
            machine.load(fragment.code());
            let mut expect = |stack: &[U256], expected: Result<U256, Panic>| {
                let actual = match machine.run(stack) {
                    Behaviour::Returned(result) if op == Op::Test => {
                        Behaviour::Returned(U256::from(!result.is_zero()))
                    }
                    actual => actual,
                };
                assert_eq!(actual, expected.into(), "{} on {stack:x?}", describe(field, fragment));
                assert!(
                    expected.is_err() || machine.gas_used() == fragment.gas(),
                    "{}",
                    describe(field, fragment)
                );
            };
            if matches!(op, Op::Get | Op::Test) {
                reads.iter().for_each(|&(word, value)| expect(&[word], Ok(value)));
                continue;
            }
            for (stack, written, fits) in &writes {
                match op {
                    _ if *fits || op == Op::SetTruncated => expect(stack, Ok(*written)),
                    Op::Set => expect(stack, Err(Panic::OutOfRange)),
                    _ => {}
                }
            }
        }
    }
}

fn describe(field: &FieldLayout, fragment: &Fragment) -> String {
    format!("{} of bits {}..{}: {}", fragment.op(), field.offset(), field.end(), fragment.asm())
}

#[test]
fn unsigned_fields_agree_everywhere() {
    assert_eq!(check_positions(|width| Some(FieldType::uint(width))), 32_896);
}

#[test]
fn signed_fields_agree_everywhere() {
    assert_eq!(check_positions(|width| (width > 1).then(|| FieldType::int(width))), 32_896 - 256);
}

#[test]
fn bools_addresses_and_bytes_agree_everywhere() {
    assert_eq!(check_positions(|width| (width == 1).then(FieldType::bool)), 256);
    assert_eq!(check_positions(|width| (width == 160).then(FieldType::address)), 97);
    assert_eq!(
        check_positions(|width| (width % 8 == 0).then(|| FieldType::bytes(width / 8))),
        4_000
    );
}

/// Arrays of aligned bytes have forms of their own, which random layouts seldom reach.
#[test]
fn arrays_of_bytes_agree_at_and_beside_every_byte() {
    let check = CrossCheck::default().with_random_cases(4);
    for element in [FieldType::uint(8), FieldType::int(8), FieldType::bytes(1)] {
        for offset in (0..=232).filter(|offset| offset % 8 <= 1) {
            let array = FieldSpec::new("f", element.clone().array(3)).at(offset, 24);
            let layout = Layout::builder("L", 256).field(array).build().unwrap();
            for op in [Op::GetAt, Op::SetAt] {
                check.accessor(&Accessor::field(&layout, "f", op).unwrap()).unwrap();
            }
        }
    }
}
