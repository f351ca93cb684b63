//! Fields with ranges, scales, biases, floats and sentinels. The numbers are worked out from the manual.

use crate::machine::Output;
use crate::support::{DONE, Deployed, REVERTED, function, returned, word};
use evm_bitfield_codegen::program::{self, Options, Program};
use evm_bitfield_codegen::{Panic, Target};
use evm_bitfield_core::{Encoding, FieldSpec, FieldType, Layout, Order, Rounding, ValueType};
use revm::bytecode::opcode::{JUMPI, SLOAD, SSTORE};

fn layouts() -> [Layout; 2] {
    let plain = Encoding::PLAIN;
    let field = |name, ty: FieldType, encoding, at, width| {
        FieldSpec::new(name, ty.encoded(encoding)).at(at, width)
    };
    let tens = plain.with_scale(10);
    let float = plain.with_exponent(4).with_rounding(Rounding::Up);
    let shares = ValueType::new("Shares", &FieldType::uint(8)).unwrap();
    let market = Layout::builder("M", 256).fields([
        field("ltv", FieldType::uint(8), plain.with_max(100), 0, 8),
        field("fee", FieldType::uint(16), tens.with_rounding(Rounding::Down), 8, 8),
        field("step", FieldType::uint(16), tens, 16, 8),
        field("rate", FieldType::int(16), plain.with_bias(100), 24, 8),
        field("supply", FieldType::uint(256), float, 32, 8),
        field("until", FieldType::uint(16), plain.with_zero_means(1000), 40, 8),
        field("open", FieldType::bool(), plain.with_inverted(true), 48, 1),
        field("tilt", FieldType::int(8), plain.with_zero_means(100), 56, 4),
        FieldSpec::new("shares", FieldType::value(shares)).at(64, 8),
    ]);
    let legs = FieldSpec::new("legs", FieldType::uint(16).encoded(tens).array(3)).width(24);
    [market, Layout::builder("Top", 24).order(Order::Msb).field(legs)].map(|it| it.build().unwrap())
}

/// `M.x` and `Top.x` in `body` stand for that field of slot 0.
fn text(body: &str) -> String {
    let place = |token: &str| match token.starts_with("M.") || token.starts_with("Top.") {
        true => format!("storage[slot: 0, field: {token}]"),
        false => token.into(),
    };
    function(&body.split(' ').map(place).collect::<Vec<_>>().join(" "))
}

fn deploy(body: &str) -> Deployed {
    Deployed::of(&Program::parse("test", &text(body), &layouts()).unwrap(), Target::default())
}

fn out_of_range() -> Output {
    Err(Panic::OutOfRange.data())
}

#[test]
fn a_stored_value_outside_its_range_keeps_the_checks_that_follow() {
    let rows = [
        ("%x = M.ltv ; %ok = le %x, 100 ; guard %ok", REVERTED),
        ("%x = M.ltv ; storage[slot:1,field:M.ltv] = %x", out_of_range()),
        ("%x = M.ltv ; M.ltv = %x", out_of_range()),
        ("M.ltv = truncate %a ; %x = M.ltv ; %ok = le %x, 100 ; guard %ok", REVERTED),
    ];
    for (body, refusal) in rows {
        let mut program = deploy(body);
        for (stored, expected) in [(100, DONE), (101, refusal.clone()), (255, refusal)] {
            program.store(word(0), word(stored));
            assert_eq!(program.run([stored, 0, 0]), expected, "{stored} in {body}");
        }
    }
}

#[test]
fn checks_that_cannot_fail_cost_no_branch() {
    let branches = |body| {
        let mut program = deploy(body);
        assert_eq!(program.run([5, 0, 0]), DONE);
        program.ran(JUMPI)
    };
    let none = branches("%x = M.ltv");
    assert_eq!(branches("%x = M.fee ; %ok = le %x, 2550 ; guard %ok"), none);
    assert_eq!(branches("%x = M.rate ; %ok = sge %x, -100 ; guard %ok"), none);
    assert_eq!(branches("%x = M.ltv ; M.fee = %x"), none);
    assert_eq!(branches("M.ltv = %a ; %ok = le %a, 100 ; guard %ok"), none + 1);
}

#[test]
fn a_read_after_a_write_gives_what_was_stored() {
    // A field, a value, the word that it gives, and what reads back.
    let rows = [
        ("M.fee", 129, 12 << 8, 120),
        ("M.step", 120, 12 << 16, 120),
        ("M.rate", -100, 0, -100),
        ("M.rate", 155, 255 << 24, 155),
        ("M.supply", 31, (8 << 4 | 2) << 32, 32),
        ("M.until", 1000, 0, 1000),
        ("M.until", 7, 7 << 40, 7),
        ("M.open", 1, 0, 1),
        ("M.open", 0, 1 << 48, 0),
        ("M.shares", 9, 9 << 64, 9),
        ("Top.legs[0]", 70, 7 << 16, 70),
        ("Top.legs[%b]", 70, 7, 70),
    ];
    for (field, value, stored, back) in rows {
        for written in ["%a".into(), value.to_string()] {
            let mut program = deploy(&format!(
                "{field} = {written} ; %x = {field} ; %y = cast %x : u256 ; return %y"
            ));
            assert_eq!(program.run([value, 2, 0]), returned(word(back)), "{field} = {written}");
            assert_eq!(program.slot(word(0)), word(stored), "{field} = {written}");
            assert_eq!((program.ran(SLOAD), program.ran(SSTORE)), (1, 1));
        }
    }
}

#[test]
fn a_value_that_cannot_be_stored_is_refused_even_within_the_range() {
    let rows = [("M.step", 15), ("M.until", 0), ("M.tilt", 0), ("Top.legs[%b]", 15)];
    for (field, value) in rows {
        // The mask shows the optimizer that the value is small.
        let mask = if value == 0 { 3 } else { 15 };
        let mut program = deploy(&format!("%x = and %a, {mask} ; {field} = %x"));
        assert_eq!(program.run([value, 0, 0]), out_of_range(), "{field}");
    }
}

#[test]
fn a_program_that_would_fill_the_memory_is_refused() {
    let float =
        FieldType::uint(256).encoded(Encoding::PLAIN.with_exponent(8).with_rounding(Rounding::Up));
    let layout = Layout::builder("W", 256).field(FieldSpec::new("all", float.array(2)).width(64));
    let text = function(&"storage[slot: %a, field: W.all[%b]] = %c\n".repeat(50_000));
    let errors = program::compile("test", &text, &[layout.build().unwrap()], Options::default());
    assert!(errors.unwrap_err()[0].message.ends_with("more than 1000000 instructions"));
}

#[test]
fn mistakes_name_the_attribute() {
    let rows = [
        ("M.ltv = 101", "`M.ltv` cannot hold 101", "it holds 0..=100\n"),
        ("M.step = 15", "`M.step` cannot hold 15", "0..=2550, as far as `scale(10)` can store"),
        ("Top.legs[%b] = 15", "`Top.legs` cannot hold 15", "`scale(10)`"),
        ("M.rate = truncate %a", "`M.rate` has `bias(100)`", "cannot be truncated"),
        ("%x = M.fee : u8", "is `u16`", "`u8` is needed"),
    ];
    for (body, message, more) in rows {
        let errors = program::compile("test", &text(body), &layouts(), Options::default());
        let shown = format!("{}\n", errors.unwrap_err());
        assert!(shown.contains(message) && shown.contains(more), "{shown}");
    }
}
