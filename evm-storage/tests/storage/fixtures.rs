//! `Exchange.sol`, compiled once, and its contracts on a chain.

use crate::typed::Checked;
use alloy_primitives::hex;
use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
use evm_bitfield_storage::{Location, StorageLayout};
use revm::primitives::Address;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::process::Command;
use std::sync::LazyLock;
use tempfile::TempDir;
use test_support::evm::{Chain, calldata};
use test_support::{solc, tools};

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
pub fn storage(name: &str) -> Checked {
    static TEXT: LazyLock<String> = LazyLock::new(|| OUTPUT.to_string());
    Checked(StorageLayout::parse(&TEXT, Some(name)).unwrap())
}

/// `Exchange`, from its `storageLayout` alone.
pub fn bare() -> Checked {
    Checked(StorageLayout::parse(&contract("Exchange")["storageLayout"].to_string(), None).unwrap())
}

/// A Foundry project with these lines in its profile, and a function that runs forge there.
pub fn forge_project(
    sources: &[(&str, &str)],
    profile: &str,
) -> (TempDir, impl Fn(&str) -> String + use<>) {
    let project = tempfile::tempdir().unwrap();
    let root = project.path().to_owned();
    fs::create_dir(root.join("src")).unwrap();
    sources.iter().for_each(|(name, text)| fs::write(root.join("src").join(name), text).unwrap());
    let config = format!(
        "[profile.default]\nsolc = {:?}\noffline = true\n{profile}\n[lint]\nlint_on_build = false\n",
        tools::root().join("scripts/solc"),
    );
    fs::write(root.join("foundry.toml"), config).unwrap();
    let forge = move |arguments: &str| {
        let mut command = Command::new(tools::forge());
        let output = command.args(arguments.split(' ')).current_dir(&root).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    (project, forge)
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

/// What `contract` holds at `location`, as `write_text` takes it.
pub fn show(location: &Location, contract: &mut Deployed) -> String {
    match location.field() {
        Some(field) => field.display(contract.source()(location.slot())).to_string(),
        None if location.type_name().to_lowercase().starts_with("string") => {
            location.read(contract.source()).unwrap()
        }
        None => hex::encode_prefixed(location.read::<Vec<u8>>(contract.source()).unwrap()),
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
