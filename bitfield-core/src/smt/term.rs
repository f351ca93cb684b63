//! Literals and small terms of SMT-LIB.

use crate::U256;
use alloc::format;
use alloc::string::String;
use core::fmt;

/// `term`, of `from` bits, cut or zero-extended to `to`.
pub(super) fn resize(term: &str, from: u32, to: u32) -> String {
    match to.checked_sub(from) {
        Some(0) => term.into(),
        Some(more) => format!("((_ zero_extend {more}) {term})"),
        None => format!("((_ extract {} 0) {term})", to - 1),
    }
}

/// `term`, of `from` bits, extended to `to` bits by its sign or by zeros, or cut.
pub(super) fn extend(term: &str, signed: bool, from: u32, to: u32) -> String {
    if signed && from < to {
        format!("((_ sign_extend {}) {term})", to - from)
    } else {
        resize(term, from, to)
    }
}

pub(super) fn number(value: impl fmt::Display, bits: u32) -> String {
    format!("(_ bv{value} {bits})")
}

/// A literal of `bits` bits, which are whole bytes.
pub(super) fn hex(value: U256, bits: u32) -> String {
    format!("#x{value:0digits$x}", digits = bits as usize / 4)
}

/// Whether `term`, of `bits` bits, is zero.
pub(super) fn is_zero(term: &str, bits: u32) -> String {
    format!("(= {term} {})", number(0, bits))
}

/// One or more `terms`, joined by `and` or `or`.
pub(super) fn join(operator: &str, terms: &[String]) -> String {
    match terms {
        [only] => only.clone(),
        _ => {
            format!("({operator} {})", terms.join(&format!("\n    {}", " ".repeat(operator.len()))))
        }
    }
}
