//! Prints a condition as an SMT-LIB script, in either theory.

use crate::symbolic::{Bit, Node, Operator, Range, Terms, Word};
use evm_bitfield_core::U256;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

/// Commands that assert one condition.
#[derive(Clone, Debug)]
pub struct Script {
    /// The name of its logic.
    pub logic: &'static str,
    /// Declarations, definitions and assertions.
    pub text: String,
    /// The unknowns that the text calls `in0`, `in1` and so on.
    pub unknowns: Vec<Word>,
}

/// A number of `len` bits.
pub(super) enum Piece {
    Known(U256),
    /// Bits of a named word from `offset` up, or their negation.
    Slice {
        word: String,
        offset: usize,
        negated: bool,
    },
    /// All ones if the condition holds, and else zeros.
    Fill(String),
}

/// How words are written. Each method gives a term.
pub(super) trait Theory {
    const LOGIC: &'static str;
    const SORT: &'static str;
    /// The unsigned `<`.
    const LESS: &'static str;

    fn piece(&mut self, piece: Piece, len: usize) -> String;
    /// The word made of `pieces`, each with its length, the lowest first.
    fn join(&mut self, pieces: Vec<(Piece, usize)>) -> String;
    fn within(&mut self, word: &str, range: Range) -> String;
    /// `None` if the theory has no good form for the operation.
    fn apply(&mut self, operator: Operator, operands: [(String, Range); 3]) -> Option<String>;
    /// The declarations and the assertions that the terms rely on, or `None` if they are too many.
    fn finish(self) -> Option<(String, String)>;
}

/// `None` if `theory` cannot express `condition`.
pub(super) fn print<T: Theory>(terms: &Terms, condition: Bit, theory: T) -> Option<Script> {
    let nodes = terms.closure([condition.node()], false);
    let is_unknown = |&word: &Word| matches!(terms.node(word), Node::Unknown(..));
    let (unknowns, others): (Vec<_>, Vec<_>) = nodes.into_iter().partition(is_unknown);
    // Names count from 0 in each script, so that equal questions have equal texts.
    let named = |words: &[Word], prefix| -> Vec<_> {
        words.iter().enumerate().map(|(count, &word)| (word, format!("{prefix}{count}"))).collect()
    };
    let names = named(&unknowns, "in").into_iter().chain(named(&others, "t")).collect();
    let mut printer = Printer { terms, theory, names, used: FxHashSet::default() };

    let mut assertions = format!("(assert {})\n", printer.bit(condition));
    let mut definitions = Vec::new();
    for &word in others.iter().rev() {
        if printer.used.contains(&word) {
            let sort = if terms.node(word).is_gate() { "Bool" } else { T::SORT };
            let body = printer.define(word)?;
            definitions.push(format!("(define-fun {} () {sort} {body})\n", printer.names[&word]));
        }
    }
    let mut text = String::new();
    for word in &unknowns {
        let name = &printer.names[word];
        writeln!(text, "(declare-const {name} {})", T::SORT).ok()?;
        writeln!(assertions, "(assert {})", printer.theory.within(name, terms.range(*word)))
            .ok()?;
    }
    let (declarations, more) = printer.theory.finish()?;
    text.push_str(&declarations);
    text.extend(definitions.into_iter().rev().chain([more, assertions]));
    Some(Script { logic: T::LOGIC, text, unknowns })
}

struct Printer<'a, T> {
    terms: &'a Terms,
    theory: T,
    names: FxHashMap<Word, String>,
    used: FxHashSet<Word>,
}

impl<T: Theory> Printer<'_, T> {
    fn name(&mut self, word: Word) -> String {
        if let Some(value) = self.terms.value(word) {
            return self.theory.piece(Piece::Known(value), 256);
        }
        self.used.insert(word);
        self.names[&word].clone()
    }

    fn is_gate(&self, bit: Bit) -> bool {
        self.terms.node(bit.node()).is_gate()
    }

    fn bit(&mut self, bit: Bit) -> String {
        match bit.known() {
            Some(value) => value.to_string(),
            None if !self.is_gate(bit) => {
                self.equal(&[bit.positive()], &[(!bit.is_negated()).into()])
            }
            None if bit.is_negated() => format!("(not {})", self.name(bit.node())),
            None => self.name(bit.node()),
        }
    }

    /// How many of the first `bits` make one piece.
    fn piece_len(&self, bits: &[Bit]) -> usize {
        let count = |joins: &dyn Fn(Bit, Bit) -> bool| {
            1 + bits.windows(2).take_while(|pair| joins(pair[0], pair[1])).count()
        };
        match bits[0].known() {
            Some(_) => count(&|_, next| next.known().is_some()),
            None => count(&Bit::precedes).max(count(&|bit, next| bit == next)),
        }
    }

    fn piece(&mut self, bits: &[Bit]) -> Piece {
        let first = bits[0];
        if first.known().is_some() {
            let push = |high: U256, &bit| high << 1 | U256::from(bit == Bit::TRUE);
            Piece::Known(bits.iter().rfold(U256::ZERO, push))
        } else if self.is_gate(first) || bits.get(1) == Some(&first) {
            Piece::Fill(self.bit(first))
        } else {
            let (offset, negated) = (first.position(), first.is_negated());
            Piece::Slice { word: self.name(first.node()), offset, negated }
        }
    }

    fn equal(&mut self, a: &[Bit], b: &[Bit]) -> String {
        let [a, b] = [a, b].map(|bits| {
            let piece = self.piece(bits);
            self.theory.piece(piece, bits.len())
        });
        format!("(= {a} {b})")
    }

    fn define(&mut self, word: Word) -> Option<String> {
        let terms = self.terms;
        Some(match terms.node(word) {
            Node::Known(_) | Node::Unknown(..) => self.name(word),
            Node::Apply(operator, operands) => {
                let operands = operands.map(|word| (self.name(word), terms.range(word)));
                self.theory.apply(*operator, operands)?
            }
            Node::Splice(bits) => {
                let (mut pieces, mut rest) = (Vec::new(), &bits[..]);
                while !rest.is_empty() {
                    let first = rest.split_off(..self.piece_len(rest))?;
                    pieces.push((self.piece(first), first.len()));
                }
                self.theory.join(pieces)
            }
            Node::All(members) => self.all(members),
            Node::Xor(a, b) => format!("(xor {} {})", self.bit(*a), self.bit(*b)),
            Node::Less(a, b) => format!("({} {} {})", T::LESS, self.name(*a), self.name(*b)),
        })
    }

    /// Each member says that two bits are equal. Neighbours are joined into equations of pieces,
    /// which a solver handles much better.
    fn all(&mut self, members: &[Bit]) -> String {
        let sides = |&member: &Bit| match *self.terms.node(member.node()) {
            Node::Xor(a, b) => (a, b.negated_if(!member.is_negated())),
            _ => (member.positive(), Bit::from(!member.is_negated())),
        };
        let (left, right): (Vec<_>, Vec<_>) = members.iter().map(sides).unzip();
        let (mut text, mut start) = (String::from("(and true"), 0);
        while start < members.len() {
            let end = start + self.piece_len(&left[start..]).min(self.piece_len(&right[start..]));
            text.push(' ');
            text.push_str(&match end - start {
                1 => self.bit(members[start]),
                _ => self.equal(&left[start..end], &right[start..end]),
            });
            start = end;
        }
        text + ")"
    }
}
