//! Which files there are, and that they can stand in for hand-written ones.

use crate::layouts::{enumeration, field, flag, int, uint, word};
use crate::{HEAD, compile, generate, sources};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::{Abi, FieldType, Layout, U256};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use test_support::evm::{Chain, calldata};
use test_support::{solc, tools, vectors};

fn names(sources: &[(String, String)]) -> Vec<&str> {
    sources.iter().map(|(name, _)| name.as_str()).collect()
}

#[test]
fn a_shared_type_gets_a_file_of_its_own() {
    let side = || field("side", enumeration("Side", 1, [0, 1]), 1);
    let inner = Layout::builder("Inner", 8).field(flag("live")).build().unwrap();
    let order = word("Order", [side(), field("inner", FieldType::nested(inner.clone()), 8)])
        .build()
        .unwrap();
    let quote = word("Quote", [side()]).build().unwrap();
    assert_eq!(names(&generate([&quote])), ["Quote.sol"]);
    let together = generate([&order, &quote, &inner, &order]);
    assert_eq!(names(&together), ["Order.sol", "Quote.sol", "Inner.sol", "Side.sol"]);
    assert_eq!(together, generate([&order, &quote, &inner]));
    let library_only =
        solidity::generate([&quote], &Options::default().with_type_from("./Quote.sol")).unwrap();
    assert_eq!(names(&sources(&library_only)), ["QuoteLib.sol", "Side.sol"]);
}

/// A protocol's layout under the ABI type that its Solidity has.
pub fn with_abi(name: &str, abi: Abi) -> Layout {
    let layout = vectors::protocol(name).layout;
    let fields =
        layout.fields().iter().map(|each| field(each.name(), each.ty().clone(), each.width()));
    word(name, fields).abi(abi).build().unwrap()
}

const BALANCE_DELTA: &str = r#"
import {BalanceDeltaLib} from "./BalanceDeltaLib.sol";
type BalanceDelta is int256;
using BalanceDeltaLib for BalanceDelta global;
using {plus as +, minus as -} for BalanceDelta global;
function plus(BalanceDelta a, BalanceDelta b) pure returns (BalanceDelta) {
    return BalanceDeltaLib.pack(a.amount1() + b.amount1(), a.amount0() + b.amount0());
}
function minus(BalanceDelta a, BalanceDelta b) pure returns (BalanceDelta) {
    return BalanceDeltaLib.pack(a.amount1() - b.amount1(), a.amount0() - b.amount0());
}"#;

const POOL: &str = r#"
import {Slot0} from "./Slot0.sol";
import {BalanceDelta} from "./BalanceDelta.sol";
contract Pool {
    function swap(Slot0 slot0, BalanceDelta a, BalanceDelta b) external pure returns (int24, BalanceDelta, BalanceDelta) {
        return (slot0.tick(), a + b, a - b);
    }
}"#;

#[test]
fn uniswaps_types_are_replaced_with_the_same_abi_and_results() {
    let options = Options::default().with_type_from("./BalanceDelta.sol");
    let mut all =
        sources(&solidity::generate([&with_abi("BalanceDelta", Abi::Int256)], &options).unwrap());
    all.extend(generate([&with_abi("Slot0", Abi::Bytes32)]));
    all.push(("BalanceDelta.sol".into(), format!("{HEAD}{BALANCE_DELTA}")));
    for path in [
        "types/Slot0.sol",
        "types/BalanceDelta.sol",
        "libraries/SafeCast.sol",
        "libraries/CustomRevert.sol",
    ] {
        let text = std::fs::read_to_string(tools::npm("@uniswap/v4-core/src").join(path)).unwrap();
        all.push((path.into(), text));
    }
    let paths = ["Pool.sol", "types/Pool.sol"];
    all.extend(paths.map(|path| (path.into(), format!("{HEAD}{POOL}"))));
    let output = compile("solc", solc::input(&all, json!({})));
    let [ours, theirs] = paths.map(|path| &output["contracts"][path]["Pool"]);
    assert_eq!(ours["abi"], theirs["abi"]);

    let mut chain = Chain::default();
    let pools =
        [ours, theirs].map(|pool| chain.install(&solc::bytes(&pool["evm"]["deployedBytecode"])));
    let (mut rng, mut successes) = (test_support::random::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let words = [(); 3].map(|()| test_support::random::word(&mut rng));
        let data = calldata("swap(bytes32,int256,int256)", &words);
        let [ours, theirs] = pools.map(|pool| chain.call(pool, &data).output.ok());
        assert_eq!(ours, theirs);
        successes += usize::from(ours.is_some());
    }
    assert!((1..200).contains(&successes), "some sums overflow and some do not");
}

#[test]
fn a_hand_written_type_that_would_lose_bits_does_not_compile() {
    let cases = [
        (256, "uint256 int256 bytes32", "uint248 int248 bytes31 address"),
        (160, "uint160 uint256 int168", "uint152 int160 bytes20 bytes21 address"),
        (8, "uint8", "int8 bytes1 bool"),
    ];
    let (mut all, mut refused) = (Vec::new(), BTreeSet::new());
    for (base, right, wrong) in cases {
        for ty in right.split(' ').chain(wrong.split(' ')) {
            let name = format!("W{base}{ty}");
            let layout = Layout::builder(&name, base).field(flag("live")).build().unwrap();
            let options = Options::default().with_type_from(&format!("./{name}.sol"));
            all.extend(sources(&solidity::generate([&layout], &options).unwrap()));
            all.push((format!("{name}.sol"), format!("{HEAD}type {name} is {ty};")));
        }
        refused.extend(wrong.split(' ').map(|ty| format!("W{base}{ty}Lib.sol")));
    }
    let output = solc::standard_json("solc", &solc::input(&all, json!({})));
    let file = |error: &Value| error["sourceLocation"]["file"].as_str().unwrap().to_owned();
    assert_eq!(
        output["errors"].as_array().unwrap().iter().map(file).collect::<BTreeSet<_>>(),
        refused
    );
}

#[test]
fn shifts_masks_and_bounds_are_spelled_with_the_constants() {
    let fields = [
        flag("live"),
        uint("tier", 2),
        int("lean", 20),
        uint("byte", 8),
        field("mode", enumeration("Mode", 2, [0, 1, 3]), 2),
        field("tag", FieldType::bytes(2), 16),
        field("steps", FieldType::int(8).array(3), 15),
        field("tags", FieldType::bytes(2).array(2), 32),
    ];
    let text = &generate([&word("W", fields).build().unwrap()])[0].1;
    for spelling in [
        "sar(sub(256, LEAN_WIDTH), shl(sub(256, add(LEAN_OFFSET, LEAN_WIDTH)), self))",
        "and(xor(0xffffff, LEAN_MASK), add(add(LEAN_MAX, 1), value))",
        "shr(LEAN_WIDTH, add(add(LEAN_MAX, 1), value))",
        "and(MODE_MASK, shr(MODE_OFFSET, self))",
        "iszero(and(0x01, shr(value, 0x0b)))",
        // With two masks, the legacy pipeline would not inline this.
        "xor(and(shl(BYTE_OFFSET, BYTE_MASK), xor(self, shl(BYTE_OFFSET, value))), self)",
        "value := and(LIVE_MASK, self)",
        "shl(sub(256, TAG_WIDTH), div(self, shl(TAG_OFFSET, 1)))",
        "shl(sub(256, TAGS_WIDTH), TAGS_MASK)",
        "gt(index, sub(STEPS_LENGTH, 1))",
        "add(STEPS_OFFSET, mul(STEPS_WIDTH, index))",
    ] {
        assert!(text.contains(spelling), "{spelling} is not in:\n{text}");
    }
}

const USER: &str = r#"
import {Flags, FlagsLib as L} from "./Flags.sol";
import {Mode, ModeLib} from "./Mode.sol";
contract User {
    function compare(uint256 x, uint256 y) external pure returns (bool, bool) {
        Flags a;
        Flags b;
        assembly { a := x b := y }
        return (a == b, a != b);
    }
    function promote(Flags flags, uint8 tier) external pure returns (Flags) {
        return flags.withTier(tier);
    }
    function constants() external pure returns (uint256, uint256, uint256, uint8, uint8, int8, int8, uint256, Mode, bool) {
        return (L.TIER_OFFSET, L.TIER_WIDTH, L.TIER_MASK, L.TIER_MIN, L.TIER_MAX, L.LEAN_MIN, L.LEAN_MAX, L.USED_MASK,
            ModeLib.V2, ModeLib.V2 == ModeLib.V0);
    }
}"#;

#[test]
fn a_user_gets_operators_constants_and_errors_in_its_abi() {
    let fields = [
        flag("live"),
        uint("tier", 3),
        int("lean", 4),
        field("mode", enumeration("Mode", 2, [0, 2]), 2),
    ];
    let mut all = generate([&Layout::builder("Flags", 16).fields(fields).build().unwrap()]);
    all.push(("User.sol".into(), format!("{HEAD}{USER}")));
    let user = &compile("solc", solc::input(&all, json!({})))["contracts"]["User.sol"]["User"];
    let error = json!({ "type": "error", "name": "TierOutOfRange", "inputs": [] });
    assert!(user["abi"].as_array().unwrap().contains(&error));

    let mut chain = Chain::default();
    let address = chain.install(&solc::bytes(&user["evm"]["deployedBytecode"]));
    let word = |number: &i64| if *number < 0 { -U256::from(-number) } else { U256::from(*number) };
    let words = |numbers: &[i64]| numbers.iter().map(word).collect::<Vec<_>>();
    let mut call = |signature, arguments: &[i64]| {
        chain.call(address, &calldata(signature, &words(arguments))).words()
    };
    assert_eq!(
        call("compare(uint256,uint256)", &[5, 0x1_0005]),
        words(&[1, 0]),
        "dirt above the base"
    );
    assert_eq!(call("compare(uint256,uint256)", &[5, 0x8005]), words(&[0, 1]), "a stray bit");
    assert_eq!(call("constants()", &[]), words(&[1, 3, 7, 0, 7, -8, 7, 0x3ff, 2, 0]));
}
