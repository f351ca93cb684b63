//! Runs solar's parser on one text, within limits that keep its recursion on the stack.

use super::model::Comment;
use crate::files::depth::too_deep;
use crate::files::report::{Problem, Span};
use evm_bitfield_core::MAX_DEPTH;
use solar_parse::interface::diagnostics::{DiagCtxt, InMemoryEmitter};
use solar_parse::interface::source_map::FileName;
use solar_parse::interface::{self, Session, kw};
use solar_parse::token::{BinOpToken, Token, TokenKind};
use solar_parse::{Lexer, Parser, ast};
use std::ops::Range;

/// How many prefix operators and `**` one expression may have. solar recurses for each.
const MAX_OPERATORS: usize = 1024;

/// Parses `text` as a file, and hands its tree and its comments to `read`. A problem's span is
/// moved by `base`.
pub(super) fn file<T>(
    text: &str,
    base: usize,
    read: impl FnOnce(&ast::SourceUnit<'_>, Vec<Comment>) -> T,
) -> Result<T, Problem> {
    parse(text, base, |parser, comments| {
        let unit = parser.parse_file().map_err(|error| error.emit()).ok()?;
        parser.dcx().has_errors().ok()?;
        Some(read(&unit, comments))
    })
    .map_err(Problem::unreadable)
}

/// As [`file`], for a text that is one expression.
pub(super) fn expression<T>(
    text: &str,
    base: usize,
    read: impl FnOnce(&ast::Expr<'_>) -> T,
) -> Result<T, Problem> {
    parse(text, base, |parser, _| {
        let expr = parser.parse_expr().map_err(|error| error.emit()).ok()?;
        if !parser.token.is_eof() {
            parser.dcx().emit_err(parser.token.span, "expected the end of the expression");
        }
        parser.dcx().has_errors().ok()?;
        Some(read(expr))
    })
}

/// The bytes of the parsed text that a span of solar's covers.
pub(super) fn range(span: interface::Span) -> Range<usize> {
    span.lo().to_usize()..span.hi().to_usize()
}

/// `work` gives `None` once it has emitted an error.
fn parse<T>(
    text: &str,
    base: usize,
    work: impl FnOnce(&mut Parser<'_, '_, '_>, Vec<Comment>) -> Option<T>,
) -> Result<T, Problem> {
    let (emitter, emitted) = InMemoryEmitter::new();
    let errors = DiagCtxt::new(Box::new(emitter)).disable_warnings();
    let session = Session::builder().dcx(errors).single_threaded().build();
    let place = |span: Range<usize>| {
        Span::new(base + span.start.min(text.len()), base + span.end.min(text.len()))
    };
    let result = session.enter_sequential(|| {
        // The parser looks up lines here when it words an error.
        let registered = session.source_map().new_source_file(FileName::Stdin, text);
        registered.expect("the size limit is far below 4 GiB");
        let (tokens, comments) = lex(&session, text);
        if session.dcx.has_errors().is_err() {
            return Ok(None);
        }
        check_depth(&tokens, place)?;
        let arena = ast::Arena::new();
        Ok(work(&mut Parser::new(&session, &arena, tokens), comments))
    })?;
    result.ok_or_else(|| {
        // Later errors mostly follow from the first.
        let emitted = emitted.read();
        let first = emitted.iter().find(|it| it.is_error()).expect("a failure emits an error");
        let span = first.span.primary_span().map_or(0..0, range);
        Problem::new(place(span), first.label())
    })
}

/// Takes the comments out, so that a mistake in someone's NatSpec does not stop the parser. It
/// stops at the first error.
fn lex(session: &Session, text: &str) -> (Vec<Token>, Vec<Comment>) {
    let (mut tokens, mut comments) = (Vec::new(), Vec::<Comment>::new());
    let (mut lexer, mut waiting) = (Lexer::new(session, text), 0);
    loop {
        let token = lexer.slop();
        let span = range(token.span);
        if let Some((is_doc, ..)) = token.comment() {
            comments.push(Comment { span, is_doc, before: text.len() });
        } else if token.is_eof() || session.dcx.has_errors().is_err() {
            return (tokens, comments);
        } else {
            comments[waiting..].iter_mut().for_each(|comment| comment.before = span.start);
            waiting = comments.len();
            tokens.push(token);
        }
    }
}

/// solar limits the depth of statements and of brackets in expressions, but not that of types, of
/// Yul calls or of chains of operators.
fn check_depth(tokens: &[Token], place: impl Fn(Range<usize>) -> Span) -> Result<(), Problem> {
    // The count of operators at each open bracket.
    let (mut open, mut operators) = (Vec::new(), 0);
    for token in tokens {
        match token.kind {
            TokenKind::OpenDelim(_) => open.push(operators),
            TokenKind::CloseDelim(_) => operators = open.pop().unwrap_or(0),
            TokenKind::Comma | TokenKind::Semi => operators = open.last().copied().unwrap_or(0),
            TokenKind::Not
            | TokenKind::Tilde
            | TokenKind::PlusPlus
            | TokenKind::MinusMinus
            | TokenKind::StarStar
            | TokenKind::BinOp(BinOpToken::Minus)
            | TokenKind::Ident(kw::Delete) => operators += 1,
            _ => {}
        }
        if open.len() > MAX_DEPTH as usize {
            return Err(too_deep(place(range(token.span)), "this bracket"));
        }
        if operators > MAX_OPERATORS {
            let message = format!("this expression has more than {MAX_OPERATORS} operators");
            let problem = Problem::new(place(range(token.span)), message);
            return Err(problem.help("split it").unreadable());
        }
    }
    Ok(())
}
