//! Hostile names and doc text compile without a warning, or are refused with both causes.

use crate::layouts::{enumeration, field, flag, int, uint, word};
use crate::{compile, generate};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_codegen::yul;
use evm_bitfield_core::{EnumLayout, FieldType, Layout, Variant};
use serde_json::json;
use test_support::solc;

const AWKWARD: &str = "type default final reference after in of byte days hex this super at error layout leave \
    transient balance timestamp number gas origin caller chainid basefee clz self value values index result \
    fields out_of_range pack unpack sanitize wrap unwrap used msg block tx abi now require revert assert \
    keccak256 sha3 blobhash erc7201 gasleft address bool string uint uint8 uint7 int256 bytes4 bytes33 fixed \
    ufixed128x18 wei ether years szabo var let switch true and or shl mstore add from global length selector \
    word code slot offset panic memory calldata unicode unchecked receive fallback constructor a_b_c x_ y y_ is__odd";

const DOCS: &str = "Ends */ here /* @param x\n@foo and me@example.org\r\n\n\t@inheritdoc Nobody \\\n\
    forgefmt: disable-start\nSPDX-License-Identifier: GPL-3.0\n\
    caf\u{e9} \u{202e}reversed\u{2066} \u{2028}x\u{85}y\u{b}z\u{c}\r}\0";

pub fn hostile() -> Vec<Layout> {
    let names: Vec<_> = AWKWARD.split(' ').collect();
    let variants = |name, step: i128| {
        let all = names.iter().chain(&["_", "_1st"]).zip(0i128..);
        let variants = all.map(|(name, at)| {
            Variant::new(name, at * step).with_docs(if at == 0 { DOCS } else { "" })
        });
        FieldType::enumeration(EnumLayout::new(name, 9, variants).unwrap().with_docs(DOCS))
    };
    let layouts = names.chunks(11).zip(0..).map(|(names, at)| {
        word(&format!("Awkward{at}"), names.iter().map(|name| uint(name, 3)))
            .group("some", &names[..2])
    });
    let documented = [
        int("lean", 5).docs(DOCS),
        field("dense", variants("Dense", 1), 9),
        field("sparse", variants("final", 2), 9),
    ];
    let others = [
        word("AllAwkward", names.iter().map(|name| flag(name))),
        word("contract", documented).docs(DOCS),
        word(
            "verbatim",
            [
                field("index", FieldType::int(4).array(3), 12),
                field("x", enumeration("value", 1, [0]), 1),
            ],
        ),
    ];
    layouts.chain(others).map(|layout| layout.build().unwrap()).collect()
}

#[test]
fn hostile_names_and_docs_compile_without_a_warning() {
    let sources = generate(&hostile());
    compile("solc-oldest", solc::input(&sources, json!({})));
    let output = compile("solc", solc::input(&sources, json!({})));
    assert!(output["contracts"]["contract.sol"]["contractLib"].is_object());
    let text: String = sources.into_iter().map(|(_, text)| text).collect();
    for name in
        ["type_", "error_", "pack_", "uint8_", "balance", "self", "wrap", "uint7", "x", "y", "y_"]
    {
        assert!(text.contains(&format!("function {name}(Awkward")), "{name}");
    }
    assert!(text.contains("/// @notice Ends */ here /* &#64;param x\n"));
    assert!(text.contains("caf\u{e9} \\u{202e}reversed"));
}

#[test]
fn hostile_yul_compiles_inside_an_assembly_block() {
    let files = yul::generate(&hostile(), &yul::Options::default().with_source(DOCS)).unwrap();
    let functions: String = files.iter().map(|file| file.contents()).collect();
    let text = format!(
        "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.19;\nfunction f() pure {{ assembly {{\n{functions}}} }}"
    );
    compile("solc", solc::input(&[("User.sol", text)], json!({})));
}

#[test]
fn a_clash_names_both_causes() {
    let side = |values: &[u64]| enumeration("Side", 2, values.iter().copied());
    let twins =
        EnumLayout::new("Mode", 3, [Variant::new("FastLane", 1), Variant::new("fast_lane", 4)])
            .unwrap();
    let cases = [
        (
            word("W", [flag("fee_a"), flag("feeA")]),
            "field `fee_a` of `W` and field `feeA` of `W` both need the name `feeA`",
        ),
        (
            word("W", [flag("x"), flag("with_x")]),
            "field `x` of `W` and field `with_x` of `W` both need the name `withX`",
        ),
        (
            word("W", [uint("x", 3), flag("x_checked")]),
            "field `x` of `W` and field `x_checked` of `W` both need the name `withXChecked`",
        ),
        (
            word("W", [flag("a_b"), flag("c")]).group("aB", ["a_b", "c"]),
            "field `a_b` of `W` and group `aB` of `W` both need the name `withAB`",
        ),
        (word("w", [flag("w")]), "layout `w` and field `w` of `w` both need the name `w`"),
        (
            word("W", [field("a", enumeration("WLib", 1, [0]), 1)]),
            "layout `W` and enum `WLib` both need the name `WLib`",
        ),
        (
            word("W", [field("a", side(&[0]), 2), field("b", side(&[1]), 2)]),
            "the type of field `a` of `W` and the type of field `b` of `W` both need the name `Side`",
        ),
        (
            word("W", [field("a", FieldType::enumeration(twins), 3)]),
            "variant `FastLane` of `Mode` and variant `fast_lane` of `Mode` both need the name `FAST_LANE`",
        ),
    ];
    for (layout, message) in cases {
        let error =
            solidity::generate([&layout.build().unwrap()], &Options::default()).unwrap_err();
        assert_eq!(error.to_string(), format!("{message}; rename one of them"));
    }
    let twins = word("W", [flag("fee_a"), flag("feeA")]).build().unwrap();
    let error = yul::generate([&twins], &yul::Options::default()).unwrap_err();
    assert!(error.to_string().starts_with("field `fee_a` of `W` and field `feeA` of `W`"));
}

#[test]
fn options_that_would_not_stay_text_are_refused() {
    let layout = word("W", [flag("x")]).build().unwrap();
    let refusal =
        |options: Options| solidity::generate([&layout], &options).unwrap_err().to_string();
    for license in ["", " ", "MIT\ncontract X {}", "MIT */", "Lic\u{e9}nce"] {
        assert!(
            refusal(Options::default().with_license(license)).contains("is not an SPDX expression")
        );
    }
    for path in ["", "a\"; contract X {} //", "a\nb", "..\\W.sol", "\u{202e}.sol"] {
        assert!(refusal(Options::default().with_type_from(path)).contains("cannot be imported"));
    }
}
