use super::expression::Expression;
use crate::symbolic::{Bit, Operator, Terms};
use revm::bytecode::opcode::{ADD, EXP, KECCAK256, SHL};

#[track_caller]
fn assert_one_term(pairs: &[(&str, &str)]) {
    for &(left, right) in pairs {
        let terms = &mut Terms::default();
        let [a, b] = [left, right].map(|text| Expression::checked(terms, text).term);
        assert!(a == b, "{left} is not {right}");
    }
}

#[test]
fn sums_and_products_have_one_form() {
    assert_one_term(&[
        ("(ADD x y)", "(ADD y x)"),
        ("(ADD 0 x)", "x"),
        ("(ADD 4 (ADD 3 x))", "(ADD x 7)"),
        ("(ADD (SHL 8 x) 0..255)", "(OR (SHL 8 x) 0..255)"),
        ("(ADD (SHL 8 x) 5)", "(OR (SHL 8 x) 5)"),
        ("(SUB x x)", "0"),
        ("(SUB x 3)", "(ADD x -3)"),
        ("(SUB 0 0..1)", "(SAR 255 (SHL 255 0..1))"),
        ("(MUL 8 x)", "(SHL 3 x)"),
        ("(MUL (SHL y 1) x)", "(SHL y x)"),
        ("(MUL 0..1 x)", "(AND x (SUB 0 0..1))"),
        ("(MUL x 0)", "0"),
        ("(EXP 0 x)", "(ISZERO x)"),
        ("(EXP 1 x)", "1"),
        ("(EXP x 3)", "(MUL x (MUL x x))"),
        ("(EXP 256 0..31)", "(SHL (SHL 3 0..31) 1)"),
    ]);
}

#[test]
fn divisions_become_shifts_or_undo_a_product() {
    assert_one_term(&[
        ("(SDIV x 0)", "0"),
        ("(DIV 3..5 7)", "0"),
        ("(SDIV 0..2^255-1 3..2^255-1)", "(DIV 0..2^255-1 3..2^255-1)"),
        ("(SMOD 10..20 3..5)", "(MOD 10..20 3..5)"),
        ("(DIV x 8)", "(SHR 3 x)"),
        ("(DIV x (SHL y 1))", "(SHR y x)"),
        ("(MOD x 8)", "(AND x 7)"),
        ("(DIV (MUL 0..MAX/3 3) 3)", "0..MAX/3"),
        ("(MOD (MUL 0..255 3) 3)", "0"),
        ("(SDIV (MUL -2^255/3..2^255/3 3) 3)", "-2^255/3..2^255/3"),
    ]);
}

#[test]
fn masks_and_shifts_leave_no_trace() {
    assert_one_term(&[
        ("(SHR 8 (SHL 8 x))", "(AND x 2^248-1)"),
        ("(SAR x 0)", "0"),
        ("(SHL 256 x)", "0"),
        ("(SAR 300 x)", "(SAR 255 x)"),
        ("(BYTE 30 x)", "(AND (SHR 8 x) 255)"),
        ("(BYTE 32 x)", "0"),
        ("(BYTE x 0)", "0"),
        ("(SIGNEXTEND 40 x)", "x"),
        ("(SIGNEXTEND 1 x)", "(SAR 240 (SHL 240 x))"),
        ("(SIGNEXTEND 0 -100..100)", "-100..100"),
        ("(AND 255 10..200)", "10..200"),
        ("(SHR 8 0x310..0x3f0)", "3"),
        ("(NOT (NOT x))", "x"),
        ("(AND x x)", "x"),
        ("(AND x (NOT x))", "0"),
        ("(AND (AND x y) z)", "(AND x (AND y z))"),
        ("(AND (AND x y) (NOT (AND y x)))", "0"),
        ("(XOR x (XOR x y))", "y"),
        ("(XOR y (XOR (NOT x) y))", "(NOT x)"),
        ("(XOR (XOR x y) y)", "x"),
        ("(XOR x y)", "(XOR y x)"),
        ("(XOR x MAX)", "(NOT x)"),
    ]);
}

#[test]
fn comparisons_are_settled_by_ranges_or_solved() {
    assert_one_term(&[
        ("(EQ x x)", "1"),
        ("(EQ 1..2 3..4)", "0"),
        ("(ISZERO (SUB x y))", "(EQ x y)"),
        ("(EQ (ADD x 3) 10)", "(EQ x 7)"),
        ("(EQ 10 (ADD x 3))", "(EQ x 7)"),
        ("(LT 3..5 6..9)", "1"),
        ("(LT 5..9 3..5)", "0"),
        ("(LT x x)", "0"),
        ("(LT 4 x)", "(ISZERO (LT x 5))"),
        ("(LT x 256)", "(ISZERO (SHR 8 x))"),
        ("(LT (DIV x 3) 5)", "(LT x 15)"),
        ("(LT (DIV 1000 x) 9)", "(OR (ISZERO x) (GT x 111))"),
        ("(SGT x y)", "(SLT y x)"),
        ("(SLT 3 3)", "0"),
        ("(SLT x 0)", "(SHR 255 x)"),
        ("(SLT -9..-1 0..5)", "1"),
        ("(SLT 5..9 -3..5)", "0"),
        ("(SLT 0..9 0..20)", "(LT 0..9 0..20)"),
        ("(AND (SHR x 0x2e) 1)", "(OR (AND (GT x 0) (LT x 4)) (EQ x 5))"),
        ("(AND (SHR (ADD x 3) 0x20) 1)", "(EQ x 2)"),
        ("(AND (NOT (SHR x 0x20)) 1)", "(ISZERO (EQ x 5))"),
    ]);
}

#[test]
fn solcs_checks_of_a_product_become_ranges() {
    assert_one_term(&[
        ("(EQ (DIV (MUL x 3) 3) x)", "(LT x MAX/3+1)"),
        (
            "(OR (ISZERO x) (EQ (DIV (MUL x 3) x) 3))",
            "(OR (ISZERO x) (AND (GT x 0) (LT x MAX/3+1)))",
        ),
        ("(EQ (SDIV (MUL x 3) 3) x)", "(LT (ADD x 2^255/3) 2^255/3+2^255/3+1)"),
    ]);
    let terms = &mut Terms::default();
    let by_shift = Expression::checked(terms, "(EQ (DIV (MUL x (SHL y 1)) x) (SHL y 1))").term;
    let parts = terms.closure([by_shift], false);
    assert!(parts.iter().all(|&part| terms.operands(part, Operator::Div).is_none()));
}

/// Each is one step outside the condition of a rewrite.
#[test]
fn a_rewrite_stops_where_it_would_be_wrong() {
    for text in [
        "(ADD (SHL 8 x) 0..256)",
        "(SUB 0 0..2)",
        "(SUB 1 0..1)",
        "(MUL x 0..2)",
        "(MUL x (SHL y 2))",
        "(SDIV 2^255-1..2^255 3)",
        "(SDIV 2^255-1..2^255 2)",
        "(SDIV 5..9 2^255-1..2^255)",
        "(SDIV -9..9 2)",
        "(MOD x (SHL 255..256 1))",
        "(DIV (MUL MAX/3..MAX/3+1 3) 3)",
        "(DIV (MUL 0..9 3) 5)",
        "(SDIV (MUL 2^255/3..2^255/3+1 3) 3)",
        "(SDIV (MUL -2^255/3-1..-2^255/3 3) 3)",
        "(SDIV (MUL -1..1 -3) -3)",
        "(XOR x (XOR y z))",
        "(EQ (SDIV (MUL 2^253-1..2^253 4) 4) 2^253-1..2^253)",
        "(EQ (SUB x y) 1)",
        "(EQ (DIV (MUL x 3) 5) x)",
        "(EQ (DIV (MUL x 3) x) 3)",
        "(EQ (SDIV (MUL x -3) -3) x)",
        "(EQ (SDIV (MUL x 2^255) 2^255) x)",
        "(EQ (SDIV (MUL x (SHL y 1)) (SHL y 1)) x)",
        "(EQ (DIV (MUL x (SHL 254..257 1)) x) (SHL 254..257 1))",
        "(LT 3..5 5..6)",
        "(LT 4..9 3..5)",
        "(LT (DIV 14..15 3) 5)",
        "(GT (DIV 1000 111..112) 8)",
        "(SLT -1..0 0..1)",
        "(SLT -1..1 1..2)",
        "(SLT 1..2 -1..2)",
        "(BYTE 30..33 x)",
        "(SIGNEXTEND 29..33 x)",
        "(EXP 4 127..129)",
        "(EXP 4 2^255..2^255+1)",
        "(AND (SHR 0..9 (SHL 0..5 0x2e)) 1)",
        "(SHR 255 (SHL 249..257 0x2f))",
    ] {
        Expression::checked(&mut Terms::default(), text);
    }
}

#[test]
fn a_selection_keeps_what_its_sides_share() {
    let terms = &mut Terms::default();
    let [flag, x, y, low, high, three, five] =
        ["0..1", "x", "y", "(AND x -2)", "(OR x 1)", "3", "5"].map(|it| Expression::new(terms, it));
    let condition = flag.holds(terms);
    assert_eq!(terms.select(condition, x.term, x.term), x.term);
    assert_eq!(terms.select(!condition, x.term, y.term), terms.select(condition, y.term, x.term));
    let either = terms.select(condition, low.term, high.term);
    assert_eq!(terms.shift_right(either, 1, false), terms.shift_right(x.term, 1, false));
    let constant = terms.select(condition, three.term, five.term);
    assert_eq!(terms.bits(constant)[..4], [Bit::TRUE, condition, !condition, Bit::FALSE]);
}

#[test]
fn only_arithmetic_within_the_model_has_a_term() {
    let terms = &mut Terms::default();
    let [x, three, most, beyond] =
        ["x", "3", "255", "256"].map(|it| Expression::new(terms, it).term);
    let powers = [[x, most], [x, beyond], [three, x]].map(|it| terms.opcode(EXP, &it).is_some());
    assert_eq!(powers, [true, false, false]);
    let opcodes = [ADD, SHL, KECCAK256].map(crate::symbolic::arithmetic::is_arithmetic);
    assert_eq!(opcodes, [true, true, false]);
}
