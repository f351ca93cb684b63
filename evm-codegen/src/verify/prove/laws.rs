//! The laws of a field's SMT definitions.
//!
//! Code is held to the terms of `symbolic/field.rs`. The first law and the third also show that the
//! definitions equal those terms, so that the laws hold for the code.

use super::Law;
use crate::symbolic::{Bit, Definitions, Terms, Value, Word};
use evm_bitfield_core::meaning::Formula;
use evm_bitfield_core::{FieldLayout, Kind, Layout, Rounding, U256};

/// The definitions of one layout.
#[derive(Debug)]
pub(super) struct Laws {
    pub(super) layout: Layout,
    definitions: Definitions,
    sanitize: String,
    /// The names of the read, the write and the range of each field.
    fields: Vec<[String; 3]>,
}

const READABLE: &str = "the reader knows every form that `Layout::smt` writes";

impl Laws {
    pub(super) fn new(layout: &Layout) -> Self {
        let definitions = Definitions::parse(&layout.smt()).expect(READABLE);
        let symbols = layout.smt_symbols();
        let fields = symbols.fields.into_iter().map(|it| [it.get, it.with, it.in_range]).collect();
        Self { layout: layout.clone(), definitions, sanitize: symbols.sanitize, fields }
    }

    /// What `law` assumes, and conditions of which any one shows that it fails for `field`.
    pub(super) fn breaches(
        &self,
        terms: &mut Terms,
        law: Law,
        field: &FieldLayout,
    ) -> (Bit, Vec<Bit>) {
        let (word, value) = (terms.input(0), terms.input(1));
        let word = terms.mask(word, self.layout.base_mask());
        let (mut assumption, mut holds) = (Bit::TRUE, Vec::new());
        for (index, scalar) in field.elements().enumerate() {
            let index = matches!(field.kind(), Kind::Array { .. }).then(|| terms.number(index));
            let element = Element { laws: self, scalar, index };
            holds.extend(match law {
                Law::WriteReadsBack => {
                    assumption = element.in_range(terms, value);
                    element.write_reads_back(terms, word, value)
                }
                Law::WriteKeepsOtherBits => {
                    let written = element.with(terms, word, value);
                    vec![terms.equal_under(written, word, !element.scalar.shifted_mask())]
                }
                Law::ReadIsInRange => element.read_is_in_range(terms, word),
                Law::SanitizeKeepsField => vec![element.sanitize_keeps_field(terms, word)],
            });
        }
        (assumption, holds.into_iter().map(|holds| !holds).collect())
    }

    fn call(&self, terms: &mut Terms, name: &str, word: Word, more: &[Option<Word>]) -> Word {
        let more = more.iter().flatten().map(|&word| Value::Vector(word, 256));
        let arguments: Vec<_> =
            [Value::Vector(word, self.layout.base())].into_iter().chain(more).collect();
        self.definitions.call(terms, name, &arguments).and_then(Value::vector).expect(READABLE).0
    }
}

/// A scalar, or one element of an array.
struct Element<'a> {
    laws: &'a Laws,
    scalar: FieldLayout,
    index: Option<Word>,
}

impl Element<'_> {
    fn get(&self, terms: &mut Terms, word: Word) -> Word {
        let name = &self.laws.fields[self.scalar.id() as usize][0];
        self.laws.call(terms, name, word, &[self.index])
    }

    fn with(&self, terms: &mut Terms, word: Word, value: Word) -> Word {
        let name = &self.laws.fields[self.scalar.id() as usize][1];
        self.laws.call(terms, name, word, &[self.index, Some(value)])
    }

    fn in_range(&self, terms: &mut Terms, value: Word) -> Bit {
        let name = &self.laws.fields[self.scalar.id() as usize][2];
        let holds = self.laws.definitions.call(terms, name, &[Value::Vector(value, 256)]);
        holds.and_then(Value::bit).expect(READABLE)
    }

    fn write_reads_back(&self, terms: &mut Terms, word: Word, value: Word) -> Vec<Bit> {
        let (in_range, written) = (self.in_range(terms, value), self.with(terms, word, value));
        let write = terms.write(&self.scalar, value);
        let expected = terms.set_bits(&self.scalar, word, write.bits);
        let back = self.get(terms, written);
        let mut consequences = self.is_rounded(terms, value, back, written);
        consequences.extend([write.is_taken, terms.equal(written, expected)]);
        let mut holds: Vec<_> =
            consequences.into_iter().map(|it| terms.either(!in_range, it)).collect();
        holds.push(terms.either(!write.is_taken, in_range));
        holds
    }

    /// That `back` is `value`; or, in a field that rounds, a valid value less than one step from it
    /// on the right side.
    fn is_rounded(&self, terms: &mut Terms, value: Word, back: Word, written: Word) -> Vec<Bit> {
        let (meaning, is_exact) = (self.scalar.meaning(), terms.equal(back, value));
        let (step, rounding) = match (meaning.formula(), meaning.rounding()) {
            (Formula::Scaled { factor, .. }, Some(rounding)) => (terms.known(factor), rounding),
            (Formula::Float { exponent_bits }, Some(rounding)) => {
                let bits = terms.get_bits(&self.scalar, written);
                let (_, exponent) = terms.float_parts(bits, exponent_bits);
                (terms.shl(exponent, Word::ONE), rounding)
            }
            _ => return vec![is_exact],
        };
        let (near, far) = if rounding == Rounding::Down { (back, value) } else { (value, back) };
        let is_negative = if meaning.is_signed() { terms.bits(value)[255] } else { Bit::FALSE };
        let (below, above) = (terms.sub(near, far), terms.sub(far, near));
        let distance = terms.select(is_negative, below, above);
        let is_near = terms.less(distance, step);
        let mut is_valid = terms.in_interval(back, meaning.range());
        if let Some(sentinel) = meaning.sentinel() {
            let named = terms.known(sentinel.value.to_word());
            let is_named = terms.equal(back, named);
            is_valid = terms.either(is_valid, is_named);
        }
        vec![is_near, is_valid]
    }

    fn read_is_in_range(&self, terms: &mut Terms, word: Word) -> Vec<Bit> {
        let (read, expected) = (self.get(terms, word), terms.get(&self.scalar, word));
        let is_plain =
            self.scalar.encoding().is_plain() && self.scalar.meaning().variants().is_none();
        let in_range = match is_plain {
            true => self.in_range(terms, read),
            false => terms.in_interval(read, self.scalar.meaning().readable()),
        };
        vec![terms.equal(read, expected), in_range]
    }

    fn sanitize_keeps_field(&self, terms: &mut Terms, word: Word) -> Bit {
        let kept = match self.scalar.kind() {
            Kind::Nested(inner) => inner.used_mask(),
            _ => U256::MAX,
        };
        let clean = self.laws.call(terms, &self.laws.sanitize, word, &[]);
        let (before, after) = (self.get(terms, word), self.get(terms, clean));
        let expected = terms.mask(before, kept);
        terms.equal(after, expected)
    }
}
