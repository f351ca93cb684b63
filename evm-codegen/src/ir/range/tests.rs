//! Runs each rule on ranges whose ends are boundaries, and has z3 prove the result for every value
//! in them. The operations are written here as the Yellow Paper has them, without `PureOp::eval`.

use super::{Range, SIGN};
use crate::ir::PureOp;
use evm_bitfield_core::U256;
use std::collections::BTreeMap;
use std::io::Write;
use std::process::Command;

const DEFINITIONS: &str = "
(set-option :timeout 120000)
(define-sort W () (_ BitVec 256))
(define-const none W (_ bv0 256))
(define-fun flag ((c Bool)) W (ite c (_ bv1 256) none))
(define-fun Add ((a W) (b W)) W (bvadd a b))
(define-fun Sub ((a W) (b W)) W (bvsub a b))
(define-fun Mul ((a W) (b W)) W (bvmul a b))
(define-fun Div ((a W) (b W)) W (ite (= b none) none (bvudiv a b)))
(define-fun Mod ((a W) (b W)) W (ite (= b none) none (bvurem a b)))
(define-fun And ((a W) (b W)) W (bvand a b))
(define-fun Or ((a W) (b W)) W (bvor a b))
(define-fun Xor ((a W) (b W)) W (bvxor a b))
(define-fun Not ((a W) (b W)) W (bvnot a))
(define-fun Shl ((a W) (b W)) W (bvshl b a))
(define-fun Shr ((a W) (b W)) W (bvlshr b a))
(define-fun Sar ((a W) (b W)) W (bvashr b a))
(define-fun Lt ((a W) (b W)) W (flag (bvult a b)))
(define-fun Gt ((a W) (b W)) W (flag (bvugt a b)))
(define-fun Slt ((a W) (b W)) W (flag (bvslt a b)))
(define-fun Sgt ((a W) (b W)) W (flag (bvsgt a b)))
(define-fun Eq ((a W) (b W)) W (flag (= a b)))
(define-fun IsZero ((a W) (b W)) W (flag (= a none)))
(define-fun above ((a W)) W (bvshl (bvsub (_ bv31 256) a) (_ bv3 256)))
(define-fun Byte ((a W) (b W)) W
  (ite (bvult a (_ bv32 256)) (bvand (bvlshr b (above a)) (_ bv255 256)) none))
(define-fun SignExtend ((a W) (b W)) W
  (ite (bvult a (_ bv31 256)) (bvashr (bvshl b (above a)) (above a)) b))
(declare-const x W)
(declare-const y W)
(declare-const i Int)
(declare-const j Int)
";

/// Formulas about the words `x` and `y` or the integers `i` and `j`, each with the rule that it is about.
#[derive(Default)]
pub(crate) struct Claims(BTreeMap<String, String>);

impl Claims {
    pub(crate) fn word(constant: U256) -> String {
        format!("(_ bv{constant} 256)")
    }

    pub(crate) fn within(term: &str, range: Range) -> String {
        let (first, last) = (range.start, range.start + range.span);
        let either = if first <= last { "and" } else { "or" };
        let [first, last] = [first, last].map(Self::word);
        format!("({either} (bvule {first} {term}) (bvule {term} {last}))")
    }

    pub(crate) fn add(&mut self, rule: &str, premises: &[String], conclusion: &str) {
        self.0.insert(format!("(=> (and true {}) {conclusion})", premises.join(" ")), rule.into());
    }

    /// Panics unless z3 proves each one.
    pub(crate) fn prove(self) {
        let mut script = tempfile::NamedTempFile::new().unwrap();
        script.write_all(DEFINITIONS.as_bytes()).unwrap();
        for claim in self.0.keys() {
            writeln!(script, "(push) (assert (not {claim})) (check-sat) (pop)").unwrap();
        }
        let output = Command::new(test_support::tools::z3()).arg(script.path()).output().unwrap();
        let answers = String::from_utf8(output.stdout).unwrap();
        for (answer, (claim, rule)) in answers.lines().zip(&self.0) {
            assert_eq!(answer, "unsat", "the rule for {rule} is not proved: {claim}");
        }
        assert!(!self.0.is_empty() && answers.lines().count() == self.0.len());
        println!("{} claims are proved", self.0.len());
    }
}

/// Constants, and runs that end at, or wrap through, each end of the unsigned and the signed order.
fn ranges() -> Vec<Range> {
    let n = |number: i32| if number < 0 { -U256::from(-number) } else { U256::from(number) };
    let small = [(0, 0), (1, 1), (-1, -1), (248, 248), (0, 1), (1, 255), (3, 256), (-128, 127)];
    let mut ranges = Vec::from(small.map(|(first, last)| Range::between(n(first), n(last))));
    ranges.extend([Range::between(SIGN - n(2), SIGN), Range::NONZERO, Range::ANY]);
    ranges
}

fn pairs() -> impl Iterator<Item = (Range, Range)> {
    ranges().into_iter().flat_map(|a| ranges().into_iter().map(move |b| (a, b)))
}

/// A range's constant, which the solver folds, or else the variable with the premise that bounds it.
fn operand(name: &str, range: Range, premises: &mut Vec<String>) -> String {
    range.constant().map_or_else(
        || {
            premises.push(Claims::within(name, range));
            name.into()
        },
        Claims::word,
    )
}

#[test]
fn each_result_lies_in_the_range_that_its_rule_gives() {
    let mut claims = Claims::default();
    for (op, (a, b)) in PureOp::ALL.into_iter().flat_map(|op| pairs().map(move |it| (op, it))) {
        let (range, rule) = (Range::of(op, a, b), format!("{op:?}"));
        if range == Range::ANY || op.arity() == 1 && b != Range::ANY {
            continue;
        }
        // z3 is slow at these on bits, and quick on integers.
        let exact = match op {
            PureOp::Add => "(+ i j)",
            PureOp::Sub => "(- i j)",
            PureOp::Mul => "(* i j)",
            PureOp::Div => "(ite (= j 0) 0 (div i j))",
            PureOp::Mod => "(ite (= j 0) 0 (mod i j))",
            _ => {
                let mut premises = Vec::new();
                let [x, y] = [("x", a), ("y", b)].map(|it| operand(it.0, it.1, &mut premises));
                claims.add(&rule, &premises, &Claims::within(&format!("({op:?} {x} {y})"), range));
                continue;
            }
        };
        let within = |term: &str, Range { start, span }| {
            let (last, max) = (start + span, U256::MAX);
            match start <= last {
                true => format!("(<= {start} {term} {last})"),
                false => format!("(or (<= 0 {term} {last}) (<= {start} {term} {max}))"),
            }
        };
        let wrapped = ["0", "1", "(- 1)"]
            .map(|laps| within(&format!("(+ {exact} (* {laps} (+ {} 1)))", U256::MAX), range));
        claims.add(
            &rule,
            &[within("i", a), within("j", b)],
            &format!("(or {})", wrapped.join(" ")),
        );
    }
    claims.prove();
}

#[test]
fn ranges_are_compared_and_narrowed_without_losing_a_value() {
    let mut claims = Claims::default();
    for (a, b) in pairs() {
        let [in_a, in_b] = [a, b].map(|range| Claims::within("x", range));
        claims.add("`meet`", &[in_a.clone(), in_b.clone()], &Claims::within("x", a.meet(b)));
        if a.covers(b) {
            claims.add("`covers`", &[in_b], &in_a);
        }
        let has = Claims::within(&Claims::word(b.start), a);
        claims.add("`has`", &[], &format!("(= {has} {})", a.has(b.start)));
        claims.add("`bounds`", &[in_a], &Claims::within("x", Range::between(a.min(), a.max())));
    }
    for other in ranges() {
        for op in [PureOp::Lt, PureOp::Gt, PureOp::Slt, PureOp::Sgt, PureOp::Eq] {
            for holds in [true, false] {
                let premises =
                    [Claims::within("y", other), format!("(= ({op:?} x y) (flag {holds}))")];
                let range = Range::satisfying(op, holds, other);
                claims.add("`satisfying`", &premises, &Claims::within("x", range));
            }
        }
    }
    claims.prove();
}
