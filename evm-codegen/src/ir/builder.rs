//! Builds straight-line code from nested calls that read like Yul.

use super::{Function, Inst, Operand, PureOp, Value};
use crate::Panic;
use evm_bitfield_core::U256;
use std::cell::{Cell, RefCell};

/// Instructions are appended in the order of the calls. One that would do nothing is left out, so
/// a formula needs no special case for a shift by 0 or a mask of all ones.
pub(crate) struct Builder {
    param_count: u32,
    value_count: Cell<u32>,
    insts: RefCell<Vec<Inst>>,
}

macro_rules! binary {
    ($($name:ident => $op:ident),* $(,)?) => {$(
        pub(crate) fn $name(&self, a: impl Into<Operand>, b: impl Into<Operand>) -> Operand {
            self.compute(PureOp::$op, a.into(), b.into())
        }
    )*};
}

impl Builder {
    pub(crate) fn new(param_count: u32) -> Self {
        Self { param_count, value_count: Cell::new(param_count), insts: RefCell::default() }
    }

    pub(crate) fn params(&self) -> impl Iterator<Item = Operand> + use<> {
        (0..self.param_count).map(|index| Operand::Value(Value(index)))
    }

    binary! {
        add => Add, mul => Mul, sub => Sub, signextend => SignExtend, lt => Lt, gt => Gt, slt => Slt, eq => Eq,
        and => And, or => Or, xor => Xor, byte => Byte, shl => Shl, shr => Shr, sar => Sar,
    }

    pub(crate) fn iszero(&self, a: Operand) -> Operand {
        self.compute(PureOp::IsZero, a, 0.into())
    }

    pub(crate) fn not(&self, a: Operand) -> Operand {
        self.compute(PureOp::Not, a, 0.into())
    }

    pub(crate) fn compute(&self, op: PureOp, a: Operand, b: Operand) -> Operand {
        simplify(op, a, b).unwrap_or_else(|| {
            let dest = Value(self.value_count.replace(self.value_count.get() + 1));
            self.insts.borrow_mut().push(Inst::Compute { dest, op, args: [a, b] });
            Operand::Value(dest)
        })
    }

    pub(crate) fn revert_if(&self, condition: Operand, panic: Panic) {
        if condition != 0.into() {
            self.insts.borrow_mut().push(Inst::RevertIf { condition, panic });
        }
    }

    /// The function that gives `result`, without the instructions that nothing uses.
    pub(crate) fn finish(self, result: Operand) -> Function {
        let value_count = self.value_count.get();
        let mut live = vec![false; value_count as usize];
        let mark = |live: &mut [bool], operand: &Operand| {
            if let Operand::Value(value) = operand {
                live[value.index()] = true;
            }
        };
        mark(&mut live, &result);
        let mut insts = self.insts.into_inner();
        insts.reverse();
        insts.retain(|inst| {
            let needed = !matches!(inst, Inst::Compute { dest, .. } if !live[dest.index()]);
            if needed {
                inst.operands().iter().for_each(|operand| mark(&mut live, operand));
            }
            needed
        });
        insts.reverse();
        Function { param_count: self.param_count, value_count, insts, result }
    }
}

/// The result, where it is a constant or one of the operands.
fn simplify(op: PureOp, a: Operand, b: Operand) -> Option<Operand> {
    use Operand::Const;
    use PureOp::{Add, And, Mul, Or, Sar, Shl, Shr, Sub, Xor};
    match (op, a, b) {
        (_, Const(a), Const(b)) => Some(Const(op.eval(a, b))),
        (Add | Or | Xor | Shl | Shr | Sar, Const(U256::ZERO), x) => Some(x),
        (Add | Or | Xor | Sub, x, Const(U256::ZERO)) => Some(x),
        (And, Const(U256::MAX), x) | (And, x, Const(U256::MAX)) => Some(x),
        (Mul, Const(U256::ONE), x) | (Mul, x, Const(U256::ONE)) => Some(x),
        (And | Mul, Const(U256::ZERO), _) | (And | Mul | Shl | Shr | Sar, _, Const(U256::ZERO)) => {
            Some(0.into())
        }
        (Or, Const(U256::MAX), _) | (Or, _, Const(U256::MAX)) => Some(Const(U256::MAX)),
        (Shl | Shr, Const(count), _) if count >= U256::from(256) => Some(0.into()),
        _ => None,
    }
}
