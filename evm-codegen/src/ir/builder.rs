//! Builds straight-line code from nested calls that read like Yul.

use super::{Action, Block, Function, Inst, Operand, PureOp, Span, Terminator, Value};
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
        add => Add, mul => Mul, sub => Sub, div => Div, sdiv => SDiv, modulo => Mod, smod => SMod,
        signextend => SignExtend, lt => Lt, gt => Gt, slt => Slt, sgt => Sgt, eq => Eq,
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
            let dest = self.new_value();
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
        let mut block = Block::ending(Terminator::Return(Some(result)), Span::default());
        block.extend(self.take().into_iter().map(|inst| (inst, Span::default())));
        let (param_count, value_count) = (self.param_count, self.value_count());
        let mut function = Function { param_count, value_count, blocks: vec![block] };
        function.remove_unused();
        function
    }
}

/// What the passes over programs need.
impl Builder {
    /// A builder whose values follow those of `function`.
    pub(crate) fn after(function: &Function) -> Self {
        Self { value_count: Cell::new(function.value_count), ..Self::new(function.param_count) }
    }

    pub(crate) fn value_count(&self) -> u32 {
        self.value_count.get()
    }

    pub(crate) fn new_value(&self) -> Value {
        Value(self.value_count.replace(self.value_count.get() + 1))
    }

    /// Appends `inst` as it is, and gives its result.
    pub(crate) fn keep(&self, inst: Inst) -> Option<Operand> {
        let result = inst.dest().map(Operand::Value);
        self.insts.borrow_mut().push(inst);
        result
    }

    /// Appends a statement that has a result.
    pub(crate) fn get(&self, action: Action, args: &[Operand]) -> Operand {
        let dest = self.new_value();
        self.keep(Inst::statement(Some(dest), action, args));
        Operand::Value(dest)
    }

    /// Appends a statement that has none.
    pub(crate) fn act(&self, action: Action, args: &[Operand]) {
        self.keep(Inst::statement(None, action, args));
    }

    /// Reverts without data unless the condition is zero.
    pub(crate) fn abort_if(&self, condition: Operand) {
        if condition != 0.into() {
            self.act(Action::Abort, &[condition]);
        }
    }

    /// Appends the code of an accessor on `args`, and gives its result.
    pub(crate) fn splice(&self, accessor: &Function, args: &[Operand]) -> Operand {
        let mut values = args.to_vec();
        values.resize(accessor.value_count as usize, 0.into());
        let map = |values: &[Operand], operand: Operand| {
            operand.value().map_or(operand, |value| values[value.index()])
        };
        for inst in accessor.insts() {
            match *inst {
                Inst::Compute { dest, op, args: [a, b] } => {
                    values[dest.index()] = self.compute(op, map(&values, a), map(&values, b));
                }
                Inst::RevertIf { condition, panic } => {
                    self.revert_if(map(&values, condition), panic);
                }
                Inst::Statement(_) => unreachable!("an accessor has no statements"),
            }
        }
        map(&values, accessor.result())
    }

    /// Removes the instructions so far.
    pub(crate) fn take(&self) -> Vec<Inst> {
        self.insts.take()
    }
}

/// The result, where it is a constant or one of the operands.
pub(crate) fn simplify(op: PureOp, a: Operand, b: Operand) -> Option<Operand> {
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
