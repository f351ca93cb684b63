//! What a contract shows to the world: its dispatcher, ABI, init code and listing.

use crate::machine::Machine;
use crate::support::{REVERTED, compile, parse, returned, word};
use alloy_primitives::hex;
use evm_bitfield_codegen::program::Options;
use evm_bitfield_codegen::{Fork, Goal, Target};
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{JUMPI, OpCode};
use revm::primitives::TxKind;
use serde_json::{Value, json};
use test_support::evm::calldata;
use test_support::solc;

const TYPES: [&str; 12] = [
    "bool", "address", "uint8", "uint160", "uint248", "uint256", "int8", "int248", "int256",
    "bytes1", "bytes31", "bytes32",
];

/// The same functions as a program and in Solidity, and their signatures.
fn twins() -> (String, String, Vec<String>) {
    // Its selector ends in a zero byte, which calldata of three bytes seems to have too.
    let short = (0..)
        .map(|n| format!("short{n}"))
        .find(|it| calldata(&format!("{it}()"), &[])[3] == 0)
        .unwrap();
    let mut ours = format!(
        "function {short}() {{ return }}
         function pay(%a: u8, %b: i8) payable -> u256 {{ %wei = env msg_value; return %wei }}
         function peek() -> u256 {{ %x = call _load() -> next; next: return %x }}
         function _load() -> u256 {{ %x = storage[0*]; return %x }}
         function poke(%x: u256) {{ storage[0*] = %x; return }}\n"
    );
    let mut theirs = format!(
        "uint256 stored;
         function {short}() external pure {{}}
         function pay(uint8 a, int8 b) external payable returns (uint256) {{ return msg.value; }}
         function peek() external view returns (uint256) {{ return stored; }}
         function poke(uint256 x) external {{ stored = x; }}\n"
    );
    let mut signatures: Vec<_> =
        ["pay(uint8,int8)", "peek()", "poke(uint256)"].map(Into::into).into();
    signatures.push(format!("{short}()"));
    for ty in TYPES {
        ours += &format!("function echo_{ty}(%x: {ty}) -> {ty} {{ return %x }}\n");
        theirs +=
            &format!("function echo_{ty}({ty} x) external pure returns ({ty}) {{ return x; }}\n");
        signatures.push(format!("echo_{ty}({ty})"));
    }
    (ours, format!("contract Twin {{ {theirs} }}"), signatures)
}

#[test]
fn calls_are_refused_and_described_as_by_solc() {
    let (ours, theirs, signatures) = twins();
    let selection =
        json!({ "outputSelection": { "*": { "*": ["abi", "evm.deployedBytecode.object"] } } });
    let twin = &solc::compile(&[("Twin.sol", theirs)], selection)["contracts"]["Twin.sol"]["Twin"];

    let by_name = |abi: &Value| {
        let mut functions = abi.as_array().unwrap().clone();
        functions.sort_by_key(|function| function["name"].to_string());
        functions
    };
    let abi: Value = serde_json::from_str(compile(&ours).abi_json()).unwrap();
    assert_eq!(by_name(&abi), by_name(&twin["abi"]));

    let edges = [0, 1, 7, 8, 160, 247, 248].map(|bit: usize| U256::ONE << bit);
    let edges = edges.into_iter().flat_map(|edge| [edge, edge - word(1), -edge, -edge - word(1)]);
    let edges: Vec<_> = edges.collect();
    let mut calls =
        vec![(calldata("absent()", &[word(0)]), 0), (vec![0xff; 68], 0), (vec![0; 68], 0)];
    for signature in &signatures {
        let whole = calldata(signature, &[word(0); 3]);
        calls.extend([0, 3, 4, 35, 36, 67, 68, 100].map(|len| (whole[..len].to_vec(), 0)));
        calls.push((whole, 1));
        calls.extend(edges.iter().map(|&edge| (calldata(signature, &[edge, -edge]), 0)));
    }
    let outputs = |code: &[u8]| {
        let mut machine = Machine::new(code, Fork::Osaka);
        calls.iter().map(|(data, wei)| machine.send(data, *wei)).collect::<Vec<_>>()
    };
    let expected = outputs(&solc::bytes(&twin["evm"]["deployedBytecode"]));
    assert!((200..500).contains(&expected.iter().filter(|&output| *output == REVERTED).count()));
    for (goal, optimize) in [(Goal::Gas, true), (Goal::Size, true), (Goal::Gas, false)] {
        let options = Options::default().with_target(Target::default().with_goal(goal));
        let contract = parse(&ours).compile(options.with_optimize(optimize)).unwrap();
        for ((found, expected), call) in
            outputs(contract.runtime_code()).iter().zip(&expected).zip(&calls)
        {
            assert_eq!(found, expected, "{} with {} wei", hex::encode(&call.0), call.1);
        }
    }
}

#[test]
fn one_of_many_functions_is_found_by_halving() {
    let functions = (0..100).map(|n| format!("function f{n}() -> u8 {{ return {n} }}\n"));
    let mut machine =
        Machine::new(compile(&functions.collect::<String>()).runtime_code(), Fork::Osaka);
    for n in 0..100 {
        assert_eq!(machine.send(&calldata(&format!("f{n}()"), &[]), 0), returned(word(n)));
        assert!(machine.ran(JUMPI) <= 10);
        assert_eq!(machine.send(&calldata(&format!("g{n}()"), &[]), 0), REVERTED);
    }
}

#[test]
fn init_code_deploys_the_runtime_code_and_refuses_ether() {
    let long: String = (0..20).map(|slot| format!("storage[{slot}*] = -1\n")).collect();
    for (body, fork) in [("", Fork::Osaka), ("", Fork::Petersburg), (&long, Fork::Osaka)] {
        let options = Options::default().with_target(Target::default().with_fork(fork));
        let contract =
            parse(&format!("function f() {{ {body} return }}")).compile(options).unwrap();
        let mut machine = Machine::new(&[], fork);
        let created = machine.transact(TxKind::Create, &contract.init_code(), 0);
        assert!(created.is_success() && created.output().unwrap() == contract.runtime_code());
        assert!(!machine.transact(TxKind::Create, &contract.init_code(), 1).is_success());
    }
}

#[test]
fn the_listing_is_the_code_under_its_source_lines() {
    let contract = compile(crate::text::EVERYTHING);
    let (listing, mut code, mut heading) = (contract.listing(), Vec::new(), "");
    for line in listing.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [";", ..] => heading = line,
            [offset, name, ref immediate @ ..] => {
                assert_eq!(usize::from_str_radix(offset, 16), Ok(code.len()));
                let is_named = |byte| OpCode::new(byte).is_some_and(|it| it.as_str() == name);
                code.push((0..=255).find(|&byte| is_named(byte)).unwrap());
                code.extend(hex::decode(immediate.concat()).unwrap());
                assert!(name != "MCOPY" || heading.starts_with("; 17: %cut = slice object=%p"));
            }
            _ => panic!("{line:?}"),
        }
    }
    assert!(code == contract.runtime_code() && listing.contains("MCOPY"));
}

#[test]
fn compiling_again_gives_the_same_output() {
    let outputs = || {
        let contract = compile(crate::text::EVERYTHING);
        (contract.listing(), contract.ir(), contract.abi_json().to_owned())
    };
    assert_eq!(outputs(), outputs());
}

#[test]
fn a_parameter_whose_name_is_no_identifier_has_none_in_the_abi() {
    let contract = compile("function f(%0: u8, %größe: u8, %size: u8) { return }");
    let abi: Value = serde_json::from_str(contract.abi_json()).unwrap();
    assert_eq!([0, 1, 2].map(|index| &abi[0]["inputs"][index]["name"]), ["", "", "size"]);
}

#[test]
fn the_limit_on_code_is_that_of_the_fork() {
    use evm_bitfield_codegen::{Fork, Target, program};
    use revm::primitives::{eip170, eip7954};
    let warning = |stores: usize, fork| {
        // Each store takes 37 bytes.
        let store = |slot| format!("storage[{}*] = 0x{}\n", 256 + slot, "ab".repeat(32));
        let text = crate::support::function(&(0..stores).map(store).collect::<String>());
        let options = program::Options::default().with_target(Target::default().with_fork(fork));
        let contract = program::compile("large", &text, &[], options).unwrap();
        contract.warnings().first().map(|it| it.message.clone()).unwrap_or_default()
    };
    assert!(warning(700, Fork::Osaka).contains(&format!("most {} ", eip170::MAX_CODE_SIZE)));
    assert_eq!(warning(1700, Fork::Amsterdam), "");
    assert!(warning(1800, Fork::Amsterdam).contains(&format!("most {} ", eip7954::MAX_CODE_SIZE)));
}
