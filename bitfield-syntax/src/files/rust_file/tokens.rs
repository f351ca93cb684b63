//! Tokens, their spans, and the check that makes them safe to hand to syn.

use crate::files::report::{Problem, Span};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::Parse;
use syn::spanned::Spanned;

/// syn recurses for each operator, `&` and `<`, and so does dropping its tree.
const MAX_RUN: usize = 2048;
/// A field of five bytes becomes two kilobytes of syntax. The largest packed struct stays below this.
const MAX_COMMAS: usize = 1 << 18;
/// syn takes quadratic time over the digits of a number.
const MAX_DIGITS: usize = 512;

pub(super) fn lex(text: &str) -> Result<TokenStream, Problem> {
    let has_shebang =
        text.strip_prefix("#!").is_some_and(|rest| !rest.trim_start().starts_with('['));
    let lexed = if has_shebang { format!("//{}", &text[2..]).parse() } else { text.parse() };
    lexed.map_err(|error: proc_macro2::LexError| {
        let at = error.span().byte_range().start;
        let fault = match text.as_bytes().get(at) {
            Some(b'(' | b'[' | b'{') => "this bracket is never closed",
            Some(b')' | b']' | b'}') => "this bracket has no opening one of its kind",
            Some(b'"' | b'/') => "this string or comment is malformed, or never closed",
            _ => "no token starts like this",
        };
        Problem::new(Span::new(at, at), format!("this is not Rust: {fault}"))
    })
}

pub(super) fn span(span: proc_macro2::Span) -> Span {
    let bytes = span.byte_range();
    Span::new(bytes.start, bytes.end)
}

/// It prints the tree, so it is for leaves and for errors.
pub(super) fn span_of(tree: &impl Spanned) -> Span {
    span(tree.span())
}

/// The group, if the token is one with these brackets.
pub(super) fn group(token: Option<&TokenTree>, delimiter: Delimiter) -> Option<&Group> {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}

pub(super) fn is_punct(token: Option<&TokenTree>, symbol: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// An identifier or keyword as it is written; `""` for any other token.
pub(super) fn word(token: Option<&TokenTree>) -> String {
    if let Some(TokenTree::Ident(ident)) = token { ident.to_string() } else { String::new() }
}

pub(super) fn parse<T: Parse>(tokens: &[TokenTree]) -> Result<T, Problem> {
    syn::parse2(checked(tokens)?).map_err(|error| {
        let whole = || span(tokens[0].span()).to(span(tokens[tokens.len() - 1].span()));
        let at = Some(span(error.span())).filter(|at| at.start < at.end).unwrap_or_else(whole);
        Problem::new(at, error.to_string())
    })
}

/// The tokens, unless syn would need too much stack, time or memory for them.
pub(super) fn checked(tokens: &[TokenTree]) -> Result<TokenStream, Problem> {
    let stream: TokenStream = tokens.iter().cloned().collect();
    check_runs(stream.clone(), 0).map(|()| stream)
}

/// Bounds syn's depth by the tokens since the last separator, at this level and the ones around it.
/// A comma separates only where it cannot be among generic arguments or a closure's parameters.
fn check_runs(tokens: TokenStream, around: usize) -> Result<(), Problem> {
    let (mut run, mut angles, mut closure) = (around, 0usize, false);
    let (mut previous, mut after_literal, mut commas) = (' ', false, 0);
    for token in tokens {
        let symbol = if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' };
        match symbol {
            ';' => (run, angles, closure) = (around, 0, false),
            ',' if angles == 0 && !closure => run = around,
            '<' if !after_literal => angles += 1,
            '>' if previous != '-' => angles = angles.saturating_sub(1),
            '|' if !after_literal => closure = true,
            _ => {}
        }
        commas += usize::from(symbol == ',');
        // Attributes are a flat list, and a doc comment is one for each line.
        run += usize::from(symbol != '#' && !(previous == '#' && symbol == ' '));
        let refuse = |fault: String| {
            Err(Problem::new(span(token.span()), fault).help("simplify it").unreadable())
        };
        match &token {
            _ if run > MAX_RUN => {
                return refuse(format!("this expression or type has more than {MAX_RUN} tokens"));
            }
            _ if commas > MAX_COMMAS => {
                return refuse(format!("this list has more than {MAX_COMMAS} commas"));
            }
            TokenTree::Group(group) => check_runs(group.stream(), run)?,
            TokenTree::Literal(literal) if is_long_number(&literal.to_string()) => {
                return refuse(format!("this number has more than {MAX_DIGITS} digits"));
            }
            _ => {}
        }
        let continues_shift = after_literal && symbol == '<' && previous != '<';
        (previous, after_literal) =
            (symbol, matches!(token, TokenTree::Literal(_)) || continues_shift);
    }
    Ok(())
}

fn is_long_number(literal: &str) -> bool {
    literal.len() > MAX_DIGITS && literal.starts_with(|c: char| c.is_ascii_digit())
}
