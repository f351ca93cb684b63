//! A mistake in the syntax or the names of a declaration.

use proc_macro2::Span;
use quote::ToTokens;

/// One mistake.
#[derive(Clone, Debug)]
pub struct Error {
    /// What is wrong, then `; ` and how to mend it.
    pub message: String,
    /// The first token at fault.
    pub start: Span,
    /// The last token at fault. A procedural macro cannot join spans.
    pub end: Span,
    /// The other cause of a clash.
    pub related: Option<Span>,
}

/// Gathers errors, so that one run shows them all.
#[derive(Default)]
pub(super) struct Errors(pub(super) Vec<Error>);

impl Errors {
    pub(super) fn add(&mut self, at: impl ToTokens, message: impl Into<String>) {
        let mut spans = at.into_token_stream().into_iter().map(|token| token.span());
        let start = spans.next().unwrap_or_else(Span::call_site);
        let end = spans.last().unwrap_or(start);
        self.0.push(Error { message: message.into(), start, end, related: None });
    }

    pub(super) fn add_at(&mut self, span: Span, related: Option<Span>, message: impl Into<String>) {
        self.0.push(Error { message: message.into(), start: span, end: span, related });
    }

    pub(super) fn check<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        let report = |errors: syn::Error| {
            for error in errors {
                self.add_at(error.span(), None, error.to_string());
            }
        };
        result.map_err(report).ok()
    }
}
