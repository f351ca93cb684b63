use super::expression::Expression;
use crate::Fork;
use crate::check::Machine;
use crate::symbolic::{Assignment, Bit, Terms, Word};

fn all<'a>(terms: &mut Terms, parts: &[&'a str]) -> (Vec<Expression<'a>>, Bit) {
    let parts: Vec<_> = parts.iter().map(|text| Expression::new(terms, text)).collect();
    let conditions: Vec<_> = parts.iter().map(|part| part.holds(terms)).collect();
    (parts, terms.all(conditions))
}

#[test]
fn parts_that_contradict_each_other_need_no_solver() {
    for parts in [
        &["(LT x 100)", "(GT x 99)"][..],
        &["(LT x 100)", "(GT x 200)"],
        &["(LT x 100)", "(XOR x (AND x 127))"],
        &["(LT (ADD x 5) 10)", "(XOR x (SIGNEXTEND 0 x))"],
        &["(LT (ADD x 5) 10)", "(LT (ADD x 50) 45)"],
        &["(LT x 256)", "(SUB (ADD (SHL 8 y) x) (OR (SHL 8 y) x))"],
        &["(EQ x (SIGNEXTEND 0 x))", "(GT (ADD x 128) 255)"],
        &["(EQ (SHR 4 x) 5)", "(GT x 95)"],
        &["(EQ (SHR 4 x) 5)", "(LT x 80)"],
        &["(ISZERO (AND 0x310..0x3f0 0xf0))"],
        &["(LT (ADD x 8) 16)", "(XOR x (SIGNEXTEND 0 x))"],
        &["(EQ (SHR 4 (ADD x 8)) 5)", "(GT x 87)"],
        &["(ISZERO (AND (ADD 0x300..0x3f0 8) 0xf0))", "(GT 0x300..0x3f0 0x307)"],
        &["(AND x 4)", "(SUB (MUL (AND x 4) y) (SHL 2 y))"],
        &["(LT x 100)", "(LT y (ADD (DIV x 100) 7))", "(XOR y (AND y 7))"],
        &["(EQ x 3)", "(SUB (MUL x y) (MUL y 3))"],
        &["(AND x 4)", "(ISZERO (AND (OR x y) 4))"],
        &["(LT x y)", "(SUB (MUL (LT x y) z) z)"],
        &["(LT x 100)", "(LT y (ADD (DIV x 100) 7))", "(GT y 6)"],
    ] {
        let terms = &mut Terms::default();
        let (_, condition) = all(terms, parts);
        assert_eq!(terms.reduce(condition).condition, Bit::FALSE, "{parts:?}");
    }
    assert_eq!(Terms::default().conjuncts(Bit::TRUE), []);
}

/// Each holds at only a few values, so a range that is narrowed too far loses them all.
#[test]
fn values_that_meet_a_reduced_condition_meet_the_original_in_revm() {
    let mut machine = Machine::new(Fork::default());
    for parts in [
        &["(LT x 100)", "(GT x 98)"][..],
        &["(LT (ADD x 5) 10)", "(SLT x -4)"],
        &["(LT (ADD x 5) 10)", "(LT (ADD x 50) 46)"],
        &["(EQ x (SIGNEXTEND 0 x))", "(EQ (ADD x 128) 255)"],
        &["(EQ x (SIGNEXTEND 0 x))", "(SLT x -127)"],
        &["(EQ (SHR 255 x) (AND (SHR 7 x) 1))", "(LT x 258)", "(GT x 255)"],
        &["(XOR (SHR 255 x) (SHR 255 (SHL 1 x)))", "(LT x 2^254+1)"],
        &["(EQ (SHR 255 y) (SHR 255 (SHL 1 x)))", "(EQ y MAX)", "(LT x 2^254+1)"],
        &["(EQ (SHR 4 x) 5)", "(GT x 94)"],
        &["(EQ (SHR 4 x) 5)", "(LT x 81)"],
        &["(EQ (AND 0x310..0x3f0 0xf0) 0xf0)"],
        &["(AND x 4)", "(LT x 6)", "(ISZERO (AND x 1))"],
        &["(EQ (AND (SHR 254 x) 1) (AND (SHR 253 x) 1))", "(EQ x 2^255)"],
        &["(XOR x 5)"],
        &["(EQ (SHR 4 (ADD x 8)) 5)", "(GT x 86)"],
        &["(EQ (SHR 4 (ADD x 8)) 5)", "(LT x 73)"],
        &["(ISZERO (AND (ADD 0x300..0x3f0 8) 0xf0))", "(GT 0x300..0x3f0 0x306)"],
        &["(EQ x 3)", "(EQ (MUL x 5..6) 18)"],
        &["(LT x 100)", "(LT y (ADD (DIV x 100) 7))", "(GT y 5)"],
    ] {
        let terms = &mut Terms::default();
        let (expressions, condition) = all(terms, parts);
        let reduced = terms.reduce(condition);
        let unknowns = terms.unknowns([reduced.condition.node()], false);
        let ends = |word: Word| [terms.range(word).start(), terms.range(word).end()];
        let corner = |choice: usize| {
            let value = |(at, &word)| (word, ends(word)[choice >> at & 1_usize]);
            Assignment(unknowns.iter().enumerate().map(value).collect())
        };
        let mut corners = (0..1 << unknowns.len()).map(corner);
        let found = corners.find(|it| it.holds(terms, reduced.condition));
        let values = reduced.restore(terms, found.unwrap_or_else(|| panic!("{parts:?}")));
        let holds = |it: &Expression<'_>| !it.in_revm(terms, &mut machine, &values).is_zero();
        assert!(expressions.iter().all(holds), "{parts:?} at {values:?}");
    }
}
