//! The protocols' own code, as npm has it, is proved from a layout alone.

use crate::proving::{claim, prove_all, prover};
use crate::support::{installed, toolchain};
use evm_bitfield_solidity::{Artifact, Binder, Fault, Overrides, Report, Toolchain};
use test_support::{tools, vectors};

pub const SLOT0: &str = "@uniswap/v4-core/src/types/Slot0.sol";
pub const RESERVE: &str =
    "@aave/core-v3/contracts/protocol/libraries/configuration/ReserveConfiguration.sol";

pub fn binder(layout: &str) -> Binder {
    Binder::new([vectors::protocol(layout).layout])
}

#[track_caller]
fn assert_proved(report: &Report, count: usize) {
    for claim in &report.claims {
        assert!(
            claim.is_proved() && claim.preconditions.is_empty() && claim.notes.is_empty(),
            "{claim}"
        );
    }
    assert_eq!((report.claims.len(), &report.unbound[..]), (count, &[][..]));
}

#[test]
fn uniswaps_slot0_is_right_under_its_own_settings_and_the_legacy_pipeline() {
    let project = installed(SLOT0);
    let mut overrides = Overrides::default();
    let legacy = toolchain("solc-uniswap", false);
    overrides.solc = Some(legacy.solc.clone());
    let own = Toolchain::find(&project, &overrides).unwrap();
    let bindings = binder("Slot0").source(&project, Some("Slot0Library")).unwrap();
    for (toolchain, compiler) in [
        (own, "solc 0.8.26, viaIR, optimized at 44444444 runs, cancun"),
        (legacy, "solc 0.8.26, legacy, optimized at 200 runs"),
    ] {
        let report = prover().library(&project, &bindings, &toolchain, |_| ()).unwrap();
        assert_proved(&report, 8);
        assert_eq!(report.compiler.as_deref(), Some(compiler));
    }
}

#[test]
fn all_of_aaves_reserve_configuration_is_right_on_its_own_solc() {
    let project = installed(RESERVE);
    let by_name = binder("ReserveConfiguration");
    assert_eq!(by_name.source(&project, None).unwrap().bound.len(), 38);
    let bindings = by_name
        .with_tag("getFlags=get active, frozen, borrowing_enabled, stable_rate_borrowing_enabled, paused")
        .with_tag("getParams=get ltv, liquidation_threshold, liquidation_bonus, decimals, reserve_factor, e_mode_category")
        .with_tag("getCaps=get borrow_cap, supply_cap")
        .with_tag("setLtv=set ltv else Errors.INVALID_LTV")
        .source(&project, None)
        .unwrap();
    let report =
        &prove_all(&mut prover(), &toolchain("solc-aave", false), &[(project, bindings)])[0];
    assert_proved(report, 41);
    assert!(claim(report, "setBorrowCap").errors.concat().contains("\"68\""));
}

#[test]
fn the_deployed_pool_manager_writes_only_the_protocol_fee() {
    let path = tools::npm("@uniswap/v4-core/out/PoolManager.sol/PoolManager.json");
    let artifact = Artifact::open(path, None).unwrap();
    let bindings = binder("Slot0").artifact(&artifact).unwrap();
    // It caps each half of the fee at 1,000, which the layout does not say.
    let strict = prover().artifact(&artifact, &bindings, |_| ()).unwrap();
    assert_eq!(claim(&strict, "setProtocolFee").fault(), Some(Fault::Refuses));

    let report =
        prover().with_allowed([Fault::Refuses]).artifact(&artifact, &bindings, |_| ()).unwrap();
    let setter = claim(&report, "setProtocolFee");
    let preconditions = setter.preconditions.join("\n");
    assert!(report.is_proved(), "{setter}");
    assert!(
        ["InvalidCaller", "PoolNotInitialized"].iter().all(|it| preconditions.contains(it)),
        "{setter}"
    );

    let wrong = binder("Slot0").with_tag("setProtocolFee=set lp_fee").artifact(&artifact).unwrap();
    let report =
        prover().with_allowed([Fault::Refuses]).artifact(&artifact, &wrong, |_| ()).unwrap();
    assert_eq!(claim(&report, "setProtocolFee").fault(), Some(Fault::WrongResult));
}
