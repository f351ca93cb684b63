//! The Yul functions of one layout.

use super::expr::{Expr, Symbols};
use super::select::{self, Statement, Written};
use super::values::{POINTER, Values};
use super::{Error, panic_body};
use crate::emit::comment;
use crate::emit::names::{Scope, Stem, beside_word_functions, cause, element_suffix};
use crate::emit::writer::Writer;
use crate::lower::typed::{self, Carrier};
use crate::{Op, Panic};
use evm_bitfield_core::{FieldLayout, Kind, Layout};

pub(super) fn print(layout: &Layout) -> Result<String, Error> {
    let mut printer = Printer { layout, scope: Scope::default(), out: Writer::default() };
    printer.out.gap();
    printer.out.comment("//", comment::lines(layout.docs()));
    printer.out.comment("//", comment::picture(layout));
    for field in layout.fields() {
        printer.field(field)?;
    }
    printer.whole_word()?;
    Ok(printer.out.finish())
}

struct Printer<'a> {
    layout: &'a Layout,
    scope: Scope,
    out: Writer,
}

/// A function before it is printed.
struct Definition {
    name: String,
    params: Vec<String>,
    returns: Vec<String>,
    /// Calls that come first, for their effects.
    calls: Vec<Expr>,
    body: Vec<Statement>,
}

impl Definition {
    fn new(name: String, params: &[&str], returned: &str, body: Vec<Statement>) -> Self {
        let params = params.iter().map(|&param| param.into()).collect();
        Self { name, params, returns: vec![returned.into()], calls: Vec::new(), body }
    }
}

impl Printer<'_> {
    fn qualified(&self, name: &str) -> String {
        // Yul reserves every name that starts so.
        let guard = if self.layout.name().starts_with("verbatim") { "_" } else { "" };
        format!("{guard}{}_{name}", self.layout.name())
    }

    fn getter(&self, field: &FieldLayout) -> String {
        let name = Stem::of(self.layout, field.name()).camel(element_suffix(field));
        self.qualified(&beside_word_functions(name))
    }

    fn setter(&self, field: &FieldLayout, suffix: &str) -> String {
        let suffix = format!("{}{suffix}", element_suffix(field));
        self.qualified(&Stem::of(self.layout, field.name()).pascal("with", &suffix))
    }

    /// No field gives this name, since camel case has no inner underscore.
    fn panic(&self) -> String {
        self.qualified("revert_panic")
    }

    fn define(&mut self, cause: &str, about: &[String], function: Definition) -> Result<(), Error> {
        let name = self.scope.claim(function.name, cause)?;
        let panic = self.panic();
        let returns = match function.returns.join(", ") {
            none if none.is_empty() => none,
            returns => format!(" -> {returns}"),
        };
        self.out.gap();
        self.out.comment("//", about);
        self.out.block(
            &format!("function {name}({}){returns}", function.params.join(", ")),
            |out| {
                function.calls.iter().for_each(|call| out.expr("", call, ""));
                for statement in &function.body {
                    match statement {
                        Statement::Assign(variable, expr) => {
                            out.expr(&format!("{variable} := "), expr, "")
                        }
                        Statement::PanicIf(condition, why) => {
                            out.expr(
                                "if ",
                                condition,
                                &format!(" {{ {panic}({:#x}) }}", why.code()),
                            );
                        }
                    }
                }
            },
        );
        Ok(())
    }

    fn field(&mut self, field: &FieldLayout) -> Result<(), Error> {
        let cause = cause("field", field.name(), self.layout.name());
        for &op in Op::of(field) {
            let (what, function) = self.accessor(field, op);
            let mut about = vec![format!("{}: {what}.", comment::bits(field))];
            if matches!(op, Op::Get | Op::GetAt) {
                about.extend(comment::lines(field.docs()));
                if let Kind::Enum(layout) = field.scalar().kind() {
                    let variants = layout.variants().iter();
                    about.extend(
                        variants.map(|each| format!("  {} = {}", each.name(), each.value())),
                    );
                }
            }
            self.define(&cause, &about, function)?;
        }
        Ok(())
    }

    fn accessor(&self, field: &FieldLayout, op: Op) -> (String, Definition) {
        let (name, literal) = (field.name(), Symbols::default());
        let arguments = ["word", "index", "value"].map(Expr::name);
        let [word, index, value] = arguments.clone();
        let subject: &[&str] = if op.is_indexed() { &["word", "index"] } else { &["word"] };
        let write = |suffix, carrier, check: Option<Statement>| {
            let bounds = op.is_indexed().then(|| {
                let bad = select::cheapest(&typed::bad_index(field), &arguments[1..], &literal);
                Statement::PanicIf(bad, Panic::BadIndex)
            });
            let stored = select::cheapest(&typed::store(field, carrier), &arguments, &literal);
            let body =
                bounds.into_iter().chain(check).chain([Statement::Assign("result".into(), stored)]);
            let params = [subject, &["value"]].concat();
            Definition::new(self.setter(field, suffix), &params, "result", body.collect())
        };
        match op {
            Op::Get | Op::GetAt => {
                let body = select::read(field, Carrier::Word, &[word, index], "value", &literal);
                (
                    format!("reads `{name}`"),
                    Definition::new(self.getter(field), subject, "value", body),
                )
            }
            Op::Test => {
                let test = select::cheapest(&typed::test(field), &arguments, &literal);
                let function = self.qualified(&Stem::of(self.layout, name).pascal("test", ""));
                let body = vec![Statement::Assign("value".into(), test)];
                (
                    format!("not zero if `{name}` is true"),
                    Definition::new(function, subject, "value", body),
                )
            }
            Op::Set | Op::SetAt => (
                format!("writes `{name}`, or panics if the value does not fit"),
                write("", Some(Carrier::Word), check(&field.scalar(), &value)),
            ),
            Op::SetTruncated | Op::SetTruncatedAt => {
                (format!("writes to `{name}` the bits that fit"), write("Truncated", None, None))
            }
            Op::SetUnchecked | Op::SetUncheckedAt => (
                format!("writes `{name}`; a value that does not fit corrupts other fields"),
                write("Unchecked", Some(Carrier::Word), None),
            ),
            Op::Sanitize | Op::Pack | Op::Update => {
                unreachable!("`{op}` is not the operation of a field")
            }
        }
    }

    fn whole_word(&mut self) -> Result<(), Error> {
        let layout = self.layout;
        for group in layout.groups() {
            let fields: Vec<_> =
                group.field_ids().iter().map(|&id| &layout.fields()[id as usize]).collect();
            let name = self.qualified(&Stem::of(layout, group.name()).pascal("with", ""));
            let values = Values::new(layout, &fields);
            let about = values.about(&format!("Writes the group `{}`.", group.name()));
            let function = self.merge(name, &values, Some("word"));
            self.define(&cause("group", group.name(), layout.name()), &about, function)?;
        }
        let cause = format!("layout `{}`", layout.name());
        let values = Values::new(layout, &layout.fields().iter().collect::<Vec<_>>());
        let pack = self.merge(self.qualified("pack"), &values, None);
        self.define(&cause, &values.about("Builds a word from every field."), pack)?;
        self.define(&cause, &values.about("Reads every field."), self.unpack(&values))?;

        let clean =
            select::cheapest(&typed::sanitize(layout), &[Expr::name("word")], &Symbols::default());
        let body = vec![Statement::Assign("result".into(), clean)];
        let sanitize = Definition::new(self.qualified("sanitize"), &["word"], "result", body);
        self.define(&cause, &["Clears the bits that no field uses.".into()], sanitize)?;

        self.out.gap();
        self.out.comment("//", ["Reverts with `Panic(code)`."]);
        self.out.block(&format!("function {}(code)", self.panic()), |out| {
            panic_body("code").iter().for_each(|line| out.line(line));
        });
        Ok(())
    }

    fn merge(&self, name: String, values: &Values<'_>, word: Option<&str>) -> Definition {
        let written: Vec<_> = (values.items.iter().enumerate())
            .map(|(at, item)| Written {
                scalar: item.scalar.clone(),
                carrier: Carrier::Word,
                value: values.load(at),
            })
            .collect();
        let (mut ranges, mut variants) = (Vec::new(), Vec::new());
        for (item, Written { scalar, value, .. }) in values.items.iter().zip(&written) {
            if !select::has_shallow_check(scalar, Carrier::Word) {
                // The setter makes the check in a frame of its own; the merge overwrites its result.
                let subject = std::iter::once(0).chain(item.index).map(Expr::number);
                let args: Vec<_> = subject.chain([value.clone()]).collect();
                variants.push(Statement::Assign(
                    "result".into(),
                    Expr::call(&self.setter(item.field, ""), args),
                ));
                continue;
            }
            match check(scalar, value) {
                Some(Statement::PanicIf(condition, Panic::OutOfRange)) => ranges.push(condition),
                other => variants.extend(other),
            }
        }
        let mut body = one_branch(ranges);
        body.extend(variants);
        body.extend(select::merge(&written, word, "result", |_, _| Symbols::default()));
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
            let read = Expr::call(&self.getter(item.field), args);
            if values.in_memory() {
                function.calls.push(Expr::call("mstore", [Expr::word_address(POINTER, at), read]));
            } else {
                function.body.push(Statement::Assign(item.variable.clone(), read));
            }
        }
        function
    }
}

fn check(scalar: &FieldLayout, value: &Expr) -> Option<Statement> {
    let panic = if matches!(scalar.kind(), Kind::Enum(_)) {
        Panic::InvalidVariant
    } else {
        Panic::OutOfRange
    };
    let condition = select::misfit(scalar, Carrier::Word, value, &Symbols::default())?.condition;
    Some(Statement::PanicIf(condition, panic))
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
