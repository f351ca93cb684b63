//! The model of each opcode agrees with revm.
//!
//! Each case is run on an unknown word. What the path says of one value of it must be what revm does.

use crate::support::{assemble, assert_proved, prover, whole_word};
use evm_bitfield_codegen::symbolic::{
    Assignment, Byte, Call, Code, End, Executor, Path, Terms, World,
};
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
    format!("PUSH0 CALLDATALOAD {value} XOR")
}

fn known(value: U256) -> String {
    value.to_string()
}

/// All that a call which succeeds returns, stores and logs.
#[track_caller]
fn outputs(terms: &mut Terms, world: &mut World, path: &Path) -> Vec<U256> {
    let End::Returned(data) = &path.end else { panic!("{:?}", path.end) };
    let mut words = terms.words(data);
    words.extend(path.effects.stores.iter().flat_map(|store| [store.slot, store.value]));
    for log in &path.effects.logs {
        words.extend(log.topics.iter().copied().chain(terms.words(&log.data)));
    }
    words.into_iter().map(|word| world.word(terms, word)).collect()
}

/// The first word of the calldata is 0. With `rng`, every other unknown is random.
#[track_caller]
fn assert_runs_as_in_revm(program: &str, rng: Option<&mut Rng>) {
    let (code, terms) = (Code::new(&assemble(program)), &mut Terms::default());
    let (zero, other) = (terms.input(0), terms.input(1));
    let data = [zero, other].into_iter().flat_map(Byte::of).collect();
    let call = Call { data, value: terms.input(2), is_internal: false };
    let paths = Executor::new(&code, Fork::default()).call(terms, &call).unwrap();
    let ([path], mut values) = (&paths[..], Assignment::default()) else { panic!("{program}") };
    if let (Some(rng), End::Returned(data)) = (rng, &path.end) {
        let roots = terms.words(data);
        for unknown in terms.unknowns(roots, true).into_iter().filter(|&unknown| unknown != zero) {
            values.0.insert(unknown, random::word(rng) & terms.range(unknown).max());
        }
    }
    let world = &mut World::new(terms, values);
    let replay = world.replay(terms, &code, Fork::default(), &call).unwrap();
    assert_eq!(outputs(terms, world, path), outputs(terms, world, &replay.path), "{program}");
}

/// Each of `cases` pushes a word.
#[track_caller]
fn assert_agree(cases: impl IntoIterator<Item = String>) {
    let cases: Vec<_> = cases.into_iter().collect();
    for batch in cases.chunks(50) {
        let store = |(at, case)| format!("{case} {} MSTORE ", 32 * at);
        let stores: String = batch.iter().enumerate().map(store).collect();
        assert_runs_as_in_revm(&format!("{stores} MSIZE PUSH0 RETURN"), None);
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
fn random_uses_of_memory_calldata_storage_and_the_block_agree_with_revm() {
    const CONTEXT: &str = "ADDRESS ORIGIN CALLER CALLVALUE GASPRICE COINBASE TIMESTAMP NUMBER \
        DIFFICULTY GASLIMIT CHAINID BASEFEE BLOBBASEFEE CALLDATASIZE CODESIZE MSIZE RETURNDATASIZE";
    for seed in random::seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let statement = |_| {
            let [a, b, c] = [(); 3].map(|()| rng.usize(..100));
            // Slots that are equal, though only some are known to be.
            let slot = match rng.u8(..4) {
                0 => known(U256::from(a % 2)),
                1 => hidden(U256::from(a % 2)),
                2 => format!("{} 200 MSTORE 32 200 KECCAK256", known(U256::from(a % 2))),
                _ => format!("{} 200 MSTORE 32 200 KECCAK256", hidden(U256::from(a % 2))),
            };
            let space = rng.choice(["S", "T"]).unwrap();
            match rng.u8(..11) {
                0 => format!("{a} CALLDATALOAD {b} MSTORE "),
                1 => format!("{a} MLOAD {b} MSTORE8 "),
                2 => format!("{a} {b} {c} CALLDATACOPY "),
                3 => format!("{a} {} {c} CODECOPY ", b * 40),
                4 => format!("{a} {b} {c} MCOPY "),
                5 => format!("{a} {b} KECCAK256 {c} MSTORE "),
                6 | 7 => format!("{b} MLOAD {slot} {space}STORE "),
                8 => format!("{slot} {space}LOAD {b} MSTORE "),
                9 => format!("{} {a} {b} LOG{} ", "CALLER 7 ".repeat(2), c % 5),
                _ => format!("{} {a} MSTORE ", CONTEXT.split_whitespace().nth(c % 17).unwrap()),
            }
        };
        let program: String = (0..20).map(statement).collect();
        assert_runs_as_in_revm(&format!("{program} MSIZE PUSH0 RETURN"), Some(rng));
    }
}
