//! Expressions as the tables write them: `(SHR 8 (MUL 0..255 x))`, the top of the stack first.
//!
//! `x`, `y` and `z` are any words. `0..255` is one unknown word in that range, both ends included.

use crate::Fork;
use crate::check::{Behaviour, Machine};
use crate::symbolic::{Assignment, Bit, Range, Terms, Unknown, Word};
use evm_bitfield_core::U256;
use revm::bytecode::opcode::{ADD, CLZ, OpCode, PUSH32};
use test_support::random::Rng;

/// How many points each expression is run at.
const POINTS: usize = 40;

/// A number such as `-3`, `0xff` or `2^255/3+1`, modulo 2^256.
pub(super) fn number(text: &str) -> U256 {
    let split = |sign| text.rsplit_once(sign).map(|(left, right)| (number(left), number(right)));
    match (split('+'), split('-'), split('/'), split('^')) {
        (Some((left, right)), ..) => left + right,
        (_, Some((left, right)), ..) => left - right,
        (_, _, Some((left, right)), _) => left / right,
        (.., Some((left, right))) => left.pow(right),
        _ if text == "MAX" => U256::MAX,
        _ if text.is_empty() => U256::ZERO,
        _ => text.parse().expect(text),
    }
}

pub(super) fn range(text: &str) -> Range {
    let (start, end) = text.split_once("..").unwrap_or((text, text));
    Range::new(number(start), number(end))
}

fn opcode(name: &str) -> Option<OpCode> {
    (ADD..=CLZ).filter_map(OpCode::new).find(|opcode| opcode.as_str() == name)
}

enum Token {
    Word(Word),
    Opcode(OpCode),
}

/// A term, and the opcodes that it was made from.
pub(super) struct Expression<'a> {
    text: &'a str,
    /// In the order in which they run.
    tokens: Vec<Token>,
    pub(super) term: Word,
}

impl<'a> Expression<'a> {
    pub(super) fn new(terms: &mut Terms, text: &'a str) -> Self {
        let token = |text: &str| match (opcode(text), "xyz".find(text)) {
            (Some(opcode), _) => Token::Opcode(opcode),
            (_, Some(number)) => Token::Word(terms.input(number)),
            _ => Token::Word(terms.unknown(Unknown::Input(3), range(text))),
        };
        let words = text.split(['(', ')', ' ', '\n']).filter(|it| !it.is_empty());
        let mut tokens: Vec<_> = words.map(token).collect();
        tokens.reverse();
        let mut stack = Vec::new();
        for token in &tokens {
            let word = match *token {
                Token::Word(word) => word,
                Token::Opcode(opcode) => {
                    let operands = (0..opcode.inputs()).map(|_| stack.pop().expect(text));
                    terms.opcode(opcode.get(), &operands.collect::<Vec<_>>()).expect(text)
                }
            };
            stack.push(word);
        }
        assert_eq!(stack.len(), 1, "{text}");
        Self { text, tokens, term: stack[0] }
    }

    /// As [`new`](Self::new), after it has checked the term's value and range against revm.
    pub(super) fn checked(terms: &mut Terms, text: &'a str) -> Self {
        let (expression, mut machine) = (Self::new(terms, text), Machine::new(Fork::default()));
        for point in expression.points(terms) {
            let expected = expression.in_revm(terms, &mut machine, &point);
            assert_eq!(point.word(terms, expression.term), expected, "{text} at {point:?}");
            assert!(terms.range(expression.term).contains(expected), "{text} at {point:?}");
        }
        expression
    }

    /// Whether the term is not zero.
    pub(super) fn holds(&self, terms: &mut Terms) -> Bit {
        !terms.is_zero(self.term)
    }

    /// Values for the unknowns, at and beside the ends of their ranges and the constants.
    pub(super) fn points(&self, terms: &Terms) -> Vec<Assignment> {
        let word = |token: &Token| if let Token::Word(word) = token { Some(*word) } else { None };
        let words: Vec<_> = self.tokens.iter().filter_map(word).collect();
        let ends = words.iter().flat_map(|&it| [terms.range(it).start(), terms.range(it).end()]);
        let near =
            ends.chain([number("2^255")]).flat_map(|it| [it - U256::ONE, it, it + U256::ONE]);
        let (near, mut rng) = (near.collect::<std::collections::BTreeSet<_>>(), Rng::with_seed(0));
        let choices = |word| near.iter().copied().filter(move |&it| terms.range(word).contains(it));
        let choices: Vec<(_, Vec<_>)> =
            words.iter().map(|&it| (it, choices(it).collect())).collect();
        let point =
            |_| choices.iter().map(|(word, it)| (*word, it[rng.usize(..it.len())])).collect();
        (0..POINTS).map(point).map(Assignment).collect()
    }

    pub(super) fn in_revm(&self, terms: &Terms, machine: &mut Machine, at: &Assignment) -> U256 {
        let code = self.tokens.iter().flat_map(|token| match *token {
            Token::Word(word) => {
                [&[PUSH32][..], &at.word(terms, word).to_be_bytes::<32>()].concat()
            }
            Token::Opcode(opcode) => vec![opcode.get()],
        });
        machine.load(&code.collect::<Vec<_>>());
        let Behaviour::Returned(word) = machine.run(&[]) else { panic!("{}", self.text) };
        word
    }
}
