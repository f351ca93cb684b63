//! Every operation, receiver and kind of fault, on functions written to be right or wrong.

use crate::proving::{claim, modes, prove_all, prover};
use crate::support::{ora, project, toolchain};
use evm_bitfield_core::U256;
use evm_bitfield_solidity::{
    Artifact, Binder, Claim, Conduct, Fault, Harness, Note, Report, Sameness, Verdict, Witness,
};
use serde_json::json;
use test_support::solc;

const OPERATIONS: &str = include_str!("Operations.sol");

#[track_caller]
fn witness(claim: &Claim) -> &Witness {
    let Verdict::Refuted(_, witness) = &claim.verdict else { panic!("{claim}") };
    witness
}

/// Each function's name ends in its fault or in `unknown`, unless it is right.
#[track_caller]
fn assert_as_named(report: &Report) {
    let wrong = report.claims.iter().filter(|claim| {
        let expected = claim.binding.site.name.split_once('_').map_or("proved", |(_, end)| end);
        claim.fault().map_or(claim.verdict.name(), Fault::name) != expected
    });
    let wrong: Vec<_> = wrong.map(Claim::to_string).collect();
    assert!(wrong.is_empty(), "{:?}\n{}", report.compiler, wrong.join("\n"));
}

#[test]
fn each_operation_is_proved_and_each_kind_of_fault_is_named() {
    let project = project(OPERATIONS);
    let bindings = Binder::default().tagged(&project).unwrap_or_else(|error| panic!("{error}"));
    assert!(bindings.bound.len() > 40 && bindings.unbound.is_empty());
    let projects = [(project, bindings)];
    for toolchain in modes() {
        let report = &prove_all(&mut prover(), &toolchain, &projects)[0];
        assert_as_named(report);

        let rare = alloy_primitives::keccak256("rare");
        assert_eq!(
            witness(claim(report, "oneWord_wrong_result")).inputs[0].word,
            U256::from_be_bytes(rare.0)
        );
        let second = witness(claim(report, "secondSlot_extra_write"));
        assert_eq!(second.inputs[1].word >> 40, U256::from(0xdead_beef_u32));
        assert!(second.to_string().ends_with("actual write to slot 0x1: 0x1"), "{second}");
        let timed = witness(claim(report, "timed_wrong_result")).to_string();
        assert!(timed.contains("input block.timestamp: 0x3039"), "{timed}");
        let other = witness(claim(report, "otherError_wrong_result"));
        assert!(matches!(&other.actual, Conduct::Reverts(_, text) if text == "TooHigh(0x1388)"));

        let guarded = claim(report, "guarded");
        let mut preconditions = guarded.preconditions.clone();
        preconditions.sort();
        assert_eq!(
            preconditions,
            [
                "on msg.sender; else a revert with NotOwner()",
                "on the field `live`; else a revert with Error(\"not live\")"
            ]
        );
        assert_eq!(guarded.errors, ["a revert with Error(\"fee\")"]);
        assert_eq!(claim(report, "trusting").assumptions, ["each value and index is valid"]);
        assert!(claim(report, "calling_unknown").to_string().contains("external call"));
        assert!(claim(report, "balance_unknown").to_string().contains("BALANCE` at byte"));
    }
}

const POOLS: &str = "
pragma solidity ^0.8.19;
library Linked { function twice(uint256 x) external pure returns (uint256) { return 2 * x; } }
contract Pools {
    struct Pool { uint256 count; uint256 word; }
    uint256 constant MASK = 0xffffff << 24;
    uint256 immutable shift = 24;
    uint256 count;
    mapping(address => mapping(int24 => Pool)) pools;
    uint256 single;
    mapping(address => mapping(int24 => Pool)) copies;
    event Changed(uint24 fee);

    function fee(address a, int24 b) external view returns (uint24) { return uint24(pools[a][b].word >> 24); }
    function setFee(address a, int24 b, uint24 v) external payable {
        require(count > 0, 'closed');
        assembly { if tload(0) { revert(0, 0) } tstore(0, 1) }
        if (uint24(pools[a][b].word >> 24) != v) pools[a][b].word = pools[a][b].word & ~MASK | uint256(v) << 24;
        emit Changed(v);
        assembly { tstore(0, 0) }
    }
    function plain(uint24 v) external { single = single & ~MASK | uint256(v) << 24; }
    function immutableShift_wrong_result(uint256 w) external view returns (uint24) { return uint24((single + w - w) >> shift); }
    function counting_extra_write(address a, uint24 v) external {
        pools[a][0].word = pools[a][0].word & ~MASK | uint256(v) << 24;
        if (v == 0xabcdef) pools[a][0].count = 1;
    }
    function elsewhere_wrong_result(address a, uint24 v) external {
        Pool storage pool = pools[a][v == 777 ? int24(1) : int24(0)];
        pool.word = pool.word & ~MASK | uint256(v) << 24;
    }
    function overwriting_wrong_result(uint24 v) external { single = uint256(v) << 24; }
    function peek() external view returns (uint24) { return uint24(single >> 24); }
    function otherSlot_unknown(uint24 v) external { count = count & ~MASK | uint256(v) << 24; }
    function otherSpace_unknown(uint24 v) external { assembly { tstore(2, or(and(tload(2), not(shl(24, 0xffffff))), shl(24, v))) } }
    function otherMapping_unknown(address a, int24 b, uint24 v) external { copies[a][b].word = copies[a][b].word & ~MASK | uint256(v) << 24; }
    function keyless_unknown(address a, uint24 v) external { single = single & ~MASK | uint256(v) << 24; }
    function idle_unknown(uint24 v) external { emit Changed(v); }
    function linked_unknown(uint24 v) external { single = single & ~MASK | Linked.twice(v) << 23; }
}";

#[test]
fn an_artifact_is_proved_through_mappings_and_never_through_its_immutables() {
    let layouts = ora("bitfield Word : u256 { tick: i24; fee: u24; }");
    let setters = [
        "plain",
        "counting_extra_write",
        "elsewhere_wrong_result",
        "overwriting_wrong_result",
        "otherSlot_unknown",
        "otherSpace_unknown",
        "otherMapping_unknown",
        "keyless_unknown",
        "idle_unknown",
        "linked_unknown",
    ];
    let binder = Binder::new(layouts)
        .with_tag("peek=get fee")
        .with_tag("immutableShift_wrong_result=get fee");
    let binder =
        setters.iter().fold(binder, |binder, name| binder.with_tag(&format!("{name}=set fee")));
    for toolchain in &modes()[1..] {
        let mut settings = toolchain.settings.to_json();
        settings["outputSelection"] = json!({"*": {"*": ["abi", "evm.deployedBytecode"]}});
        let output = solc::compile(&[("Pools.sol", POOLS)], settings).to_string();
        let artifact = Artifact::parse("out.json", &output, Some("Pools")).unwrap();
        let bindings = binder.artifact(&artifact).unwrap();
        let report = prover().artifact(&artifact, &bindings, |_| ()).unwrap();
        assert_eq!(report.claims.len(), 14);
        assert_as_named(&report);
        let set = claim(&report, "setFee");
        assert_eq!(set.preconditions.len(), 2);
        assert!(
            set.preconditions.contains(&"on slot 0x0; else a revert with Error(\"closed\")".into())
        );
        assert!(set.assumptions.iter().any(|it| it.starts_with("hashes")), "{set}");
        assert_eq!(
            set.assumptions[0],
            "the word is in slot keccak(key 2, keccak(key 1, 0x1)) + 0x1"
        );
        let other = claim(&report, "otherSlot_unknown").to_string();
        assert!(other.contains("it writes slot 0x0, but `peek` reads slot 0x2"), "{other}");
        let shifted = witness(claim(&report, "immutableShift_wrong_result"));
        assert!(
            shifted.inputs.iter().any(|it| it.name == "immutable 0" && it.word != U256::from(24))
        );

        let lenient = prover()
            .with_allowed([Fault::ExtraWrite])
            .artifact(&artifact, &bindings, |_| ())
            .unwrap();
        let counting = claim(&lenient, "counting_extra_write");
        assert!(
            counting.is_proved()
                && matches!(counting.notes[..], [Note::Allowed(Fault::ExtraWrite, _)])
        );
        assert_eq!(claim(&lenient, "overwriting_wrong_result").fault(), Some(Fault::WrongResult));
    }
}

#[test]
fn two_bodies_are_the_same_only_if_results_errors_writes_and_events_are() {
    let write = "b.data = b.data & ~uint256(0xfff) | v;";
    let old = format!("require(v < 4096, 'v'); {write}");
    let bodies = [
        (old.clone(), None),
        (
            "require(v >> 12 == 0, 'v'); uint256 w = b.data; b.data = w ^ (w % 4096) ^ v;".into(),
            None,
        ),
        (format!("require(v < 4096, 'w'); {write}"), Some("new: a revert with Error(\"w\")")),
        (format!("require(v <= 4096, 'v'); {write}"), Some("input v: 0x1000 = 4096")),
        (
            format!("{old} if (v == 99) assembly {{ sstore(not(b.slot), 1) }}"),
            Some("new write to slot"),
        ),
        (format!("require(msg.value == 0); {old}"), Some("input msg.value")),
        (format!("{old} if (v == 99) emit E();"), Some("new event")),
    ];
    let function = |(at, (body, _)): (usize, &(String, _))| {
        format!(
            "/// @custom:bitfield set x\nfunction f{at}(Box storage b, uint16 v) internal {{ {body} }}\n"
        )
    };
    let functions: String = bodies.iter().enumerate().map(function).collect();
    let project =
        project(&format!("struct Box {{ uint256 data; }} library L {{ event E();\n{functions} }}"));
    let bound = Binder::new(ora("bitfield W : u256 { x: u16 @at(0, 12); }"))
        .tagged(&project)
        .unwrap()
        .bound;
    let compiled = toolchain("solc", false).compile(&[Harness::new(&project, &bound)]).unwrap();
    let (entries, mut prover) = (&compiled[0].entries, prover());
    for (entry, (body, difference)) in entries.iter().zip(bodies) {
        let comparison = prover.compare(&bound[0], &entries[0], entry).unwrap();
        match (&comparison.outcome, difference) {
            (Sameness::Same, None) => {}
            (Sameness::Different(it), Some(text)) => assert!(it.to_string().contains(text), "{it}"),
            (outcome, _) => panic!("{body}: {outcome:?}"),
        }
        // One cold slot is read and changed.
        assert!(
            comparison.gas.unwrap().iter().all(|gas| (5000..6000).contains(gas)),
            "{comparison:?}"
        );
    }
}
