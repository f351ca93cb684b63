//! Prints the body of a function that a user declared in Solidity.
//!
//! `plan` picks a form for each step of the lowering, and makes statements of them. `spell` writes
//! their expressions, in Solidity where that costs no more and else in Yul. `lines` splits what is
//! too long and names the locals, and `blocks` lays the lines out as `forge fmt` would.

mod about;
mod blocks;
mod lines;
mod names;
mod plan;
mod signature;
mod spell;

pub use crate::lower::bound::{Action, Given, Invalid, Path, Scalar, Stride, Task};
pub use about::MARKER;
pub use signature::{Notation, Part, Signature, Variable};

use names::Names;
use plan::Plan;

/// How the file around a body is written.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The columns between the body's indentation and the end of a line.
    pub columns: usize,
    /// The columns of one more level of indentation.
    pub indent: usize,
    /// Whether `assembly ("memory-safe")` may be written, which needs solc 0.8.13.
    pub has_assembly_flags: bool,
}

/// A printed body.
#[derive(Clone, Debug)]
pub struct Body {
    /// Each line between the braces, and how many levels deeper than the first it is indented.
    pub lines: Vec<(usize, String)>,
    /// The signature, with a name for each parameter and result that the body needs one for.
    pub signature: Signature,
}

/// The body that does `task`. `is_taken` says whether a name means something where the function stands.
pub fn print(
    task: &Task<'_>,
    mut signature: Signature,
    style: Style,
    is_taken: &dyn Fn(&str) -> bool,
) -> Body {
    let plan = Plan::new(task, &signature);
    let mut names = Names::new(&signature, is_taken);
    names.complete(task, &mut signature, plan.is_plain);
    let mut lines = about::lines(task, &signature, style.columns);
    lines.extend(lines::print(task, plan, &signature, names, style));
    Body { lines, signature }
}
