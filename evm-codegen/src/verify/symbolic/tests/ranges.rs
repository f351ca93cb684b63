use super::expression::{Expression, number, range};
use crate::symbolic::{Range, Terms};

#[test]
fn an_operation_has_the_range_that_follows_from_its_operands() {
    for (text, expected) in [
        ("(ADD 10..20 3..5)", "13..25"),
        ("(ADD 0..2^255 0..2^255-1)", "0..MAX"),
        ("(ADD 1..2^255 -1..1)", "0..2^255+1"),
        ("(SUB 10..20 3..15)", "-5..17"),
        ("(MUL 10..20 3)", "30..60"),
        ("(MUL -10..20 3)", "-30..60"),
        ("(MUL 10..20 3..5)", "0..100"),
        ("(MUL 0..2^255 3..5)", "0..MAX"),
        ("(DIV 10..20 3)", "3..6"),
        ("(DIV -10..20 3)", "0..MAX/3"),
        ("(DIV 10..20 3..5)", "0..20"),
        ("(SDIV -100..50 3)", "-33..16"),
        ("(SDIV -100..50 -3)", "0..MAX"),
        ("(SDIV -100..50 2^255)", "0..MAX"),
        ("(SDIV -100..50 3..5)", "0..MAX"),
        ("(SMOD -100..50 7)", "-6..6"),
        ("(SMOD x -7)", "0..MAX"),
        ("(SMOD x 3..5)", "0..MAX"),
        ("(MOD x 3..5)", "0..4"),
        ("(MOD 3..5 7)", "0..5"),
        ("(ADDMOD x y 3..5)", "0..4"),
        ("(MULMOD x y 3..5)", "0..4"),
        ("(SHL 3..5 10..20)", "0..640"),
        ("(SHL 3..255 10..20)", "0..MAX"),
        ("(SHR 3..5 0..255)", "0..31"),
        ("(CLZ 10..20)", "251..252"),
        ("(BYTE x y)", "0..255"),
        ("(OR (AND x 3) 2^70)", "2^70..2^70+3"),
        ("(SIGNEXTEND 0 x)", "-128..127"),
        ("(SAR 1 x)", "-2^254..2^254-1"),
        ("(OR x 1)", "1..MAX"),
        ("(NOT -5..300)", "-512..511"),
        ("(NOT -300..5)", "-512..511"),
    ] {
        let terms = &mut Terms::default();
        let term = Expression::checked(terms, text).term;
        assert_eq!(terms.range(term), range(expected), "{text}");
    }
}

#[test]
fn ranges_meet_and_join_on_either_side_of_zero() {
    for (a, b, both, either) in [
        ("1..5", "5..9", Some("5"), "1..9"),
        ("1..9", "3..4", Some("3..4"), "1..9"),
        ("1..5", "6..9", None, "1..9"),
        ("-5..2", "1..9", Some("1..2"), "-5..9"),
        ("-5..-2", "1..9", None, "-5..9"),
        ("2^255-1", "2^255", None, "2^255-1..2^255"),
        ("0..10", "8..2", Some("0..10"), "0..MAX"),
        ("0..MAX", "-1..1", Some("-1..1"), "0..MAX"),
    ] {
        for (a, b) in [(range(a), range(b)), (range(b), range(a))] {
            assert_eq!((a.intersection(b), a.union(b)), (both.map(range), range(either)), "{a:?}");
        }
    }
}

#[test]
fn a_range_holds_its_ends_and_its_complement_holds_the_rest() {
    assert_eq!((Range::unsigned(8), Range::signed(8)), (range("0..255"), range("-128..127")));
    assert_eq!((Range::signed(256), Range::ALL.complement()), (Range::ALL, None));
    assert_eq!(range("-2..5").complement(), Some(range("6..-3")));
    let holds = ["-3", "-2", "5", "6"].map(|it| range("-2..5").contains(number(it)));
    assert_eq!(holds, [false, true, true, false]);
}
