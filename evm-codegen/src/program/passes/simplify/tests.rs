//! Runs each rule on expressions whose constants and ranges are boundaries, and has z3 prove what it
//! gives for every value of the variables.

use super::arithmetic::{ZERO, identities};
use super::conditions::TESTS;
use super::{Expr, Simplifier};
use crate::ir::PureOp::{Add, Eq, Gt, IsZero, Lt, Sgt, Slt, Sub};
use crate::ir::{Builder, Claims, Function, Operand, PureOp, Range, Value};
use crate::program::module::{Fields, Routine};
use evm_bitfield_core::U256;
use std::collections::HashSet;

const X: Operand = Operand::Value(Value(0));
const Y: Operand = Operand::Value(Value(1));

fn leaves() -> Vec<Operand> {
    let small = [0, 1, 6, 8, 0xff, 0x17f].map(U256::from);
    let constants = small.into_iter().chain([U256::ONE << 255, U256::MAX]).map(Operand::from);
    [X, Y].into_iter().chain(constants).collect()
}

/// For `x`. Each that a rule asks for is here, with one that is a value longer.
fn ranges() -> [Range; 9] {
    let n = |number: i32| if number < 0 { -U256::from(-number) } else { U256::from(number) };
    let run = |first, last| Range::between(n(first), n(last));
    let [bytes, signed] =
        [[run(0, 127), run(0, 255), run(0, 256)], [run(-128, 127), run(-129, 0), run(0, 128)]];
    [
        Range::ANY,
        Range::BOOL,
        run(0, 2),
        bytes[0],
        bytes[1],
        bytes[2],
        signed[0],
        signed[1],
        signed[2],
    ]
}

/// A simplifier that knows the range of `x`.
struct Scene<'a> {
    s: Simplifier<'a>,
    b: Builder,
    premise: String,
}

impl<'a> Scene<'a> {
    fn new(fields: &'a Fields, range: Range) -> Self {
        let body = Function { param_count: 2, value_count: 2, blocks: Vec::new() };
        let mut s = Simplifier::new(&Routine { body, ..Routine::default() }, fields);
        s.narrow(X, range);
        Self { s, b: Builder::new(2), premise: Claims::within("x", range) }
    }

    /// `op(x, y)`, with no rule applied.
    fn define(&mut self, op: PureOp, x: Operand, y: Operand) -> Operand {
        let y = if op.arity() == 1 { ZERO } else { y };
        self.s.share(&self.b, Expr::Pure(op, x, y), op.arity(), Range::ANY)
    }

    fn term(&self, operand: Operand) -> String {
        match (operand, self.s.definition(operand)) {
            (Operand::Const(constant), _) => Claims::word(constant),
            (_, Some(Expr::Pure(op, x, y))) => {
                format!("({op:?} {} {})", self.term(x), self.term(y))
            }
            _ => if operand == X { "x" } else { "y" }.into(),
        }
    }

    fn is_set(&self, operand: Operand) -> String {
        format!("(distinct none {})", self.term(operand))
    }
}

/// Every operation on `x` and a leaf, either way round.
fn expressions(ops: &[PureOp]) -> Vec<(PureOp, Operand, Operand)> {
    let both = |op| leaves().into_iter().flat_map(move |leaf| [(op, X, leaf), (op, leaf, X)]);
    ops.iter().copied().flat_map(both).collect()
}

#[test]
fn each_identity_keeps_the_value() {
    let (fields, mut claims) = (Fields::default(), Claims::default());
    let inners = [None]
        .into_iter()
        .chain(expressions(&[Add, Sub, IsZero, Lt, Gt, Slt]).into_iter().map(Some));
    let inners: Vec<_> = inners.collect();
    for op in PureOp::ALL {
        for (index, rule) in identities(op).iter().enumerate() {
            // What is proved of any `x` need not be proved of fewer, nor of an expression in its place.
            let (name, mut general) = (format!("{op:?}, number {index}"), HashSet::new());
            let mut is_used = false;
            for (range, inner) in
                ranges().into_iter().flat_map(|r| inners.iter().map(move |i| (r, i)))
            {
                let mut scene = Scene::new(&fields, range);
                let deep = inner.map_or(X, |(op, x, y)| scene.define(op, x, y));
                for (_, x, y) in expressions(&[op]) {
                    let operands = (x, if op.arity() == 1 { ZERO } else { y });
                    if general.contains(&(None, operands)) || general.contains(&(*inner, operands))
                    {
                        continue;
                    }
                    let [x, y] = [operands.0, operands.1].map(|it| if it == X { deep } else { it });
                    let Some(result) = rule(&mut scene.s, &scene.b, x, y) else { continue };
                    general.extend((range == Range::ANY).then_some((*inner, operands)));
                    let [x, y, result] = [x, y, result].map(|it| scene.term(it));
                    let conclusion = format!("(= ({op:?} {x} {y}) {result})");
                    claims.add(&name, std::slice::from_ref(&scene.premise), &conclusion);
                    is_used = true;
                }
            }
            assert!(is_used, "no expression meets the rule for {name}");
        }
    }
    claims.prove();
}

#[test]
fn each_cheaper_condition_is_zero_at_the_same_time() {
    let (fields, mut claims) = (Fields::default(), Claims::default());
    for (index, rule) in TESTS.iter().enumerate() {
        let (name, mut is_used) = (format!("conditions, number {index}"), false);
        for (op, x, y) in expressions(&PureOp::ALL) {
            let mut scene = Scene::new(&fields, Range::ANY);
            let plain = scene.define(op, x, y);
            for condition in [plain, scene.define(IsZero, plain, ZERO)] {
                let expr = scene.s.definition(condition).unwrap();
                let Some(cheaper) = rule(&mut scene.s, &scene.b, expr) else { continue };
                let [old, new] = [condition, cheaper].map(|it| scene.is_set(it));
                claims.add(&name, &[], &format!("(= {old} {new})"));
                is_used = true;
            }
        }
        assert!(is_used, "no expression meets the rule for {name}");
    }
    claims.prove();
}

#[test]
fn what_is_inferred_from_a_condition_follows_from_it() {
    let (fields, mut claims, mut informative) =
        (Fields::default(), Claims::default(), HashSet::new());
    for range in [Range::ANY, Range::between(U256::from(6), U256::from(0xff))] {
        for (op, x, y) in expressions(&PureOp::ALL) {
            for holds in [true, false] {
                let mut scene = Scene::new(&fields, range);
                let condition = scene.define(op, x, y);
                scene.s.assume(condition, holds);
                let premises =
                    [scene.premise.clone(), format!("(= {} {holds})", scene.is_set(condition))];
                for (variable, before) in [(X, range), (Y, Range::ANY)] {
                    let after = scene.s.range(variable);
                    if after != before {
                        let conclusion = Claims::within(&scene.term(variable), after);
                        claims.add(&format!("assuming {op:?}"), &premises, &conclusion);
                        informative.insert(op);
                    }
                }
                for (x, y) in [(X, Y), (Y, X)] {
                    // The outcome of a comparison is known once it is known to be 0 or 1.
                    if [Lt, Gt, Slt, Sgt, Eq].contains(&op) {
                        scene.s.narrow(condition, Range::BOOL);
                    }
                    if let Some(range) = scene.s.ordered_difference(x, y) {
                        let difference = scene.define(Sub, x, y);
                        let conclusion = Claims::within(&scene.term(difference), range);
                        claims.add("`ordered_difference`", &premises, &conclusion);
                    }
                }
            }
        }
    }
    assert_eq!(informative.len(), 11, "{informative:?}");
    claims.prove();
}
