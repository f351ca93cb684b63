//! Fields with attributes: their fragments, and the laws of their definitions.

use crate::support::{assemble, assert_proved, options, prover, refutation};
use evm_bitfield_codegen::prove::{Claim, Prover};
use evm_bitfield_codegen::symbolic::{Assignment, Terms};
use evm_bitfield_codegen::{Accessor, Goal, Op};
use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, U256, Variant};
use test_declarations::meanings::{Delta, Market};
use test_support::random::{self, Rng};

#[test]
fn a_market_and_a_pair_of_signed_halves_are_proved() {
    let mut prover = prover();
    for layout in [Market::LAYOUT, Delta::LAYOUT] {
        let report = prover.layout(layout, assert_proved).unwrap();
        let laws = report.outcomes.iter().filter(|outcome| matches!(outcome.claim, Claim::Law(_)));
        assert_eq!(laws.count(), 4 * layout.fields().len());
    }
}

#[test]
fn random_layouts_with_attributes_are_proved() {
    let mut prover = Prover::new(options().with_goal(Goal::Gas)).unwrap();
    for seed in random::seeds(1) {
        let layout = random::encoded_layout(&mut Rng::with_seed(seed), "Random");
        assert!(prover.layout(&layout, assert_proved).unwrap().is_proved());
    }
}

/// Every claim is stated in these terms, so a mistake in them would be proved along with the code.
#[test]
fn the_terms_of_a_field_agree_with_the_reference() {
    for seed in random::seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (layout, terms) = (random::encoded_layout(rng, "Random"), &mut Terms::default());
        let (word, value) = (terms.input(0), terms.input(1));
        let is_valid = terms.is_valid(&layout, word);
        for field in layout.fields().iter().map(|field| field.scalar()) {
            let (read, write) = (terms.get(&field, word), terms.write(&field, value));
            let written = terms.set_bits(&field, word, write.bits);
            for candidate in random::candidates(rng, &field) {
                let old = random::word(rng) & layout.used_mask();
                let at = Assignment([(word, old), (value, candidate)].into());
                let actual = at.holds(terms, write.is_taken).then(|| at.word(terms, written));
                assert_eq!(actual, field.set(old, candidate).ok(), "seed {seed}, {candidate}");
                assert_eq!(at.word(terms, read), field.get(old).unwrap_or(field.get_bits(old)));
                assert_eq!(at.holds(terms, is_valid), layout.is_valid(old), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_scaled_write_that_rounds_the_wrong_way_for_one_value_is_refuted() {
    let set = Accessor::field(Market::LAYOUT, "swap_fee", Op::SetUnchecked).unwrap();
    let write = |nudge: &str| {
        let (offset, hole) = (set.fields()[0].offset(), !set.fields()[0].shifted_mask());
        assemble(&format!("{nudge} 100000000000 SWAP1 DIV {offset} SHL SWAP1 {hole} AND OR"))
    };
    let outcome = prover().code(&set, &write("")).unwrap();
    assert!(
        outcome
            .to_string()
            .ends_with(", assuming that the value is one that a checked write takes")
    );
    assert_eq!(outcome.to_json()["assumptions"].as_array().unwrap().len(), 1);
    let example = refutation(prover().code(&set, &write("DUP1 12399999999999 EQ ADD")).unwrap());
    assert_eq!(example.mismatch.inputs[1].1, U256::from(12_399_999_999_999_u64));
}

#[test]
fn an_enum_of_many_variants_with_gaps_is_proved_in_an_array_too() {
    let variants = (0..100).map(|n| Variant::new(&format!("V{n}"), n * n + n % 3));
    let kind = FieldType::enumeration(EnumLayout::new("Kind", 16, variants).unwrap());
    let layout = Layout::builder("Many", 256)
        .field(FieldSpec::new("kind", kind.clone()))
        .field(FieldSpec::new("kinds", kind.array(4)));
    assert!(prover().layout(&layout.build().unwrap(), assert_proved).unwrap().is_proved());
}
