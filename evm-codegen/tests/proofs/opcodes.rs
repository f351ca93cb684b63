//! The model of each opcode agrees with revm.
//!
//! Each case is code that leaves the word alone only if the opcode gives what revm gave, so a
//! proof of `get` on a whole word is a proof of the case.

use crate::support::{assemble, assert_proved, prover, refutation, whole_word};
use evm_bitfield_codegen::check::{Behaviour, Machine};
use evm_bitfield_codegen::{Accessor, Fork, Op};
use evm_bitfield_core::U256;
use test_support::random::{self, Rng};

const UNARY: &[&str] = &["ISZERO", "NOT", "CLZ"];
const BINARY: &[&str] = &[
    "ADD",
    "MUL",
    "SUB",
    "DIV",
    "SDIV",
    "MOD",
    "SMOD",
    "SIGNEXTEND",
    "LT",
    "GT",
    "SLT",
    "SGT",
    "EQ",
    "AND",
    "OR",
    "XOR",
    "BYTE",
    "SHL",
    "SHR",
    "SAR",
];

fn operands(rng: &mut Rng) -> Vec<U256> {
    let sign = U256::ONE << 255;
    let small = [0, 1, 2, 30, 31, 32, 255, 256].map(U256::from);
    let large = [sign - U256::ONE, sign, U256::MAX, random::word(rng), random::word(rng) | sign];
    [&small[..], &large, &[random::word(rng) >> rng.usize(..256)]].concat()
}

/// Pushes `value` so that the executor does not know it, and must use its model.
fn hidden(value: U256) -> String {
    format!("DUP1 PUSH0 AND {value} OR")
}

fn known(value: U256) -> String {
    value.to_string()
}

/// Proves that each of `cases`, which turn a copy of the top item into a result, does as in revm.
#[track_caller]
fn assert_agree(cases: impl IntoIterator<Item = String>) {
    let (layout, mut prover) = (whole_word(), prover());
    let get = Accessor::field(&layout, "all", Op::Get).unwrap();
    let mut machine = Machine::new(Fork::default());
    let mut differences = cases.into_iter().map(|case| {
        machine.load(&assemble(&format!("{case} SWAP1 POP")));
        let Behaviour::Returned(result) = machine.run(&[U256::ZERO]) else { panic!("{case}") };
        format!("{case} {result} XOR OR ")
    });
    loop {
        let batch: String = differences.by_ref().take(200).collect();
        if batch.is_empty() {
            return;
        }
        let outcome = prover.code(&get, &assemble(&format!("PUSH0 DUP2 AND {batch} XOR"))).unwrap();
        assert!(
            outcome.is_proved(),
            "{outcome}, in a batch that starts {}",
            &batch[..batch.len().min(300)]
        );
    }
}

/// `opcode` on each pair, the first of a pair on top, each pushed in its own way.
fn pairs(
    opcode: &str,
    (firsts, push_first): (&[U256], fn(U256) -> String),
    (seconds, push_second): (&[U256], fn(U256) -> String),
) -> Vec<String> {
    let pair = |a, b| format!("{} {} {opcode}", push_second(b), push_first(a));
    firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| pair(a, b))).collect()
}

#[test]
fn unary_opcodes_agree_with_revm() {
    let values = operands(&mut Rng::with_seed(1));
    let cases = |opcode| values.iter().map(move |&value| format!("{} {opcode}", hidden(value)));
    assert_agree(UNARY.iter().flat_map(cases));
}

#[test]
fn binary_opcodes_agree_with_revm() {
    let mut rng = Rng::with_seed(2);
    assert_agree(BINARY.iter().flat_map(|opcode| {
        pairs(opcode, (&operands(&mut rng), hidden), (&operands(&mut rng), hidden))
    }));
}

#[test]
fn the_forms_for_a_constant_operand_agree_with_revm() {
    let values = &operands(&mut Rng::with_seed(3))[..];
    let first = ["MUL", "DIV", "SIGNEXTEND", "BYTE", "SUB"]
        .map(|opcode| pairs(opcode, (values, known), (values, hidden)));
    let second = ["MUL", "DIV", "MOD", "SHL", "BYTE"]
        .map(|opcode| pairs(opcode, (values, hidden), (values, known)));
    let both = pairs("SUB", (values, known), (values, known));
    assert_agree([first.concat(), second.concat(), both].concat());
}

#[test]
fn modular_opcodes_agree_with_revm() {
    let values = &operands(&mut Rng::with_seed(4))[..];
    let large = &values[9..];
    let cases = ["ADDMOD", "MULMOD"].map(|opcode| pairs(opcode, (large, hidden), (large, hidden)));
    let with_moduli =
        |case: String| values.iter().map(move |&modulus| format!("{} {case}", hidden(modulus)));
    assert_agree(cases.concat().into_iter().flat_map(with_moduli));
}

#[test]
fn powers_agree_with_revm_and_so_does_arithmetic_by_them() {
    let values = &operands(&mut Rng::with_seed(5))[..];
    let bases = [U256::ZERO, U256::ONE, U256::from(2), U256::from(256), U256::ONE << 255];
    let powers = pairs("EXP", (&bases, known), (values, hidden));
    let dividend = hidden(values[12]);
    let uses = ["MUL", "DIV", "MOD"]
        .map(|opcode| powers.iter().map(|power| format!("{power} {dividend} {opcode}")).collect());
    let small_exponents = pairs("EXP", (values, hidden), (&values[..7], known));
    assert_agree([powers, <[Vec<_>]>::concat(&uses), small_exponents].concat());
}

#[test]
fn a_product_divided_again_agrees_with_revm() {
    let values = &operands(&mut Rng::with_seed(6))[..];
    let powers =
        [known(U256::ONE), known(U256::ONE << 160), format!("{} 2 EXP", hidden(U256::MAX))];
    let cases = |power| values.iter().map(move |&x| format!("{} DUP1 {power} MUL DIV", hidden(x)));
    assert_agree(powers.iter().flat_map(cases));
}

#[test]
fn stack_opcodes_agree_with_revm() {
    let fill: String = (1..=17).map(|item| format!("{item} ")).collect();
    let digest = "SWAP1 32 MUL ADD ".repeat(16);
    let cases = (1..=16).flat_map(|depth| {
        [format!("{fill} DUP{depth} SWAP1 POP {digest}"), format!("{fill} SWAP{depth} {digest}")]
    });
    assert_agree(cases);
}

#[test]
fn pushes_of_every_length_and_the_counter_agree_with_revm() {
    let (layout, mut prover) = (whole_word(), prover());
    let get = Accessor::field(&layout, "all", Op::Get).unwrap();
    for len in 0..=32 {
        let data: Vec<u8> = (1..=len).collect();
        let check = format!("PC ADD {} XOR XOR", U256::from_be_slice(&data) + U256::from(len + 1));
        let code = [&[0x5f + len], &data[..], &assemble(&check)].concat();
        assert_proved(&prover.code(&get, &code).unwrap());
    }
}

#[test]
fn a_case_with_the_wrong_result_is_refuted() {
    let layout = whole_word();
    let get = Accessor::field(&layout, "all", Op::Get).unwrap();
    let code = assemble(&format!("{} ISZERO 1 XOR XOR", hidden(U256::MAX)));
    refutation(prover().code(&get, &code).unwrap());
}
