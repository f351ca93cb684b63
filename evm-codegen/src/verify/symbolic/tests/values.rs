use super::expression::{Expression, number};
use crate::symbolic::{Assignment, Range, Space, Terms, Unknown, World};
use alloy_primitives::keccak256;
use evm_bitfield_core::U256;

#[test]
fn an_example_keeps_only_the_bits_that_it_needs() {
    let terms = &mut Terms::default();
    let [x, y, test] = ["x", "3..9", "(AND (GT 3..9 2^0) (EQ (AND x 2^255+6) 2^255+4))"]
        .map(|text| Expression::new(terms, text));
    let condition = test.holds(terms);
    let mut example = Assignment([(x.term, number("-3")), (y.term, number("7"))].into());
    example.shrink(terms, condition);
    assert_eq!([x, y].map(|it| example.word(terms, it.term)), ["2^255+4", "3"].map(number));
}

#[test]
fn an_unknown_without_a_value_is_zero_or_its_least() {
    let terms = &mut Terms::default();
    let sum = Expression::new(terms, "(ADD -5..5 7..9)").term;
    assert_eq!(Assignment::default().word(terms, sum), number("7"));
}

#[test]
fn a_world_has_true_hashes_and_one_word_in_each_slot() {
    let terms = &mut Terms::default();
    let [x, y] = [0, 1].map(|number| terms.input(number));
    let hash = terms.unknown(Unknown::Hash { byte_len: 31, words: [x].into() }, Range::ALL);
    let [at_hash, at_x, at_y] =
        [hash, x, y].map(|slot| terms.unknown(Unknown::Stored(Space::Storage, slot), Range::ALL));
    assert_eq!(terms.unknowns([at_hash, hash], false), [hash, at_hash]);
    assert_eq!(terms.unknowns([at_hash], true), [x, hash, at_hash]);

    let values = [(x, "MAX"), (y, "MAX"), (hash, "1"), (at_hash, "2"), (at_x, "3"), (at_y, "4")];
    let mut world = World::new(terms, Assignment(values.map(|(it, n)| (it, number(n))).into()));
    let slots = [(U256::from_be_bytes(keccak256([0xff; 31]).0), "2"), (U256::MAX, "3")];
    assert_eq!(*world.storage(), slots.map(|(at, n)| ((Space::Storage, at), number(n))).into());
    let same = terms.equal(at_x, at_y);
    assert!(world.holds(terms, same) && !world.holds(terms, !same));
    assert!(!world.assignment().holds(terms, same));
}

#[test]
fn a_term_uses_the_bits_that_reach_it() {
    for (text, expected) in [
        ("x", "MAX"),
        ("y", "0"),
        ("(ADD x y)", "MAX"),
        ("(ADD (AND x 0xf0) y)", "0xf0"),
        ("(AND (XOR x y) 6)", "6"),
        ("(LT (SHR 250 x) 4)", "-2^252"),
    ] {
        let terms = &mut Terms::default();
        let (x, term) = (terms.input(0), Expression::new(terms, text).term);
        assert_eq!(terms.bits_used(&[term], x), number(expected), "{text}");
    }
}

#[test]
fn a_run_of_bits_stays_in_one_word_and_keeps_its_sign() {
    let terms = &mut Terms::default();
    let [x, y] = [0, 1].map(|number| terms.input(number)).map(|word| terms.bits(word));
    let pairs = [(x[254], x[255]), (!x[3], !x[4]), (x[3], !x[4]), (x[4], x[3]), (x[255], y[0])];
    assert_eq!(pairs.map(|(low, high)| low.precedes(high)), [true, true, false, false, false]);
}

#[test]
fn terms_count_their_memory_and_forget_those_of_a_scope() {
    let terms = &mut Terms::default();
    let (x, before) = (terms.input(0), terms.byte_len());
    let (inner, sizes) = terms.scoped(|terms| {
        let (shifted, spliced) = (terms.shift_left(x, 1), terms.byte_len());
        terms.is_zero(x);
        (shifted, [spliced - before, terms.byte_len() - spliced])
    });
    assert!(sizes.iter().all(|size| (1024..2048).contains(size)), "{sizes:?}");
    assert!(terms.has(x) && !terms.has(inner) && terms.byte_len() == before);
}
