//! The Solidity in `docs/solidity.md` compiles, and does what the page says.

use crate::layouts::{int, uint, word};
use crate::{HEAD, compile, generate, sources};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::{Abi, Arithmetic, Order, U256};
use serde_json::json;
use std::fs::read_to_string;
use test_support::evm::{Chain, calldata};
use test_support::{solc, tools, vectors};

const USER: &str = r#"
import {BalanceDelta} from "./BalanceDelta.sol";
import {Pool} from "./Pool.sol";
contract User is Pool {
    function add(BalanceDelta a, BalanceDelta b) external pure returns (BalanceDelta) {
        return a + b;
    }
    function scaledFee() external view returns (uint256) {
        return slot0.lpFee() * 100;
    }
    function setFee(uint24 fee) external {
        slot0 = slot0.withLpFee(fee);
    }
}"#;

#[test]
fn the_solidity_in_the_manual_runs() {
    let page = read_to_string(tools::root().join("docs/solidity.md")).unwrap();
    let blocks = page.split("```solidity\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let [pool, balance_delta] = blocks.collect::<Vec<_>>()[..] else {
        panic!("each block of the page needs a place here");
    };
    let delta = word("BalanceDelta", [int("amount0", 128), int("amount1", 128)]).order(Order::Msb);
    let delta = delta.abi(Abi::Int256).ops(Arithmetic::new(true, false)).build().unwrap();
    let options = Options::default().with_type_from("./BalanceDelta.sol");
    let mut all = sources(&solidity::generate([&delta], &options).unwrap());
    all.extend([
        ("generated/Slot0.sol".into(), generate([&vectors::protocol("Slot0").layout]).remove(0).1),
        ("Pool.sol".into(), format!("{HEAD}{pool}")),
        ("BalanceDelta.sol".into(), format!("{HEAD}{balance_delta}")),
        ("User.sol".into(), format!("{HEAD}{USER}")),
    ]);
    let settings = json!({ "evmVersion": "constantinople" });
    let user =
        &compile("solc-oldest", solc::input(&all, settings))["contracts"]["User.sol"]["User"];

    let mut chain = Chain::default();
    let address = chain.install(&solc::bytes(&user["evm"]["deployedBytecode"]));
    let mut call = |signature, words: &[U256]| {
        chain
            .call(address, &calldata(signature, words))
            .output
            .map(|data| U256::from_be_slice(&data))
    };
    let halves = |high: u8, low: u8| U256::from(high) << 128 | U256::from(low);
    assert_eq!(call("add(int256,int256)", &[halves(1, 2), halves(30, 40)]), Ok(halves(31, 42)));

    let mut reprice =
        |tick: u32| call("reprice(uint160,int256)", &[U256::from(7), U256::from(tick)]).map(drop);
    assert_eq!(reprice(1 << 23), Err(calldata("TickOutOfRange()", &[])));
    assert_eq!(reprice(5), Ok(()));
    assert_eq!(call("slot0()", &[]), Ok(U256::from(5) << 160 | U256::from(7)));

    call("setFee(uint24)", &[U256::from(200_000)]).unwrap();
    assert_eq!(call("scaledFee()", &[]), Err(calldata("Panic(uint256)", &[U256::from(0x11)])));
}

#[test]
fn each_remedy_for_a_deep_stack_works() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let layout =
        word("W", names.map(|name| uint(name, 7))).group("most", &names[..7]).build().unwrap();
    let list = |prefix: &str, count| {
        names[..count].iter().map(|name| format!("{prefix}{name}")).collect::<Vec<_>>().join(", ")
    };
    let fits = |package, settings, function: &str| {
        let mut all = generate([&layout]);
        all.push((
            "User.sol".into(),
            format!("{HEAD}import \"./W.sol\"; contract User {{ {function} }}"),
        ));
        let mut input = solc::input(&all, settings);
        input["settings"]["outputSelection"] = json!({ "*": { "*": ["evm.bytecode.object"] } });
        let output = solc::standard_json(package, &input);
        let errors = solc::messages(&output, "error");
        assert!(errors.iter().all(|error| error.contains("Stack too deep")), "{errors:?}");
        errors.is_empty()
    };

    let group = |call| {
        format!(
            "function set(W w, {}) external pure returns (W) {{ return {call}{}); }}",
            list("uint8 ", 7),
            list("", 7)
        )
    };
    assert!(!fits("solc-oldest", json!({}), &group("w.withMost(")));
    assert!(fits("solc-oldest", json!({}), &group("WLib.withMost(w, ")));

    let pack = format!(
        "function set({}) external pure returns (W) {{ return WLib.pack({}); }}",
        list("uint8 ", 8),
        list("", 8)
    );
    assert!(!fits("solc-oldest", json!({ "viaIR": true }), &pack));
    assert!(fits("solc-oldest", json!({ "viaIR": true, "optimizer": { "enabled": true } }), &pack));
    assert!(fits("solc-uniswap", json!({ "viaIR": true }), &pack));
}
