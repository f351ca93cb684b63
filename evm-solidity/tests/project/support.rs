//! Projects in memory, the pinned compilers, and calls to a harness in revm.

use evm_bitfield_core::{Layout, U256};
use evm_bitfield_solidity::{Binding, Bindings, Entry, Imports, Project, Toolchain};
use evm_bitfield_syntax::{Format, SourceFile};
use test_support::evm::Chain;
use test_support::tools;

/// A project of the one file `Test.sol`.
pub fn project(text: &str) -> Project {
    Project::open("Test.sol", &Imports::default().with_text("Test.sol", text)).unwrap()
}

/// A project of a file under `node_modules`.
pub fn installed(path: &str) -> Project {
    Project::open(tools::npm(path), &Imports::default()).unwrap()
}

/// The layouts that some Ora declares.
pub fn ora(text: &str) -> Vec<Layout> {
    let file = SourceFile::parse("test.ora", text.as_bytes(), Format::Ora).unwrap();
    file.declarations().unwrap().iter().flat_map(|declaration| declaration.words()).collect()
}

/// The `solcjs` of a pinned npm package, optimizing at 200 runs.
pub fn toolchain(package: &str, via_ir: bool) -> Toolchain {
    let programs = ["solc.js", "solcjs"].map(|name| tools::npm(package).join(name));
    let mut toolchain = Toolchain::new(programs.into_iter().find(|path| path.exists()).unwrap());
    toolchain.settings.via_ir = via_ir;
    toolchain
}

/// The position of the function called `name` among the bound ones.
#[track_caller]
pub fn position(bindings: &Bindings, name: &str) -> usize {
    let found = bindings.bound.iter().position(|binding| binding.site.name == name);
    found.unwrap_or_else(|| panic!("`{name}` is not bound: {:#?}", bindings.unbound))
}

/// The binding of the function called `name`.
#[track_caller]
pub fn bound<'a>(bindings: &'a Bindings, name: &str) -> &'a Binding {
    &bindings.bound[position(bindings, name)]
}

const GUARDS: [u128; 2] = [0x1111, 0x2222];

/// Calls an entry, and gives every word with the guards, or the revert data.
pub fn call_unguarded(entry: &Entry, arguments: &[U256]) -> Result<Vec<U256>, Vec<u8>> {
    let (mut chain, guards) = (Chain::default(), words(GUARDS));
    let address = chain.install(&entry.code.bytes);
    let words = arguments.iter().chain(&guards).flat_map(U256::to_be_bytes::<32>);
    let output = chain.call(address, &entry.selector.into_iter().chain(words).collect::<Vec<_>>());
    Ok(output.output?.chunks(32).map(U256::from_be_slice).collect())
}

/// Calls an entry, checks that the guards come back, and gives the other words or the revert data.
#[track_caller]
pub fn call(entry: &Entry, arguments: &[U256]) -> Result<Vec<U256>, Vec<u8>> {
    let mut given = call_unguarded(entry, arguments)?;
    assert_eq!(given.split_off(given.len() - 2), words(GUARDS));
    Ok(given)
}

/// Small numbers as words.
pub fn words<const N: usize>(numbers: [u128; N]) -> Vec<U256> {
    numbers.map(U256::from).into()
}
