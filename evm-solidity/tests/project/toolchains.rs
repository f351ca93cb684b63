//! A Foundry project's settings are those that forge reports, unless they are overridden.

use crate::support::{installed, project};
use evm_bitfield_solidity::{Imports, Overrides, Project, Toolchain};
use std::fs;
use std::process::Command;
use test_support::tools;

fn with_solc() -> Overrides {
    let mut overrides = Overrides::default();
    overrides.solc = Some("solc".into());
    overrides
}

#[test]
fn the_settings_are_those_of_forge() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("src/A.sol");
    let project = Project::open(&path, &Imports::default().with_text(&path, "")).unwrap();
    for keys in [
        "",
        "optimizer = true",
        "optimizer_runs = 999",
        "optimizer_runs = 0",
        "optimizer = true\noptimizer_runs = 0",
        "optimizer = false\noptimizer_runs = 999",
        "via_ir = true",
        "via-ir = true\noptimizer-runs = 7",
    ] {
        fs::write(folder.path().join("foundry.toml"), format!("[profile.default]\n{keys}"))
            .unwrap();
        let output =
            Command::new(tools::forge()).args(["config", "--json"]).current_dir(&folder).output();
        let forge: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
        let runs = forge["optimizer_runs"].as_u64().filter(|_| forge["optimizer"] == true);
        let ours = Toolchain::find(&project, &with_solc()).unwrap().settings;
        assert_eq!((ours.optimizer_runs, ours.via_ir), (runs, forge["via_ir"] == true), "{keys}");
    }
    fs::write(folder.path().join("own-solc"), "").unwrap();
    fs::write(folder.path().join("foundry.toml"), "[profile.default]\nsolc = './own-solc'")
        .unwrap();
    assert!(Toolchain::find(&project, &Overrides::default()).unwrap().solc.ends_with("own-solc"));
}

#[test]
fn overrides_come_before_the_projects_settings() {
    let uniswap = installed("@uniswap/v4-core/src/types/Slot0.sol");
    let settings = |project: &Project, change: fn(&mut Overrides)| {
        let mut overrides = with_solc();
        change(&mut overrides);
        Toolchain::find(project, &overrides).unwrap().settings.to_string()
    };
    assert_eq!(settings(&uniswap, |_| ()), "viaIR, optimized at 44444444 runs, cancun");
    assert_eq!(settings(&uniswap, |it| it.optimize = Some(false)), "viaIR, not optimized, cancun");
    let legacy = |it: &mut Overrides| (it.via_ir, it.optimizer_runs) = (Some(false), Some(1));
    assert_eq!(settings(&uniswap, legacy), "legacy, optimized at 1 runs, cancun");
    assert_eq!(settings(&project(""), |_| ()), "legacy, optimized at 200 runs");
}
