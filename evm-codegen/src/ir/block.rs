//! Blocks, and the ways in which they end.

use super::{Inst, Operand};

/// The bytes of a program's text that something came from. An accessor's spans are empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// Blocks are named by their index in the function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Terminator {
    Jump(usize),
    /// To the first target unless the condition is zero.
    Branch(Operand, [usize; 2]),
    Return(Option<Operand>),
    Revert,
    #[default]
    Unreachable,
}

impl Terminator {
    pub(crate) fn operand(&self) -> Option<Operand> {
        match *self {
            Self::Branch(operand, _) | Self::Return(Some(operand)) => Some(operand),
            Self::Jump(_) | Self::Return(None) | Self::Revert | Self::Unreachable => None,
        }
    }

    pub(crate) fn operand_mut(&mut self) -> Option<&mut Operand> {
        match self {
            Self::Branch(operand, _) | Self::Return(Some(operand)) => Some(operand),
            Self::Jump(_) | Self::Return(None) | Self::Revert | Self::Unreachable => None,
        }
    }

    pub(crate) fn targets(&self) -> &[usize] {
        match self {
            Self::Jump(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) | Self::Revert | Self::Unreachable => &[],
        }
    }

    pub(crate) fn targets_mut(&mut self) -> &mut [usize] {
        match self {
            Self::Jump(target) => std::slice::from_mut(target),
            Self::Branch(_, targets) => targets,
            Self::Return(_) | Self::Revert | Self::Unreachable => &mut [],
        }
    }
}

/// # Invariants
/// There is a span for each instruction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block {
    /// Empty for a block that a pass made. Inlining may repeat a label.
    pub(crate) label: String,
    insts: Vec<Inst>,
    spans: Vec<Span>,
    pub(crate) end: Terminator,
    pub(crate) end_span: Span,
}

impl Block {
    pub(crate) fn ending(end: Terminator, end_span: Span) -> Self {
        Self { end, end_span, ..Self::default() }
    }

    pub(crate) fn insts(&self) -> &[Inst] {
        &self.insts
    }

    pub(crate) fn insts_mut(&mut self) -> &mut [Inst] {
        &mut self.insts
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (&Inst, Span)> {
        self.insts.iter().zip(self.spans.iter().copied())
    }

    pub(crate) fn push(&mut self, inst: Inst, span: Span) {
        self.insts.push(inst);
        self.spans.push(span);
    }

    /// Removes the instructions, for a pass to put back what it wants.
    pub(crate) fn take(&mut self) -> impl DoubleEndedIterator<Item = (Inst, Span)> + use<> {
        let len = self.insts.len();
        let insts = std::mem::replace(&mut self.insts, Vec::with_capacity(len));
        insts.into_iter().zip(std::mem::replace(&mut self.spans, Vec::with_capacity(len)))
    }

    /// Keeps the instructions for whose index and self `keep` is true.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize, &Inst) -> bool) {
        let (mut index, mut len) = (0, 0);
        self.insts.retain(|inst| {
            let is_kept = keep(index, inst);
            self.spans[len] = self.spans[index];
            (index, len) = (index + 1, len + usize::from(is_kept));
            is_kept
        });
        self.spans.truncate(len);
    }

    /// Every operand, the terminator's last.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts.iter().flat_map(Inst::operands).copied().chain(self.end.operand())
    }
}

impl Extend<(Inst, Span)> for Block {
    fn extend<I: IntoIterator<Item = (Inst, Span)>>(&mut self, insts: I) {
        insts.into_iter().for_each(|(inst, span)| self.push(inst, span));
    }
}
