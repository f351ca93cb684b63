//! Keeps the meaning of expressions that came through `macro_rules!`.
//!
//! rustc ignores the invisible group around `$e:expr` once a procedural macro has handled it, so
//! `$e * 2` with `1 + 2` would be 5: a field at the wrong bits, without a word of warning.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// `tokens`, with real parentheses for each invisible group around an operator.
pub(crate) fn protect(tokens: TokenStream) -> TokenStream {
    rewrite(tokens.clone()).unwrap_or(tokens)
}

/// `None` when nothing changes, as is usual: rebuilding a group would blur its spans.
fn rewrite(tokens: TokenStream) -> Option<TokenStream> {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut changed = false;
    for token in &mut tokens {
        let TokenTree::Group(group) = token else { continue };
        let inner = rewrite(group.stream());
        let is_operator = group.delimiter() == Delimiter::None
            && matches!(
                syn::parse2(group.stream()),
                Ok(Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) | Expr::Range(_))
            );
        if is_operator {
            // The span is the macro's own, so that `unused_parens` passes it by.
            let span = proc_macro2::Span::call_site().located_at(group.span());
            *group = Group::new(Delimiter::Parenthesis, inner.unwrap_or_else(|| group.stream()));
            group.set_span(span);
        } else if let Some(inner) = inner {
            let span = group.span();
            *group = Group::new(group.delimiter(), inner);
            group.set_span(span);
        } else {
            continue;
        }
        changed = true;
    }
    changed.then(|| tokens.into_iter().collect())
}
