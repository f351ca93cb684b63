//! The prover can fail: no small change to a fragment gets past it.

use crate::support::{assemble, every_kind, prover, refutation};
use evm_bitfield_codegen::check::{Behaviour, CrossCheck, Machine};
use evm_bitfield_codegen::prove::{Counterexample, Prover, Verdict};
use evm_bitfield_codegen::{Accessor, Fork, Op, Target};
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{PUSH1, PUSH32};

/// Opcodes of one shape. A swap within a row keeps the stack sound, so only the meaning can tell.
const ROWS: &[&str] = &[
    "ADD SUB SIGNEXTEND LT GT SLT SGT EQ AND OR XOR BYTE SHL SHR SAR",
    "ISZERO NOT JUMPDEST SWAP1 SWAP2 SWAP3",
    "PUSH0 PC DUP1 DUP2 DUP3 DUP4",
    "MSTORE MSTORE8 JUMPI REVERT RETURN",
];

/// `code` with one opcode replaced, or one constant off by one or by its highest bit.
fn mutants(code: &[u8]) -> Vec<Vec<u8>> {
    let rows: Vec<_> = ROWS.iter().map(|row| assemble(row)).collect();
    let (mut changes, mut offset) = (Vec::new(), 0);
    while let Some(&opcode) = code.get(offset) {
        if (PUSH1..=PUSH32).contains(&opcode) {
            let (first, last) = (offset + 1, offset + 1 + usize::from(opcode - PUSH1));
            changes.extend(
                [code[last].wrapping_add(1), code[last].wrapping_sub(1)].map(|b| (last, b)),
            );
            changes.push((first, code[first] ^ 0x80));
            offset = last;
        } else {
            let others = rows.iter().filter(|row| row.contains(&opcode)).flatten().copied();
            let others = others.chain(assemble("POP INVALID")).filter(|&other| other != opcode);
            changes.extend(others.map(|other| (offset, other)));
        }
        offset += 1;
    }
    changes.into_iter().map(|(at, byte)| [&code[..at], &[byte], &code[at + 1..]].concat()).collect()
}

/// Runs the counterexample again, on a machine of our own.
fn confirm(accessor: &Accessor<'_>, code: &[u8], example: &Counterexample) {
    let stack: Vec<_> = example.mismatch.inputs.iter().map(|&(_, item)| item).collect();
    let mut machine = Machine::new(Fork::default());
    machine.load(code);
    let (actual, expected) = (machine.run(&stack), accessor.expected(&stack).unwrap().into());
    assert_eq!(example.mismatch.expected, expected);
    assert_ne!(example.mismatch.actual, expected);
    let underflow = Behaviour::Misbehaved("a use of the stack below the inputs".into());
    assert!(example.mismatch.actual == actual || example.mismatch.actual == underflow);
}

/// The counterexample to a fragment that first reverts if `fault` leaves a true flag.
fn found(prover: &mut Prover, accessor: &Accessor<'_>, fault: &str) -> Vec<U256> {
    let head = assemble(&format!("{fault} ISZERO @fine JUMPI PUSH0 DUP1 REVERT fine:"));
    let body = accessor.compile(Target::default()).unwrap().code_at(head.len()).unwrap();
    let example = refutation(prover.code(accessor, &[head, body].concat()).unwrap());
    example.mismatch.inputs.into_iter().map(|(_, item)| item).collect()
}

#[test]
fn every_mutant_is_refuted_in_revm_or_is_equivalent() {
    let (layout, mut prover) = (every_kind(), prover());
    let chosen = [
        ("tier", Op::Get),
        ("tick", Op::Get),
        ("side", Op::Get),
        ("open", Op::Get),
        ("live", Op::Test),
        ("tick", Op::Set),
        ("tag", Op::SetTruncated),
        ("owner", Op::SetUnchecked),
        ("steps", Op::GetAt),
    ];
    let accessors = chosen.map(|(field, op)| Accessor::field(&layout, field, op).unwrap());
    let (mut refuted, mut equivalent) = (0, 0);
    for accessor in accessors.into_iter().chain([Accessor::sanitize(&layout)]) {
        for code in mutants(accessor.compile(Target::default()).unwrap().code()) {
            match prover.code(&accessor, &code).unwrap().verdict {
                Verdict::Refuted(example) => {
                    confirm(&accessor, &code, &example);
                    refuted += 1;
                }
                Verdict::Proved => {
                    CrossCheck::default().with_random_cases(2000).code(&accessor, &code).unwrap();
                    equivalent += 1;
                }
                Verdict::Unknown(doubt) => panic!("{accessor} as {code:02x?}: {doubt}"),
            }
        }
    }
    println!("{refuted} refuted, {equivalent} equivalent");
    assert!(refuted > 500 && (1..refuted / 20).contains(&equivalent));
}

#[test]
fn a_fault_at_one_index_is_found_inside_the_array_and_past_it() {
    let (layout, mut prover) = (every_kind(), prover());
    let get = Accessor::field(&layout, "steps", Op::GetAt).unwrap();
    for index in [0, 1, 2, 3, 77_777] {
        let fault = format!("DUP1 {index} EQ DUP3 98765 EQ AND");
        assert_eq!(found(&mut prover, &get, &fault), [98765, index].map(U256::from));
    }
}

#[test]
fn a_missing_check_is_found_for_one_value() {
    let layout = every_kind();
    let set = Accessor::field(&layout, "tier", Op::Set).unwrap();
    let write = "15 AND 1 SHL SWAP1 30 NOT AND OR";
    let revert = "0x4e487b71 PUSH0 MSTORE 0x11 32 MSTORE 36 28 REVERT";
    let code = format!("DUP1 16 GT DUP2 4242 EQ OR @fine JUMPI {revert} fine: {write}");
    let example = refutation(prover().code(&set, &assemble(&code)).unwrap());
    assert_eq!(example.mismatch.inputs[1], ("tier".into(), U256::from(4242)));
}

#[test]
fn a_fault_in_one_word_escapes_sampling_but_not_the_prover() {
    let layout = every_kind();
    let get = Accessor::field(&layout, "tier", Op::Get).unwrap();
    let word = U256::from_limbs([0x243f_6a88_85a3_08d3, 0x1319_8a2e, 0xa409_3822, 0x082e_fa98]);
    let code = assemble(&format!("DUP1 {word} EQ SWAP1 1 SHR 15 AND XOR"));
    CrossCheck::default().with_random_cases(10_000).code(&get, &code).unwrap();
    let example = refutation(prover().code(&get, &code).unwrap());
    assert_eq!(example.mismatch.inputs, [("word".into(), word)]);
    assert_eq!(example.decoded_expected.unwrap(), "9");
    assert_eq!(example.decoded_actual.unwrap(), "8");
}

#[test]
fn a_fault_in_one_word_is_found_in_every_operation() {
    let (layout, mut prover) = (every_kind(), prover());
    let word = U256::from(0x1234_5678_9abc_def0_u64);
    for accessor in Accessor::all(&layout).iter().filter(|accessor| accessor.op() != Op::Pack) {
        let fault = format!("DUP{} {word} EQ", accessor.inputs().len());
        assert_eq!(found(&mut prover, accessor, &fault)[0], word, "{accessor}");
    }
}
