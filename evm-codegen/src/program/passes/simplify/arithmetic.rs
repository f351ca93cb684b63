//! Identities of arithmetic. The tests prove each rule with z3.

use super::{Expr, Simplifier};
use crate::ir::Operand::Const;
use crate::ir::PureOp::{
    Add, And, Div, Eq, Gt, IsZero, Lt, Mod, Mul, Or, Sgt, Shl, Shr, SignExtend, Slt, Sub, Xor,
};
use crate::ir::{Builder, Operand, PureOp, Range, simplify};
use evm_bitfield_core::U256;

pub(super) const ZERO: Operand = Const(U256::ZERO);

/// A cheaper form of `op(x, y)`, if the rule applies. A constant comes first wherever it can.
pub(super) type Identity = fn(&mut Simplifier<'_>, &Builder, Operand, Operand) -> Option<Operand>;

/// `x - x`, `x ^ x`, `x < x` and `x > x` are 0.
const SELF_CANCELS: Identity = |_, _, x, y| (x == y).then_some(ZERO);
/// `x == x` is 1.
const SELF_EQUALS: Identity = |_, _, x, y| (x == y).then_some(1.into());
/// `x & x` and `x | x` are `x`.
const SELF_ABSORBS: Identity = |_, _, x, y| (x == y).then_some(x);
/// `0 == y` is `iszero(y)`.
const EQUALS_ZERO: Identity = |s, b, x, y| (x == ZERO).then(|| s.compute(b, IsZero, y, ZERO));
/// `2^k * y` is `y << k`.
const PRODUCT_AS_SHIFT: Identity = |s, b, x, y| Some(s.compute(b, Shl, log(x)?.into(), y));
/// `x / 2^k` is `x >> k`.
const QUOTIENT_AS_SHIFT: Identity = |s, b, x, y| Some(s.compute(b, Shr, log(y)?.into(), x));
/// `x % 2^k` is `(2^k - 1) & x`.
const REMAINDER_AS_MASK: Identity =
    |s, b, x, y| Some(s.compute(b, And, Const(!(U256::MAX << log(y)?)), x));
/// `c & y` is `y`, if `y` lies within the lowest run of ones in `c`.
const NEEDLESS_MASK: Identity =
    |s, _, x, y| Range::unsigned(x.constant()?.trailing_ones()).covers(s.range(y)).then_some(y);
/// `signextend(c, y)` is `y`, if `y` is a signed number of `c + 1` bytes already.
const NEEDLESS_EXTENSION: Identity = |s, _, x, y| {
    Range::of(SignExtend, Range::exactly(x.constant()?), Range::ANY).covers(s.range(y)).then_some(y)
};
/// `c + (d + v)` is `(c + d) + v`.
const ADDED_CONSTANTS: Identity = |s, b, x, y| match (x, s.definition(y)?) {
    (Const(c), Expr::Pure(Add, Const(d), v)) => Some(s.compute(b, Add, Const(c + d), v)),
    _ => None,
};
/// `iszero(iszero(v))` is `v`, if `v` is 0 or 1.
const DOUBLE_NEGATION: Identity = |s, _, x, _| match s.definition(x)? {
    Expr::Pure(IsZero, v, _) => Range::BOOL.covers(s.range(v)).then_some(v),
    _ => None,
};
/// `iszero(c > v)` is `c - 1 < v`, and `iszero(c < v)` is `c + 1 > v`, unless the constant wraps.
const NEGATED_BOUND: Identity = |s, b, x, _| match s.definition(x)? {
    Expr::Pure(Gt, Const(c), v) => Some(s.compute(b, Lt, Const(c.checked_sub(U256::ONE)?), v)),
    Expr::Pure(Lt, Const(c), v) => Some(s.compute(b, Gt, Const(c.checked_add(U256::ONE)?), v)),
    _ => None,
};

/// The rules for `op`, in the order in which they are tried.
pub(super) const fn identities(op: PureOp) -> &'static [Identity] {
    match op {
        Sub | Xor | Lt | Gt | Slt | Sgt => &[SELF_CANCELS],
        Eq => &[SELF_EQUALS, EQUALS_ZERO],
        And => &[SELF_ABSORBS, NEEDLESS_MASK],
        Or => &[SELF_ABSORBS],
        Mul => &[PRODUCT_AS_SHIFT],
        Div => &[QUOTIENT_AS_SHIFT],
        Mod => &[REMAINDER_AS_MASK],
        SignExtend => &[NEEDLESS_EXTENSION],
        Add => &[ADDED_CONSTANTS],
        IsZero => &[DOUBLE_NEGATION, NEGATED_BOUND],
        _ => &[],
    }
}

/// The `k` of a constant `2^k`.
fn log(power: Operand) -> Option<u32> {
    power.constant().filter(|it| it.is_power_of_two()).map(|it| it.trailing_zeros() as u32)
}

impl Simplifier<'_> {
    pub(super) fn compute(&mut self, b: &Builder, op: PureOp, x: Operand, y: Operand) -> Operand {
        // A constant goes first where it can, which halves the cases.
        let (op, x, y) = match (op.mirror(), x, y) {
            (Some(mirror), Operand::Value(_), Const(_)) => (mirror, y, x),
            (_, _, _) if op == IsZero => (op, self.condition(b, x), y),
            _ => (op, x, y),
        };
        let mut range = Range::of(op, self.range(x), self.range(y));
        if op == Sub {
            range = self.ordered_difference(x, y).map_or(range, |known| range.meet(known));
        }
        let known = simplify(op, x, y).or(range.constant().map(Const));
        let known = known.or_else(|| identities(op).iter().find_map(|rule| rule(self, b, x, y)));
        known.unwrap_or_else(|| self.share(b, Expr::Pure(op, x, y), op.arity(), range))
    }

    /// `x - y <= x`, if a comparison has shown `x >= y`, as one does before a withdrawal.
    pub(super) fn ordered_difference(&mut self, x: Operand, y: Operand) -> Option<Range> {
        let proofs = [(Lt, x, y, 0), (Gt, y, x, 0), (Gt, x, y, 1), (Lt, y, x, 1)];
        let is_ordered = proofs.into_iter().any(|(op, x, y, outcome)| {
            let compared = self.available.get(self.scope, &Expr::Pure(op, x, y));
            compared.is_some_and(|result| self.resolve(result) == Operand::from(outcome))
        });
        is_ordered.then(|| Range::between(U256::ZERO, self.range(x).bounds().1))
    }
}
