//! Keeps the front ends' recursion within a stack that is large enough for it.

use super::report::{Problem, Span};
use evm_bitfield_core::MAX_DEPTH;
use std::cell::Cell;

/// How many operators, constants, aliases and imports may be under evaluation at once.
const MAX_STEPS: usize = 4096;
/// Several times what the limits allow an unoptimized build to use. Only touched pages take memory.
const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a stack of its own, whatever the caller's is. The thread's end also frees the
/// copy of the source that proc-macro2 keeps for spans.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Counts the levels of a recursion.
#[derive(Default)]
pub(crate) struct Depth(Cell<usize>);

impl Depth {
    pub(crate) fn descend<T>(
        &self,
        span: Span,
        step: impl FnOnce() -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        if self.0.get() >= MAX_STEPS {
            let message =
                format!("this is more than {MAX_STEPS} steps into a chain of definitions");
            return Err(Problem::new(span, message).help("shorten the chain").unreadable());
        }
        self.0.set(self.0.get() + 1);
        let result = step();
        self.0.set(self.0.get() - 1);
        result
    }
}

/// The refusal of anything that nests past the limit.
pub(crate) fn too_deep(span: Span, what: &str) -> Problem {
    Problem::new(span, format!("{what} nests more than {MAX_DEPTH} deep"))
        .help("flatten it")
        .unreadable()
}

/// A value that is worked out when it is first needed, and may be defined in terms of itself.
pub(crate) struct Lazy<T> {
    value: std::cell::OnceCell<Box<Result<T, Problem>>>,
    started: Cell<bool>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: std::cell::OnceCell::new(), started: Cell::new(false) }
    }
}

impl<T: Clone> Lazy<T> {
    pub(crate) fn is_being_computed(&self) -> bool {
        self.started.get() && self.value.get().is_none()
    }

    /// `name` and `span` are those of the use that needs the value.
    pub(crate) fn get(
        &self,
        name: &str,
        span: Span,
        compute: impl FnOnce() -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        if self.is_being_computed() {
            let message = format!("`{}` is defined in terms of itself", super::report::brief(name));
            return Err(Problem::new(span, message));
        }
        self.started.set(true);
        Result::clone(self.value.get_or_init(|| Box::new(compute())))
    }
}
