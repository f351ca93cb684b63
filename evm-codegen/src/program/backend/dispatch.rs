//! Chooses the function by its selector. Each function checks the rest of the call for itself.

use super::code::{Code, jump, push};
use super::emit::Emitted;
use crate::Goal;
use crate::asm::Instr;
use crate::evm::Opcode;

/// Up to here a chain of comparisons costs no more on average than splitting it in two.
const MAX_CHAIN: usize = 4;

/// Appends the dispatcher and the functions. There is at least one.
pub(super) fn emit(code: &mut Code, mut cases: Vec<(u32, Emitted)>) {
    code.add([push(0), Instr::Op(Opcode::CALLDATALOAD), push(224), Instr::Op(Opcode::SHR)]);
    if cases.len() > MAX_CHAIN {
        cases.sort_by_key(|&(selector, _)| selector);
    }
    search(code, &mut cases);
}

fn search(code: &mut Code, cases: &mut [(u32, Emitted)]) {
    if cases.len() > MAX_CHAIN && code.target.goal == Goal::Gas {
        let (low, high) = cases.split_at_mut(cases.len() / 2);
        let label = code.new_label();
        code.add([Instr::Dup(1), push(high[0].0), Instr::Op(Opcode::GT)]);
        code.add(jump(Opcode::JUMPI, label));
        search(code, high);
        code.add([Instr::Mark(label)]);
        return search(code, low);
    }
    let ((last, _), others) = cases.split_last().expect("a program has an external function");
    for (selector, function) in others {
        code.add([Instr::Dup(1), push(*selector), Instr::Op(Opcode::EQ)]);
        code.add(jump(Opcode::JUMPI, function.label));
    }
    // The last function follows its own test, and so needs no jump.
    let revert = code.revert_if(None);
    code.add([push(*last), Instr::Op(Opcode::XOR)].into_iter().chain(revert));
    cases.iter_mut().rev().for_each(|(_, function)| code.lines.append(&mut function.lines));
}
