//! The bodies that go over every field: `unpack` and `isValid`.

use super::model::Step;
use super::scalar::Bits;
use super::{Code, Field, Module, Record, Statement, Value};
use std::collections::BTreeSet;

/// `unpack` spells out an array of up to this many elements, which is faster than a loop.
const MAX_UNROLLED: u32 = 16;

impl Module<'_> {
    /// Checks each word once, and reads a field in place wherever that fits on a line.
    pub fn unpack(&self, record: &Record, quote: &str) -> Vec<Statement> {
        let (mut words, mut entries) = (BTreeSet::new(), Vec::new());
        for field in &record.fields {
            let key = self.key(record, field);
            let entry = format!("{quote}{key}{quote}");
            let inline = self.unrolled(field, &word_name(record, field.word), entry.len());
            words.extend(inline.is_some().then_some(field.word));
            let getter = || self.language.call(record, &key, Vec::new()).unbroken();
            entries.push((entry, inline.unwrap_or_else(getter)));
        }
        let load = |at| {
            Statement::Let(
                word_name(record, at),
                self.language.word(self, record, &Code::token(at)),
            )
        };
        words.into_iter().map(load).chain([Statement::Return(Code::object(entries))]).collect()
    }

    fn unrolled(&self, field: &Field, word: &str, key_len: usize) -> Option<Code> {
        let scalar = field.scalar()?;
        let indent = self.language.syntax().page.indent_columns;
        let read = |offset: u32, before: usize| {
            let is_clean = offset + scalar.width() == 256;
            let bits = Bits::new(Code::token(word), &self.number(offset), is_clean);
            self.read_inline(scalar, &bits).filter(|code| self.fits(&" ".repeat(before), code))
        };
        match field.axes[..] {
            [] => read(field.offset, indent + key_len + ": ".len()),
            [axis] if (2..=MAX_UNROLLED).contains(&axis.len) => {
                let Step::Bits(step) = axis.step else { return None };
                let offset = |at: u32| field.offset.wrapping_add_signed(at.cast_signed() * step);
                let elements = (0..axis.len).map(|at| read(offset(at), 2 * indent));
                Some(self.language.array(elements.collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// The body of `isValid`, given the condition that there is no stray bit.
    pub fn is_valid(&self, record: &Record, is_clean: Code) -> Vec<Statement> {
        let checks = record.fields.iter().flat_map(|field| self.validate(record, field));
        let checks: Vec<_> = checks.collect();
        if checks.is_empty() {
            return vec![Statement::Return(is_clean)];
        }
        let first = Statement::Var("valid".into(), is_clean);
        [first].into_iter().chain(checks).chain([Statement::Return(Code::token("valid"))]).collect()
    }

    fn validate(&self, record: &Record, field: &Field) -> Vec<Statement> {
        let (indices, mut body) = (field.indices(), Vec::new());
        let getter = self.accessor(record, field, "", field.element_suffix());
        let value = self.language.call(record, &getter, indices.iter().map(Code::token).collect());
        let conditions = match &field.value {
            Value::Scalar(scalar) => {
                let mut bits = || {
                    let place = self.place(field, &mut body);
                    self.clean(&self.bits(record, field, &place), scalar.width())
                };
                self.conditions(scalar, &mut bits, value)
            }
            Value::Struct(name) => vec![self.language.is_valid(self.types.record(name), value)],
        };
        if conditions.is_empty() {
            return Vec::new();
        }
        body.extend(conditions.into_iter().map(Statement::Require));
        let axes = indices.into_iter().zip(&field.axes).rev();
        axes.fold(body, |body, (index, axis)| vec![Statement::For(index, axis.len, body)])
    }
}

fn word_name(record: &Record, at: u32) -> String {
    if record.layout.is_some() { "bits".into() } else { format!("word{at}") }
}
