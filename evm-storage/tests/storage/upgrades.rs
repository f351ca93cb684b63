//! The upgrade check, against OpenZeppelin's.

use crate::fixtures::{bare, flags, storage};
use crate::pairs::PAIRS;
use evm_bitfield_core::{ChangeKind, Encoding, FieldSpec, FieldType, Layout, Severity};
use evm_bitfield_storage::{StorageLayout, Upgrade};
use serde_json::{Value, json};
use std::process::Command;
use std::sync::LazyLock;
use test_support::{solc, tools};

/// Every pair, as `old/N.sol` and `new/N.sol`, compiled at once.
static BUILD: LazyLock<Value> = LazyLock::new(|| {
    let sources = PAIRS.iter().enumerate().flat_map(|(index, pair)| {
        ["old", "new"].map(|side| format!("{side}/{index}.sol")).into_iter().zip(pair.sources())
    });
    let sources: Vec<_> = sources.collect();
    let outputs = [
        "storageLayout",
        "transientStorageLayout",
        "evm.bytecode.object",
        "evm.bytecode.linkReferences",
    ];
    let settings = json!({ "outputSelection": { "*": { "*": outputs, "": ["ast"] } } });
    json!({ "input": solc::input(&sources, settings.clone()), "output": solc::compile(&sources, settings) })
});

fn side(side: &str, index: usize, has_tree: bool) -> StorageLayout {
    let (path, output) = (format!("{side}/{index}.sol"), &BUILD["output"]);
    let source = if has_tree { &output["sources"][&path] } else { &Value::Null };
    let own =
        json!({ "contracts": { &path: output["contracts"][&path] }, "sources": { &path: source } });
    StorageLayout::parse(&own.to_string(), Some("C")).unwrap()
}

fn ours(index: usize) -> Upgrade {
    side("old", index, true).diff(&side("new", index, true))
}

#[test]
fn each_pair_has_its_verdict() {
    for (index, pair) in PAIRS.iter().enumerate() {
        let upgrade = ours(index);
        let context = format!("{:#?}\n{upgrade:#?}", pair.sources());
        let gravest = upgrade.changes.iter().map(|change| change.severity).max();
        assert_eq!(gravest, pair.verdict.map(|(severity, _)| severity), "{context}");
        if let Some((severity, says)) = pair.verdict {
            let mut changes = upgrade.changes.iter().filter(|it| it.severity == severity);
            assert!(changes.any(|it| it.to_string().contains(says)), "{context}");
        }
        assert!(upgrade.unchecked.is_empty(), "{context}");
        let new = side("new", index, true);
        assert_eq!(new.diff(&new), Upgrade::default(), "{context}");
    }
}

#[test]
fn openzeppelin_agrees_but_where_a_pair_says_why_not() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, BUILD.to_string()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/storage/openzeppelin.mjs");
    let output =
        Command::new("node").arg(script).arg(tools::npm("")).arg(file.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let verdicts: Value = serde_json::from_slice(&output.stdout).unwrap();
    let unexpected = PAIRS.iter().enumerate().filter_map(|(index, pair)| {
        let theirs = &verdicts[format!("old/{index}.sol")];
        let agrees = theirs["ok"].as_bool().unwrap() == ours(index).is_compatible();
        (agrees != pair.disagreement.is_none())
            .then(|| format!("{:#?}: {theirs}\n", pair.sources()))
    });
    let unexpected: String = unexpected.collect();
    assert!(unexpected.is_empty(), "{unexpected}");

    let manual =
        include_str!("../../../docs/upgrades.md").split_whitespace().collect::<Vec<_>>().join(" ");
    let disagreements = PAIRS.iter().filter(|pair| pair.disagreement.is_some()).count();
    let tally = format!("agree on {} of {} pairs", PAIRS.len() - disagreements, PAIRS.len());
    assert!(manual.contains(&tally), "the manual should say that they {tally}");
}

#[test]
fn without_syntax_trees_nothing_is_passed_silently() {
    for (index, pair) in PAIRS.iter().enumerate() {
        let bare = side("old", index, false).diff(&side("new", index, false));
        if bare.is_compatible() && !ours(index).is_compatible() {
            let source = &pair.sources()[0];
            let topics = [
                ("erc7201", "namespace"),
                ("enum", "the variants of"),
                ("type", "the type inside"),
            ];
            let (_, topic) = topics.iter().find(|(word, _)| source.contains(word)).expect(source);
            assert!(bare.unchecked.iter().any(|it| it.contains(topic)), "{source}: {bare:#?}");
        }
    }
    let lost = storage("Exchange").diff(&bare());
    let expected = "`erc7201(example.main)` was removed, or the new file lacks the syntax tree";
    assert!(lost.changes.iter().any(|it| it.to_string().contains(expected)), "{lost:#?}");
}

#[test]
fn a_rename_is_allowed_on_request_but_never_hides_a_move() {
    let find = |text| PAIRS.iter().position(|pair| pair.sources()[1].contains(text)).unwrap();
    assert!(ours(find("{ uint256 supply;")).allow_renames().is_compatible());
    assert!(!ours(find("uint8 b; uint8 a;")).allow_renames().is_compatible());
    assert!(!ours(find("address admin")).allow_renames().is_compatible());
}

#[test]
fn joined_layouts_are_compared_inside() {
    let with = |layout: &Layout| {
        let mut storage = bare();
        storage.join(layout).unwrap();
        storage.0
    };
    let word = |ty| {
        Layout::builder("Flags", 16).field(FieldSpec::new("fee", ty).width(8)).build().unwrap()
    };
    let (plain, scaled) =
        (FieldType::uint(16), FieldType::uint(16).encoded(Encoding::PLAIN.with_scale(10)));
    let upgrade = with(&word(plain.clone())).diff(&with(&word(scaled)));
    let change = upgrade.changes.iter().find(|it| it.severity == Severity::Breaking).unwrap();
    assert_eq!((&*change.path, change.kind), ("pair[].flags.fee", ChangeKind::Reinterpreted));

    assert!(with(&flags()).diff(&with(&flags())).changes.is_empty());
    let one_sided = with(&flags()).diff(&bare());
    assert!(one_sided.unchecked.contains(&"the fields of `Flags`, which has no new layout".into()));
}

#[test]
fn an_internal_function_is_flagged_though_nothing_changed() {
    let ty = json!({ "label": "function ()", "numberOfBytes": "8" });
    let item = json!({ "label": "hook", "slot": "0", "offset": 0, "type": "t" });
    let storage = json!({ "storage": [item], "types": { "t": ty } }).to_string();
    let storage = StorageLayout::parse(&storage, None).unwrap();
    assert!(storage.diff(&storage).changes[0].to_string().contains("holds an internal function"));
}
