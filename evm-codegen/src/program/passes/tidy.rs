//! Drops the blocks that cannot run, joins those that run in a row, and puts them in order.

use crate::ir::{Block, Function, Inst, Operand, PureOp, Terminator};
use crate::program::cfg::Cfg;

/// The entry must have no predecessor, and still has none afterwards.
pub(super) fn run(function: &mut Function) {
    function.blocks.iter_mut().for_each(settle);
    if function.blocks.len() > 1 {
        Cfg::sort(function);
        skip_empty_blocks(function);
        branches_to_checks(function);
        Cfg::sort(function);
        join_straight_blocks(function);
        Cfg::sort(function);
    }
}

/// Ends the block where a constant decides what follows.
fn settle(block: &mut Block) {
    let always_fails = |inst: &Inst| {
        inst.as_failure()
            .and_then(|(condition, _)| condition.constant())
            .is_some_and(|it| !it.is_zero())
    };
    if let Some(last) = block.insts().iter().position(always_fails) {
        block.retain(|index, _| index <= last);
        block.end = Terminator::Unreachable;
    } else if let Terminator::Branch(Operand::Const(condition), targets) = block.end {
        block.end = Terminator::Jump(targets[usize::from(condition.is_zero())]);
    }
}

fn skip_empty_blocks(function: &mut Function) {
    let mut destination: Vec<_> = (0..function.blocks.len()).collect();
    for (index, block) in function.blocks.iter().enumerate().rev() {
        // Only forward, since an empty loop leads nowhere.
        if let ([], &Terminator::Jump(next)) = (block.insts(), &block.end)
            && next > index
        {
            destination[index] = destination[next];
        }
    }
    for target in function.blocks.iter_mut().flat_map(|block| block.end.targets_mut()) {
        *target = destination[*target];
    }
}

/// A branch to a bare `revert` is a check, which does not split a batch.
fn branches_to_checks(function: &mut Function) {
    for index in 0..function.blocks.len() {
        let Terminator::Branch(mut condition, [yes, no]) = function.blocks[index].end else {
            continue;
        };
        let [yes_reverts, no_reverts] = [yes, no].map(|target| {
            let block = &function.blocks[target];
            block.insts().is_empty() && block.end == Terminator::Revert
        });
        let span = function.blocks[index].end_span;
        if yes == no {
            function.blocks[index].end = Terminator::Jump(yes);
        } else if yes_reverts || no_reverts {
            if !yes_reverts {
                let (dest, args) = (function.new_value(), [condition, 0.into()]);
                function.blocks[index].push(Inst::Compute { dest, op: PureOp::IsZero, args }, span);
                condition = Operand::Value(dest);
            }
            function.blocks[index].push(Inst::failure(condition, None), span);
            function.blocks[index].end = Terminator::Jump(if yes_reverts { no } else { yes });
        }
    }
}

fn join_straight_blocks(function: &mut Function) {
    let mut edges_to = vec![0; function.blocks.len()];
    function.blocks.iter().flat_map(|block| block.end.targets()).for_each(|&to| edges_to[to] += 1);
    for index in 0..function.blocks.len() {
        while let Terminator::Jump(next) = function.blocks[index].end
            && edges_to[next] == 1
        {
            let mut next = std::mem::take(&mut function.blocks[next]);
            let block = &mut function.blocks[index];
            block.extend(next.take());
            (block.end, block.end_span) = (next.end, next.end_span);
        }
    }
}
