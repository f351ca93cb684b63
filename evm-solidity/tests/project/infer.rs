//! Inference, on the protocols' own libraries and on libraries with known mistakes.

use crate::proving::prover;
use crate::support::toolchain;
use evm_bitfield_core::Layout;
use evm_bitfield_solidity::{Binder, Imports, Inference, Project};
use std::path::Path;
use test_support::{tools, vectors};

fn infer_with(path: &Path, imports: &Imports, package: &str) -> Inference {
    let project = Project::open(path, imports).unwrap();
    let inference = prover().infer(&project, None, imports, &toolchain(package, false));
    let inference = inference.unwrap_or_else(|error| panic!("{error}"));

    // The new text keeps every old byte, and its tags read as the bindings that were proved.
    let mut added = inference.text.chars();
    assert!(project.root().text.chars().all(|old| added.any(|new| new == old)));
    let tagged = Project::open(path, &imports.clone().with_text(path, &inference.text)).unwrap();
    let bindings = Binder::default()
        .tagged(&tagged)
        .unwrap_or_else(|error| panic!("{error}\n{}", inference.text));
    let proved = inference.claims.iter().map(|claim| &claim.binding);
    assert!(
        bindings
            .bound
            .iter()
            .map(|it| (&it.tag, &it.layout))
            .eq(proved.map(|it| (&it.tag, &it.layout)))
    );
    inference
}

fn infer(text: &str) -> Inference {
    infer_with(Path::new("Test.sol"), &Imports::default().with_text("Test.sol", text), "solc")
}

fn infer_installed(path: &str, package: &str) -> Inference {
    infer_with(&tools::npm(path), &Imports::default(), package)
}

fn tags(inference: &Inference) -> Vec<String> {
    inference
        .claims
        .iter()
        .map(|it| format!("{}: {}", it.binding.site.name, it.binding.tag))
        .collect()
}

fn findings(inference: &Inference) -> Vec<String> {
    inference.findings.iter().map(|it| format!("{}: {}", it.site.name, it.kind.name())).collect()
}

fn fields(layout: &Layout) -> Vec<String> {
    let field = |it: &evm_bitfield_core::FieldLayout| {
        format!("{} {}..{} {} {}", it.name(), it.offset(), it.end(), it.type_name(), it.encoding())
    };
    layout.fields().iter().map(|it| field(it).trim_end().into()).collect()
}

/// Asserts that the one word has the bits and kinds of the vector of this name.
#[track_caller]
fn assert_is_vector(inference: &Inference, name: &str) {
    let places = |layout: &Layout| {
        let mut places: Vec<_> =
            layout.fields().iter().map(|it| (it.offset(), it.width(), it.kind().name())).collect();
        places.sort_unstable();
        places
    };
    let vector = vectors::protocols().into_iter().find(|it| it.layout.name() == name).unwrap();
    assert_eq!((inference.words.len(), findings(inference)), (1, vec![]));
    assert_eq!(places(&inference.words[0].layout), places(&vector.layout));
}

#[test]
fn uniswaps_types_are_recovered() {
    let slot0 = infer_installed("@uniswap/v4-core/src/types/Slot0.sol", "solc-uniswap");
    assert_is_vector(&slot0, "Slot0");
    assert_eq!((slot0.claims.len(), slot0.unbound.len()), (8, 0));
    assert!(slot0.words[0].declaration.starts_with("/// @custom:bitfield Slot0 is bytes32\n"));

    let delta = infer_installed("@uniswap/v4-core/src/types/BalanceDelta.sol", "solc-uniswap");
    assert_is_vector(&delta, "BalanceDelta");
    let (add, sub) =
        ("add: add else SafeCast.SafeCastOverflow()", "sub: sub else SafeCast.SafeCastOverflow()");
    assert_eq!(
        tags(&delta),
        [
            "toBalanceDelta: pack amount0, amount1",
            add,
            sub,
            "amount0: get amount0",
            "amount1: get amount1"
        ]
    );

    let fee =
        infer_installed("@uniswap/v4-core/src/libraries/ProtocolFeeLibrary.sol", "solc-uniswap");
    assert_eq!(
        fields(&fee.words[0].layout),
        ["zeroForOneFee 0..12 uint12 range(..=1000)", "oneForZeroFee 12..24 uint12 range(..=1000)"]
    );
    assert_eq!(
        fee.unbound.iter().map(|it| &it.site.name).collect::<Vec<_>>(),
        ["calculateSwapFee"]
    );
}

#[test]
fn all_of_aaves_configuration_is_recovered_with_its_errors() {
    let aave = infer_installed(
        "@aave/core-v3/contracts/protocol/libraries/configuration/ReserveConfiguration.sol",
        "solc-aave",
    );
    assert_is_vector(&aave, "ReserveConfiguration");
    assert_eq!((aave.claims.len(), aave.unbound.len()), (41, 0));
    for tag in [
        "setLtv: set ltv else Errors.INVALID_LTV",
        "setEModeCategory: set eModeCategory else Errors.INVALID_EMODE_CATEGORY",
        "getCaps: get borrowCap, supplyCap",
    ] {
        assert!(tags(&aave).contains(&tag.into()), "{:#?}", tags(&aave));
    }
    assert!(aave.text.contains("\n   * @custom:bitfield get ltv\n   */\n"));
}

#[test]
fn balancers_fees_have_their_scale_and_range() {
    let pool = infer_installed("@balancer-labs/v3-vault/contracts/lib/PoolConfigLib.sol", "solc");
    let found = fields(&pool.words[0].layout);
    let fee =
        "staticSwapFeePercentage 18..42 uint24 scale(1e11, round = down), range(..=999_999e12)";
    for field in [fee, "supportsUnbalancedLiquidity 4..5 bool inverted"] {
        assert!(found.contains(&field.into()), "{found:#?}");
    }
    let tag = "setStaticSwapFeePercentage: set staticSwapFeePercentage else IVaultErrors.PercentageAboveMax()";
    assert!(tags(&pool).contains(&tag.into()), "{:#?}", tags(&pool));
}

#[test]
fn every_attribute_and_operation_is_found() {
    let inference = infer(include_str!("contracts/Offer.sol"));
    assert_eq!(findings(&inference), [""; 0]);
    assert_eq!(
        fields(&inference.words[0].layout),
        [
            "price 0..16 uint16 scale(1000), range(5000..=6e7)",
            "fee 16..24 uint8 scale(25, round = up)",
            "rate 24..36 int12 bias(2000), range(..=2000)",
            "supply 36..68 uint32 float(exponent = 4)",
            "expiry 68..100 uint32 zero_means(0xffff_ffff)",
            "open 100..101 bool inverted",
            "side 101..103 Side",
            "tag 104..120 bytes2",
            "nonce 120..136 Count",
            "step 136..176 int10[4]",
            "limit 176..184 uint8 range(..=200)",
        ]
    );
    assert_eq!(
        tags(&inference),
        [
            "priceRaw: get price.raw",
            "price: get price",
            "setPrice: set price else BadPrice(value, MAX_PRICE)",
            "fee: get fee",
            "setFee: set fee else \"fee \\x2a/\"",
            "rate: get rate",
            "setRate: set rate",
            "supply: get supply",
            "expiry: get expiry",
            "isOpen: get open",
            "isClosed: get !open",
            "close: set open = false",
            "side: get side",
            "tag: get tag",
            "setTag: set tag",
            "nonce: get nonce",
            "bump: add nonce",
            "stepAt: get step[] else BAD_INDEX",
            "setStepAt: set step[] else BAD_INDEX",
            "setLimit: set limit else \"limit\"",
            "terms: get fee, rate",
        ]
    );
    let unbound: Vec<_> = inference.unbound.iter().map(|it| it.site.name.as_str()).collect();
    assert_eq!(unbound, ["isEmpty", "digest", "cost", "describe", "put"]);
}

#[test]
fn mistakes_are_findings_and_only_proved_tags_are_given() {
    let inference = infer(include_str!("contracts/Slips.sol"));
    assert_eq!(
        findings(&inference),
        [
            "setLow: truncates",
            "setMid: corrupts",
            "setHigh: disagrees",
            "wide: overlap",
            "setOn: disagrees",
            "cellAt: bad_index"
        ]
    );
    assert_eq!(
        tags(&inference),
        [
            "low: get low",
            "setLow: set low truncate",
            "mid: get mid",
            "setMid: set mid unchecked",
            "high: get high",
            "isOn: get on",
            "cellAt: get cell[] unchecked"
        ]
    );
    // `sly` reads bits 64..72 for every word but one, which no probe meets.
    assert!(inference.words[0].layout.field("sly").is_none());
    assert!(inference.unbound.iter().any(|it| it.reason.starts_with("it is not `get sly`")));
    assert!(
        !inference.is_ok()
            && inference.findings[3].to_string().contains("uses bits 12..44, which overlap bits")
    );
}

#[test]
fn no_field_or_value_type_becomes_a_layout_by_its_name() {
    let inference = infer(
        "type Id is address; type Key is uint256;
        library IdLib {
            function owner(uint256 w) internal pure returns (Id) { return Id.wrap(address(uint160(w))); }
            function key(uint256 w) internal pure returns (Key) { return Key.wrap(w >> 224); }
            function top(Key w) internal pure returns (uint256) { return Key.unwrap(w) >> 248; }
        }",
    );
    let word = &inference.words[0].layout;
    assert_eq!((word.name(), inference.words[1].layout.name()), ("IdWord", "Key"));
    assert_eq!(fields(word), ["owner 0..160 Id", "key 224..256 uint32"]);
}

#[test]
fn tags_join_each_style_of_comment_and_keep_the_line_ends() {
    let getter = |name: &str, shift| {
        format!(
            "function {name}(uint256 w) internal pure returns (uint8) {{ return uint8(w >> {shift}); }}"
        )
    };
    let lines = [
        "// SPDX-License-Identifier: MIT",
        "pragma solidity ^0.8.0;",
        "/*//////",
        "//////*/",
        "// About both.",
        "library OneLib {",
        "\t/// @notice Line.",
        &format!("\t{}", getter("a", 0)),
        "\t/** @notice Block. */",
        &format!("\t{}", getter("type_", 8)),
        &format!("\t{} {}", getter("c", 16), getter("getDays", 24)),
        "}",
        &format!("library TwoLib {{ {} }}", getter("a", 4)),
    ];
    let inference = infer(&lines.join("\r\n"));
    assert_eq!(inference.text.matches('\n').count(), inference.text.matches("\r\n").count());
    for part in [
        "//////*/\n/// @custom:bitfield One is uint256\nstruct OneFields {\n\t/// @custom:bits 0..8\n\tuint8 a;\n",
        "\tuint8 days_;\n}\n\n// About both.\n",
        "\t/// @notice Line.\n\t/// @custom:bitfield get One.a\n",
        "\t/** @notice Block.\n\t * @custom:bitfield get One.type_\n\t */\n",
        "\t/// @custom:bitfield get One.c\n\tfunction c(",
        "/** @custom:bitfield get One.days_ */ function getDays",
        "/** @custom:bitfield get Two.a */ function a",
    ] {
        assert!(inference.text.contains(&part.replace('\n', "\r\n")), "{part}\n{}", inference.text);
    }
    let again = infer(&inference.text);
    assert!(again.text == inference.text && again.words.iter().all(|word| word.was_declared));
}
