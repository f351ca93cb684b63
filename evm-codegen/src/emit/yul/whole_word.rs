//! The Yul functions over several fields.

use super::Error;
use super::expr::{Expr, Symbols};
use super::functions::{Definition, Printer, check, with_temporaries};
use super::select::{self, Written};
use super::statement::Statement;
use super::values::{Item, POINTER, Values};
use crate::Panic;
use crate::accessor::has_is_valid;
use crate::emit::names::cause;
use crate::lower::Sign;
use crate::lower::typed::{self, Carrier};

impl Printer<'_> {
    pub(super) fn whole_word(&mut self) -> Result<(), Error> {
        let layout = self.layout;
        for group in layout.groups() {
            let fields: Vec<_> =
                group.field_ids().iter().map(|&id| &layout.fields()[id as usize]).collect();
            let name = self.qualified(&self.stem(group.name()).pascal("with", ""));
            let values = Values::new(&fields, |name| self.stem(name));
            let about = values.about(&format!("Writes the group `{}`.", group.name()));
            let function = self.merge(name, &values, Some("word"));
            self.define(&cause("group", group.name(), layout.name()), &about, function)?;
        }
        let cause = format!("layout `{}`", layout.name());
        let values =
            Values::new(&layout.fields().iter().collect::<Vec<_>>(), |name| self.stem(name));
        let pack = self.merge(self.qualified("pack"), &values, None);
        self.define(&cause, &values.about("Builds a word from every field."), pack)?;
        self.define(&cause, &values.about("Reads every field."), self.unpack(&values))?;

        let mut define = |name: &str, about: &str, params: &[&str], body| {
            let function = Definition::new(self.qualified(name), params, "result", body);
            self.define(&cause, &[about.into()], function)
        };
        let words = ["word", "value"].map(Expr::name);
        let body = select::compute(&typed::sanitize(layout), &words, "result", &Symbols::default());
        define("sanitize", "Clears the bits that no field uses.", &["word"], body)?;
        if has_is_valid(layout) {
            let body =
                select::is_valid(layout, "word", ["result", "value"], |_| Symbols::default());
            define(
                "isValid",
                "1 if every field is valid and no unused bit is set; otherwise 0.",
                &["word"],
                body,
            )?;
        }
        for (is_declared, sign, name, verb) in [
            (layout.ops().add, Sign::Plus, "add", "Adds"),
            (layout.ops().sub, Sign::Minus, "sub", "Subtracts"),
        ] {
            if is_declared {
                let body = select::compute(
                    &typed::add_words(layout, sign),
                    &words,
                    "result",
                    &with_temporaries(),
                );
                let about =
                    format!("{verb} field by field, or panics. Unused bits come from `word`.");
                define(name, &about, &["word", "value"], body)?;
            }
        }
        Ok(())
    }

    /// Sets `result` to what the setter of `item` makes of `word` and `value`.
    fn call_setter(&self, item: &Item<'_>, word: Expr, value: Expr) -> Statement {
        let args: Vec<_> =
            [word].into_iter().chain(item.index.map(Expr::number)).chain([value]).collect();
        Statement::Assign("result".into(), Expr::call(&self.setter(item.field, ""), args))
    }

    fn merge(&self, name: String, values: &Values<'_>, word: Option<&str>) -> Definition {
        let count = values.items.len();
        let is_shallow = |item: &Item<'_>| select::is_shallow(&item.scalar, Carrier::Word, count);
        // Such a number is written by its own setter, after the others.
        let is_late = |item: &Item<'_>| item.scalar.ty().is_encoded() && !is_shallow(item);
        // `Panic(0x11)` comes first, so with a late number the variants are checked last of all.
        let has_late = values.items.iter().any(is_late);
        let (mut ranges, mut variants, mut late, mut written) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (at, item) in values.items.iter().enumerate() {
            let value = values.load(at);
            if is_late(item) {
                late.push(self.call_setter(item, Expr::name("result"), value));
                continue;
            }
            if is_shallow(item) {
                match check(&item.scalar, &value) {
                    Some(Statement::PanicIf(condition, Panic::OutOfRange)) => {
                        ranges.push(condition)
                    }
                    other => variants.extend(other),
                }
            } else {
                // The setter makes the check in a frame of its own, and writes what the merge does.
                let subject = if has_late { Expr::name("result") } else { Expr::number(0) };
                variants.push(self.call_setter(item, subject, value.clone()));
            }
            written.push(Written { scalar: item.scalar.clone(), carrier: Carrier::Word, value });
        }
        let merge = select::merge(&written, word, "result", |_, _| Symbols::default());
        let steps = if has_late { [merge, late, variants] } else { [variants, merge, late] };
        let body = one_branch(ranges).into_iter().chain(steps.into_iter().flatten()).collect();
        let params = word.map(String::from).into_iter().chain(values.params()).collect();
        Definition { params, ..Definition::new(name, &[], "result", body) }
    }

    fn unpack(&self, values: &Values<'_>) -> Definition {
        let mut function = Definition::new(self.qualified("unpack"), &["word"], "", Vec::new());
        function.returns.clear();
        let list = if values.in_memory() { &mut function.params } else { &mut function.returns };
        list.extend(values.params());
        for (at, item) in values.items.iter().enumerate() {
            let args: Vec<_> =
                [Expr::name("word")].into_iter().chain(item.index.map(Expr::number)).collect();
            let read = Expr::call(&self.getter(item.field, ""), args);
            if values.in_memory() {
                function.body.push(Statement::Call(Expr::call(
                    "mstore",
                    [Expr::word_address(POINTER, at), read],
                )));
            } else {
                function.body.push(Statement::Assign(item.variable.clone(), read));
            }
        }
        function
    }
}

/// Panics if any of `conditions` holds. They gather in `result`, which is free until the merge.
fn one_branch(mut conditions: Vec<Expr>) -> Vec<Statement> {
    let mut body = Vec::new();
    if conditions.len() > 1 {
        body =
            select::any(std::mem::replace(&mut conditions, vec![Expr::name("result")]), "result");
    }
    body.extend(conditions.pop().map(|any| Statement::PanicIf(any, Panic::OutOfRange)));
    body
}
