//! Faults that audits found in hand-written accessors. Each folder of `audits/` has a layout, a
//! faulty library and its mended twin. A model wrote them from the reports' descriptions.

use crate::proving::{claim, modes, prove_all, prover};
use crate::support::{ora, toolchain};
use evm_bitfield_solidity::{Artifact, Binder, Fault, Imports, Note, Project, Verdict};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};
use test_support::solc;

/// A folder, and the one function of its `Bad.sol` that has a fault.
const AUDITS: &[(&str, &str, Option<Fault>)] = &[
    ("wrong-half", "setFirst", Some(Fault::WrongResult)),
    ("narrow-shift", "setItemAt", Some(Fault::WrongResult)),
    ("silent-wrap", "setWidth", Some(Fault::Truncates)),
    ("dirty-argument", "setGross", Some(Fault::Corrupts)),
    ("dirty-result", "net", None),
    ("one-bound", "setStrike", Some(Fault::Truncates)),
    ("short-mask", "setCap", Some(Fault::WrongResult)),
    ("byte-shift", "rate", Some(Fault::WrongResult)),
    ("lost-sign", "tick", Some(Fault::WrongResult)),
    ("negative-spill", "setTick", Some(Fault::WrongResult)),
    ("stray-bits", "sanitize", Some(Fault::WrongResult)),
];

fn path(folder: &str, file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/project/audits").join(folder).join(file)
}

fn binder(folder: &str) -> Binder {
    Binder::new(ora(&fs::read_to_string(path(folder, "layout.ora")).unwrap()))
}

#[test]
fn each_fault_is_found_and_each_twin_is_proved_in_every_mode() {
    let open = |folder, twin| {
        let project =
            Project::open(path(folder, &format!("{twin}.sol")), &Imports::default()).unwrap();
        let bindings = binder(folder).source(&project, Some(&format!("{twin}Lib"))).unwrap();
        assert!(bindings.unbound.is_empty(), "{:?}", bindings.unbound);
        (project, bindings)
    };
    let pairs =
        AUDITS.iter().flat_map(|(folder, ..)| ["Bad", "Good"].map(|twin| open(folder, twin)));
    let projects: Vec<_> = pairs.collect();
    for toolchain in modes() {
        let reports = prove_all(&mut prover(), &toolchain, &projects);
        for (&(folder, function, fault), pair) in AUDITS.iter().zip(reports.chunks(2)) {
            let (bad, settings) = (claim(&pair[0], function), &toolchain.settings);
            assert_eq!(bad.fault(), fault, "{folder}, {settings}: {bad}");
            assert!(
                fault.is_some() || bad.is_proved() && bad.notes == [Note::DirtyResult],
                "{bad}"
            );
            let others = pair[0].claims.iter().filter(|it| it.binding.site.name != function);
            for claim in others.chain(&pair[1].claims) {
                assert!(claim.is_proved(), "{folder}, {settings}: {claim}");
            }
        }
        assert_eq!(claim(&reports[9], "net").notes, []);
        let mended = claim(&reports[5], "setWidth");
        assert_eq!(mended.errors, ["a revert with TooWide()"]);
    }
}

#[test]
fn a_write_to_the_wrong_slot_is_found_in_the_artifact_in_every_mode() {
    let sources = ["Bad.sol", "Good.sol"]
        .map(|file| (file, fs::read_to_string(path("wrong-slot", file)).unwrap()));
    let binder = binder("wrong-slot").with_tag("storeHigh=set high");
    for toolchain in modes() {
        let mut settings = toolchain.settings.to_json();
        settings["outputSelection"] = json!({"*": {"*": ["abi", "evm.deployedBytecode"]}});
        let output = solc::compile(&sources, settings).to_string();
        let [bad, good] = ["Bad", "Good"].map(|name| {
            let artifact = Artifact::parse("out.json", &output, Some(name)).unwrap();
            prover().artifact(&artifact, &binder.artifact(&artifact).unwrap(), |_| ()).unwrap()
        });
        assert!(good.is_proved() && good.claims.len() == 3, "{:#}", good.to_json());
        assert!(claim(&bad, "high").is_proved() && claim(&bad, "setHigh").is_proved());
        let Verdict::Refuted(_, witness) = &claim(&bad, "storeHigh").verdict else {
            panic!("{}", claim(&bad, "storeHigh"));
        };
        assert!(!witness.inputs[0].word.is_zero(), "row 0 is right: {witness}");
    }
}

#[test]
fn a_finding_says_where_and_shows_the_input_decoded() {
    let project = Project::open(path("silent-wrap", "Bad.sol"), &Imports::default()).unwrap();
    let bindings = binder("silent-wrap").source(&project, Some("BadLib")).unwrap();
    let report = prover().library(&project, &bindings, &toolchain("solc", false), |_| ()).unwrap();
    let text = claim(&report, "setWidth").to_string();
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[0], "refuted: BadLib.setWidth as `set width`");
    assert!(lines[1].starts_with("  at ") && lines[1].ends_with("Bad.sol:8"), "{text}");
    assert_eq!(
        lines[2..],
        [
            "  truncates: an invalid value is taken",
            "  input w: 0x0 = Leg { strike: 0, width: 0 }",
            "  input v: 0x1000 = 4096",
            "  expected: a revert",
            "  actual word: 0x0 = Leg { strike: 0, width: 0 }",
        ]
    );
}
