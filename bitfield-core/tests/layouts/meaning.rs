//! Attributes: the derived meaning, the reference and the big-integer model must agree.

use crate::{field, word};
use evm_bitfield_core::Refusal::{Inexact, OutOfRange};
use evm_bitfield_core::Rounding::{Down, Up};
use evm_bitfield_core::meaning::{Interval, Meaning, Sentinel};
use evm_bitfield_core::{
    Arithmetic, Encoding, FieldLayout, FieldType, Kind, Layout, Number, NumberError, Order, U256,
};
use std::collections::BTreeSet;
use test_support::model;
use test_support::random::{self, Rng};

const PLAIN: Encoding = Encoding::PLAIN;

fn lone(ty: FieldType, width: u32, encoding: Encoding) -> FieldLayout {
    word([field("x", ty.encoded(encoding)).width(width)]).fields()[0].clone()
}

fn stack(value: i128) -> U256 {
    Number::from(value).to_word()
}

fn interval(min: i128, max: i128) -> Interval {
    Interval { min: min.into(), max: max.into() }
}

#[track_caller]
fn assert_read_agrees(field: &FieldLayout, word: U256) {
    let (meaning, bits, value) = (field.meaning(), field.get_bits(word), model::get(field, word));
    assert_eq!(meaning.decode(bits), value, "{field:?} {bits:#x}");
    assert_eq!(field.get(word).unwrap_or(bits), value, "{field:?} {bits:#x}");
    assert!(meaning.readable().contains(meaning.number(value)), "{field:?} {bits:#x}");
    let valid = model::is_valid(field, word);
    assert_eq!(
        (meaning.is_valid(bits), field.is_valid(word)),
        (valid, valid),
        "{field:?} {bits:#x}"
    );
}

#[track_caller]
fn assert_write_agrees(field: &FieldLayout, word: U256, value: U256) {
    let (meaning, written) = (field.meaning(), field.set(word, value));
    assert_eq!(written.ok(), model::set(field, word, value), "{field:?} {value:#x}");
    assert_eq!(meaning.encode(value), written.map(|it| field.get_bits(it)), "{field:?} {value:#x}");
    assert_eq!(field.set_truncated(word, value), model::set_truncated(field, word, value));
    if let Ok(written) = written {
        assert!(field.is_valid(written) && meaning.valid().contains(meaning.number(value)));
    }
}

#[test]
fn random_fields_agree_on_boundaries() {
    let mut seen = BTreeSet::new();
    for seed in random::seeds(250) {
        let rng = &mut Rng::with_seed(seed);
        for (_, field) in random::encoded_layout(rng, "L").leaves() {
            let names = field.encoding().attributes().into_iter().map(|(name, _)| name);
            seen.insert(names.collect::<Vec<_>>());
            assert_eq!(
                (field.check(field.min()), field.check(field.max())),
                (Ok(()), Ok(())),
                "{field:?}"
            );
            let word = random::word(rng);
            for word in [word, U256::ZERO, U256::MAX] {
                assert_read_agrees(&field, word);
            }
            for value in random::candidates(rng, &field) {
                assert_write_agrees(&field, word, value);
                if !field.encoding().ops.is_empty() {
                    assert_eq!(
                        field.checked_add(word, value).ok(),
                        model::offset(&field, word, value, false)
                    );
                    assert_eq!(
                        field.checked_sub(word, value).ok(),
                        model::offset(&field, word, value, true)
                    );
                }
            }
        }
    }
    // Four formulas with or without a sentinel and a range; `ops` with or without a range; `inverted`.
    assert_eq!(seen.len(), 4 * 4 + 2 + 1, "{seen:?}");
}

#[test]
fn narrow_fields_agree_on_every_bit_pattern() {
    for seed in random::seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let (ty, width) = random::encoded_scalar(rng, "T", 1 + seed as u32 % 7, false);
        let layout = word([field("x", ty).width(width)]);
        let (field, mut values) = (&layout.fields()[0], Vec::new());
        let meaning = field.meaning();
        for bits in (0..1u32 << width).map(U256::from) {
            assert_read_agrees(field, bits);
            let value = field.get(bits).unwrap();
            values.push(meaning.number(value));
            for value in [value - U256::ONE, value, value + U256::ONE] {
                assert_write_agrees(field, U256::MAX, value);
            }
        }
        let (min, max) = (*values.iter().min().unwrap(), *values.iter().max().unwrap());
        assert_eq!(meaning.readable(), Interval { min, max }, "{field:?}");
        let holds = |bits| {
            bits > 0
                && Interval::of_bits(field.kind() == Kind::Int, bits).covers(meaning.readable())
        };
        assert!(holds(meaning.value_bits()) && !holds(meaning.value_bits() - 1), "{field:?}");
    }
}

#[test]
fn a_scale_refuses_or_rounds_what_it_cannot_store() {
    let tens = PLAIN.with_scale(10).with_min(-25).with_max(25);
    let [exact, down, up] = [tens, tens.with_rounding(Down), tens.with_rounding(Up)]
        .map(|it| lone(FieldType::int(16), 4, it));
    let stored =
        |field: &FieldLayout, value| field.set(U256::ZERO, stack(value)).map(|it| it.to::<u8>());
    assert_eq!(
        [20, -20, 11, 30].map(|it| stored(&exact, it)),
        [Ok(2), Ok(14), Err(Inexact), Err(OutOfRange)]
    );
    assert_eq!(
        [19, -19, 25, 26].map(|it| stored(&down, it)),
        [Ok(1), Ok(15), Ok(2), Err(OutOfRange)]
    );
    // 21 is in range, but would read back as 30.
    assert_eq!(
        [11, -11, 20, 21].map(|it| stored(&up, it)),
        [Ok(2), Ok(14), Ok(2), Err(OutOfRange)]
    );
    assert_eq!(
        [&exact, &down, &up].map(|it| it.meaning().valid()),
        [interval(-20, 20), interval(-25, 25), interval(-20, 20)]
    );
    assert_eq!(exact.meaning().readable(), interval(-80, 70));
    assert_eq!((exact.get(stack(7)), exact.is_valid(stack(7))), (Ok(stack(70)), false));
}

#[test]
fn a_float_takes_the_least_exponent_and_never_wraps_on_a_write() {
    let float = |encoding: Encoding| lone(FieldType::uint(256), 12, encoding.with_exponent(8));
    let (exact, up) = (float(PLAIN), float(PLAIN.with_rounding(Up)));
    assert_eq!(exact.set(U256::ZERO, stack(12)), Ok(stack(0xc00)));
    assert_eq!(exact.set(U256::ZERO, stack(48)), Ok(stack(0xc02)));
    assert_eq!(exact.check(stack(17)), Err(Inexact));
    assert_eq!(up.set(U256::ZERO, stack(31)), Ok(stack(0x802)));
    assert_eq!(up.max(), stack(15) << 252);
    assert_eq!(up.check(up.max() + U256::ONE), Err(OutOfRange));
    assert_eq!(
        (exact.get(stack(0x3ff)), exact.is_valid(stack(0x3ff))),
        (Ok(U256::ONE << 255), false)
    );
}

#[test]
fn a_float_can_wrap_if_its_highest_bits_are_invalid() {
    for (width, exponent, wraps) in [(9, 8, false), (10, 8, true), (136, 7, false), (137, 7, true)]
    {
        let float = lone(FieldType::uint(256), width, PLAIN.with_exponent(exponent));
        assert_eq!((float.meaning().can_wrap(), float.is_valid(U256::MAX)), (wraps, !wraps));
    }
    assert!(!lone(FieldType::uint(256), 256, PLAIN).meaning().can_wrap());
}

#[test]
fn a_meaning_repeats_what_was_declared() {
    let tens = PLAIN.with_scale(10).with_rounding(Up).with_min(-25).with_zero_means(30);
    let (field, plain) = (lone(FieldType::int(16), 4, tens), lone(FieldType::uint(8), 5, PLAIN));
    let facts = |it: Meaning<'_>| (it.width(), it.is_signed(), it.rounding(), it.sentinel());
    let sentinel = Sentinel { value: 30.into(), bits: stack(3) };
    assert_eq!(facts(field.meaning()), (4, true, Some(Up), Some(sentinel)));
    assert_eq!(facts(plain.meaning()), (5, false, None, None));
    assert_eq!(
        [field.meaning().range(), field.meaning().ordinary()],
        [interval(-25, 70), interval(-20, 70)]
    );
    let side = lone(crate::side(&[("Bid", 3), ("Ask", 1)]), 2, PLAIN);
    assert_eq!(side.meaning().variants().map(<[_]>::len), Some(2));
    assert_eq!(side.meaning().range(), interval(1, 3));
    assert_eq!((side.meaning().valid(), plain.meaning().variants()), (interval(1, 3), None));
}

#[test]
fn a_sentinel_is_stored_as_usual_if_it_can_be() {
    let until = lone(FieldType::uint(8), 8, PLAIN.with_zero_means(255).with_max(100));
    assert_eq!(until.get(U256::ZERO), Ok(stack(255)));
    assert_eq!(
        [255, 0, 101].map(|it| until.set(U256::ZERO, stack(it))),
        [Ok(stack(255)), Err(OutOfRange), Err(OutOfRange)]
    );
    assert_eq!(until.meaning().valid(), interval(1, 255));
    let size = lone(FieldType::uint(16), 8, PLAIN.with_zero_means(256));
    assert_eq!(size.set(stack(7), stack(256)), Ok(U256::ZERO));
}

#[test]
fn a_bias_stores_unsigned_bits() {
    let rate = lone(FieldType::int(32), 23, PLAIN.with_bias(500_000));
    assert_eq!(rate.set(U256::ZERO, stack(-1)), Ok(stack(499_999)));
    assert_eq!(rate.meaning().readable(), interval(-500_000, (1 << 23) - 500_001));
}

#[test]
fn msb_order_places_as_packed_encoding_does() {
    let fields = [field("tag", FieldType::uint(8)), field("pair", FieldType::uint(8).array(2))];
    let layout = Layout::builder("W", 32).order(Order::Msb).fields(fields).build().unwrap();
    let bytes: Vec<u8> =
        layout.leaves().iter().map(|(_, it)| it.get(stack(0x0a0b_0c00)).unwrap().to()).collect();
    assert_eq!(bytes, [0xa, 0xb, 0xc]);
    let raw = layout.fields()[1].raw();
    assert_eq!(raw.elements().map(|it| it.offset()).collect::<Vec<_>>(), [16, 8]);
}

#[test]
fn words_add_field_by_field() {
    let halves = ["low", "high"].map(|name| field(name, FieldType::int(8)));
    let pair =
        Layout::builder("W", 24).ops(Arithmetic::new(true, true)).fields(halves).build().unwrap();
    assert_eq!(pair.checked_add(stack(0x55_01_ff), stack(0xaa_02_01)), Ok(stack(0x55_03_00)));
    assert_eq!(pair.checked_sub(stack(0), stack(0x01)), Ok(stack(0xff)));
    assert_eq!(pair.checked_add(stack(0x7f), stack(1)), Err(OutOfRange));
    assert_eq!(pair.checked_sub(stack(0), stack(0x80_00)), Err(OutOfRange));
    assert_eq!([0xffff, 0x1_0000].map(|it| pair.is_valid(stack(it))), [true, false]);
}

#[test]
fn numbers_are_read_exactly_or_refused() {
    use NumberError::{Malformed, NotWhole, TooLarge};
    let good = [
        ("1e11", 100_000_000_000),
        ("-99.990e2", -9999),
        ("0xE_1", 225),
        ("+1_0", 10),
        ("0b11", 3),
        ("0o17", 15),
        ("-0", 0),
        ("1.0_5E+2", 105),
        ("0e999", 0),
    ];
    for (text, value) in good {
        assert_eq!(Number::parse(text), Ok(Number::from_i128(value)), "{text}");
    }
    assert_eq!(Number::parse(&format!("-{}", U256::MAX)), Ok(Number::new(true, U256::MAX)));
    let (wide, huge) = (format!("0x1{}", "0".repeat(64)), format!("1e{}", U256::MAX));
    let bad = [
        ("", Malformed),
        ("_1", Malformed),
        ("0x", Malformed),
        ("1e", Malformed),
        ("--1", Malformed),
        ("1u8", Malformed),
        ("1.000", NotWhole),
        ("1.25e1", NotWhole),
        ("1e-1", Malformed),
        ("2e77", TooLarge),
        (&wide, TooLarge),
        (&huge, TooLarge),
    ];
    for (text, error) in bad {
        assert_eq!(Number::parse(text), Err(error), "{text}");
    }
}

#[test]
fn attributes_print_as_they_are_written() {
    let fee = PLAIN.with_scale(10u64.pow(11)).with_rounding(Down).with_max(999_999 * 10u64.pow(12));
    assert_eq!(fee.to_string(), "scale(1e11, round = down), range(..=999_999e12)");
    let until = PLAIN.with_zero_means((1u64 << 48) - 1).with_min(-10_000).with_end(1001.into());
    assert_eq!(until.to_string(), "zero_means(0xffff_ffff_ffff), range(-10_000..=1000)");
}
