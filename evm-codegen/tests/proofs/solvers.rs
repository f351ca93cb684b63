//! A solver that is missing, broken or wrong never gives a proof.

use crate::support::{assemble, assert_proved, options, refutation, whole_word};
use evm_bitfield_codegen::prove::{Doubt, Error, Options, Outcome, Prover, Verdict};
use evm_bitfield_codegen::{Accessor, Op};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use tempfile::TempDir;
use test_support::tools;

/// It takes a solver to see that `x + x` is `x << 1`.
const RIGHT: &str = "DUP1 DUP1 ADD DUP2 1 SHL XOR XOR";
/// Right for 0 and for all ones, which are tried before the solver is asked.
const WRONG: &str = "DUP1 DUP1 MUL DUP2 MUL DUP2 XOR XOR";

/// A shell script in place of a solver.
struct Fake(TempDir);

impl Fake {
    fn new(script: &str) -> Self {
        let fake = Self(TempDir::new().unwrap());
        // A child writes it: a file that we held open could be busy in another test's fork.
        let write = r#"printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0""#;
        let status = Command::new("sh").args(["-c", write]).arg(fake.path()).arg(script).status();
        assert!(status.unwrap().success());
        fake
    }

    /// Prints `first` and `second` in turn for each `check-sat`, and `model` when asked for one.
    fn answering(first: &str, second: &str, model: &str) -> Self {
        Self::new(&format!(
            r#"set -- '{first}' '{second}'
            while read -r line; do case $line in
                '(check-sat)') printf '%s\n' "$1"; set -- "$2" "$1";;
                '(get-value'*) printf '%s\n' '{model}';;
            esac; done"#
        ))
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("solver")
    }

    fn options(&self) -> Options {
        Options::default().with_solver(self.path())
    }

    fn prove(&self, code: &str) -> Result<Outcome, Error> {
        prove(&mut Prover::new(self.options())?, code)
    }
}

fn prove(prover: &mut Prover, code: &str) -> Result<Outcome, Error> {
    prover.code(&Accessor::field(&whole_word(), "all", Op::Get).unwrap(), &assemble(code))
}

#[test]
fn a_missing_solver_says_how_to_get_one() {
    let folder = TempDir::new().unwrap();
    let error = Prover::new(Options::default().with_solver(folder.path().join("z3"))).unwrap_err();
    let text = error.to_string();
    assert!(text.contains("z3`: not found; install z3 with `pip install z3-solver`"), "{text}");
}

#[test]
fn a_solver_that_always_says_unsat_proves_nothing() {
    let fake = Fake::answering("unsat", "unsat", "");
    assert_eq!(fake.prove(RIGHT).unwrap().verdict, Verdict::Unknown(Doubt::Vacuous));
}

#[test]
fn a_contradictory_assumption_proves_nothing() {
    let z3 = tools::z3().display().to_string();
    let fake = Fake::new(&format!(
        "{{ read -r a; read -r b; echo \"$a$b(assert false)\"; cat; }} | '{z3}' -in"
    ));
    assert_eq!(fake.prove(RIGHT).unwrap().verdict, Verdict::Unknown(Doubt::Vacuous));
}

#[test]
fn a_false_proof_is_caught_by_sampling() {
    let outcome = Fake::answering("unsat", "sat", "").prove(WRONG).unwrap();
    assert!(matches!(outcome.verdict, Verdict::Unknown(Doubt::Contradicted(_))), "{outcome}");
}

#[test]
fn a_false_counterexample_refutes_nothing() {
    let outcome = Fake::answering("sat", "sat", "((in0 #x01))").prove(RIGHT).unwrap();
    assert_eq!(outcome.verdict, Verdict::Unknown(Doubt::Unconfirmed));
}

#[test]
fn a_model_is_read_in_each_standard_form() {
    for model in ["((in0 #x0d))", "((in0 #b1101))", "(\n(in0\n(_ bv13 256))\n)"] {
        let outcome =
            Fake::answering("sat", "sat", model).prove("DUP1 DUP1 MUL 169 EQ XOR").unwrap();
        assert_eq!(refutation(outcome).mismatch.inputs[0].1.to::<u8>(), 13);
    }
}

#[test]
fn unknown_is_not_proved_though_sampling_may_refute() {
    for (first, second) in [("unknown", "sat"), ("unsat", "unknown")] {
        let fake = Fake::answering(first, second, "");
        let outcome = fake.prove(RIGHT).unwrap();
        assert_eq!(outcome.verdict, Verdict::Unknown(Doubt::GaveUp));
        assert_eq!(outcome.to_json()["reason"], "the solver answered `unknown`");
        refutation(fake.prove(WRONG).unwrap());
    }
}

#[test]
fn anything_but_an_answer_is_an_error() {
    for (fake, expected) in [
        (Fake::answering("(error \"no\")\nunsat", "sat", ""), "it said `(error \"no\")`"),
        (Fake::answering("unsat\n(error \"late\")", "sat", ""), "it said `(error \"late\")`"),
        (Fake::answering("unsatisfied", "sat", ""), "it said `unsatisfied`"),
        (Fake::answering("sat", "sat", "(error \"no model\")"), "it said `(error \"no model\")"),
        (Fake::answering("sat", "sat", "((in1 #x00))"), "it said `((in1 #x00))"),
        (Fake::new("exec yes nonsense"), "it said `nonsense`"),
        (Fake::new("exit 0"), "it ended without an answer"),
        (Fake::new("echo unsat"), "it ended without an answer"),
        (Fake::new("echo out of memory >&2; exit 101"), "it ended with `out of memory`"),
    ] {
        let error = fake.prove(RIGHT).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_solver_that_never_answers_times_out() {
    let timeout = Duration::from_millis(100);
    // The query is more than a pipe holds, and the first of these never reads it.
    let long = format!("{RIGHT} ").repeat(8);
    for script in ["exec sleep 600", "exec yes ''"] {
        let fake = Fake::new(script);
        let mut prover = Prover::new(fake.options().with_timeout(timeout)).unwrap();
        let verdict = prove(&mut prover, &long).unwrap().verdict;
        assert_eq!(verdict, Verdict::Unknown(Doubt::TimedOut(timeout)));
    }
}

#[test]
fn the_prover_carries_on_after_a_time_out() {
    let timeout = Duration::from_secs(2);
    let mut prover = Prover::new(options().with_timeout(timeout)).unwrap();
    // Right, since the constant is the product of the primes 2^61 - 1 and 2^89 - 1, and neither
    // fits 60 bits; but a solver would have to try the factors.
    let product = ((1_u128 << 61) - 1).to_string() + " " + &((1_u128 << 89) - 1).to_string();
    let hard = format!("DUP1 196 SHR DUP2 160 SHL 160 SHR MUL {product} MUL EQ XOR");
    assert_eq!(
        prove(&mut prover, &hard).unwrap().verdict,
        Verdict::Unknown(Doubt::TimedOut(timeout))
    );
    assert_proved(&prove(&mut prover, RIGHT).unwrap());
}
