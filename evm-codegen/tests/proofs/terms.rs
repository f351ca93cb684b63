//! Random expressions over unknown words: the rewrites, the ranges and both of the solver's theories
//! agree with revm, and with z3's own reading of each opcode.

use crate::support::{assemble, options};
use evm_bitfield_codegen::Fork;
use evm_bitfield_codegen::check::{Behaviour, Machine};
use evm_bitfield_codegen::symbolic::{Answer, Assignment, Solver, Terms, Word};
use evm_bitfield_core::U256;
use std::io::Write;
use std::process::{Command, Stdio};
use test_support::random::{self, Rng};
use test_support::tools;

const LINEAR: &[&str] = &[
    "ADD",
    "SUB",
    "AND",
    "OR",
    "XOR",
    "NOT",
    "ISZERO",
    "EQ",
    "LT",
    "GT",
    "SLT",
    "SGT",
    "SHL",
    "SHR",
    "SAR",
    "BYTE",
    "SIGNEXTEND",
];
const SCALING: &[&str] = &["MUL", "DIV", "MOD", "SDIV", "SMOD"];
const OTHERS: &[&str] = &["CLZ", "EXP", "ADDMOD", "MULMOD"];

#[derive(Clone, Debug)]
enum Tree {
    Input(usize),
    Known(U256),
    /// The top of the stack first.
    Op(&'static str, Vec<Tree>),
}

use Tree::{Input, Known, Op};

/// Often a word at which some opcode or rewrite changes its behaviour.
fn edge(rng: &mut Rng) -> U256 {
    let power = U256::ONE << *rng.choice(&[1, 3, 8, 16, 24, 128, 160, 254, 255]).unwrap();
    let word = match rng.u8(..8) {
        0 => U256::from(rng.u8(..3)),
        1 => U256::from(*rng.choice(&[3, 7, 30, 31, 32, 100, 232, 255, 256, 10_000_u32]).unwrap()),
        2 => power,
        3 => power - U256::ONE,
        4 => U256::from(100_000_000_000_u64),
        5 => {
            U256::MAX / U256::from(*rng.choice(&[3, 6, 100, 200_u32]).unwrap())
                + U256::from(rng.u8(..2))
        }
        _ => random::word(rng) >> rng.usize(..256),
    };
    if rng.u8(..5) == 0 { -word } else { word }
}

fn tree(rng: &mut Rng, opcodes: &[&'static str], depth: u32) -> Tree {
    let (input, constant) = (Input(rng.usize(..2)), Known(edge(rng)));
    if depth == 0 {
        return match rng.u8(..5) {
            0 => Op("AND", vec![Known((U256::ONE << rng.usize(1..64)) - U256::ONE), input]),
            1 => Op("SIGNEXTEND", vec![Known(U256::from(rng.u8(..4))), input]),
            2 => constant,
            _ => input,
        };
    }
    let (name, inner) = (*rng.choice(opcodes).unwrap(), tree(rng, opcodes, depth - 1));
    let other = if rng.bool() { constant } else { tree(rng, opcodes, depth / 2) };
    match (name, rng.u8(..8)) {
        ("NOT" | "ISZERO" | "CLZ", _) => Op(name, vec![inner]),
        ("ADDMOD" | "MULMOD", _) => Op(name, vec![inner, other, input]),
        ("EXP", 0..4) => Op(name, vec![Known(U256::ONE << rng.usize(..9)), inner]),
        ("EXP", _) => Op(name, vec![inner, Known(U256::from(rng.u8(..4)))]),
        // The shapes in which solc checks a product, and packs by powers of two.
        ("DIV" | "SDIV" | "MOD" | "SMOD", shape @ 0..=2) => {
            let product = Op("MUL", vec![inner.clone(), other.clone()]);
            let (divisor, rest) = if shape == 0 { (inner, other) } else { (other, inner) };
            let undone = Op(name, vec![product, divisor]);
            if shape == 2 { undone } else { Op("EQ", vec![undone, rest]) }
        }
        ("DIV", 3) => Op("GT", vec![other, Op(name, vec![Known(U256::MAX), inner])]),
        ("MUL" | "DIV" | "MOD", 4) => {
            Op(name, vec![inner, Op("SHL", vec![other, Known(U256::ONE)])])
        }
        (_, shape) if shape % 2 == 0 => Op(name, vec![other, inner]),
        _ => Op(name, vec![inner, other]),
    }
}

impl Tree {
    fn term(&self, terms: &mut Terms) -> Word {
        match self {
            Input(number) => terms.input(*number),
            Known(value) => terms.known(*value),
            Op(name, operands) => {
                let operands: Vec<_> = operands.iter().map(|it| it.term(terms)).collect();
                terms.opcode(assemble(name)[0], &operands).unwrap()
            }
        }
    }

    fn code(&self, inputs: [U256; 2]) -> String {
        match self {
            Input(number) => format!("{} ", inputs[*number]),
            Known(value) => format!("{value} "),
            Op(name, operands) => {
                operands.iter().rev().map(|it| it.code(inputs)).collect::<String>() + name + " "
            }
        }
    }

    fn in_revm(&self, machine: &mut Machine, inputs: [U256; 2]) -> U256 {
        machine.load(&assemble(&self.code(inputs)));
        let Behaviour::Returned(word) = machine.run(&[]) else { panic!("{self:?}") };
        word
    }

    /// In terms of the functions of [`OPCODES`].
    fn smt(&self) -> String {
        match self {
            Input(number) => format!("x{number}"),
            Known(value) => format!("(_ bv{value} 256)"),
            Op(name, operands) => {
                format!("({name} {})", operands.iter().map(Self::smt).collect::<Vec<_>>().join(" "))
            }
        }
    }
}

/// The linear opcodes, written apart from the prover's model.
const OPCODES: &str = "
(define-sort W () (_ BitVec 256))
(define-fun flag ((p Bool)) W (ite p (_ bv1 256) (_ bv0 256)))
(define-fun ADD ((a W) (b W)) W (bvadd a b))
(define-fun SUB ((a W) (b W)) W (bvsub a b))
(define-fun AND ((a W) (b W)) W (bvand a b))
(define-fun OR ((a W) (b W)) W (bvor a b))
(define-fun XOR ((a W) (b W)) W (bvxor a b))
(define-fun NOT ((a W)) W (bvnot a))
(define-fun ISZERO ((a W)) W (flag (= a (_ bv0 256))))
(define-fun EQ ((a W) (b W)) W (flag (= a b)))
(define-fun LT ((a W) (b W)) W (flag (bvult a b)))
(define-fun GT ((a W) (b W)) W (flag (bvugt a b)))
(define-fun SLT ((a W) (b W)) W (flag (bvslt a b)))
(define-fun SGT ((a W) (b W)) W (flag (bvsgt a b)))
(define-fun SHL ((a W) (b W)) W (bvshl b a))
(define-fun SHR ((a W) (b W)) W (bvlshr b a))
(define-fun SAR ((a W) (b W)) W (bvashr b a))
(define-fun BYTE ((a W) (b W)) W
  (ite (bvult a (_ bv32 256)) (bvlshr (bvshl b (bvshl a (_ bv3 256))) (_ bv248 256)) (_ bv0 256)))
(define-fun SIGNEXTEND ((a W) (b W)) W
  (let ((spare (bvshl (bvsub (_ bv31 256) a) (_ bv3 256))))
    (ite (bvult a (_ bv31 256)) (bvashr (bvshl b spare) spare) b)))
(declare-const x0 W)
(declare-const x1 W)
";

fn at(terms: &mut Terms, inputs: [U256; 2]) -> Assignment {
    Assignment([0, 1].map(|number| (terms.input(number), inputs[number])).into())
}

/// Asks z3 whether the term of each tree, printed by the prover, can meet the tree's assertions.
fn assert_unsatisfiable(cases: impl Iterator<Item = (Tree, String)>) {
    let (mut text, mut trees) = (OPCODES.to_owned(), Vec::new());
    for (tree, assertions) in cases {
        let terms = &mut Terms::default();
        let names = [0, 1, 2].map(|number| terms.input(number));
        let term = tree.term(terms);
        let is_result = terms.equal_under(term, names[2], U256::MAX);
        let script = terms.script(is_result);
        text += &format!("(push 1)(declare-const x2 W){}", script.text);
        for (count, unknown) in script.unknowns.iter().enumerate() {
            let number = names.iter().position(|name| name == unknown).unwrap();
            text += &format!("(assert (= in{count} x{number}))");
        }
        text += &format!("{assertions}(check-sat-using qfbv)(pop 1)\n");
        trees.push(tree);
    }
    let mut command = Command::new(tools::z3());
    let mut z3 = command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = z3.stdin.take().unwrap();
    std::thread::spawn(move || input.write_all(text.as_bytes()));
    let output = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(output.lines().count(), trees.len(), "{output}");
    output.lines().zip(trees).for_each(|(line, tree)| assert_eq!(line, "unsat", "{}", tree.smt()));
}

#[test]
fn a_rewritten_term_has_the_value_that_revm_gives_and_lies_in_its_range() {
    let (opcodes, mut machine) =
        ([LINEAR, SCALING, SCALING, OTHERS].concat(), Machine::new(Fork::default()));
    for seed in random::seeds(1500) {
        let (rng, terms) = (&mut Rng::with_seed(seed), &mut Terms::default());
        let tree = tree(rng, &opcodes, 1 + seed as u32 % 4);
        let term = tree.term(terms);
        for _ in 0..6 {
            let inputs = [edge(rng), edge(rng)];
            let expected = tree.in_revm(&mut machine, inputs);
            assert_eq!(
                at(terms, inputs).word(terms, term),
                expected,
                "{} at {inputs:?}",
                tree.smt()
            );
            assert!(terms.range(term).contains(expected), "{} at {inputs:?}", tree.smt());
        }
    }
}

#[test]
fn z3_gives_a_printed_term_the_value_that_revm_gives() {
    let (opcodes, mut machine) =
        ([LINEAR, SCALING, OTHERS].concat(), Machine::new(Fork::default()));
    assert_unsatisfiable(random::seeds(260).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let (tree, [a, b]) =
            (tree(rng, &[opcodes[seed as usize % opcodes.len()]], 1), [edge(rng), edge(rng)]);
        let [a, b, result] =
            [a, b, tree.in_revm(&mut machine, [a, b])].map(|word| Known(word).smt());
        (tree, format!("(assert (and (= x0 {a}) (= x1 {b}) (distinct x2 {result})))"))
    }));
}

#[test]
fn z3_proves_that_the_rewrites_keep_the_meaning() {
    assert_unsatisfiable(random::seeds(60).map(|seed| {
        let tree = tree(&mut Rng::with_seed(seed), LINEAR, 2);
        let differs = format!("(assert (distinct x2 {}))", tree.smt());
        (tree, differs)
    }));
}

/// A false proof is a search that says "never" of a condition that some input meets.
#[test]
fn conditions_that_hold_in_revm_are_never_ruled_out() {
    let (mut solver, mut machine) =
        (Solver::start(&options()).unwrap(), Machine::new(Fork::default()));
    for seed in random::seeds(300) {
        let (rng, terms) = (&mut Rng::with_seed(seed), &mut Terms::default());
        let inputs = [edge(rng), edge(rng)];
        let condition = |_| {
            let opcodes = ["ADD", "SUB", "AND", "ISZERO", "EQ", "LT", "SLT"];
            let inner = match rng.u8(..4) {
                0 if seed % 2 == 0 => {
                    let name = *rng.choice(SCALING).unwrap();
                    Op(name, vec![tree(rng, &["ADD"], 0), Known(U256::from(rng.u64(3..1_000_000)))])
                }
                1 => Op("SHR", vec![Known(U256::from(rng.u8(..))), tree(rng, &["ADD"], 1)]),
                2 => Input(rng.usize(..2)),
                _ => tree(rng, &opcodes, 1),
            };
            let near = inner.in_revm(&mut machine, inputs) + U256::from(rng.u8(..3)) - U256::ONE;
            let bound = match rng.u8(..4) {
                0 => Op("SIGNEXTEND", vec![Known(U256::from(rng.u8(..4))), inner.clone()]),
                1 => Known(edge(rng)),
                _ => Known(near),
            };
            let test =
                Op(rng.choice(["EQ", "EQ", "LT", "GT", "SLT", "SGT"]).unwrap(), vec![inner, bound]);
            let (term, holds) = (test.term(terms), !test.in_revm(&mut machine, inputs).is_zero());
            terms.is_zero(term).negated_if(holds)
        };
        let conditions: Vec<_> = (0..4).map(condition).collect();
        solver.begin_claim();
        let answer = solver.find(terms, conditions).unwrap();
        assert!(matches!(answer, Answer::Found(_)), "seed {seed}: {answer:?}");
    }
    assert!(solver.scripts() > 50, "only {} went to z3", solver.scripts());
}
