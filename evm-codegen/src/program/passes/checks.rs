//! Joins neighbouring reverts that have the same data: an `OR` is 3 gas, and a branch 13.

use super::rewrite::{Rewriter, joins_next};
use crate::ir::{Function, Inst, Operand};

pub(in crate::program) fn join_checks(function: &mut Function) {
    let mut rewriter = Rewriter::new(function);
    for block in &mut function.blocks {
        let joins = joins_next(block, |inst| Some(inst.as_failure()?.1));
        let mut failed = Operand::from(0);
        rewriter.block(block, &mut Default::default(), |b, inst, index| {
            let Some((condition, panic)) = inst.as_failure() else { return b.keep(inst) };
            failed = b.or(condition, failed);
            if !joins[index] {
                b.keep(Inst::failure(std::mem::replace(&mut failed, 0.into()), panic));
            }
            None
        });
    }
    rewriter.finish(function);
}
