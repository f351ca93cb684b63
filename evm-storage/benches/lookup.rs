//! Instructions for one lookup in a mapping, counted by callgrind, beside a hand-written hash.

use alloy_primitives::{Address, B256, U256, keccak256};
use evm_bitfield_storage::StorageLayout;
use std::hint::black_box;
use std::process::Command;

const LOOKUPS: u64 = 1000;

const CASES: [&str; 6] = [
    "by hand",
    "prepared, `.key(owner).slot()`",
    "prepared, with a key of an unknown value type",
    "prepared, `.key(owner).locate()`",
    "prepared, located and read as a `U256`",
    "text, `locate(&format!(…))`",
];

const LAYOUT: &str = r#"{
  "storage": [
    {"label": "balances", "slot": "9", "offset": 0, "type": "t_balances"},
    {"label": "pools", "slot": "10", "offset": 0, "type": "t_pools"}
  ],
  "types": {
    "t_address": {"label": "address", "numberOfBytes": "20"},
    "t_uint256": {"label": "uint256", "numberOfBytes": "32"},
    "t_userDefinedValueType(Id)1": {"label": "Id", "numberOfBytes": "32"},
    "t_balances": {"label": "mapping(address => uint256)", "numberOfBytes": "32", "key": "t_address", "value": "t_uint256"},
    "t_pools": {"label": "mapping(Id => uint256)", "numberOfBytes": "32", "key": "t_userDefinedValueType(Id)1", "value": "t_uint256"}
  }
}"#;

fn by_hand(root: U256, key: B256) -> U256 {
    let mut input = [0; 64];
    input[..32].copy_from_slice(key.as_slice());
    input[32..].copy_from_slice(&root.to_be_bytes::<32>());
    keccak256(input).into()
}

fn run(case: usize, count: u64) {
    let storage = StorageLayout::parse(LAYOUT, None).unwrap();
    let (balances, pools) = (storage.path("balances"), storage.path("pools"));
    let lookup = |owner: Address| match case {
        0 => by_hand(black_box(U256::from(9)), owner.into_word()),
        1 => balances.key(owner).slot().unwrap(),
        2 => pools.key(owner.into_word()).slot().unwrap(),
        3 => balances.key(owner).locate().unwrap().slot(),
        4 => balances.key(owner).locate().unwrap().read(|slot| slot).unwrap(),
        _ => storage.locate(&format!("balances[{owner:#x}]")).unwrap().slot(),
    };
    let owner = Address::repeat_byte(0xab);
    assert_eq!(lookup(owner), by_hand(U256::from(9 + u8::from(case == 2)), owner.into_word()));
    for _ in 0..count {
        black_box(lookup(black_box(owner)));
    }
}

/// The instructions of this program, when it makes `count` lookups.
fn instructions(case: usize, count: u64) -> u64 {
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--callgrind-out-file=/dev/null"])
        .arg(std::env::current_exe().unwrap())
        .args([case.to_string(), count.to_string()])
        .output()
        .expect("valgrind is installed");
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{log}");
    log.lines().find_map(|line| line.split_once("Collected : ")?.1.parse().ok()).unwrap()
}

fn main() {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    if let [case, count] = numbers[..] {
        return run(case as usize, count);
    }
    let each = |case| (instructions(case, LOOKUPS) - instructions(case, 0)) / LOOKUPS;
    let counts: Vec<_> = (0..CASES.len()).map(each).collect();
    println!("| Lookup | Instructions | Times |\n|---|--:|--:|");
    for (name, &count) in CASES.iter().zip(&counts) {
        println!("| {name} | {count} | {:.2} |", count as f64 / counts[0] as f64);
    }
}
