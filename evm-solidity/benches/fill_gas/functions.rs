//! Each function's gas, beyond that of an empty function of its signature in the same caller.

use crate::libraries::{Library, Protocol};
use crate::{filled, toolchains};
use alloy_primitives::{Address, U256, hex};
use evm_bitfield_solidity::{Binder, Binding, Entry, Harness, Primitive, Project};
use test_support::evm::Chain;

/// The library with empty bodies, with its own and with ours.
fn versions(library: &Library) -> [(Project, Vec<Binding>); 3] {
    let bind = |text: &str| {
        let project = library.project(text);
        let bindings = Binder::default().tagged(&project).unwrap().bound;
        (project, bindings)
    };
    let mut empty = library.tagged();
    let original = bind(&empty);
    for binding in original.1.iter().rev() {
        let function = original.0[binding.site.item.unwrap()].as_function().unwrap();
        empty.replace_range(function.body.clone().unwrap(), "{}");
    }
    [bind(&empty), original, bind(&filled(library))]
}

/// Code that passes its calldata on, and fails if the callee does. It first pays for much memory, so
/// that the least price of calldata (EIP-7623) does not hide what the callee uses.
fn forwarder(callee: Address) -> Vec<u8> {
    // mstore(0x020000, 0) calldatacopy(0, 0, calldatasize())
    // if iszero(call(gas(), callee, 0, 0, calldatasize(), 0, 0)) { invalid() }
    [&hex!("5f6202000052 365f5f37 5f5f365f5f73")[..], &callee[..], &hex!("5af1 602a57fe5b")]
        .concat()
}

/// One call in which every `bool` is `flag`, and every other argument is 1.
fn gas(binding: &Binding, entry: &Entry, flag: bool) -> i64 {
    let mut chain = Chain::default();
    let address = chain.install(&entry.code.bytes);
    // With bits of its own in the slot, a write neither creates nor clears it.
    chain.db().insert_account_storage(address, U256::ONE, U256::from(0b0110_0000)).unwrap();
    let argument = |primitive| U256::from(primitive != Primitive::Bool || flag);
    let words = binding.parameters.iter().map(|it| argument(it.primitive)).chain([U256::ONE; 2]);
    let data: Vec<_> =
        entry.selector.into_iter().chain(words.flat_map(|it| it.to_be_bytes::<32>())).collect();
    let forwarder = chain.install(&forwarder(address));
    let receipt = chain.call(forwarder, &data);
    assert!(receipt.output.is_ok(), "{} reverts", binding.site.name);
    receipt.gas as i64
}

pub fn print(protocol: Protocol, misses: &mut Vec<String>) {
    let libraries = protocol.libraries();
    let all: Vec<_> = libraries.iter().flat_map(versions).collect();
    let harnesses: Vec<_> = all.iter().map(|(project, it)| Harness::new(project, it)).collect();
    let compiled = toolchains(protocol, "solc")
        .map(|it| it.compile(&harnesses).unwrap_or_else(|it| panic!("{it}")));
    let heads = compiled.each_ref().map(|it| format!("{}, {}", it[0].version, it[0].settings));
    println!("\n| {protocol:?}: theirs / filled | {} |\n|---|--:|--:|--:|", heads.join(" | "));
    for (at, library) in libraries.iter().enumerate() {
        for (index, binding) in all[3 * at].1.iter().enumerate() {
            let name = format!("{}.{}", library.name(), binding.site.name);
            let takes_flag = binding.parameters.iter().any(|it| it.primitive == Primitive::Bool);
            for flag in [true, false].into_iter().take(1 + usize::from(takes_flag)) {
                let name = if takes_flag { format!("{name}({flag})") } else { name.clone() };
                let cells = compiled.iter().zip(&heads).map(|(compiled, head)| {
                    let [empty, old, new] = [0, 1, 2]
                        .map(|it| gas(binding, &compiled[3 * at + it].entries[index], flag));
                    let (old, new) = (old - empty, new - empty);
                    let is_aave_setter = name.starts_with("ReserveConfiguration.set");
                    // Balancer trusts that a `bool` is 0 or 1, and we clean it.
                    let is_excused = protocol == Protocol::Balancer && takes_flag;
                    if if is_aave_setter { 4 * new > 3 * old } else { new > old && !is_excused } {
                        misses.push(format!("{name}, {head}: {old} / {new}"));
                    }
                    format!("{old} / {new}")
                });
                println!("| `{name}` | {} |", cells.collect::<Vec<_>>().join(" | "));
            }
        }
    }
}
