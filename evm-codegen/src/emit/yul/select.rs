//! Picks among the lowering's candidates by what solc will make of them.

use super::expr::{Expr, Nester, Symbols};
use crate::Panic;
use crate::ir::{Function, Inst, Operand, PureOp};
use crate::lower::typed::{self, Carrier};
use evm_bitfield_core::{FieldLayout, Kind, U256};

/// A check that reads variables from deeper than this would not reach them all in a long `pack`.
const DEEPEST_INLINE_CHECK: usize = 2;

/// A statement of Yul.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Assign(String, Expr),
    PanicIf(Expr, Panic),
}

/// The gas of the operations, their constants, and a `DUP` for each further use of a value.
///
/// Size decides whether solc inlines a function, so where one mask is long, each costs one more.
fn gas(function: &Function) -> u32 {
    let copies: u32 = function.use_counts().iter().map(|uses| uses.saturating_sub(1)).sum();
    let (mut gas, mut masks, mut has_long_mask) = (3 * copies, 0, false);
    for inst in function.insts() {
        let Inst::Compute { op, .. } = *inst else { continue };
        gas += u32::from(op.opcode().gas);
        for operand in inst.operands().iter() {
            let Operand::Const(constant) = operand else { continue };
            gas += 3;
            if matches!(op, PureOp::And | PureOp::Or) {
                masks += 1;
                has_long_mask |= constant.byte_len() > 1;
            }
        }
    }
    if has_long_mask { gas + masks } else { gas }
}

/// What solc adds where a result of a narrow type is used, unless it merges with the last operation.
fn cleanup_gas(function: &Function, scalar: &FieldLayout, carrier: Carrier) -> u32 {
    let last = function.insts().iter().find_map(|inst| match *inst {
        Inst::Compute { dest, op, .. } if Operand::Value(dest) == function.result() => Some(op),
        _ => None,
    });
    match (carrier, scalar.kind(), last) {
        (Carrier::Word, ..)
        | (_, _, None)
        | (_, Kind::Bool, Some(PureOp::IsZero))
        | (_, Kind::Int, Some(PureOp::SignExtend)) => 0,
        (_, Kind::Int, _) => 9,
        (_, Kind::Bool, _) => 7,
        (_, _, Some(PureOp::And | PureOp::Byte)) => 0,
        _ => 7,
    }
}

/// The result of the cheapest of `candidates`, which cannot revert. Of equals, the most readable.
pub(crate) fn cheapest(candidates: &[Function], arguments: &[Expr], symbols: &Symbols) -> Expr {
    best(candidates, arguments, symbols).1
}

fn best<'a>(
    candidates: &'a [Function],
    arguments: &[Expr],
    symbols: &Symbols,
) -> (&'a Function, Expr) {
    let spelled = candidates.iter().map(|function| {
        (function, Nester::new(function, arguments).expr(function.result(), symbols))
    });
    let best = spelled.min_by_key(|(function, expr)| (gas(function), expr.digit_count()));
    best.expect("the lowering has a form for everything")
}

/// Reads `field` from the `word, index` of `arguments` into `variable`.
pub(crate) fn read(
    field: &FieldLayout,
    carrier: Carrier,
    arguments: &[Expr; 2],
    variable: &str,
    symbols: &Symbols,
) -> Vec<Statement> {
    let scalar = field.scalar();
    let ranked = typed::get(field, carrier).into_iter().map(|function| {
        let cost = gas(&function) + cleanup_gas(&function, &scalar, carrier);
        (cost, statements(&function, arguments, variable, symbols))
    });
    let digits = |statement: &Statement| match statement {
        Statement::Assign(_, expr) | Statement::PanicIf(expr, _) => expr.digit_count(),
    };
    let best = ranked.min_by_key(|(cost, body)| (*cost, body.iter().map(digits).sum::<usize>()));
    best.expect("the lowering has a form for everything").1
}

fn statements(
    function: &Function,
    arguments: &[Expr],
    variable: &str,
    symbols: &Symbols,
) -> Vec<Statement> {
    let (mut nester, mut body) = (Nester::new(function, arguments), Vec::new());
    let result = function.result();
    let assign = |nester: &Nester| Statement::Assign(variable.into(), nester.expr(result, symbols));
    if function.params().any(|param| Operand::Value(param) == result) {
        body.push(assign(&nester));
    }
    for inst in function.insts() {
        if let Inst::RevertIf { condition, panic } = *inst {
            body.push(Statement::PanicIf(nester.expr(condition, symbols), panic));
        } else if matches!(*inst, Inst::Compute { dest, .. } if Operand::Value(dest) == result) {
            body.push(assign(&nester));
            nester.bind(result, variable);
        }
    }
    body
}

/// The check of a value.
pub(crate) struct Misfit {
    /// Not zero when the value does not fit.
    pub(crate) condition: Expr,
    /// What `condition` tests, if that is one operation on the value and a constant.
    pub(crate) test: Option<Test>,
}

/// A check that a language with operators can print without assembly.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    /// `value > bound`.
    Above(U256),
    /// `value & mask != 0`.
    HasAnyOf(U256),
}

/// The check of `value` for `scalar`. `None` if every value of the carrier fits.
pub(crate) fn misfit(
    scalar: &FieldLayout,
    carrier: Carrier,
    value: &Expr,
    symbols: &Symbols,
) -> Option<Misfit> {
    let candidates = typed::misfit(scalar, carrier);
    if candidates.iter().any(|function| function.result() == 0.into()) {
        return None;
    }
    let (function, condition) = best(&candidates, std::slice::from_ref(value), symbols);
    let test = match *function.insts() {
        [Inst::Compute { op: PureOp::Gt, args: [_, Operand::Const(bound)], .. }] => {
            Some(Test::Above(bound))
        }
        [Inst::Compute { op: PureOp::And, args: [Operand::Const(mask), _], .. }] => {
            Some(Test::HasAnyOf(mask))
        }
        _ => None,
    };
    Some(Misfit { condition, test })
}

/// Whether the check of `scalar` is shallow enough to stand among many parameters.
pub(crate) fn has_shallow_check(scalar: &FieldLayout, carrier: Carrier) -> bool {
    let check = misfit(scalar, carrier, &Expr::name("value"), &Symbols::default());
    check.is_none_or(|check| check.condition.stack_depth() <= DEEPEST_INLINE_CHECK)
}

/// A value on its way into a word.
pub(crate) struct Written {
    pub(crate) scalar: FieldLayout,
    pub(crate) carrier: Carrier,
    pub(crate) value: Expr,
}

/// Sets `variable` to `word`, or to zero, with `values` written: one statement a value, from the
/// highest down. `symbols` gets the value that was added last and the one to add, if there is one.
pub(crate) fn merge(
    values: &[Written],
    word: Option<&str>,
    variable: &str,
    symbols: impl Fn(Option<&FieldLayout>, Option<&FieldLayout>) -> Symbols,
) -> Vec<Statement> {
    let fields: Vec<_> = values.iter().map(|written| (&written.scalar, written.carrier)).collect();
    let typed::Merge { function, steps } = typed::merge(&fields, word.is_some());
    let mut arguments = vec![word.map_or(Expr::number(0), Expr::name)];
    arguments.extend(values.iter().map(|written| written.value.clone()));
    let mut nester = Nester::new(&function, &arguments);
    let steps = steps.into_iter().map(|(at, bits)| (Some(&values[at].scalar), bits));
    let (mut body, mut previous) = (Vec::new(), None);
    for (next, bits) in steps.chain([(None, function.result())]) {
        // With its mask last, a value is spelled as viaIR cleans it, and so is masked only once.
        let expr = nester.expr(bits, &symbols(previous, next)).commuted();
        if expr != Expr::name(variable) {
            body.push(Statement::Assign(variable.into(), expr));
        }
        nester.bind(bits, variable);
        previous = next;
    }
    body
}

/// Sets `variable` to something other than zero if any of `conditions` is.
pub(crate) fn any(conditions: Vec<Expr>, variable: &str) -> Vec<Statement> {
    let gather = |(at, condition)| match at {
        0 => condition,
        _ => Expr::call("or", [Expr::name(variable), condition]),
    };
    let steps = conditions.into_iter().enumerate().map(gather);
    steps.map(|expr| Statement::Assign(variable.into(), expr)).collect()
}
