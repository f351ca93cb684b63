//! Uniswap v4's `PoolManager`, against its own `StateLibrary`.

use crate::fixtures::{Deployed, without_zeros};
use crate::typed::Checked;
use alloy_primitives::{Address, B256, U256, hex, keccak256};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use evm_bitfield_storage::{Overrides, StorageLayout};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::path::Path;
use std::sync::LazyLock;
use test_support::evm::{CALLER, calldata};
use test_support::{solc, tools};

/// Adds a source of the package and all that it imports.
fn add_source(name: &str, sources: &mut BTreeMap<String, String>) {
    if sources.contains_key(name) {
        return;
    }
    let folder = if name.starts_with("solmate") { "lib/" } else { "" };
    let text = read_to_string(tools::npm(&format!("@uniswap/v4-core/{folder}{name}"))).unwrap();
    // The layout does not depend on the version, and the code that runs is the published one.
    sources
        .insert(name.into(), text.replace("pragma solidity 0.8.26;", "pragma solidity ^0.8.26;"));
    add_imports(name, &text, sources);
}

fn add_imports(name: &str, text: &str, sources: &mut BTreeMap<String, String>) {
    for line in text.lines().filter(|line| line.starts_with("import")) {
        let (mut import, mut folder) = (line.split('"').nth(1).unwrap(), Path::new(""));
        if import.starts_with('.') {
            (import, folder) = (import.trim_start_matches("./"), Path::new(name).parent().unwrap());
        }
        while let Some(rest) = import.strip_prefix("../") {
            (import, folder) = (rest, folder.parent().unwrap());
        }
        add_source(folder.join(import).to_str().unwrap(), sources);
    }
}

static OUTPUT: LazyLock<Value> = LazyLock::new(|| {
    let driver = include_str!("contracts/PoolDriver.sol");
    let mut sources = BTreeMap::from([("PoolDriver.sol".to_owned(), driver.to_owned())]);
    add_imports("PoolDriver.sol", driver, &mut sources);
    add_source("src/PoolManager.sol", &mut sources);
    let selection = json!({
        "src/PoolManager.sol": { "PoolManager": ["storageLayout"] },
        "PoolDriver.sol": { "PoolDriver": ["evm.deployedBytecode.object"] },
    });
    solc::compile(&Vec::from_iter(sources), json!({ "outputSelection": selection }))
});

/// The manager's storage, with a layout for its value type `Slot0`.
pub fn storage() -> Checked {
    let fields = [
        FieldSpec::new("sqrt_price_x96", FieldType::uint(160)),
        FieldSpec::new("tick", FieldType::int(24)),
        FieldSpec::new("protocol_fee", FieldType::uint(24)),
        FieldSpec::new("lp_fee", FieldType::uint(24)),
    ];
    let mut storage = StorageLayout::parse(&OUTPUT.to_string(), None).unwrap();
    storage.join(&Layout::builder("Slot0", 256).fields(fields).build().unwrap()).unwrap();
    Checked(storage)
}

/// A pool with two positions, after a swap each way.
pub struct Traded {
    pub driver: Deployed,
    manager: revm::primitives::Address,
    /// The path of the pool.
    pub pool: String,
    position: U256,
}

impl Traded {
    pub fn new() -> Self {
        let artifact = tools::npm("@uniswap/v4-core/out/PoolManager.sol/PoolManager.json");
        let artifact: Value = serde_json::from_str(&read_to_string(artifact).unwrap()).unwrap();
        let mut init_code = hex::decode(artifact["bytecode"]["object"].as_str().unwrap()).unwrap();
        init_code.extend(CALLER.into_word());

        let mut driver = Deployed::new(&OUTPUT["contracts"]["PoolDriver.sol"]["PoolDriver"]);
        let manager = driver.chain.deploy(&init_code);
        let controller = [driver.address.into_word().into()];
        driver
            .chain
            .call(manager, &calldata("setProtocolFeeController(address)", &controller))
            .words();
        let ids = driver.call("trade(address)", &[manager.into_word().into()]);
        Self { driver, manager, pool: format!("_pools[{}]", B256::from(ids[0])), position: ids[1] }
    }

    /// Every slot of the manager that is not zero.
    pub fn slots(&mut self) -> BTreeMap<U256, U256> {
        without_zeros(self.driver.chain.db().cache.accounts[&self.manager].storage.clone())
    }

    /// The keys of both positions.
    pub fn positions(&self) -> [B256; 2] {
        let (owner, ticks) = (self.driver.address, hex!("ffffc4 00003c"));
        [self.position.into(), keccak256([&owner[..], &ticks, &[0; 32]].concat())]
    }

    /// Every account, among which are the two tokens.
    pub fn accounts(&mut self) -> Vec<Address> {
        self.driver.chain.db().cache.accounts.keys().copied().collect()
    }

    pub fn source(&mut self) -> impl FnMut(U256) -> U256 {
        |slot| self.driver.chain.storage(self.manager, slot)
    }
}

#[test]
fn our_slots_are_those_of_the_state_library() {
    let (storage, mut traded) = (storage(), Traded::new());
    let paths = ["", ".ticks[-60]", &format!(".positions[{}]", B256::from(traded.position))];
    let ours = paths.map(|path| storage.locate(&format!("{}{path}", traded.pool)).unwrap().slot());
    assert_eq!(traded.driver.call("slots(bytes32)", &[traded.position]), ours);
}

#[test]
fn our_values_are_those_of_the_state_library() {
    let (storage, mut traded) = (storage(), Traded::new());
    let position = format!("positions[{}].", B256::from(traded.position));
    let getters = [
        ("slot0()", "slot0.", "sqrt_price_x96 tick protocol_fee lp_fee"),
        ("feeGrowth()", "", "feeGrowthGlobal0X128 feeGrowthGlobal1X128"),
        ("liquidity()", "", "liquidity"),
        (
            "tick()",
            "ticks[-60].",
            "liquidityGross liquidityNet feeGrowthOutside0X128 feeGrowthOutside1X128",
        ),
        ("bitmap()", "", "tickBitmap[-1]"),
        (
            "positionInfo(bytes32)",
            &position,
            "liquidity feeGrowthInside0LastX128 feeGrowthInside1LastX128",
        ),
    ];
    for (getter, prefix, members) in getters {
        let theirs = traded.driver.call(getter, &[traded.position]);
        assert!(!theirs.contains(&U256::ZERO), "{getter} would match any unused slot");
        let ours = members.split(' ').map(|member| {
            let location = storage.locate(&format!("{}.{prefix}{member}", traded.pool)).unwrap();
            location.field().unwrap().get(traded.source()(location.slot())).unwrap()
        });
        assert_eq!(ours.collect::<Vec<_>>(), theirs, "{getter}");
    }
}

#[test]
fn the_manager_sees_an_overridden_tick_and_its_old_neighbours() {
    let (storage, mut traded) = (storage(), Traded::new());
    let mut expected = traded.driver.call("slot0()", &[]);
    expected[1] = -U256::from(887_272);

    let tick = storage.locate(&format!("{}.slot0.tick", traded.pool)).unwrap();
    let mut overrides = Overrides::new(traded.source());
    overrides.write(&tick, -887_272).unwrap();
    for (slot, word) in overrides.into_slots() {
        traded.driver.chain.db().insert_account_storage(traded.manager, slot, word).unwrap();
    }
    assert_eq!(traded.driver.call("slot0()", &[]), expected);
}
