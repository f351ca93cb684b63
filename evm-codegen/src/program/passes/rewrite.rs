//! Rebuilds a function an instruction at a time.

use crate::ir::{Block, Builder, Function, Inst, Operand, Span, ValueMap};
use crate::program::module::Routine;

/// Blocks must be given in an order in which definitions precede their uses.
pub(in crate::program) struct Rewriter {
    builder: Builder,
    replacements: ValueMap<Operand>,
}

impl Rewriter {
    pub(in crate::program) fn new(function: &Function) -> Self {
        Self { builder: Builder::after(function), replacements: ValueMap::sized_for(function) }
    }

    /// Replaces each instruction of `routine` with what `step` builds, and its result with what `step` gives.
    pub(in crate::program) fn each(
        routine: &mut Routine,
        mut step: impl FnMut(&Builder, Inst) -> Option<Operand>,
    ) {
        let mut rewriter = Self::new(&routine.body);
        for block in &mut routine.body.blocks {
            rewriter.block(block, &mut routine.names, |b, inst, _| step(b, inst));
        }
        rewriter.finish(&mut routine.body);
    }

    /// As [`each`](Self::each), for one block. `step` also gets the instruction's index.
    pub(in crate::program) fn block(
        &mut self,
        block: &mut Block,
        names: &mut ValueMap<String>,
        mut step: impl FnMut(&Builder, Inst, usize) -> Option<Operand>,
    ) {
        for (index, (mut inst, span)) in block.take().enumerate() {
            inst.operands_mut().iter_mut().for_each(|operand| self.replace(operand));
            let dest = inst.dest();
            let result = step(&self.builder, inst, index);
            self.append(block, span, |_| ());
            if let Some(dest) = dest {
                *self.replacements.entry(dest) = result;
                if let Some(Operand::Value(new)) = result
                    && names.get(new).is_none()
                    && let Some(name) = names.remove(dest)
                {
                    names.insert(new, name);
                }
            }
        }
        block.end.operand_mut().into_iter().for_each(|operand| self.replace(operand));
    }

    /// Appends to `block` what `build` builds.
    pub(super) fn append<T>(
        &self,
        block: &mut Block,
        span: Span,
        build: impl FnOnce(&Builder) -> T,
    ) -> T {
        let result = build(&self.builder);
        block.extend(self.builder.take().into_iter().map(|inst| (inst, span)));
        result
    }

    fn replace(&self, operand: &mut Operand) {
        if let Some(&new) = operand.value().and_then(|value| self.replacements.get(value)) {
            *operand = new;
        }
    }

    pub(in crate::program) fn finish(self, function: &mut Function) {
        function.value_count = self.builder.value_count();
    }
}

/// For each instruction of `block`, whether it has a `kind` and the next that has one has the
/// same, with only cheap instructions that cannot fail between them.
pub(super) fn joins_next<K: PartialEq>(
    block: &Block,
    kind: impl Fn(&Inst) -> Option<K>,
) -> Vec<bool> {
    use crate::ir::Action::{ArraySlot, Env, Extract, Insert, MappingSlot, Read, Test, Write};
    use crate::ir::Location::{Calldata, Local};
    let (mut joins, mut next) = (vec![false; block.insts().len()], None);
    for (inst, joins) in block.insts().iter().zip(&mut joins).rev() {
        match (kind(inst), inst, inst.action()) {
            (own @ Some(_), ..) => (*joins, next) = (own == next, own),
            (_, Inst::Compute { .. }, _) => {}
            (.., Some(Env(_) | Extract(_) | Test(_) | Insert(..) | MappingSlot | ArraySlot)) => {}
            (.., Some(Read(Calldata | Local, _) | Write(Local, ..))) => {}
            _ => next = None,
        }
    }
    joins
}
