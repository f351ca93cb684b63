//! The text form: `lex` makes tokens, `function`, `statement` and `place` read them, and `print` writes it.

mod function;
mod lex;
mod operand;
mod place;
mod print;
mod statement;

pub(super) use function::{Mentions, parse};
pub(super) use lex::is_name_char;
pub(super) use print::{Constant, Printed};
