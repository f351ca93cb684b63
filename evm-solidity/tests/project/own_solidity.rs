//! Every accessor of the Solidity that we generate is proved, as solc compiles it.

use crate::proving::{prove_all, prover};
use crate::support::toolchain;
use evm_bitfield_codegen::solidity::Options;
use evm_bitfield_core::Layout;
use evm_bitfield_solidity::generated;
use test_support::random::{self, Rng};
use test_support::vectors;

/// Under both pipelines, with no assumption, precondition or note.
fn assert_all_proved(layouts: impl Iterator<Item = Layout>) {
    let projects: Vec<_> =
        layouts.map(|layout| generated(&[layout], &Options::default()).unwrap()).collect();
    for via_ir in [false, true] {
        let mut prover = prover();
        let reports = prove_all(&mut prover, &toolchain("solc", via_ir), &projects);
        assert!(
            reports.iter().all(|report| !report.claims.is_empty() && report.unbound.is_empty())
        );
        let claims: Vec<_> = reports.iter().flat_map(|report| &report.claims).collect();
        println!(
            "viaIR {via_ir}: {} functions, {} questions to z3",
            claims.len(),
            prover.solver_calls()
        );
        let texts = claims.iter().map(ToString::to_string);
        let others: Vec<_> =
            texts.filter(|text| !text.starts_with("proved") || text.contains('\n')).collect();
        assert!(others.is_empty(), "viaIR {via_ir}:\n{}", others.join("\n"));
    }
}

#[test]
fn the_library_of_each_protocol_is_proved() {
    assert_all_proved(vectors::protocols().into_iter().map(|protocol| protocol.layout));
}

#[test]
fn the_libraries_of_random_layouts_are_proved() {
    assert_all_proved(
        random::seeds(2).map(|seed| random::layout(&mut Rng::with_seed(seed), "Word")),
    );
}

#[test]
fn the_libraries_of_random_layouts_with_attributes_are_proved() {
    assert_all_proved(
        random::seeds(1).map(|seed| random::encoded_layout(&mut Rng::with_seed(seed), "Word")),
    );
}
