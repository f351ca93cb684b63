//! The bodies that go over every field: `unpack` and `isValid`.

use super::model::Step;
use super::scalar::Bits;
use super::{Code, Field, Module, Record, Statement, Value};
use std::collections::BTreeSet;

/// `unpack` spells out an array of up to this many elements, which is faster than a loop.
const MAX_UNROLLED: u32 = 16;

impl Module<'_> {
    /// Checks each word once, and reads each field in place, unless that is too long for a line.
    pub fn unpack(&self, record: &Record, quote: &str) -> Vec<Statement> {
        let (mut words, mut steps, mut entries) = (BTreeSet::new(), Vec::new(), Vec::new());
        for (id, field) in record.fields.iter().enumerate() {
            let key = self.key(record, field);
            let entry = format!("{quote}{key}{quote}");
            let value = match self.read_in_place(record, field, id, entry.len()) {
                Some((before, value)) => {
                    words.insert(field.word);
                    steps.extend(before);
                    value
                }
                None => self.language.call(record, &key, Vec::new()).unbroken(),
            };
            entries.push((entry, value));
        }
        let load = |at| {
            Statement::Let(
                word_name(record, at),
                self.language.word(self, record, &Code::token(at)),
            )
        };
        words
            .into_iter()
            .map(load)
            .chain(steps)
            .chain([Statement::Return(Code::object(entries))])
            .collect()
    }

    /// The value of field number `id`, and the statements that it needs before it.
    fn read_in_place(
        &self,
        record: &Record,
        field: &Field,
        id: usize,
        key_len: usize,
    ) -> Option<(Vec<Statement>, Code)> {
        let (scalar, word) = (field.scalar()?, Code::token(word_name(record, field.word)));
        let bits = |offset| Bits::at(self, word.clone(), offset, scalar.width());
        let indent = self.language.syntax().page.indent_columns;
        let fits = |before: usize, code: &Code| self.fits(&" ".repeat(before), code);
        match field.axes[..] {
            [] => {
                let (bits, before) = (bits(field.offset), indent + key_len + ": ".len());
                if let Some(value) = self.read_inline(scalar, &bits).filter(|it| fits(before, it)) {
                    return Some((Vec::new(), value));
                }
                let (variable, label) = (format!("bits{id}"), self.label(record, field));
                Some(self.read_through(&variable, &label, scalar, &bits))
                    .filter(|it| fits(before, &it.1))
            }
            [axis] if (2..=MAX_UNROLLED).contains(&axis.len) => {
                let Step::Bits(step) = axis.step else { return None };
                let element = |at: u32| {
                    let bits = bits(field.offset.wrapping_add_signed(at.cast_signed() * step));
                    self.read_inline(scalar, &bits).filter(|it| fits(2 * indent, it))
                };
                Some((
                    Vec::new(),
                    self.language.array((0..axis.len).map(element).collect::<Option<_>>()?),
                ))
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
