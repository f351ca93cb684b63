//! The gas of the programs in `examples/programs`, beside native structs under solc's best settings.
//!
//! Each call finds its slots cold and not zero. Both contracts must return and store the same.

use alloy_primitives::keccak256;
use evm_bitfield_codegen::program::{Options, compile};
use evm_bitfield_codegen::{Goal, Target};
use evm_bitfield_core::{Layout, U256};
use evm_bitfield_syntax::{Declaration, SourceFile};
use serde_json::json;
use test_support::evm::{CALLER, Chain, calldata};
use test_support::{solc, tools};

/// viaIR or not, and the optimizer's runs.
const PIPELINES: [(bool, u32); 4] =
    [(false, 200), (false, u32::MAX), (true, 200), (true, u32::MAX)];

struct Case {
    /// The contract in `Native.sol`, and in lower case the program.
    name: &'static str,
    signature: &'static str,
    args: Vec<U256>,
    layout: &'static str,
    /// Each slot that is used, with the values of its fields.
    slots: Vec<(U256, &'static [u64])>,
}

fn cases() -> [Case; 4] {
    let (caller, other) = (CALLER.into_word().into(), U256::from_be_slice(&[0x0b; 20]));
    let entry = |slot: u8, key: U256| {
        keccak256([key, U256::from(slot)].map(|word| word.to_be_bytes::<32>()).concat()).into()
    };
    [
        Case {
            name: "Promote",
            signature: "promote(address,uint256)",
            args: vec![other, U256::from(42)],
            layout: "AccountFlags",
            slots: vec![(entry(3, other), &[0, 1, 2, 7, 3])],
        },
        Case {
            name: "Reprice",
            signature: "reprice(bytes32,uint256,int256)",
            args: vec![other, U256::ONE << 96, -U256::from(887)],
            layout: "Pool",
            slots: vec![(entry(0, other), &[5000, 12, 3, 8, 3000, 1])],
        },
        Case {
            name: "Transfer",
            signature: "transfer(address,uint256)",
            args: vec![other, U256::from(250)],
            layout: "Holder",
            slots: vec![(entry(0, caller), &[1000, 4, 9, 0]), (entry(0, other), &[70, 1, 2, 0])],
        },
        Case {
            name: "Claim",
            signature: "claim()",
            args: vec![],
            layout: "Grant",
            // The block's time is 1, so a quarter has vested.
            slots: vec![(entry(0, caller), &[8000, 500, 0, 4, 1, 0])],
        },
    ]
}

/// The offset and the width of each field: as declared, or in whole bytes as solc packs them.
fn places(layout: &Layout, is_native: bool) -> Vec<(u32, u32)> {
    let widths = layout.fields().iter().map(|field| field.width());
    let widths = widths.map(|width| if is_native { width.next_multiple_of(8) } else { width });
    widths.scan(0, |end, width| Some((std::mem::replace(end, *end + width), width))).collect()
}

/// The gas of execution, and the words that are returned and then the fields that are stored.
fn run(case: &Case, code: &[u8], places: &[(u32, u32)]) -> (u64, Vec<U256>) {
    let mut chain = Chain::default();
    let contract = chain.install(code);
    for (slot, values) in &case.slots {
        let fields = values.iter().zip(places).map(|(&value, place)| U256::from(value) << place.0);
        chain.db().insert_account_storage(contract, *slot, fields.sum()).unwrap();
    }
    let data = calldata(case.signature, &case.args);
    let receipt = chain.call(contract, &data);
    let mut results = receipt.words();
    for (slot, _) in &case.slots {
        let word = chain.storage(contract, *slot);
        results
            .extend(places.iter().map(|&(offset, width)| (word >> offset) % (U256::ONE << width)));
    }
    let intrinsic: u64 = data.iter().map(|&byte| if byte == 0 { 4 } else { 16 }).sum();
    (receipt.gas - 21_000 - intrinsic, results)
}

fn main() {
    let folder = tools::root().join("examples/programs");
    let declarations = SourceFile::open(folder.join("layouts.ora")).unwrap().declarations();
    let layout = |declaration| match declaration {
        Declaration::Layout(layout) => Layout::clone(&layout),
        _ => panic!("the file has only bitfields"),
    };
    let layouts: Vec<_> = declarations.unwrap().into_iter().map(layout).collect();
    let native = PIPELINES.map(|(via_ir, runs)| {
        let settings = json!({
            "optimizer": { "enabled": true, "runs": runs },
            "viaIR": via_ir,
            "evmVersion": Target::default().fork.name(),
            "metadata": { "appendCBOR": false },
            "outputSelection": { "*": { "*": ["evm.deployedBytecode.object"] } },
        });
        solc::compile(&[("Native.sol", include_str!("Native.sol"))], settings)
    });

    println!("Gas of the call, of which each slot costs 5,000, and (bytes of code).\n");
    println!(
        "| Function | Goal `gas` | Goal `size` | Unoptimized | legacy 200 | legacy max | viaIR 200 | viaIR max |"
    );
    println!("|---{}|", "|--:".repeat(7));
    let mut misses = Vec::new();
    for case in cases() {
        let name = case.name.to_lowercase();
        let text = std::fs::read_to_string(folder.join(format!("{name}.evmir"))).unwrap();
        let layout = layouts.iter().find(|layout| layout.name() == case.layout).unwrap();
        let ours =
            [(Goal::Gas, true), (Goal::Size, true), (Goal::Gas, false)].map(|(goal, optimize)| {
                let options = Options::default().with_target(Target::default().with_goal(goal));
                let contract = compile(&name, &text, &layouts, options.with_optimize(optimize));
                (contract.unwrap().runtime_code().to_vec(), places(layout, false))
            });
        let theirs = native.iter().map(|output| {
            let code = &output["contracts"]["Native.sol"][case.name]["evm"]["deployedBytecode"];
            (solc::bytes(code), places(layout, true))
        });
        print!("| `{name}` |");
        let (mut costs, mut first) = (Vec::new(), None);
        for (code, places) in ours.into_iter().chain(theirs) {
            let (gas, results) = run(&case, &code, &places);
            assert_eq!(*first.get_or_insert(results.clone()), results, "the results of {name}");
            print!(" {gas} ({}) |", code.len());
            costs.push(gas);
        }
        println!();
        misses.extend(costs[3..].iter().any(|&theirs| theirs <= costs[0]).then_some(name));
    }
    println!("\nNot cheaper than every setting of solc: {misses:?}");
}
