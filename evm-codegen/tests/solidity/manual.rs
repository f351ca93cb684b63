//! The Solidity in `docs/solidity.md` compiles, and does what the page says.

use crate::files::with_abi;
use crate::{HEAD, compile, generate, sources};
use evm_bitfield_codegen::solidity::{self, Options};
use evm_bitfield_core::{Abi, U256};
use serde_json::json;
use std::fs::read_to_string;
use test_support::evm::{Chain, calldata};
use test_support::{solc, tools, vectors};

const DATA_TYPES: &str = "@aave/core-v3/contracts/protocol/libraries/types/DataTypes.sol";

const USER: &str = r#"
import {BalanceDelta} from "./BalanceDelta.sol";
import {ReserveConfiguration} from "./ReserveConfiguration.sol";
import {DataTypes} from "./DataTypes.sol";
import {Grants} from "./Grants.sol";
contract User is Grants {
    function add(BalanceDelta a, BalanceDelta b) external pure returns (BalanceDelta) {
        return a + b;
    }
    function lend(DataTypes.ReserveConfigurationMap memory map, uint256 ltv) external pure returns (uint256) {
        setLtv(map, ltv);
        return map.data;
    }
    WRAPPER
}"#;

#[test]
fn the_solidity_in_the_manual_runs() {
    let page = read_to_string(tools::root().join("docs/solidity.md")).unwrap();
    let blocks = page.split("```solidity\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let [grants, balance_delta, wrapper] = blocks.collect::<Vec<_>>()[..] else {
        panic!("each block of the page needs a place here");
    };
    let options = Options::default().with_type_from("./BalanceDelta.sol");
    let mut all =
        sources(&solidity::generate([&with_abi("BalanceDelta", Abi::Int256)], &options).unwrap());
    all.extend(generate([&vectors::protocol("ReserveConfiguration").layout]));
    let grant = tools::root().join("examples/foundry/src/generated/Grant.sol");
    all.extend([
        ("generated/Grant.sol".into(), read_to_string(grant).unwrap()),
        ("DataTypes.sol".into(), read_to_string(tools::npm(DATA_TYPES)).unwrap()),
        ("Grants.sol".into(), format!("{HEAD}{grants}")),
        ("BalanceDelta.sol".into(), format!("{HEAD}{balance_delta}")),
        ("User.sol".into(), format!("{HEAD}{}", USER.replace("WRAPPER", wrapper))),
    ]);
    let user = &compile("solc", solc::input(&all, json!({})))["contracts"]["User.sol"]["User"];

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

    let mut lend = |ltv: u32| call("lend((uint256),uint256)", &[halves(9, 9), U256::from(ltv)]);
    assert_eq!(lend(80), Ok(halves(9, 80)));
    assert_eq!(lend(0x1_0000), Err(calldata("LtvOutOfRange()", &[])));

    let (holder, active) = (U256::from(7), U256::ONE << 239);
    let mut open = |total| call("open(address,uint256)", &[holder, total]).map(drop);
    assert_eq!(open(U256::ONE << 92), Err(calldata("TotalOutOfRange()", &[])));
    assert_eq!([open(U256::from(500)), open(U256::from(600))], [Ok(()), Ok(())]);
    assert_eq!(call("grants(address)", &[holder]), Ok(active | U256::from(500)));
}
