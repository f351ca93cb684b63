//! Words as integers from 0 to 2^256 - 1, for conditions that multiply or divide by a constant.
//!
//! On bit vectors z3 does not finish `(s * 1e11) / 1e11 == s` for a 24-bit `s` in 30 seconds. Over
//! the integers that is linear arithmetic, and takes no time.

use super::script::{Piece, Script, Theory, print};
use crate::symbolic::{Bit, Operator, Range, Terms};
use evm_bitfield_core::U256;
use ruint::aliases::U320;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// Each cut is a variable. A condition that looks at many single bits suits bit vectors better.
const MAX_CUTS: usize = 96;

/// A script in the logic `QF_LIA` that asserts `condition`, unless it is not linear.
pub(super) fn script(terms: &Terms, condition: Bit) -> Option<Script> {
    print(terms, condition, Integers::default())
}

#[derive(Default)]
struct Integers {
    /// For each word, the positions at which a piece of it starts or ends.
    cuts: BTreeMap<String, BTreeSet<usize>>,
}

fn power(bits: usize) -> U320 {
    U320::ONE << bits
}

/// The name of `word >> position`.
fn above(word: &str, position: usize) -> String {
    match position {
        0 => word.into(),
        256 => "0".into(),
        _ => format!("{word}.{position}"),
    }
}

fn between(word: &str, start: usize, end: usize) -> String {
    format!("(- {} (* {} {}))", above(word, start), power(end - start), above(word, end))
}

/// The word for an integer from -2^256 up to 2^256.
fn unsigned(integer: &str) -> String {
    format!("(let ((s {integer})) (ite (< s 0) (+ s {}) s))", power(256))
}

impl Theory for Integers {
    const LOGIC: &'static str = "QF_LIA";
    const SORT: &'static str = "Int";
    const LESS: &'static str = "<";

    fn piece(&mut self, piece: Piece, len: usize) -> String {
        let ones = power(len) - U320::ONE;
        match piece {
            Piece::Known(value) => value.to_string(),
            Piece::Fill(condition) => format!("(ite {condition} {ones} 0)"),
            Piece::Slice { word, offset, negated } => {
                let slice = between(&word, offset, offset + len);
                self.cuts.entry(word).or_insert([0, 256].into()).extend([offset, offset + len]);
                if negated { format!("(- {ones} {slice})") } else { slice }
            }
        }
    }

    fn join(&mut self, pieces: Vec<(Piece, usize)>) -> String {
        let mut offset = 0;
        let term = |(piece, len)| {
            offset += len;
            format!(" (* {} {})", power(offset - len), self.piece(piece, len))
        };
        format!("(+ 0{})", pieces.into_iter().map(term).collect::<String>())
    }

    fn within(&mut self, word: &str, range: Range) -> String {
        let (start, end, max) = (range.start(), range.end(), U256::MAX);
        match range.wraps() {
            true => format!("(or (<= 0 {word} {end}) (<= {start} {word} {max}))"),
            false => format!("(<= {start} {word} {end})"),
        }
    }

    fn apply(&mut self, operator: Operator, operands: [(String, Range); 3]) -> Option<String> {
        let [(a, range), (b, other), (c, _)] = operands;
        let (modulus, half) = (power(256), power(255));
        let constant = other.span().is_zero().then(|| other.start());
        let is_positive = constant.is_some_and(|value| !value.is_zero() && !value.bit(255));
        let toward_zero = |name| {
            let negative = unsigned(&format!("(- ({name} (- {modulus} {a}) {b}))"));
            format!("(ite (< {a} {half}) ({name} {a} {b}) {negative})")
        };
        Some(match operator {
            Operator::Add => unsigned(&format!("(- (+ {a} {b}) {modulus})")),
            Operator::Sub => unsigned(&format!("(- {a} {b})")),
            Operator::Mul if range.max().checked_mul(constant?).is_some() => format!("(* {b} {a})"),
            Operator::Mul if range.wraps() && range.span().checked_mul(constant?).is_some() => {
                let end = range.end();
                unsigned(&format!("(* {b} (ite (<= {a} {end}) {a} (- {a} {modulus})))"))
            }
            Operator::Mul => format!("(mod (* {b} {a}) {modulus})"),
            Operator::Div if is_positive => format!("(div {a} {b})"),
            Operator::Mod if is_positive => format!("(mod {a} {b})"),
            Operator::Sdiv if is_positive => toward_zero("div"),
            Operator::Smod if is_positive => toward_zero("mod"),
            Operator::Select => format!("(ite (= {a} 0) {c} {b})"),
            _ => return None,
        })
    }

    fn finish(self) -> Option<(String, String)> {
        if self.cuts.values().map(|cuts| cuts.len() - 2).sum::<usize>() > MAX_CUTS {
            return None;
        }
        let (mut declarations, mut assertions) = (String::new(), String::new());
        for (word, cuts) in &self.cuts {
            for (&start, &end) in cuts.iter().zip(cuts.iter().skip(1)) {
                if start > 0 {
                    writeln!(declarations, "(declare-const {} Int)", above(word, start)).ok()?;
                }
                let (piece, max) = (between(word, start, end), power(end - start) - U320::ONE);
                writeln!(assertions, "(assert (<= 0 {piece} {max}))").ok()?;
            }
        }
        Some((declarations, assertions))
    }
}
