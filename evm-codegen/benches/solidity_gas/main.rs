//! The gas of generated Solidity beside Uniswap's and Balancer's libraries, code written by hand,
//! and a native struct. An argument keeps only the operations whose names hold it.
//!
//! Each operation works on a word in storage. Its overhead is the gas of the call, less that of a
//! function of the same signature which only loads the word, or loads and stores it.

mod contracts;
mod operations;

use contracts::{Contract, SITE_COUNTS};
use evm_bitfield_core::U256;
use operations::{Operation, Peer, Promise};
use serde_json::json;
use test_support::evm::{Chain, calldata};
use test_support::solc;

/// viaIR or not, and the optimizer's runs.
const PIPELINES: [(bool, u32); 4] =
    [(false, 200), (false, 1_000_000), (true, 200), (true, 1_000_000)];

/// `PUSH1 0x40 MSTORE`. All must pay for it, so that it cancels.
const POINTER_SETUP: [u8; 3] = [0x60, 0x40, 0x52];

/// The gas of each contract.
fn measure(contracts: &[Contract<'_>], (via_ir, runs): (bool, u32)) -> Vec<i64> {
    let settings = json!({
        "optimizer": { "enabled": true, "runs": runs },
        "viaIR": via_ir,
        "outputSelection": { "Bench.sol": { "*": ["evm.deployedBytecode.object"] } },
    });
    let output = solc::compile(&contracts::sources(contracts), settings);
    let mut chain = Chain::default();
    let mut results = std::collections::HashMap::new();
    let run = |(number, contract): (usize, &Contract<'_>)| {
        let code =
            &output["contracts"]["Bench.sol"][format!("C{number}")]["evm"]["deployedBytecode"];
        let code = solc::bytes(code);
        assert!(code[..8].windows(3).any(|bytes| bytes == POINTER_SETUP), "{contract:?}");
        let address = chain.install(&code);
        // Not zero, and changed by every write, so that all pay the same for storage.
        let stored = U256::from_be_bytes([0x02; 32]);
        chain.db().insert_account_storage(address, U256::ZERO, stored).unwrap();
        let receipt = chain.call(address, &calldata(&contract.signature(), &[U256::ONE; 3]));
        let result = (receipt.words(), chain.storage(address, U256::ZERO));
        if !matches!(contract.peer, Peer::Bare | Peer::Native) {
            let first = results.entry(contract.operation.name).or_insert_with(|| result.clone());
            assert_eq!(*first, result, "the libraries agree on {}", contract.operation.name);
        }
        receipt.gas as i64
    };
    contracts.iter().enumerate().map(run).collect()
}

/// Where `ours` breaks the promise about `peer`.
fn miss(operation: &Operation, peer: Peer, ours: i64, theirs: i64) -> Option<String> {
    let limit = match operation.promise {
        _ if peer == Peer::Ours => return None,
        Promise::NoDearer => theirs,
        Promise::Within(gas) => theirs + gas,
        Promise::Saves(percent) => theirs * (100 - percent) / 100,
    };
    (ours > limit).then(|| format!("{}: {ours}, where {peer:?} allows {limit}", operation.name))
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let mut operations = operations::all();
    operations.retain(|operation| filter.as_ref().is_none_or(|it| operation.name.contains(it)));
    let contracts = contracts::all(&operations);
    let gas: Vec<_> = std::thread::scope(|scope| {
        let contracts = &contracts;
        PIPELINES
            .map(|pipeline| scope.spawn(move || measure(contracts, pipeline)))
            .map(|job| job.join().unwrap())
            .into()
    });
    let overhead = |pipeline: usize, operation: &Operation, peer, sites| {
        let [own, bare] = [peer, Peer::Bare].map(|peer| {
            let is_wanted = |each: &Contract<'_>| {
                (each.operation.name, each.peer, each.sites) == (operation.name, peer, sites)
            };
            gas[pipeline][contracts.iter().position(is_wanted).unwrap()]
        });
        own - bare
    };

    let heads = PIPELINES
        .map(|(via_ir, runs)| format!("{} {runs}", if via_ir { "viaIR" } else { "legacy" }));
    println!("Overhead in gas, with one call site / with four.\n");
    println!("| Operation | Code | {} |\n|---|---|--:|--:|--:|--:|", heads.join(" | "));
    let mut misses = Vec::new();
    for operation in &operations {
        for &(peer, _) in &operation.bodies {
            let label = if peer == Peer::Ours { operation.name } else { "" };
            print!("| {label} | {peer:?} |");
            for (pipeline, head) in heads.iter().enumerate() {
                let [one, four] = SITE_COUNTS.map(|sites| {
                    let [ours, theirs] =
                        [Peer::Ours, peer].map(|peer| overhead(pipeline, operation, peer, sites));
                    misses.extend(
                        miss(operation, peer, ours, theirs)
                            .map(|miss| format!("{miss} ({head}, sites: {sites})")),
                    );
                    theirs
                });
                print!(" {one} / {four} |");
            }
            println!();
        }
    }
    println!("\nTargets missed: {}", misses.len());
    misses.iter().for_each(|miss| println!("- {miss}"));
}
