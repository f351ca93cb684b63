//! Cheaper conditions, and what a condition tells about its operands. The tests prove each rule
//! with z3.

use super::arithmetic::ZERO;
use super::{Expr, Simplifier};
use crate::ir::PureOp::{And, Eq, Gt, IsZero, Lt, Or, Sgt, Shr, Slt, Sub, Xor};
use crate::ir::{Builder, Operand, PureOp, Range};
use evm_bitfield_core::U256;

/// How many definitions [`Simplifier::assume`] looks through.
const MAX_DEPTH: u32 = 6;

/// Something cheaper that is zero exactly when the expression is, if the rule applies.
pub(super) type Test = fn(&mut Simplifier<'_>, &Builder, Expr) -> Option<Operand>;

/// `0 < v` is zero exactly when `v` is.
const ABOVE_ZERO: Test = |_, _, expr| match expr {
    Expr::Pure(Lt, ZERO, v) => Some(v),
    _ => None,
};
/// `iszero(iszero(v))` is zero exactly when `v` is.
const NOT_NOT: Test = |s, _, expr| match negated(s, expr)? {
    Expr::Pure(IsZero, v, _) => Some(v),
    _ => None,
};
/// `iszero(x == y)` is zero exactly when `x ^ y` is.
const NOT_EQUAL: Test = |s, b, expr| match negated(s, expr)? {
    Expr::Pure(Eq, x, y) => Some(s.compute(b, Xor, x, y)),
    _ => None,
};

pub(super) const TESTS: [Test; 3] = [ABOVE_ZERO, NOT_NOT, NOT_EQUAL];

/// The definition of `v`, if `expr` is `iszero(v)`.
fn negated(s: &Simplifier<'_>, expr: Expr) -> Option<Expr> {
    if let Expr::Pure(IsZero, v, _) = expr { s.definition(v) } else { None }
}

/// That `op(x, y)` is not zero, if it `holds`, or else that it is.
#[derive(Clone, Copy)]
struct Outcome {
    op: PureOp,
    x: Operand,
    y: Operand,
    holds: bool,
    /// How many more definitions may be looked through.
    depth: u32,
}

/// Notes what follows from an outcome.
type Inference = fn(&mut Simplifier<'_>, Outcome);

/// `iszero(x)` holds exactly when `x` does not.
const NEGATION: Inference = |s, it| s.assume_within(it.x, !it.holds, it.depth);
/// If `x & y` is not zero, neither operand is; if `x | y` is zero, both are.
const BOTH_OPERANDS: Inference = |s, it| {
    s.assume_within(it.x, it.holds, it.depth);
    s.assume_within(it.y, it.holds, it.depth);
};
/// If `y >> c` is zero, `y < 2^c`.
const NO_HIGH_BITS: Inference = |s, it| {
    if let Operand::Const(count) = it.x {
        s.narrow(it.y, Range::unsigned(count.saturating_to()));
    }
};
/// `x ^ y` and `x - y` are zero exactly when `x == y`.
const NO_DIFFERENCE: Inference = |s, it| COMPARISON(s, Outcome { op: Eq, holds: !it.holds, ..it });
/// Each operand of a comparison is bounded by the range of the other.
const COMPARISON: Inference = |s, Outcome { op, x, y, holds, .. }| {
    let mirror = op.mirror().expect("a comparison has a mirror");
    let (x_range, y_range) = (s.range(x), s.range(y));
    s.narrow(x, Range::satisfying(op, holds, y_range));
    s.narrow(y, Range::satisfying(mirror, holds, x_range));
};

impl Simplifier<'_> {
    /// Something that is zero exactly when `operand` is.
    pub(super) fn condition(&mut self, b: &Builder, operand: Operand) -> Operand {
        let open = self.definition(operand).filter(|_| self.range(operand).constant().is_none());
        let cheaper = open.and_then(|expr| {
            TESTS.iter().find_map(|rule| rule(self, b, expr)).or_else(|| self.flag_test(b, expr))
        });
        let cheaper = cheaper.unwrap_or(operand);
        let is_set = [operand, cheaper].iter().any(|&it| !self.range(it).has(U256::ZERO));
        if is_set { 1.into() } else { self.resolve(cheaper) }
    }

    /// Notes that from here on `condition` is not zero, or is.
    pub(super) fn assume(&mut self, condition: Operand, holds: bool) {
        self.assume_within(condition, holds, MAX_DEPTH);
    }

    fn assume_within(&mut self, condition: Operand, holds: bool, depth: u32) {
        self.narrow(condition, if holds { Range::NONZERO } else { Range::exactly(U256::ZERO) });
        let Some(Expr::Pure(op, x, y)) = self.definition(condition).filter(|_| depth > 0) else {
            return;
        };
        let rule = match (op, holds) {
            (IsZero, _) => NEGATION,
            (And, true) | (Or, false) => BOTH_OPERANDS,
            (Shr, false) => NO_HIGH_BITS,
            (Xor | Sub, _) => NO_DIFFERENCE,
            (Lt | Gt | Slt | Sgt | Eq, _) => COMPARISON,
            _ => return,
        };
        rule(self, Outcome { op, x, y, holds, depth: depth - 1 });
    }
}
