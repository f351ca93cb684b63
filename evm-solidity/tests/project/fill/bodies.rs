//! Bodies for the signatures that the random ones lack, and how they read.

use super::fill;
use crate::proving::{modes, prove_all, prover};
use crate::support::{call, position, project, toolchain, words};
use evm_bitfield_codegen::Panic;
use evm_bitfield_solidity::{Binder, Harness};
use serde_json::json;
use test_support::solc;

const SOURCE: &str = include_str!("Odd.sol");

#[test]
fn odd_signatures_prove_in_every_mode() {
    let project = project(&fill(&Binder::default(), SOURCE).text);
    let bindings = Binder::default().tagged(&project).unwrap();
    assert_eq!(bindings.bound.len(), SOURCE.matches("    function ").count());
    let projects = [(project, bindings)];
    for toolchain in modes() {
        for claim in &prove_all(&mut prover(), &toolchain, &projects)[0].claims {
            assert!(
                claim.is_proved() && claim.preconditions.is_empty(),
                "{}: {claim}",
                toolchain.settings
            );
        }
    }
}

#[test]
fn bodies_need_no_newer_solc_and_draw_no_warning() {
    let input = solc::input(&[("Odd.sol", fill(&Binder::default(), SOURCE).text)], json!({}));
    let output = toolchain("solc-aave", false).standard_json(&input).unwrap();
    assert_eq!(
        [solc::messages(&output, "error"), solc::messages(&output, "warning")].concat(),
        [""; 0]
    );
}

#[test]
fn without_an_error_a_refusal_is_the_usual_panic() {
    let project = project(&fill(&Binder::default(), SOURCE).text);
    let bindings = Binder::default().tagged(&project).unwrap();
    let names = ["setStrike", "setSide", "side"];
    let bound = names.map(|name| bindings.bound[position(&bindings, name)].clone());
    let compiled =
        toolchain("solc-aave", false).compile(&[Harness::new(&project, &bound)]).unwrap();
    let [set_strike, set_side, side] = &compiled[0].entries[..] else { unreachable!() };
    assert_eq!(call(set_strike, &words([0, 1, 5])), Ok(words([5 << 40])));
    assert_eq!(call(set_strike, &words([0, 3, 5])), Err(Panic::BadIndex.data()));
    assert_eq!(call(set_strike, &words([0, 1, 1 << 11])), Err(Panic::OutOfRange.data()));
    assert_eq!(call(set_side, &words([0, 3])), Err(Panic::InvalidVariant.data()));
    assert_eq!(call(side, &words([3])), Err(Panic::InvalidVariant.data()));
}

#[test]
fn a_name_is_added_only_where_the_body_needs_one() {
    let text = fill(&Binder::default(), SOURCE).text;
    for header in [
        "function setStrike(uint256 self, uint256 index, int256 value) internal pure returns (uint256) {",
        "function side(uint256 word) internal pure returns (Side) {",
        "function terms(uint256 word) internal pure returns (Terms memory result_) {",
    ] {
        assert!(text.contains(header), "{header} is not in {text}");
    }
}
