//! Turns a function of the IR into Yul statements.

use super::expr::{Expr, Nester, Symbols};
use crate::Panic;
use crate::ir::{Function, Inst, Operand, Value};

/// A statement of Yul.
#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Let(String, Expr),
    Assign(String, Expr),
    PanicIf(Expr, Panic),
    /// A call without a result.
    Call(Expr),
}

impl Statement {
    pub(crate) const fn expr(&self) -> &Expr {
        match self {
            Self::Let(_, expr)
            | Self::Assign(_, expr)
            | Self::PanicIf(expr, _)
            | Self::Call(expr) => expr,
        }
    }
}

/// Sets `variable` to what `function` makes of `arguments`, and panics where it does.
pub(super) fn statements(
    function: &Function,
    arguments: &[Expr],
    variable: &str,
    symbols: &Symbols,
) -> Vec<Statement> {
    let (mut nester, mut body) = (Nester::new(function, arguments), Vec::new());
    let (result, uses) = (function.result(), function.use_counts());
    let is_named = |value: Value| {
        Operand::Value(value) == result
            || (uses[value.index()] > 1 && !symbols.temporaries.is_empty())
    };
    let last_reads = last_reads(function, is_named);
    let assign = |nester: &Nester| Statement::Assign(variable.into(), nester.expr(result, symbols));
    if function.insts().iter().all(|inst| inst.dest().map(Operand::Value) != Some(result)) {
        body.push(assign(&nester));
    }
    // The value in each temporary so far. One is used again when it is free, to spare the stack.
    let mut held: Vec<Value> = Vec::new();
    for (at, inst) in function.insts().iter().enumerate() {
        match *inst {
            Inst::RevertIf { condition, panic } => {
                body.push(Statement::PanicIf(nester.expr(condition, symbols), panic))
            }
            Inst::Compute { dest, .. } if Operand::Value(dest) == result => {
                body.push(assign(&nester));
                nester.bind(result, variable);
            }
            Inst::Compute { dest, .. } if is_named(dest) => {
                let expr = nester.expr(Operand::Value(dest), symbols);
                let free = held.iter().position(|value| last_reads[value.index()] <= at);
                let name = &symbols.temporaries[free.unwrap_or(held.len())];
                if let Some(free) = free {
                    held[free] = dest;
                    body.push(Statement::Assign(name.clone(), expr));
                } else {
                    held.push(dest);
                    body.push(Statement::Let(name.clone(), expr));
                }
                nester.bind(Operand::Value(dest), name);
            }
            Inst::Compute { .. } | Inst::Statement(_) => {}
        }
    }
    body
}

/// By value, the instruction whose statement is the last to read it. A value without a name is
/// computed within the statement of its user.
fn last_reads(function: &Function, is_named: impl Fn(Value) -> bool) -> Vec<usize> {
    let mut last = vec![0; function.value_count as usize];
    for (at, inst) in function.insts().iter().enumerate().rev() {
        let printed_at =
            inst.dest().filter(|&dest| !is_named(dest)).map_or(at, |dest| last[dest.index()]);
        for value in inst.operands().iter().filter_map(|operand| operand.value()) {
            last[value.index()] = last[value.index()].max(printed_at);
        }
    }
    last
}
