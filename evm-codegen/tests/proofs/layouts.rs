//! Our own fragments are proved.

use crate::support::{assert_proved, every_kind, options, prover};
use evm_bitfield_codegen::prove::{Claim, Prover};
use evm_bitfield_codegen::{Accessor, Fork, Goal, Op, Target};
use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
use serde_json::json;
use test_support::random::{self, Rng};
use test_support::vectors;

#[test]
fn every_protocol_is_proved_for_both_goals() {
    let mut prover = prover();
    for layout in vectors::protocols().into_iter().map(|protocol| protocol.layout) {
        let mut seen = Vec::new();
        let report = prover.layout(&layout, |outcome| seen.push(outcome.clone())).unwrap();
        report.outcomes.iter().for_each(assert_proved);
        assert_eq!(seen, report.outcomes);

        let claimed = |accessor: &Accessor<'_>, goal| {
            seen.iter().filter(|outcome| outcome.field.as_deref() == accessor.name()).any(|outcome| {
                matches!(outcome.claim, Claim::Fragment(op, to) if (op, to.goal) == (accessor.op(), goal))
            })
        };
        for accessor in Accessor::all(&layout) {
            assert!(claimed(&accessor, Goal::Gas) && claimed(&accessor, Goal::Size), "{accessor}");
        }
        let laws = seen.iter().filter(|outcome| matches!(outcome.claim, Claim::Law(_)));
        assert_eq!(laws.count(), 4 * layout.fields().len());
    }
}

#[test]
fn every_kind_is_proved() {
    assert!(prover().layout(&every_kind(), assert_proved).unwrap().is_proved());
}

#[test]
fn code_for_the_oldest_fork_is_proved() {
    let mut prover = Prover::new(options().with_fork(Fork::Petersburg)).unwrap();
    let layout = vectors::protocol("PoolSlot0").layout;
    assert!(prover.layout(&layout, assert_proved).unwrap().is_proved());
}

#[test]
fn random_layouts_of_one_name_are_proved_in_turn() {
    let (mut rng, mut prover) = (Rng::with_seed(6), prover());
    for _ in 0..6 {
        let layout = random::layout(&mut rng, "Random");
        assert!(prover.layout(&layout, assert_proved).unwrap().is_proved());
    }
}

#[test]
fn an_array_of_256_elements_is_proved() {
    let bits = FieldSpec::new("bits", FieldType::bool().array(256));
    let layout = Layout::builder("Bitmap", 256).field(bits).build().unwrap();
    let mut prover = Prover::new(options().with_goal(Goal::Gas)).unwrap();
    for op in [Op::GetAt, Op::SetAt] {
        let accessor = Accessor::field(&layout, "bits", op).unwrap();
        assert!(prover.accessor(&accessor, assert_proved).unwrap().is_proved());
    }
    let update = Accessor::update(&layout, &["bits"]).unwrap();
    let fragment = update.compile(Target::default()).unwrap();
    assert_proved(&prover.code(&update, fragment.code()).unwrap());
}

#[test]
fn writes_of_constants_are_proved() {
    let (layout, minus_two) = (every_kind(), -U256::from(2));
    let accessors = [
        Accessor::field(&layout, "live", Op::Set).unwrap().with_constant("live", U256::ONE),
        Accessor::field(&layout, "tier", Op::SetTruncated)
            .unwrap()
            .with_constant("tier", minus_two),
        Accessor::group(&layout, "quote").unwrap().with_constant("tick", minus_two),
    ];
    let mut prover = prover();
    for accessor in accessors {
        assert!(prover.accessor(&accessor.unwrap(), assert_proved).unwrap().is_proved());
    }
}

#[test]
fn a_report_names_each_target_of_the_chosen_goal() {
    let layout = every_kind();
    let set = Accessor::field(&layout, "tier", Op::Set).unwrap();
    let mut prover = Prover::new(options().with_goal(Goal::Size)).unwrap();
    let report = prover.accessor(&set, |_| ()).unwrap();
    assert_eq!(
        report.outcomes.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["proved: Order.tier set (size)", "proved: Order.tier set (size, shared reverts)"]
    );
    assert_eq!(report.to_string(), "2 proved, 0 refuted, 0 unknown");
    assert_eq!(
        report.outcomes[1].to_json(),
        json!({
            "layout": "Order", "field": "tier", "op": "set", "verdict": "proved",
            "goal": "size", "fork": "osaka", "shared_reverts": true,
        })
    );
}
