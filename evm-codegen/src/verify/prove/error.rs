//! Why no verdict can be given.

/// Why no verdict can be given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// The solver is not installed, or cannot be run.
    #[error(
        "cannot start the solver {tried}: {cause}; install z3 with `pip install z3-solver`, \
         `apt install z3` or `brew install z3`, or give the path of z3 or cvc5"
    )]
    #[non_exhaustive]
    NoSolver { tried: String, cause: String },
    /// The solver reported an error, gave something that is no answer, or ended.
    #[error("the solver `{solver}` failed: {cause}")]
    #[non_exhaustive]
    Solver { solver: String, cause: String },
    /// The code reaches an opcode that depends on more than its operands, or has an effect.
    #[error(
        "`{opcode}` at byte {offset} is not modelled; give only the code that goes from the \
         inputs on the stack to the result"
    )]
    #[non_exhaustive]
    Unmodelled { opcode: &'static str, offset: usize },
    /// The code has too many paths, steps or terms to follow.
    #[error("the code has more than {limit} {what}; prove it in smaller pieces")]
    #[non_exhaustive]
    TooLarge { what: &'static str, limit: usize },
    /// An accessor cannot be compiled.
    #[error(transparent)]
    Compile(#[from] crate::Error),
}
