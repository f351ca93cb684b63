//! Identities of arithmetic, and what a condition tells about its operands.

use super::{Expr, Simplifier};
use crate::ir::Operand::Const;
use crate::ir::PureOp::{
    Add, And, Div, Eq, Gt, IsZero, Lt, Mod, Mul, Or, Sgt, Shl, Shr, SignExtend, Slt, Sub, Xor,
};
use crate::ir::{Action, Builder, Operand, PureOp, Range, simplify};
use evm_bitfield_core::{Kind, U256};

const ZERO: Operand = Const(U256::ZERO);
/// How many definitions [`Simplifier::assume`] looks through.
const MAX_DEPTH: u32 = 6;

impl Simplifier<'_> {
    pub(super) fn compute(&mut self, b: &Builder, op: PureOp, x: Operand, y: Operand) -> Operand {
        // A constant goes first where it can, which halves the cases.
        let (op, x, y) = match (op.mirror(), x, y) {
            (Some(mirror), Operand::Value(_), Const(_)) => (mirror, y, x),
            (_, _, _) if op == IsZero => (op, self.condition(b, x), y),
            _ => (op, x, y),
        };
        let mut range = Range::of(op, self.range(x), self.range(y));
        if op == Sub && self.is_at_least(x, y) {
            range = range.meet(Range::between(U256::ZERO, self.range(x).bounds().1));
        }
        let known = simplify(op, x, y).or(range.constant().map(Const));
        let known = known.or_else(|| self.identity(b, op, x, y));
        known.unwrap_or_else(|| self.share(b, Expr::Pure(op, x, y), op.arity(), range))
    }

    /// Whether a comparison has shown `x >= y`, as before a withdrawal, so that `x - y` cannot wrap.
    fn is_at_least(&mut self, x: Operand, y: Operand) -> bool {
        let proofs = [(Lt, x, y, 0), (Gt, y, x, 0), (Gt, x, y, 1), (Lt, y, x, 1)];
        proofs.into_iter().any(|(op, x, y, outcome)| {
            let compared = self.available.get(self.scope, &Expr::Pure(op, x, y));
            compared.is_some_and(|result| self.resolve(result) == Operand::from(outcome))
        })
    }

    /// A form that costs less.
    fn identity(&mut self, b: &Builder, op: PureOp, x: Operand, y: Operand) -> Option<Operand> {
        let log = |power: U256| Const(U256::from(power.trailing_zeros()));
        Some(match (op, x, y) {
            (Sub | Xor | Lt | Gt | Slt | Sgt, ..) if x == y => ZERO,
            (Eq, ..) if x == y => 1.into(),
            (And | Or, ..) if x == y => x,
            (Eq, ZERO, _) => self.compute(b, IsZero, y, ZERO),
            (Mul, Const(c), _) if c.is_power_of_two() => self.compute(b, Shl, log(c), y),
            (Div, _, Const(c)) if c.is_power_of_two() => self.compute(b, Shr, log(c), x),
            (Mod, _, Const(c)) if c.is_power_of_two() => {
                self.compute(b, And, Const(c - U256::ONE), x)
            }
            // These change no value that already fits.
            (And, Const(c), _) if Range::unsigned(c.trailing_ones()).covers(self.range(y)) => y,
            (SignExtend, Const(_), _) => {
                Range::of(op, self.range(x), Range::ANY).covers(self.range(y)).then_some(y)?
            }
            (Add, Const(outer), _) => match self.definition(y)? {
                Expr::Pure(Add, Const(inner), base) => {
                    self.compute(b, Add, Const(outer + inner), base)
                }
                _ => return None,
            },
            (IsZero, ..) => match self.definition(x)? {
                Expr::Pure(IsZero, flag, _) => {
                    Range::BOOL.covers(self.range(flag)).then_some(flag)?
                }
                // `!(c > v)` is `c - 1 < v`. At the ends of the order, ranges have decided it already.
                Expr::Pure(Gt, Const(c), v) => self.compute(b, Lt, Const(c - U256::ONE), v),
                Expr::Pure(Lt, Const(c), v) => self.compute(b, Gt, Const(c + U256::ONE), v),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Something that is zero exactly when `operand` is.
    pub(super) fn condition(&mut self, b: &Builder, operand: Operand) -> Operand {
        let cheaper = match self.definition(operand) {
            _ if self.range(operand).constant().is_some() => operand,
            Some(Expr::Pure(Lt, ZERO, value)) => value,
            Some(Expr::Pure(IsZero, inner, _)) => match self.definition(inner) {
                Some(Expr::Pure(IsZero, value, _)) => value,
                Some(Expr::Pure(Eq, x, y)) => self.compute(b, Xor, x, y),
                _ => operand,
            },
            Some(Expr::Act(Action::Extract(id), word, _))
                if self.fields[id].kind() == Kind::Bool =>
            {
                self.test(b, id, word)
            }
            _ => operand,
        };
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
        match (op, holds, x) {
            (IsZero, ..) => self.assume_within(x, !holds, depth - 1),
            (And, true, _) | (Or, false, _) => {
                self.assume_within(x, holds, depth - 1);
                self.assume_within(y, holds, depth - 1);
            }
            (Shr, false, Const(count)) => self.narrow(y, Range::unsigned(count.saturating_to())),
            (Xor | Sub, ..) => self.compared(Eq, !holds, x, y),
            (Lt | Gt | Slt | Sgt | Eq, ..) => self.compared(op, holds, x, y),
            _ => {}
        }
    }

    fn compared(&mut self, op: PureOp, holds: bool, x: Operand, y: Operand) {
        let mirror = op.mirror().expect("a comparison has a mirror");
        let (x_range, y_range) = (self.range(x), self.range(y));
        self.narrow(x, Range::satisfying(op, holds, y_range));
        self.narrow(y, Range::satisfying(mirror, holds, x_range));
    }
}
