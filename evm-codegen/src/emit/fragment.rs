//! An accessor as bytes that a compiler can embed.

use crate::asm::{self, Assembled, Instr, Scheduled};
use crate::{Accessor, Error, Op, Panic, Reloc, Target, lower};

/// The code of one accessor. It replaces its inputs on the stack with one result and runs off its
/// end, or it reverts. It reads and writes nothing else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    layout: String,
    field: Option<String>,
    op: Op,
    target: Target,
    input_count: usize,
    gas: u64,
    instrs: Vec<Instr>,
    assembled: Assembled,
}

impl Accessor<'_> {
    /// The cheapest code for this accessor on `target`.
    ///
    /// Fails only if the code is too long to jump in, which takes an enum of thousands of scattered values.
    pub fn compile(&self, target: Target) -> Result<Fragment, Error> {
        let candidates = lower::candidates(self)
            .into_iter()
            .filter_map(|function| asm::schedule(&function, target));
        let Scheduled { instrs, cost } = candidates
            .min_by_key(|scheduled| scheduled.cost.rank(target.goal))
            .expect("some candidate uses each input while it is near the top of the stack");
        Ok(Fragment {
            layout: self.layout().name().into(),
            field: self.name().map(String::from),
            op: self.op(),
            target,
            input_count: self.inputs().len(),
            gas: cost.gas,
            assembled: asm::assemble(&instrs, target.fork)?,
            instrs,
        })
    }
}

impl Fragment {
    /// The name of the layout.
    pub fn layout(&self) -> &str {
        &self.layout
    }

    /// The name of the field or group; `None` for an operation on the whole word.
    pub fn field(&self) -> Option<&str> {
        self.field.as_deref()
    }

    /// The operation.
    pub const fn op(&self) -> Op {
        self.op
    }

    /// What it was compiled for.
    pub const fn target(&self) -> Target {
        self.target
    }

    /// The gas of the success path, pushes included.
    pub const fn gas(&self) -> u64 {
        self.gas
    }

    /// The length in bytes, which is the same at any offset.
    pub fn size(&self) -> usize {
        self.code().len()
    }

    /// How many stack items it takes. [`Accessor::inputs`] says what they are.
    pub const fn stack_inputs(&self) -> usize {
        self.input_count
    }

    /// How many stack items it leaves.
    pub const fn stack_outputs(&self) -> usize {
        1
    }

    /// The most stack items that it holds at once, its inputs included.
    pub fn max_stack(&self) -> usize {
        // A revert block leaves the height as it found it, so one pass covers both paths.
        let heights = self.instrs.iter().scan(self.input_count, |height, instr| {
            *height = height.saturating_add_signed(instr.stack_growth());
            Some(*height)
        });
        heights.fold(self.input_count, usize::max)
    }

    /// The code, assembled at offset 0.
    pub fn code(&self) -> &[u8] {
        &self.assembled.code
    }

    /// The bytes to patch in order to move the code, or to reach shared revert blocks.
    pub fn relocs(&self) -> &[Reloc] {
        &self.assembled.relocs
    }

    /// The code as it must be at `offset`. For [shared reverts](Target::shared_reverts), use [`link`](Self::link).
    pub fn code_at(&self, offset: usize) -> Result<Vec<u8>, Error> {
        self.link(offset, |_| None)
    }

    /// The code as it must be at `offset`, where `block_offset` says where each [`Panic::block`] is.
    pub fn link(
        &self,
        offset: usize,
        block_offset: impl Fn(Panic) -> Option<usize>,
    ) -> Result<Vec<u8>, Error> {
        self.assembled.code_at(offset, block_offset)
    }

    /// The instructions on one line, such as `PUSH1 0xa0 SHR`.
    pub fn asm(&self) -> String {
        self.assembled.mnemonics(&self.instrs, self.target.fork).collect::<Vec<_>>().join(" ")
    }
}
