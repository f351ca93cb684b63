//! Files that lack something, and files of old compilers: each is read, or names the cause.

use crate::fixtures::{
    Deployed, OUTPUT, assert_refused, compile, forge_project, show, without_zeros,
};
use crate::typed::Checked;
use alloy_primitives::U256;
use evm_bitfield_storage::{Overrides, StorageLayout};
use serde_json::{Value, json};
use std::fs;
use test_support::evm::Chain;
use test_support::solc;

fn parse(text: impl ToString, contract: Option<&str>) -> Checked {
    Checked(StorageLayout::parse(&text.to_string(), contract).unwrap())
}

/// There is one omission for each of `expected`, and the import repeats it.
#[track_caller]
fn assert_omits(storage: &StorageLayout, expected: &[&str]) {
    let (found, rust) = (storage.omissions(), storage.to_rust().unwrap());
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (omission, expected) in found.iter().zip(expected) {
        assert!(omission.contains(expected) && rust.contains(omission), "{omission}");
    }
}

const TYPES: &str = "pragma solidity ^0.8.28;
type Tag is bytes4;
abstract contract Base {
    /// @custom:storage-location erc7201:example.main
    struct Main { uint128 x; }
}";

const VAULT: &str = "pragma solidity ^0.8.28;
import './Types.sol';
contract Vault is Base { mapping(Tag => uint) byTag; uint8 transient lock; }
contract OnlyInherited is Base {}
contract Plain { uint8 x; }
contract Own {
    /// @custom:storage-location erc7201:own.main
    struct Main { Tag tag; }
    /// @custom:storage-location erc1234:other
    struct Other { uint8 x; }
}";

#[test]
fn a_foundry_artifact_says_what_its_one_syntax_tree_lacks() {
    let sources = [("Types.sol", TYPES), ("Vault.sol", VAULT)];
    let (project, forge) = forge_project(&sources, "ast = true\nextra_output = ['storageLayout']");
    forge("build");
    let read = |path: &str| fs::read_to_string(project.path().join("out").join(path)).unwrap();
    let artifact = |name| parse(read(&format!("Vault.sol/{name}.json")), None);
    let inherited = "inherits from `Base` is missing, because the file has no syntax tree of that \
                     source; use build-info";
    let vault = artifact("Vault");
    assert_omits(&vault, &[inherited, "the transient `lock` is missing"]);
    assert_omits(&artifact("OnlyInherited"), &[inherited]);
    assert_omits(
        &artifact("Own"),
        &["`Other` at `erc1234:other`", "namespace `own.main` are missing"],
    );
    assert_refused(vault.locate("erc7201(example.main).x"), inherited);
    assert_refused(vault.locate("lock"), "select `transientStorageLayout`");

    let plain = artifact("Plain");
    assert_omits(&plain, &[]);
    assert!(plain.diff(&plain).unchecked[0].contains("no syntax trees of imported sources"));
    assert_refused(plain.locate("erc7201(in.library)"), "no syntax trees of imported sources");

    // The advice must lead to the slot that the key has as a `bytes4`.
    let error = vault.locate("byTag[0x01020304]").unwrap_err().to_string();
    let padded = format!("0x01020304{:056}", 0);
    assert!(
        error.contains(&format!("`{padded}`; for an integer only, write it in decimal")),
        "{error}"
    );
    let known = StorageLayout::default().locate("at(0, mapping(bytes4 => uint))[0x01020304]");
    assert_eq!(vault.locate(&format!("byTag[{padded}]")).unwrap().slot(), known.unwrap().slot());

    let info =
        fs::read_dir(project.path().join("out/build-info")).unwrap().next().unwrap().unwrap();
    let info = StorageLayout::parse(&fs::read_to_string(info.path()).unwrap(), None);
    assert_refused(info, "unless `foundry.toml` has `build_info = true`");

    forge("build --force --extra-output transientStorageLayout");
    assert!(artifact("Vault").locate("lock").unwrap().is_transient());
    assert_omits(&artifact("Vault"), &[inherited]);
}

#[test]
fn an_empty_layout_says_why_it_may_be_empty() {
    let empty = parse(json!({ "storage": [], "types": null }), None);
    assert_omits(&empty, &["has no variables, and any namespace is missing"]);
}

#[test]
fn a_syntax_tree_that_cannot_be_read_is_not_taken_for_an_empty_one() {
    let mut output = OUTPUT.clone();
    output["sources"]["Exchange.sol"]["ast"]["id"] = "1".into();
    assert_omits(&parse(output, Some("Exchange")), &["not in the form that solc writes"]);
}

#[test]
fn only_the_first_tag_of_a_line_counts() {
    let source = "contract C {
        /// @dev Keep the @custom:storage-location tag in step with the constant.
        /// @custom:storage-location erc7201:app.main
        struct Main { uint256 x; }
        /**
         * @dev It was @custom:storage-location erc7201:app.old once.
         * @custom:storage-location-was erc7201:app.older
         * @custom:storage-location   erc7201:app.block
         */
        struct Block { uint8 x; }
        /** @custom:storage-location erc7201:app.line */
        struct Line { uint16 x; }
        /// The fees. @custom:storage-location erc7201:app.late
        struct Late { uint24 x; }
        /// @dev Unlike @custom:storage-location erc7201:app.main, this has no place.
        struct Free { uint32 x; }
    }";
    let output =
        compile(&[("Lf.sol", source.to_owned()), ("Crlf.sol", source.replace('\n', "\r\n"))]);
    for contract in ["Lf.sol:C", "Crlf.sol:C"] {
        let storage = parse(&output, Some(contract));
        let roots: Vec<_> =
            storage.variables().iter().map(|it| format!("{it} {}", it.type_name())).collect();
        let expected = [("main", "Main"), ("block", "Block"), ("line", "Line"), ("late", "Late")];
        assert_eq!(roots, expected.map(|(id, name)| format!("erc7201(app.{id}) struct C.{name}")));
        assert_eq!(storage.locate("erc7201(app.main).x").unwrap().width(), 256);
        assert_omits(&storage, &[]);
    }
}

#[test]
fn a_solc_that_drops_the_tags_of_structs_is_named() {
    let source = "contract C {
        /// @custom:storage-location erc7201:app.main
        struct Main { uint256 x; }
    }";
    let settings = json!({ "outputSelection": { "*": { "*": ["storageLayout"], "": ["ast"] } } });
    let storage = parse(
        solc::standard_json("solc-oldest", &solc::input(&[("C.sol", source)], settings)),
        None,
    );
    assert_omits(&storage, &["solc before 0.8.20 drops the tags of structs"]);
    assert_refused(storage.locate("erc7201(app.main).x"), "solc before 0.8.20 drops the tags");
    assert_eq!(storage.locate("erc7201(app.main, Main).x").unwrap().width(), 256);
}

#[test]
fn solc_0_8_8_gives_a_value_type_a_whole_slot() {
    let output: Value = serde_json::from_str(include_str!("contracts/solc-0.8.8.json")).unwrap();
    let mut chain = Chain::default();
    let address = chain
        .deploy(&solc::bytes(&output["contracts"]["Solc088.sol"]["Padded"]["evm"]["bytecode"]));
    let (storage, mut contract) = (parse(&output, None), Deployed { chain, address });
    let mut overrides = Overrides::new(|_| U256::ZERO);
    for (path, value) in [
        ("a", "6"),
        ("b", "7"),
        ("tick", "-5"),
        ("tag", "0x01020304"),
        ("owner", "0x0000000000000000000000000000000000000b0b"),
        ("byTag[0x01020304]", "9"),
    ] {
        let location = storage.locate(path).unwrap();
        assert_eq!(show(&location, &mut contract), value);
        overrides.write_text(&location, value).unwrap();
    }
    assert_eq!(without_zeros(overrides.into_slots()), contract.slots());
    for path in ["b", "at(0, Unused).b"] {
        assert_eq!(storage.locate(path).unwrap().slot(), U256::ONE);
    }
    assert!(storage.to_rust().unwrap().contains("pub tag: B256,"));
}

#[test]
fn a_tools_file_without_a_layout_names_the_cause() {
    let input = json!({ "sources": { "C.sol": { "content": "contract C {}" } } });
    for (file, expected) in [
        (json!({ "_format": "hh3-sol-build-info-1", "input": input }), "`.output.json`"),
        (
            json!({ "_format": "hh-sol-build-info-1", "input": input, "output": {} }),
            "`outputSelection`",
        ),
        (json!({ "_format": "hh3-artifact-1", "abi": [] }), "artifacts never have one"),
        (json!({ "_format": "hh-sol-dbg-1", "buildInfo": "a.json" }), "`artifacts/build-info`"),
        (json!({ "abi": [], "methodIdentifiers": {} }), "`extra_output = [\"storageLayout\"]`"),
        (json!({ "storage_layout": {} }), "`vyper(SLOT, TYPE)`"),
    ] {
        assert_refused(StorageLayout::parse(&file.to_string(), None), expected);
    }
}
