//! The cheapest way to put a constant on the stack.

use super::{Cost, Instr};
use crate::evm::Opcode;
use crate::{Goal, Target};
use evm_bitfield_core::U256;

const NOT: Instr = Instr::Op(Opcode::NOT);

/// Appends code that pushes `value`.
pub(crate) fn push_constant(value: U256, target: Target, out: &mut Vec<Instr>) {
    // Nothing costs less gas than one `PUSH`, or fewer bytes than a `PUSH1`.
    if target.goal == Goal::Gas || value.byte_len() <= 1 {
        out.push(Instr::Push(value));
    } else {
        out.extend(shortest(value, target));
    }
}

/// A mask is a few long runs of equal bits, and `PUSH1 n SHL NOT` adds a run in four bytes. So
/// peel runs off the low end, and after each one try to write what is left directly.
fn shortest(value: U256, target: Target) -> Vec<Instr> {
    let rank = |instrs: &[Instr]| Cost::of(instrs, target.fork).rank(Goal::Size);
    let push = |count: usize| Instr::Push(U256::from(count));
    let mut best = vec![Instr::Push(value)];
    // `tail` turns `rest` into `value`, and shifts out the bits of `rest` that `kept` lacks.
    let (mut rest, mut kept, mut tail) = (value, U256::MAX, Vec::new());
    while rank(&tail) < rank(&best) {
        let mut consider = |head: &[Instr]| {
            let candidate = [head, &tail].concat();
            if rank(&candidate) < rank(&best) {
                best = candidate;
            }
        };
        consider(&[Instr::Push(rest)]);
        consider(&[Instr::Push(!rest & kept), NOT]);
        if rest.trailing_ones() == rest.bit_len() {
            consider(&[push(0), NOT, push(rest.leading_zeros()), Instr::Op(Opcode::SHR)]);
        }
        if rest.is_zero() {
            break;
        } else if rest.bit(0) {
            rest = !rest & kept;
            tail.insert(0, NOT);
        } else {
            let zeros = rest.trailing_zeros();
            (rest, kept) = (rest >> zeros, kept >> zeros);
            tail.splice(0..0, [push(zeros), Instr::Op(Opcode::SHL)]);
        }
    }
    best
}
