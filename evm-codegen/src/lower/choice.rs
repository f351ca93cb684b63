//! Lets a lowering be written as if it knew the best form at each step, and runs it for all of them.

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

/// What `run` gives on each path through its choices.
pub(crate) fn explore<T>(mut run: impl FnMut(&mut Choices) -> Option<T>) -> Vec<T> {
    let (mut choices, mut results) = (Choices::default(), Vec::new());
    loop {
        results.extend(run(&mut choices));
        if !choices.advance() {
            return results;
        }
    }
}
