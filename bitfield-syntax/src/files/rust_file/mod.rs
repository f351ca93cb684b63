//! A `.rs` file, read without rustc: it agrees with rustc, or stops and names what it cannot know.
//!
//! `scan` skims the tokens into an `outline`. `find` picks the declarations, and only what they need
//! is parsed: `declaration` makes the drafts, `names` follows paths, `types` and `constant` evaluate.

mod attribute;
mod constant;
mod declaration;
mod find;
mod imports;
mod integer;
mod library;
mod macros;
mod names;
mod outline;
mod scan;
mod tokens;
mod types;

use super::depth::Depth;
use super::draft::Drafts;
use super::report::{Problem, Speller};
use std::cell::Cell;
use std::collections::HashMap;
use std::path::Path;

pub(crate) fn read(text: &str, path: &Path) -> Result<Drafts, Problem> {
    let mut outline = scan::scan(tokens::lex(text)?)?;
    outline.is_crate_root |= is_crate_root(path);
    let mut reader = Reader { outline, ..Reader::default() };
    Ok(reader.drafts())
}

#[derive(Default)]
struct Reader {
    outline: outline::Outline,
    /// The index of the draft of each of the outline's `candidates` that is a declaration.
    draft_indices: HashMap<usize, usize>,
    speller: Speller,
    depth: Depth,
    /// How many definitions and globs the look-ups have visited.
    visits: Cell<usize>,
}

/// Whether Cargo takes a file of this name for the root of a crate.
fn is_crate_root(path: &Path) -> bool {
    let names: Vec<_> = path.iter().rev().take(3).map(|name| name.to_str().unwrap_or("")).collect();
    match names[..] {
        ["lib.rs" | "main.rs", ..] | [_, "bin", "src"] => true,
        ["mod.rs", ..] | [_, _, "src"] => false,
        [_, "tests" | "examples" | "benches", ..] => true,
        _ => false,
    }
}
