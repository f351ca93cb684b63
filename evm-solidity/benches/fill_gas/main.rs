//! The gas of protocols' own accessors beside the filled ones, and what filling does to Uniswap's
//! `PoolManager` and its tests. It fails if a figure misses its target, or a test fails.
//!
//! `cargo bench --bench fill_gas -- [functions] [manager] [forge] [show]` runs only those parts.

mod functions;
#[path = "../../tests/project/fill/libraries.rs"]
mod libraries;
#[allow(dead_code)]
#[path = "../../tests/project/support.rs"]
mod support;
mod uniswap;

use evm_bitfield_solidity::{Binder, Filler, Toolchain};
use libraries::{Library, Protocol};

const PROTOCOLS: [Protocol; 3] = [Protocol::Uniswap, Protocol::Aave, Protocol::Balancer];

/// The tagged library with every body replaced. The tests prove that those behave the same.
fn filled(library: &Library) -> String {
    let filler = Filler::new(Binder::default()).with_force(true);
    filler.file(&library.path, &library.imports(&library.tagged())).unwrap().text
}

/// The protocol's own settings, and then both pipelines at 200 runs on the solc of `package`.
fn toolchains(protocol: Protocol, package: &str) -> [Toolchain; 3] {
    [protocol.toolchain(), support::toolchain(package, false), support::toolchain(package, true)]
}

fn main() {
    let asked: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let wants =
        |part: &str| asked.iter().any(|it| it == part) || asked.is_empty() && part != "show";
    let mut misses = Vec::new();
    if wants("show") {
        let libraries = PROTOCOLS.into_iter().flat_map(Protocol::libraries);
        libraries.for_each(|library| println!("{}", filled(&library)));
    }
    if wants("functions") {
        PROTOCOLS.into_iter().for_each(|protocol| functions::print(protocol, &mut misses));
    }
    if wants("manager") {
        uniswap::print_manager(&mut misses);
    }
    if wants("forge") {
        uniswap::run_tests();
    }
    assert!(misses.is_empty(), "missed:\n{}", misses.join("\n"));
}
