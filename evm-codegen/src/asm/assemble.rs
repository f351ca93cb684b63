//! Turns instructions into bytes, and says which bytes depend on where they are placed.

use super::{Instr, Label};
use crate::evm::Opcode;
use crate::{Error, Fork, Panic};
use std::collections::HashMap;

const PUSH0: u8 = 0x5f;
const DUP1: u8 = 0x80;
const SWAP1: u8 = 0x90;

/// Two bytes of code that hold a jump target, big-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reloc {
    /// The offset of the first byte within the fragment.
    pub offset: usize,
    /// What the bytes must point at.
    pub target: RelocTarget,
}

impl Reloc {
    /// The number of bytes to patch.
    pub const LEN: usize = 2;
}

/// What a [`Reloc`] points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RelocTarget {
    /// This offset within the fragment: add the fragment's own.
    Local(usize),
    /// The caller's [`Panic::block`]. The bytes are `0xffff` until they are patched.
    Shared(Panic),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Assembled {
    /// Assembled at offset 0.
    pub(crate) code: Vec<u8>,
    pub(crate) relocs: Vec<Reloc>,
    /// Where each instruction starts.
    pub(crate) offsets: Vec<usize>,
}

pub(crate) fn assemble(instrs: &[Instr], fork: Fork) -> Result<Assembled, Error> {
    let (mut code, mut offsets) = (Vec::new(), Vec::with_capacity(instrs.len()));
    let (mut marks, mut jumps) = (HashMap::new(), Vec::new());
    for &instr in instrs {
        offsets.push(code.len());
        let len = instr.immediate_len(fork);
        match instr {
            Instr::Op(opcode) => code.push(opcode.byte),
            Instr::Push(value) => {
                code.push(PUSH0 + len as u8);
                code.extend(&value.to_be_bytes::<32>()[32 - len..]);
            }
            Instr::PushLabel(label) => {
                jumps.push((code.len() + 1, label));
                code.extend([PUSH0 + len as u8, 0xff, 0xff]);
            }
            Instr::Mark(label) => {
                marks.insert(label, code.len());
                code.push(Opcode::JUMPDEST.byte);
            }
            Instr::Dup(depth) => code.push(DUP1 + depth - 1),
            Instr::Swap(depth) => code.push(SWAP1 + depth - 1),
        }
    }
    let reloc = |(offset, label)| match label {
        Label::Local(label) => Reloc { offset, target: RelocTarget::Local(marks[&label]) },
        Label::Shared(panic) => Reloc { offset, target: RelocTarget::Shared(panic) },
    };
    let mut assembled = Assembled { code, relocs: jumps.into_iter().map(reloc).collect(), offsets };
    assembled.code = assembled.code_at(0, |_| Some(u16::MAX.into()))?;
    Ok(assembled)
}

impl Assembled {
    /// The code as it must be at `start`, given the offset of each shared block.
    pub(crate) fn code_at(
        &self,
        start: usize,
        shared: impl Fn(Panic) -> Option<usize>,
    ) -> Result<Vec<u8>, Error> {
        let mut code = self.code.clone();
        for reloc in &self.relocs {
            let target = match reloc.target {
                RelocTarget::Local(offset) => start.saturating_add(offset),
                RelocTarget::Shared(panic) => shared(panic).ok_or(Error::Unlinked { panic })?,
            };
            let target = u16::try_from(target).map_err(|_| Error::TooFar { end: target })?;
            code[reloc.offset..][..Reloc::LEN].copy_from_slice(&target.to_be_bytes());
        }
        Ok(code)
    }

    /// The text of each of `instrs`, which gave this code.
    pub(crate) fn mnemonics<'a>(
        &'a self,
        instrs: &'a [Instr],
        fork: Fork,
    ) -> impl Iterator<Item = String> + 'a {
        instrs.iter().zip(&self.offsets).map(move |(&instr, &offset)| {
            let immediate = &self.code[offset + 1..][..instr.immediate_len(fork)];
            match instr {
                Instr::Op(opcode) => opcode.name.into(),
                Instr::Push(_) if immediate.is_empty() => "PUSH0".into(),
                Instr::PushLabel(Label::Shared(panic)) => format!("PUSH2 @{panic}"),
                Instr::Push(_) | Instr::PushLabel(Label::Local(_)) => {
                    format!(
                        "PUSH{} {}",
                        immediate.len(),
                        alloy_primitives::hex::encode_prefixed(immediate)
                    )
                }
                Instr::Mark(_) => Opcode::JUMPDEST.name.into(),
                Instr::Dup(depth) => format!("DUP{depth}"),
                Instr::Swap(depth) => format!("SWAP{depth}"),
            }
        })
    }
}
