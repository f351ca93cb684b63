//! The files in which people bring a storage layout, sound and broken.

use crate::fixtures::{OUTPUT, SOURCE, assert_refused, compile, contract, forge_project};
use crate::typed::Checked;
use alloy_primitives::U256;
use evm_bitfield_storage::{Error, StorageLayout};
use serde_json::{Map, Value, json};
use std::fs;

fn parse(text: impl ToString, contract: Option<&str>) -> Result<Checked, Error> {
    StorageLayout::parse(&text.to_string(), contract).map(Checked)
}

/// `text` gives `Exchange`, and with it the transient variables and the namespaces, or not.
#[track_caller]
fn assert_exchange(text: impl ToString, contract: Option<&str>, transient: bool, spaces: bool) {
    let storage = parse(text, contract).unwrap();
    let delta = storage.locate("delta").unwrap();
    assert_eq!((delta.slot(), delta.offset(), delta.width()), (U256::from(6), 8, 16));
    assert_eq!(storage.locate("depth").is_ok_and(|depth| depth.is_transient()), transient);
    assert_eq!(storage.locate("erc7201(example.main).floor").is_ok(), spaces);
}

fn contracts() -> impl Iterator<Item = (String, &'static Value)> {
    let contracts = OUTPUT["contracts"]["Exchange.sol"].as_object().unwrap();
    contracts.iter().map(|(name, outputs)| (format!("Exchange.sol:{name}"), outputs))
}

#[test]
fn standard_json_is_read_alone_or_in_build_info() {
    assert_exchange(&*OUTPUT, Some("Exchange"), true, true);
    assert_exchange(
        format!(">>> Cannot retry with SMT\n{}", *OUTPUT),
        Some("Exchange"),
        true,
        true,
    );
    let input = json!({ "sources": { "Exchange.sol": { "content": SOURCE } } });
    let info = json!({ "_format": "hh-sol-build-info-1", "input": input, "output": *OUTPUT });
    assert_exchange(info, Some("Exchange.sol:Exchange"), true, true);
    let info = json!({ "_format": "hh3-sol-build-info-output-1", "output": *OUTPUT });
    assert_exchange(info, Some("Exchange"), true, true);
}

#[test]
fn a_bare_layout_is_read_however_it_was_saved() {
    let pretty = format!("{:#}", contract("Exchange")["storageLayout"]);
    assert_exchange(&pretty, None, false, false);
    assert_exchange(
        format!("\u{feff}{}\r\n", pretty.replace('\n', "\r\n")),
        Some("Exchange"),
        false,
        false,
    );
    assert_exchange(pretty.replace(r#""slot": "6""#, r#""slot": 6"#), None, false, false);
    assert_exchange(pretty.replace(r#""offset": 1,"#, r#""offset": "1","#), None, false, false);
    assert_exchange(contract("Exchange"), None, true, false);
    assert_refused(parse(&contract("Token")["storageLayout"], None).unwrap().locate("x"), "none");
}

#[test]
fn combined_json_is_read_in_its_old_form_too() {
    for as_string in [false, true] {
        let form = |json: &Value| if as_string { json.to_string().into() } else { json.clone() };
        let entry = |(name, outputs): (String, &Value)| {
            let storage = form(&outputs["storageLayout"]);
            let transient = form(&outputs["transientStorageLayout"]);
            (name, json!({ "storage-layout": storage, "transient-storage-layout": transient }))
        };
        let sources =
            json!({ "Exchange.sol": { "AST": OUTPUT["sources"]["Exchange.sol"]["ast"] } });
        let combined =
            json!({ "contracts": Map::from_iter(contracts().map(entry)), "sources": sources });
        assert_exchange(combined, Some("Exchange"), true, true);
    }
}

#[test]
fn the_banners_of_the_command_line_compiler_are_read() {
    let section = |(name, outputs): (String, &Value)| {
        format!(
            "\n======= {name} =======\nBinary:\n6080\nMetadata:\n{{\"storage\":1}}\n\
             Contract Storage Layout:\n{}\nContract Transient Storage Layout:\n{:#}\n",
            outputs["storageLayout"], outputs["transientStorageLayout"],
        )
    };
    assert_exchange(contracts().map(section).collect::<String>(), Some("Exchange"), true, false);
}

#[test]
fn what_forge_writes_is_read() {
    let profile = "ast = true\nbuild_info = true\nextra_output = ['storageLayout']";
    let (project, forge) = forge_project(&[("Exchange.sol", SOURCE)], profile);
    let file = |path| project.path().join(path);
    forge("build");
    let artifact = fs::read_to_string(file("out/Exchange.sol/Exchange.json")).unwrap();
    assert_exchange(&artifact, None, false, true);
    assert_exchange(&artifact, Some("Exchange.sol:Exchange"), false, true);
    let info = fs::read_dir(file("out/build-info")).unwrap().next().unwrap().unwrap().path();
    assert_exchange(fs::read_to_string(info).unwrap(), Some("Exchange"), false, true);
    assert_exchange(forge("inspect Exchange storageLayout --json"), None, false, false);
    assert_refused(parse(forge("inspect Exchange storageLayout"), None), "storageLayout --json`");
}

#[test]
fn one_of_several_contracts_must_be_named() {
    assert_refused(parse(&*OUTPUT, None), "5 contracts; name one of `Exchange.sol:Exchange`, ");
    assert_refused(parse(&*OUTPUT, Some("exchange")), "did you mean `Exchange`?");
    assert_refused(parse(&*OUTPUT, Some("change")), "there is no contract `change`");
    assert_refused(parse(&contract("Moved")["storageLayout"], Some("Rules")), "only `Moved`");

    let file = |name| json!({ "C": contract(name) });
    let twins = json!({ "contracts": { "a/C.sol": file("Exchange"), "b/C.sol": file("Rules") } });
    assert_refused(parse(&twins, Some("C")), "name one of `a/C.sol:C`, `b/C.sol:C`");
    assert_exchange(&twins, Some("a/C.sol:C"), true, false);
    let one = json!({ "contracts": { "a/C.sol": file("Exchange"), "b/C.sol": file("Token") } });
    assert_exchange(one, None, true, false);
}

#[test]
fn a_contract_whose_state_is_all_in_namespaces_is_not_passed_over() {
    let base = "abstract contract Base {
        /// @custom:storage-location erc7201:base.main
        struct Main { address owner; }
    }
    interface Empty {}";
    let all = format!("{base} contract Token is Base {{}} contract Mock {{ address owner; }}");
    let choices = "name one of `T.sol:Base`, `T.sol:Mock`, `T.sol:Token`";
    assert_refused(parse(compile(&[("T.sol", all)]), None), choices);
    let alone = parse(compile(&[("T.sol", base)]), None).unwrap();
    assert_eq!(alone.locate("erc7201(base.main).owner").unwrap().width(), 160);
}

#[test]
fn a_contract_has_only_the_namespaces_of_its_bases_and_of_libraries() {
    let rules = parse(&*OUTPUT, Some("Rules")).unwrap();
    assert_refused(rules.locate("erc7201(example.main)"), "there is only `exchange.fees`");
}

#[test]
fn a_namespace_with_a_type_from_a_missing_source_is_refused_alone() {
    let mut output = OUTPUT.clone();
    let nodes = output["sources"]["Exchange.sol"]["ast"]["nodes"].as_array_mut().unwrap();
    nodes.retain(|node| node["name"] != "Tick");
    let storage = parse(output, Some("Owned")).unwrap();
    assert_refused(storage.locate("erc7201(example.main)"), "`Tick` is declared in another source");
    assert!(storage.locate("erc7201(exchange.fees).info.rate").is_ok());
}

#[test]
fn a_file_without_a_layout_says_how_to_get_one() {
    for text in ["", "[]", "{}", "contract C {}", r#"{"abi": [], "storageLayout": null}"#] {
        assert_refused(parse(text, None), "found no storage layout; select `storageLayout`");
    }
    let failed = json!({ "errors": [{ "severity": "error", "message": "Expected ';'" }] });
    assert_refused(parse(failed, None), "the compilation failed: Expected ';'");
    assert_refused(parse("Compiling\n{\n\"storage\": [,", None), "malformed at line 3");
}

/// A layout of one variable `v` of the type `t0`, among types that are numbered in order.
fn handmade(types: impl IntoIterator<Item = Value>) -> Value {
    let types: Map<_, _> =
        types.into_iter().zip(0..).map(|(ty, id)| (format!("t{id}"), ty)).collect();
    json!({ "storage": [item("v", 0, 0, 0)], "types": types })
}

fn item(name: &str, slot: u32, offset: u32, ty: usize) -> Value {
    json!({ "label": name, "slot": slot.to_string(), "offset": offset, "type": format!("t{ty}") })
}

fn value(label: &str, bytes: u32) -> Value {
    json!({ "label": label, "numberOfBytes": bytes.to_string() })
}

fn array(len: U256, element: usize) -> Value {
    json!({ "label": format!("T[{len}]"), "numberOfBytes": "0", "base": format!("t{element}") })
}

fn structure(members: &[Value]) -> Value {
    json!({ "label": "struct S", "numberOfBytes": "32", "members": members })
}

#[test]
fn a_broken_layout_is_refused_with_its_cause() {
    let (byte, half) = (|| value("uint8", 1), U256::ONE << 255);
    for (types, expected) in [
        (vec![], "`types` lacks `t0`"),
        (vec![value("uint8", 2)], "`uint8` is not a value type of 2 bytes"),
        (vec![value("uint0", 0)], "not a value type"),
        (vec![value("uint512", 64)], "not a value type"),
        (vec![value("uint8\n", 1)], "`uint8\\n` is not a type"),
        (vec![structure(&[])], "is empty"),
        (vec![structure(&[item("a", 0, 0, 0)])], "contains itself"),
        (vec![array(U256::ONE, 0)], "contains itself"),
        (vec![array(U256::ZERO, 1), byte()], "not an array of 1 to"),
        (vec![array(half, 1), array(half, 2), byte()], "larger than storage"),
        (vec![structure(&[item("a b", 0, 0, 1)]), byte()], "`a b` is not a name"),
        (vec![structure(&[item("a", 0, u32::MAX, 1)]), byte()], "does not fit its slot"),
        (
            vec![structure(&[item("a", 0, 0, 1), item("b", 0, 0, 1)]), byte()],
            "before the end of `a`",
        ),
    ] {
        assert_refused(parse(handmade(types), None), expected);
    }
    let sound = handmade([byte()]).to_string();
    let slot = |digits: &str| {
        parse(sound.replace(r#""slot":"0""#, &format!(r#""slot":"{digits}""#)), None)
    };
    assert_eq!(slot(&U256::MAX.to_string()).unwrap().locate("v").unwrap().slot(), U256::MAX);
    assert_refused(slot(&"9".repeat(78)), "is not below 2^256");
    assert_refused(slot("0x10"), "is not a decimal number");
}

#[test]
fn an_array_is_sized_by_its_length_because_solc_lets_its_bytes_wrap() {
    let len = U256::ONE << 255;
    let storage = parse(handmade([array(len, 1), value("uint256", 32)]), None).unwrap();
    assert_eq!(storage.locate("v").unwrap().slot_count(), len);
    assert!(storage.to_rust().unwrap().contains("too large or too deep to declare"));
}

#[test]
fn an_import_declares_no_array_over_256_slots() {
    let import = |len: u32| {
        let types = [array(U256::from(len), 1), value("uint8", 1)];
        parse(handmade(types), None).unwrap().to_rust().unwrap()
    };
    assert!(import(8192).contains("pub v: [u8; 8192],"));
    assert!(!import(8193).contains("struct") && import(8193).contains("pub const V: U256"));
}

#[test]
fn deep_types_and_deep_json_need_no_stack() {
    const DEPTH: usize = 5_000;
    let level = |id| match id % 500 {
        0..200 => structure(&[item("m", 0, 0, id + 1)]),
        _ => array(U256::ONE, id + 1),
    };
    let layout = handmade((0..DEPTH).map(level).chain([value("uint8", 1)]));
    let noise = "[".repeat(100_000) + &"]".repeat(100_000);
    let text = format!(r#"{{"ast": {{"nodes": {noise}}}, "storageLayout": {layout}}}"#);
    let storage = parse(text, None).unwrap();
    let steps: String = (0..DEPTH).map(|id| if id % 500 < 200 { ".m" } else { "[0]" }).collect();
    assert_eq!(storage.locate(&format!("v{steps}")).unwrap().width(), 8);
    assert!(storage.to_rust().unwrap().contains("too large or too deep"));
    assert!(storage.diff(&storage).changes.is_empty());
    assert_eq!(storage.search().run().locate(U256::ZERO)[0].to_string(), format!("v{steps}"));
}

#[test]
fn a_mapping_that_holds_itself_ends_every_walk() {
    let mapping = json!({ "label": "mapping", "numberOfBytes": "32", "key": "t1", "value": "t0" });
    let storage = parse(handmade([mapping, value("bool", 1)]), None).unwrap();
    assert!(storage.diff(&storage).changes.is_empty() && !storage.search().run().is_cut_short());
    assert!(storage.to_rust().unwrap().contains("key_16: bool)"));
}

#[test]
fn an_import_refuses_a_member_that_it_would_misplace() {
    let gap = structure(&[item("a", 0, 0, 1), item("b", 0, 2, 1)]);
    let storage = parse(handmade([gap, value("uint8", 1)]), None).unwrap();
    assert_eq!(storage.locate("v.b").unwrap().offset(), 16);
    assert_refused(
        storage.to_rust(),
        "`b` is at slot 0, offset 2, but solc would put it at slot 0, offset 1",
    );
}
