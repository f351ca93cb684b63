//! Lets a lowering be written as if it knew the best form at each step, and runs it for all of them.

use crate::ir::{Builder, Function, Operand};

/// The path that one run takes through the choices of a lowering.
#[derive(Default)]
pub(crate) struct Choices {
    /// For each choice so far: the option taken, and how many there are.
    path: Vec<(usize, usize)>,
    depth: usize,
}

impl Choices {
    /// One of `options`, which is not empty. Over all runs, each of them.
    pub(crate) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        if self.depth == self.path.len() {
            self.path.push((0, options.len()));
        }
        self.depth += 1;
        options[self.path[self.depth - 1].0]
    }

    /// Moves to the next path, like an odometer. False after the last.
    fn advance(&mut self) -> bool {
        self.depth = 0;
        while let Some((taken, count)) = self.path.pop() {
            if taken + 1 < count {
                self.path.push((taken + 1, count));
                return true;
            }
        }
        false
    }
}

/// The function that `lower` builds from `param_count` parameters, on each path through its choices.
/// `lower` gives the result, or `None` if the chosen forms do not apply.
pub(super) fn explore(
    param_count: usize,
    lower: impl Fn(&Builder, &mut Choices, &[Operand]) -> Option<Operand>,
) -> Vec<Function> {
    let (mut choices, mut functions) = (Choices::default(), Vec::new());
    loop {
        let b = Builder::new(param_count as u32);
        let params: Vec<_> = b.params().collect();
        functions.extend(lower(&b, &mut choices, &params).map(|result| b.finish(result)));
        if !choices.advance() {
            return functions;
        }
    }
}
