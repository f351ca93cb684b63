//! The text form: `lex` makes tokens, `print` writes it, and the rest read it, from `function` down.

mod call;
mod function;
mod lex;
mod operand;
mod place;
mod print;
mod statement;

pub(super) use function::{Mentions, parse};
pub(super) use lex::is_name_char;
pub(super) use print::{Constant, Printed};
