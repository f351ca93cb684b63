//! Ora's `bitfield` and `packed struct`, among code that is only skimmed.

mod constant;
mod declaration;
mod lex;
mod outline;
mod types;

use super::depth::Depth;
use super::draft::Drafts;
use super::report::{Problem, Speller};

pub(crate) fn read(text: &str) -> Result<Drafts, Problem> {
    let tokens = lex::Tokens::new(text)?;
    let (outline, report) = outline::Outline::new(&tokens);
    let reader = Reader { outline, speller: Speller::default(), depth: Depth::default() };
    let list = reader.outline.declarations.iter().map(|it| reader.declaration(it)).collect();
    Ok(Drafts { list, report })
}

struct Reader<'a> {
    outline: outline::Outline<'a>,
    speller: Speller,
    depth: Depth,
}
