//! The model of the opcodes that turn operands into one word.

use super::term::{Terms, Word};
use crate::Fork;
use crate::check::{Behaviour, Machine};
use evm_bitfield_core::U256;
use revm::bytecode::opcode as op;
use std::collections::HashMap;

const ZERO: Word = Word::ZERO;
const ONE: Word = Word::ONE;

/// Each bit of an exponent costs the solver up to two multipliers.
const MAX_EXPONENT: usize = 255;

/// Whether [`Arithmetic::apply`] takes `opcode`.
pub(super) const fn is_arithmetic(opcode: u8) -> bool {
    matches!(opcode, op::ADD..=op::SIGNEXTEND | op::LT..=op::CLZ)
}

pub(super) struct Arithmetic {
    pub(super) terms: Terms,
    /// Works out known operands, so that there is no second model to keep right.
    machine: Machine,
    /// For a word that is `1 << shift`, the shift. It may be 256 or more, which makes the word 0.
    shifts: HashMap<Word, Word>,
    /// For a product of a word and a power of two, and that word, the power.
    factors: HashMap<(Word, Word), Word>,
}

impl Arithmetic {
    pub(super) fn new(fork: Fork) -> Self {
        let (shifts, factors) = Default::default();
        Self { terms: Terms::default(), machine: Machine::new(fork), shifts, factors }
    }

    /// The result for `operands`, the top of the stack first. `None` for an `EXP` beyond the model.
    pub(super) fn apply(&mut self, opcode: u8, operands: &[Word]) -> Option<Word> {
        let known: Option<Vec<_>> = operands.iter().rev().map(|word| word.known()).collect();
        if let Some(stack) = known {
            self.machine.load(&[opcode]);
            let Behaviour::Returned(result) = self.machine.run(&stack) else {
                unreachable!("the executor has checked that the fork has the opcode");
            };
            return Some(Word::Known(result));
        }
        match (opcode, operands) {
            (op::EXP, &[base, exponent]) => self.exp(base, exponent),
            (op::SHL, &[shift, ONE]) => Some(self.power_of_two(shift)),
            _ => Some(
                self.by_power_of_two(opcode, operands)
                    .unwrap_or_else(|| self.terms.word(term_of(opcode, operands))),
            ),
        }
    }

    /// solc packs with `MUL` and `DIV`. As shifts they are easy for a solver; otherwise hopeless.
    fn by_power_of_two(&mut self, opcode: u8, operands: &[Word]) -> Option<Word> {
        let term = match (opcode, operands) {
            (op::MUL, &[a, b]) => return self.multiply(a, b).or_else(|| self.multiply(b, a)),
            (op::DIV, &[a, b]) => match self.log2(b) {
                Some(shift) => format!("(bvlshr {a} {shift})"),
                // solc checks a product by dividing it again. If no bit was lost, we know the quotient.
                None => {
                    let power = *self.factors.get(&(a, b))?;
                    let exact = format!("(= (bvlshr {a} {}) {b})", self.log2(power)?);
                    unless_zero(b, &format!("(ite {exact} {power} (bvudiv {a} {b}))"))
                }
            },
            (op::MOD, &[a, b]) if self.log2(b).is_some() => {
                unless_zero(b, &format!("(bvand {a} (bvsub {b} {ONE}))"))
            }
            _ => return None,
        };
        Some(self.terms.word(term))
    }

    fn multiply(&mut self, value: Word, power: Word) -> Option<Word> {
        let product = self.terms.word(term_of(op::SHL, &[self.log2(power)?, value]));
        self.factors.insert((product, value), power);
        Some(product)
    }

    fn log2(&self, word: Word) -> Option<Word> {
        match word.known() {
            Some(value) => value.is_power_of_two().then(|| Word::of(value.trailing_zeros())),
            None => self.shifts.get(&word).copied(),
        }
    }

    fn power_of_two(&mut self, shift: Word) -> Word {
        let power = self.terms.word(term_of(op::SHL, &[shift, ONE]));
        self.shifts.insert(power, shift);
        power
    }

    fn exp(&mut self, base: Word, exponent: Word) -> Option<Word> {
        match (base.known(), exponent.known()) {
            (Some(U256::ZERO), _) => self.apply(op::ISZERO, &[exponent]),
            (Some(U256::ONE), _) => Some(ONE),
            (Some(_), _) => {
                // Without the limit, the product could wrap around to a small shift.
                let limit = Word::of(256);
                let product = self.apply(op::MUL, &[self.log2(base)?, exponent])?;
                let shift = format!("(ite (bvult {exponent} {limit}) {product} {limit})");
                let shift = self.terms.word(shift);
                Some(self.power_of_two(shift))
            }
            (None, Some(exponent)) if exponent <= U256::from(MAX_EXPONENT) => {
                (0..exponent.bit_len()).rev().try_fold(ONE, |power, bit| {
                    let square = self.apply(op::MUL, &[power, power])?;
                    self.apply(op::MUL, &[square, if exponent.bit(bit) { base } else { ONE }])
                })
            }
            (None, _) => None,
        }
    }
}

/// SMT-LIB's shifts saturate as the EVM's do. Its divisions by zero do not give 0.
fn term_of(opcode: u8, operands: &[Word]) -> String {
    let flag = |condition: String| format!("(ite {condition} {ONE} {ZERO})");
    match (opcode, operands) {
        (op::ADD, [a, b]) => format!("(bvadd {a} {b})"),
        (op::MUL, [a, b]) => format!("(bvmul {a} {b})"),
        (op::SUB, [a, b]) => format!("(bvsub {a} {b})"),
        (op::DIV, [a, b]) => unless_zero(*b, &format!("(bvudiv {a} {b})")),
        (op::SDIV, [a, b]) => unless_zero(*b, &format!("(bvsdiv {a} {b})")),
        (op::MOD, [a, b]) => unless_zero(*b, &format!("(bvurem {a} {b})")),
        (op::SMOD, [a, b]) => unless_zero(*b, &format!("(bvsrem {a} {b})")),
        (op::ADDMOD, &[a, b, modulus]) => modular("bvadd", 1, [a, b, modulus]),
        (op::MULMOD, &[a, b, modulus]) => modular("bvmul", 256, [a, b, modulus]),
        (op::SIGNEXTEND, &[index, a]) => by_byte(index, a, |byte| {
            format!("((_ sign_extend {}) ((_ extract {} 0) {a}))", 248 - 8 * byte, 8 * byte + 7)
        }),
        (op::LT, [a, b]) => flag(format!("(bvult {a} {b})")),
        (op::GT, [a, b]) => flag(format!("(bvugt {a} {b})")),
        (op::SLT, [a, b]) => flag(format!("(bvslt {a} {b})")),
        (op::SGT, [a, b]) => flag(format!("(bvsgt {a} {b})")),
        (op::EQ, [a, b]) => flag(format!("(= {a} {b})")),
        (op::ISZERO, [a]) => flag(format!("(= {a} {ZERO})")),
        (op::AND, [a, b]) => format!("(bvand {a} {b})"),
        (op::OR, [a, b]) => format!("(bvor {a} {b})"),
        (op::XOR, [a, b]) => format!("(bvxor {a} {b})"),
        (op::NOT, [a]) => format!("(bvnot {a})"),
        (op::BYTE, &[index, a]) => {
            by_byte(index, ZERO, |byte| format!("((_ zero_extend 248) {})", byte_of(a, byte)))
        }
        (op::SHL, [shift, a]) => format!("(bvshl {a} {shift})"),
        (op::SHR, [shift, a]) => format!("(bvlshr {a} {shift})"),
        (op::SAR, [shift, a]) => format!("(bvashr {a} {shift})"),
        (op::CLZ, [a]) => (0..256).fold(Word::of(256).to_string(), |lower, bit| {
            format!("(ite (= ((_ extract {bit} {bit}) {a}) #b1) (_ bv{} 256) {lower})", 255 - bit)
        }),
        _ => unreachable!("{opcode:#04x} is arithmetic and has its operands"),
    }
}

/// Byte `index` of `word`, counting from the most significant, as 8 bits.
pub(super) fn byte_of(word: Word, index: usize) -> String {
    match word.known() {
        Some(value) => format!("#x{:02x}", value.byte(31 - index)),
        None => format!("((_ extract {} {}) {word})", 255 - 8 * index, 248 - 8 * index),
    }
}

fn unless_zero(divisor: Word, term: &str) -> String {
    format!("(ite (= {divisor} {ZERO}) {ZERO} {term})")
}

/// `ADDMOD` and `MULMOD` do not wrap before the remainder, so they need `spare` more bits.
fn modular(operator: &str, spare: u32, operands: [Word; 3]) -> String {
    let [a, b, modulus] = operands.map(|word| format!("((_ zero_extend {spare}) {word})"));
    unless_zero(
        operands[2],
        &format!("((_ extract 255 0) (bvurem ({operator} {a} {b}) {modulus}))"),
    )
}

/// `case(index)` for an index below 32, and otherwise `beyond`.
fn by_byte(index: Word, beyond: Word, case: impl Fn(usize) -> String) -> String {
    match index.known().map(|index| index.saturating_to()) {
        Some(byte @ 0..32) => case(byte),
        Some(_) => beyond.to_string(),
        None => (0..32).fold(beyond.to_string(), |others, byte| {
            format!("(ite (= {index} {}) {} {others})", Word::of(byte), case(byte))
        }),
    }
}
