//! `Exchange.sol`, compiled once, and its contracts on a chain.

use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
use evm_bitfield_storage::StorageLayout;
use revm::primitives::Address;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use test_support::evm::{Chain, calldata};
use test_support::solc;

pub const SOURCE: &str = include_str!("contracts/Exchange.sol");

/// The one pool that `fill` stores.
pub const POOL: &str = "pools[0xab00000000000000000000000000000000000000000000000000000000000000]";

/// Standard JSON, with layouts, code and syntax trees.
pub static OUTPUT: LazyLock<Value> = LazyLock::new(|| compile(&[("Exchange.sol", SOURCE)]));

pub fn compile(sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> Value {
    let outputs = ["storageLayout", "transientStorageLayout", "evm.deployedBytecode.object"];
    solc::compile(sources, json!({ "outputSelection": { "*": { "*": outputs, "": ["ast"] } } }))
}

pub fn contract(name: &str) -> &'static Value {
    &OUTPUT["contracts"]["Exchange.sol"][name]
}

/// With all that the syntax tree adds.
pub fn storage(name: &str) -> StorageLayout {
    static TEXT: LazyLock<String> = LazyLock::new(|| OUTPUT.to_string());
    StorageLayout::parse(&TEXT, Some(name)).unwrap()
}

/// `Exchange`, from its `storageLayout` alone.
pub fn bare() -> StorageLayout {
    StorageLayout::parse(&contract("Exchange")["storageLayout"].to_string(), None).unwrap()
}

/// A layout for the value type `Flags`. The pool's are `0x0e5b`.
pub fn flags() -> Layout {
    let step = Layout::builder("Step", 8).field(FieldSpec::new("by", FieldType::int(8)).at(1, 4));
    let fields = [
        FieldSpec::new("open", FieldType::bool()),
        FieldSpec::new("tiers", FieldType::uint(8).array(2)).width(6),
        FieldSpec::new("step", FieldType::nested(step.build().unwrap())).width(5),
    ];
    Layout::builder("Flags", 16).fields(fields).build().unwrap()
}

/// A contract on a chain of its own.
pub struct Deployed {
    pub chain: Chain,
    pub address: Address,
}

impl Deployed {
    pub fn new(contract: &Value) -> Self {
        let mut chain = Chain::default();
        let address = chain.install(&solc::bytes(&contract["evm"]["deployedBytecode"]));
        Self { chain, address }
    }

    /// A contract of `Exchange.sol`, after its `fill`.
    pub fn filled(name: &str) -> Self {
        let mut deployed = Self::new(contract(name));
        deployed.call("fill()", &[]);
        deployed
    }

    pub fn call(&mut self, signature: &str, arguments: &[U256]) -> Vec<U256> {
        self.chain.call(self.address, &calldata(signature, arguments)).words()
    }

    pub fn source(&mut self) -> impl FnMut(U256) -> U256 {
        |slot| self.chain.storage(self.address, slot)
    }

    /// Every slot that is not zero.
    pub fn slots(&mut self) -> BTreeMap<U256, U256> {
        without_zeros(self.chain.db().cache.accounts[&self.address].storage.clone())
    }
}

pub fn without_zeros(slots: impl IntoIterator<Item = (U256, U256)>) -> BTreeMap<U256, U256> {
    slots.into_iter().filter(|(_, word)| !word.is_zero()).collect()
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, evm_bitfield_storage::Error>, expected: &str) {
    let Err(error) = result else { panic!("accepted, but expected: {expected}") };
    assert!(error.to_string().contains(expected), "expected: {expected}\n     got: {error}");
}
