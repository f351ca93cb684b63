//! Assembly that is being written, with its labels and its shared reverts.

use crate::asm::{Instr, Label};
use crate::evm::Opcode;
use crate::ir::Span;
use crate::{Panic, Target};
use evm_bitfield_core::U256;
use std::collections::BTreeMap;

/// An instruction, and the statement that it came from.
pub(super) type Line = (Instr, Option<Span>);

pub(super) fn push(value: u32) -> Instr {
    Instr::Push(U256::from(value))
}

/// `JUMP` or `JUMPI`, with its target.
pub(super) const fn jump(opcode: Opcode, label: u32) -> [Instr; 2] {
    [Instr::PushLabel(Label::Local(label)), Instr::Op(opcode)]
}

pub(super) struct Code {
    pub(super) target: Target,
    pub(super) lines: Vec<Line>,
    pub(super) label_count: u32,
    /// The label of the block for each panic, and of that for a revert without data.
    reverts: BTreeMap<Option<Panic>, u32>,
}

impl Code {
    pub(super) const fn new(target: Target) -> Self {
        Self { target, lines: Vec::new(), label_count: 0, reverts: BTreeMap::new() }
    }

    pub(super) const fn new_label(&mut self) -> u32 {
        self.label_count += 1;
        self.label_count - 1
    }

    /// Appends instructions that belong to no statement.
    pub(super) fn add(&mut self, instrs: impl IntoIterator<Item = Instr>) {
        self.lines.extend(instrs.into_iter().map(|instr| (instr, None)));
    }

    /// Reverts unless the top of the stack is zero.
    pub(super) fn revert_if(&mut self, panic: Option<Panic>) -> [Instr; 2] {
        let label = self.reverts.get(&panic).copied().unwrap_or_else(|| self.new_label());
        self.reverts.insert(panic, label);
        jump(Opcode::JUMPI, label)
    }

    /// Appends the blocks that [`revert_if`](Self::revert_if) jumps to.
    pub(super) fn revert_blocks(&mut self) {
        for (panic, label) in std::mem::take(&mut self.reverts) {
            self.add([Instr::Mark(label)]);
            match panic {
                Some(panic) => self.add(panic.revert()),
                None => self.add(bare_revert()),
            }
        }
    }
}

pub(super) fn bare_revert() -> [Instr; 3] {
    [push(0), push(0), Instr::Op(Opcode::REVERT)]
}
