//! Bounds how far the passes may grow a program. One line can become hundreds of instructions, so
//! the limit on the text alone would not bound the memory.

use crate::ir::Builder;
use crate::program::diagnostic::Problem;
use crate::program::module::Routine;

/// Each takes at least a byte unless it is optimized away, and Ethereum deploys at most 65,536.
const MAX_ADDED: u32 = 1_000_000;

/// How many instructions the passes have added so far.
#[derive(Default)]
pub(super) struct Growth(u32);

/// The number of values at which a pass must stop expanding a routine's statements.
#[derive(Clone, Copy)]
pub(super) struct Ceiling(u32);

impl Ceiling {
    pub(super) fn is_passed(self, b: &Builder) -> bool {
        b.value_count() > self.0
    }
}

impl Growth {
    /// Runs a pass that expands statements. After an error, the routine is only partly rewritten.
    pub(super) fn expand(
        &mut self,
        routine: &mut Routine,
        pass: impl FnOnce(&mut Routine, Ceiling),
    ) -> Result<(), Vec<Problem>> {
        let before = routine.body.value_count;
        pass(routine, Ceiling(before + (MAX_ADDED - self.0)));
        self.0 += routine.body.value_count - before;
        if self.0 <= MAX_ADDED {
            return Ok(());
        }
        let message =
            format!("the program's statements expand to more than {MAX_ADDED} instructions");
        Err(vec![Problem::new(routine.span, message).help("split the contract")])
    }
}
