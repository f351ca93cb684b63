//! Artifacts in each tool's form give the same contract.

use crate::support::{bound, ora, toolchain};
use evm_bitfield_solidity::{Artifact, Binder, Place, Receiver, Role};
use serde_json::{Value, json};
use test_support::{solc, tools};

#[test]
fn foundrys_pool_manager_binds_its_setter_after_the_keys() {
    let path = tools::npm("@uniswap/v4-core/out/PoolManager.sol/PoolManager.json");
    let artifact = Artifact::open(&path, None).unwrap();
    assert_eq!(
        (artifact.contract(), artifact.compiler()),
        (Some("PoolManager"), Some("0.8.26+commit.8a97fa7a"))
    );
    assert_eq!(artifact.code().bytes.len(), 24_009);
    let binder =
        Binder::new(ora("bitfield Slot0 : u256 { price: u160; tick: i24; protocol_fee: u24; }"));
    let bindings = binder.artifact(&artifact).unwrap();
    let setter = bound(&bindings, "setProtocolFee");
    let roles: Vec<_> = setter.parameters.iter().map(|operand| operand.role).collect();
    assert_eq!(
        (&roles[..5], roles[5], &setter.receiver),
        (&[Role::Key; 5][..], Role::Value, &Receiver::State)
    );
    assert_eq!(
        (setter.parameters[2].name.as_str(), setter.targets[0].value),
        ("key.fee", Place::Parameter(5))
    );

    // Every selector is the one that solc lists.
    let json: Value = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let listed = json["methodIdentifiers"].as_object().unwrap();
    let sites =
        bindings.bound.iter().map(|it| &it.site).chain(bindings.unbound.iter().map(|it| &it.site));
    let mut ours: Vec<_> =
        sites.map(|site| alloy_primitives::hex::encode(site.selector.unwrap())).collect();
    ours.sort();
    let mut theirs: Vec<_> = listed.values().map(|selector| selector.as_str().unwrap()).collect();
    theirs.sort();
    assert_eq!(ours, theirs);

    let with_error =
        binder.with_tag("setProtocolFee=set protocol_fee else ProtocolFeeTooLarge(newProtocolFee)");
    let error =
        bound(&with_error.artifact(&artifact).unwrap(), "setProtocolFee").error.clone().unwrap();
    assert_eq!(error.selector, alloy_primitives::keccak256("ProtocolFeeTooLarge(uint24)")[..4]);
}

#[test]
fn hardhats_pool_shows_its_links_and_its_unlisted_immutable() {
    let path = tools::npm("@aave/core-v3/artifacts/contracts/protocol/pool/Pool.sol/Pool.json");
    let artifact = Artifact::open(&path, None).unwrap();
    let json: Value = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let files = json["deployedLinkReferences"].as_object().unwrap().values();
    let places = files
        .flat_map(|file| file.as_object().unwrap().values())
        .flat_map(|it| it.as_array().unwrap());
    let mut starts: Vec<_> =
        places.map(|place| place["start"].as_u64().unwrap() as usize).collect();
    starts.sort();
    assert_eq!(artifact.code().links.iter().map(|link| link.start).collect::<Vec<_>>(), starts);
    assert!(!artifact.code().immutables.is_empty());
}

#[test]
fn solcs_own_forms_give_one_contract_or_ask_for_its_name() {
    let source = "
        library Inner { function f() internal {} } interface Face { function f() external; }
        contract Pair {
            uint256 immutable shift = block.number;
            function high(uint256 word) external view returns (uint128) { return uint128(word >> shift); }
            function low(uint256 word) external pure returns (uint128) { return uint128(word); }
        }";
    let settings = json!({"outputSelection": {"*": {"*": ["abi", "evm.deployedBytecode"]}}});
    let standard = toolchain("solc-aave", false)
        .standard_json(&solc::input(&[("A.sol", source)], settings))
        .unwrap();
    let parse = |json: &Value, name| Artifact::parse("a.json", &json.to_string(), name);
    let listed = parse(&standard, None).unwrap();
    let pair = &standard["contracts"]["A.sol"]["Pair"];
    let (abi, code) = (&pair["abi"], &pair["evm"]["deployedBytecode"]["object"]);
    let combined = json!({"abi": abi.to_string(), "bin-runtime": code});
    let hardhat = json!({"contractName": "Pair", "abi": abi, "deployedBytecode": code});
    for other in [
        json!({"output": standard}),
        json!({"contracts": {"A.sol:Pair": combined}}),
        hardhat.clone(),
    ] {
        let other = parse(&other, None).unwrap();
        assert_eq!((other.contract(), other.code()), (Some("Pair"), listed.code()));
    }
    assert_eq!(listed.code().immutables.len(), 1);
    let bindings = Binder::new(ora("bitfield Pair : u256 { low: u128; high: u128; }"))
        .artifact(&listed)
        .unwrap();
    assert_eq!(
        (&bound(&bindings, "low").receiver, &bound(&bindings, "high").receiver),
        (&Receiver::Value, &Receiver::State)
    );

    let two = json!({"contracts": {"A.sol:Pair": combined, "B.sol:Pair": combined}});
    assert!(parse(&two, Some("B.sol:Pair")).is_ok());
    for (json, name, expected) in [
        (&two, None, "has 2 contracts; name one"),
        (&standard, Some("Pear"), "no contract `Pear`"),
        (&hardhat, Some("Pear"), "no contract `Pear`"),
        (&standard, Some("Face"), "is an interface"),
        (&json!([]), None, "has no ABI"),
        (&json!({"abi": []}), None, "has no deployed code"),
        (&json!({"abi": [], "deployedBytecode": "0x60__$é"}), None, "broken"),
    ] {
        let error = parse(json, name).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
