//! Gives each jump the shortest `PUSH` that reaches, and assembles the result.

use super::code::{Code, Line, push};
use crate::Fork;
use crate::Target;
use crate::asm::{self, Assembled, Instr, Label};
use crate::evm::Opcode;
use crate::ir::Span;

/// Code without labels.
#[derive(Clone, Debug)]
pub(in crate::program) struct Linked {
    instrs: Vec<Instr>,
    spans: Vec<Option<Span>>,
    assembled: Assembled,
    fork: Fork,
}

impl Linked {
    pub(super) fn new(mut code: Code, fork: Fork) -> Self {
        let mut used = vec![false; code.label_count as usize];
        for (instr, _) in &code.lines {
            if let Instr::PushLabel(Label::Local(label)) = *instr {
                used[label as usize] = true;
            }
        }
        code.lines.retain(|line| !matches!(line.0, Instr::Mark(label) if !used[label as usize]));
        // Offsets only grow from round to round, so they settle.
        let mut offsets = vec![0; used.len()];
        while place(&code.lines, &mut offsets, fork) {}
        let resolved = code.lines.iter().map(|&(instr, span)| (resolve(instr, &offsets), span));
        let (instrs, spans): (Vec<_>, _) = resolved.unzip();
        let assembled = asm::assemble(&instrs, fork).expect("no label is left to be out of reach");
        Self { instrs, spans, assembled, fork }
    }

    pub(in crate::program) fn code(&self) -> &[u8] {
        &self.assembled.code
    }

    /// The offset, the text and the source of each instruction.
    pub(in crate::program) fn rows(&self) -> impl Iterator<Item = (usize, String, Option<Span>)> {
        let texts = self.assembled.mnemonics(&self.instrs, self.fork);
        let rows = self.assembled.offsets.iter().zip(texts).zip(&self.spans);
        rows.map(|((&offset, text), &span)| (offset, text, span))
    }
}

fn resolve(instr: Instr, offsets: &[u32]) -> Instr {
    match instr {
        Instr::PushLabel(Label::Local(label)) => push(offsets[label as usize]),
        _ => instr,
    }
}

/// Works out `offsets` again from their present sizes, and says whether any moved.
fn place(lines: &[Line], offsets: &mut [u32], fork: Fork) -> bool {
    let (mut offset, mut moved) = (0, false);
    for &(instr, _) in lines {
        if let Instr::Mark(label) = instr {
            moved |= std::mem::replace(&mut offsets[label as usize], offset) != offset;
        }
        offset += resolve(instr, offsets).cost(fork).bytes as u32;
    }
    moved
}

/// Code that deploys `runtime`. Like solc's default constructor, it refuses ether.
pub(in crate::program) fn init_code(runtime: &[u8], target: Target) -> Vec<u8> {
    let mut code = Code::new(target);
    let (end, revert) = (code.new_label(), code.revert_if(None));
    code.add([Instr::Op(Opcode::CALLVALUE)].into_iter().chain(revert));
    code.add([push(runtime.len() as u32), Instr::Dup(1), Instr::PushLabel(Label::Local(end))]);
    code.add([push(0), Instr::Op(Opcode::CODECOPY), push(0), Instr::Op(Opcode::RETURN)]);
    code.revert_blocks();
    code.add([Instr::Mark(end)]);
    let mut bytes = Linked::new(code, target.fork).assembled.code;
    // The runtime code starts in place of the last mark's `JUMPDEST`.
    bytes.pop();
    bytes.extend(runtime);
    bytes
}
