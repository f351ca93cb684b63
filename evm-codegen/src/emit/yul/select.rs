//! Picks among the lowering's candidates by what solc will make of them.

use super::expr::{Expr, Nester, Role, Symbols};
use super::statement::{Statement, statements};
use crate::emit::names::MAX_STACK_VALUES;
use crate::ir::{Function, Inst, Operand, PureOp};
use crate::lower::low_mask;
use crate::lower::typed::{self, Carrier};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};

/// A check that reads variables from deeper than this would not reach them all in a long `pack`.
const DEEPEST_INLINE_CHECK: usize = 2;

/// The gas of the operations, their constants, and a `DUP` for each further use of a value.
fn run_gas(function: &Function) -> u32 {
    let copies: u32 = function.use_counts().iter().map(|uses| uses.saturating_sub(1)).sum();
    let of_inst = |inst: &Inst| match *inst {
        Inst::Compute { op, .. } => {
            let constants = inst.operands().iter().filter_map(|operand| operand.constant());
            u32::from(op.opcode().gas) + 3 * constants.count() as u32
        }
        Inst::RevertIf { .. } | Inst::Statement(_) => 0,
    };
    3 * copies + function.insts().iter().map(of_inst).sum::<u32>()
}

/// [`run_gas`], and one more for each mask if any is long: size decides whether solc inlines a function.
fn gas(function: &Function) -> u32 {
    let bitwise = function
        .insts()
        .iter()
        .filter(|inst| matches!(inst, Inst::Compute { op: PureOp::And | PureOp::Or, .. }));
    let masks: Vec<_> =
        bitwise.flat_map(Inst::operands).filter_map(|operand| operand.constant()).collect();
    let has_long_mask = masks.iter().any(|mask| mask.byte_len() > 1);
    run_gas(function) + if has_long_mask { masks.len() as u32 } else { 0 }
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

/// The statements of the cheapest of `candidates`, which leave its result in `variable`.
pub(crate) fn compute(
    candidates: &[Function],
    arguments: &[Expr],
    variable: &str,
    symbols: &Symbols,
) -> Vec<Statement> {
    least(
        candidates
            .iter()
            .map(|function| (gas(function), statements(function, arguments, variable, symbols))),
    )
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
    // Two shifts would save no gas here, since solc makes a mask of them, and a named mask reads better.
    let prefers_mask = matches!(field.kind(), Kind::Uint | Kind::Int)
        && field.width() <= 248
        && symbols.has(Role::Mask, field.mask());
    let gas = if prefers_mask { run_gas } else { gas };
    least(typed::get(field, carrier).iter().map(|function| {
        let cost = gas(function) + cleanup_gas(function, &scalar, carrier);
        (cost, statements(function, arguments, variable, symbols))
    }))
}

fn least(ranked: impl Iterator<Item = (u32, Vec<Statement>)>) -> Vec<Statement> {
    let digits = |body: &[Statement]| body.iter().map(|it| it.expr().digit_count()).sum::<usize>();
    let best = ranked.min_by_key(|(cost, body)| (*cost, digits(body)));
    best.expect("the lowering has a form for everything").1
}

/// Sets `variable` to 1 if `word` is a valid word of `layout`, and otherwise to 0. `symbols` gets
/// each scalar that is tested, and `None` for the stray bits.
pub(crate) fn is_valid(
    layout: &Layout,
    word: &str,
    [variable, scratch]: [&str; 2],
    symbols: impl Fn(Option<&FieldLayout>) -> Symbols,
) -> Vec<Statement> {
    let (word, stray) = ([Expr::name(word)], typed::stray(layout));
    let stray = (stray[0].result() != 0.into()).then(|| cheapest(&stray, &word, &symbols(None)));
    let fields = typed::invalid(layout)
        .into_iter()
        .map(|(scalar, forms)| cheapest(&forms, &word, &symbols(Some(&scalar))));
    let mut conditions = stray.into_iter().chain(fields);
    let Some(first) = conditions.next() else {
        return vec![Statement::Assign(variable.into(), Expr::number(1))];
    };
    let gather = |condition| {
        Statement::Assign(scratch.into(), Expr::call("or", [Expr::name(scratch), condition]))
    };
    let last = Statement::Assign(variable.into(), Expr::call("iszero", [Expr::name(scratch)]));
    [Statement::Let(scratch.into(), first)]
        .into_iter()
        .chain(conditions.map(gather))
        .chain([last])
        .collect()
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
    let is_cleaning = |mask| matches!(carrier, Carrier::Narrow(bits) if mask == low_mask(bits));
    let test = match *function.insts() {
        // Solidity cleans a variable before it compares.
        [
            Inst::Compute { op: PureOp::And, args: [Operand::Const(mask), _], .. },
            Inst::Compute { op: PureOp::Gt, args: [_, Operand::Const(bound)], .. },
        ] if is_cleaning(mask) => Some(Test::Above(bound)),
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

/// Whether `scalar` can be checked and stored in a function that takes `count` values, without a
/// variable of its own and without reading one from too deep in the stack.
pub(crate) fn is_shallow(scalar: &FieldLayout, carrier: Carrier, count: usize) -> bool {
    let (value, literal) = (Expr::name("value"), Symbols::default());
    let check = misfit(scalar, carrier, &value, &literal);
    let check_depth = check.map_or(0, |check| check.condition.stack_depth());
    if !scalar.ty().is_encoded() {
        return check_depth <= DEEPEST_INLINE_CHECK;
    }
    let store = typed::merge(&[(scalar, carrier)], false).function;
    let is_float = matches!(scalar.meaning().formula(), Formula::Float { .. });
    let store_depth = || {
        cheapest(std::slice::from_ref(&store), &[Expr::number(0), value.clone()], &literal)
            .stack_depth()
    };
    !is_float
        && check_depth.max(store_depth() + 1)
            <= DEEPEST_INLINE_CHECK + MAX_STACK_VALUES.saturating_sub(count)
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
