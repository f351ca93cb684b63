//! How the sibling crates word and show their errors.

mod escape;
mod render;
mod spelling;

pub use escape::{brief, is_hidden, printable, printable_lines, shorten};
pub use render::{Entry, Level, Mark, render};
pub use spelling::{Speller, choices, list, plain_name};
