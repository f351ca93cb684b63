//! The Yul functions of one layout, and those of each field.

use super::expr::{Expr, Symbols};
use super::select;
use super::statement::Statement;
use super::{Error, Options, panic_body};
use crate::emit::comment;
use crate::emit::names::{Scope, Stem, beside_word_functions, cause, element_suffix};
use crate::emit::writer::Writer;
use crate::lower::Sign;
use crate::lower::typed::{self, Carrier};
use crate::{Op, Panic};
use evm_bitfield_core::{FieldLayout, Kind, Layout};

pub(super) fn print(layout: &Layout, options: &Options) -> Result<String, Error> {
    let mut printer = Printer { layout, options, scope: Scope::default(), out: Writer::default() };
    printer.out.gap();
    printer.out.comment("//", comment::lines(layout.docs()));
    printer.out.comment("//", comment::picture(layout));
    for field in layout.fields() {
        printer.field(field)?;
    }
    printer.whole_word()?;

    let head = format!("function {}(code)", printer.panic());
    printer.out.gap();
    printer.out.comment("//", ["Reverts with `Panic(code)`."]);
    printer.out.block(&head, |out| panic_body("code").iter().for_each(|line| out.line(line)));
    Ok(printer.out.finish())
}

pub(super) struct Printer<'a> {
    pub(super) layout: &'a Layout,
    options: &'a Options,
    scope: Scope,
    out: Writer,
}

/// A function before it is printed.
pub(super) struct Definition {
    pub(super) name: String,
    pub(super) params: Vec<String>,
    pub(super) returns: Vec<String>,
    pub(super) body: Vec<Statement>,
}

impl Definition {
    pub(super) fn new(name: String, params: &[&str], returned: &str, body: Vec<Statement>) -> Self {
        let params = params.iter().map(|&param| param.into()).collect();
        Self { name, params, returns: vec![returned.into()], body }
    }
}

/// Literals, and temporaries that no Solidity variable is likely to be called.
pub(super) fn with_temporaries() -> Symbols {
    Symbols::with_temporaries(|name| format!("${name}"))
}

impl Printer<'_> {
    pub(super) fn qualified(&self, name: &str) -> String {
        // Yul reserves every name that starts so.
        let guard = if self.layout.name().starts_with("verbatim") { "_" } else { "" };
        format!("{guard}{}_{name}", self.layout.name())
    }

    pub(super) fn stem<'b>(&self, name: &'b str) -> Stem<'b> {
        Stem::of(self.layout, name).verbatim(self.options.verbatim_names)
    }

    pub(super) fn getter(&self, field: &FieldLayout, suffix: &str) -> String {
        let name = self.stem(field.name()).camel(&format!("{}{suffix}", element_suffix(field)));
        self.qualified(&beside_word_functions(self.layout, name))
    }

    pub(super) fn setter(&self, field: &FieldLayout, suffix: &str) -> String {
        let suffix = format!("{}{suffix}", element_suffix(field));
        self.qualified(&self.stem(field.name()).pascal("with", &suffix))
    }

    /// No name in camel case has an inner underscore, but a verbatim one may.
    fn panic(&self) -> String {
        let is_taken = self.options.verbatim_names && self.layout.field("revert_panic").is_some();
        self.qualified(if is_taken { "revert_panic$" } else { "revert_panic" })
    }

    pub(super) fn define(
        &mut self,
        cause: &str,
        about: &[String],
        function: Definition,
    ) -> Result<(), Error> {
        let name = self.scope.claim(function.name, cause)?;
        let panic = self.panic();
        let returns = match function.returns.join(", ") {
            none if none.is_empty() => none,
            returns => format!(" -> {returns}"),
        };
        let head = format!("function {name}({}){returns}", function.params.join(", "));
        self.out.gap();
        self.out.comment("//", about);
        self.out.block(&head, |out| {
            for statement in &function.body {
                match statement {
                    Statement::Let(variable, expr) => out.yul_let(variable, expr),
                    Statement::Assign(variable, expr) => {
                        out.expr(&format!("{variable} := "), expr, "")
                    }
                    Statement::Call(call) => out.expr("", call, ""),
                    Statement::PanicIf(condition, why) => {
                        out.expr("if ", condition, &format!(" {{ {panic}({:#x}) }}", why.code()));
                    }
                }
            }
        });
        Ok(())
    }

    fn field(&mut self, field: &FieldLayout) -> Result<(), Error> {
        let cause = cause("field", field.name(), self.layout.name());
        for &op in Op::of(field) {
            let (what, function) = self.accessor(field, op);
            let mut about = vec![format!("{}: {what}.", comment::bits(field))];
            if matches!(op, Op::Get | Op::GetAt) {
                about.extend(comment::lines(field.docs()));
                about.extend(comment::meaning(field));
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
        let name = field.name();
        let viewed = &if op.is_raw() { field.raw() } else { field.clone() };
        let symbols =
            if viewed.ty().is_encoded() { with_temporaries() } else { Symbols::default() };
        let arguments = ["word", "index", "value"].map(Expr::name);
        let [word, index, value] = arguments.clone();
        let subject: &[&str] = if op.is_indexed() { &["word", "index"] } else { &["word"] };
        let params = [subject, &["value"]].concat();
        let read = |suffix| {
            let body =
                select::read(viewed, Carrier::Word, &[word.clone(), index], "value", &symbols);
            Definition::new(self.getter(field, suffix), subject, "value", body)
        };
        let write = |suffix, carrier, check: Option<Statement>| {
            let bounds = op.is_indexed().then(|| {
                let bad = select::cheapest(&typed::bad_index(field), &arguments[1..], &symbols);
                Statement::PanicIf(bad, Panic::BadIndex)
            });
            let store =
                select::compute(&typed::store(viewed, carrier), &arguments, "result", &symbols);
            let body = bounds.into_iter().chain(check).chain(store);
            Definition::new(self.setter(field, suffix), &params, "result", body.collect())
        };
        let add = |verb, sign| {
            let forms = typed::add_to_field(field, sign, Carrier::Word);
            let body = select::compute(&forms, &[word.clone(), value.clone()], "result", &symbols);
            Definition::new(
                self.qualified(&self.stem(name).pascal(verb, "")),
                &params,
                "result",
                body,
            )
        };
        match op {
            Op::Get | Op::GetAt => (format!("reads `{name}`"), read("")),
            Op::GetRaw | Op::GetRawAt => {
                (format!("reads the stored bits of `{name}`"), read("Raw"))
            }
            Op::Test => {
                let function = self.qualified(&self.stem(name).pascal("test", ""));
                let body = select::compute(&typed::test(field), &arguments, "value", &symbols);
                (
                    format!("not zero if `{name}` is true"),
                    Definition::new(function, subject, "value", body),
                )
            }
            Op::Set | Op::SetAt => (
                format!("writes `{name}`, or panics if the value does not fit"),
                write("", Some(Carrier::Word), check(&field.scalar(), &value)),
            ),
            Op::SetRaw | Op::SetRawAt => (
                format!("writes the stored bits of `{name}`, or panics if they are too wide"),
                write("Raw", Some(Carrier::Word), check(&viewed.scalar(), &value)),
            ),
            Op::SetTruncated | Op::SetTruncatedAt => {
                (format!("writes to `{name}` the bits that fit"), write("Truncated", None, None))
            }
            Op::SetUnchecked | Op::SetUncheckedAt => (
                format!("writes `{name}`; a value that does not fit corrupts other fields"),
                write("Unchecked", Some(Carrier::Word), None),
            ),
            Op::Add => (
                format!("adds to `{name}`, or panics if the sum does not fit"),
                add("add", Sign::Plus),
            ),
            Op::Sub => (
                format!("subtracts from `{name}`, or panics if the rest does not fit"),
                add("sub", Sign::Minus),
            ),
            Op::Sanitize | Op::Pack | Op::Update | Op::AddWords | Op::SubWords | Op::IsValid => {
                unreachable!("`{op}` is not the operation of a field")
            }
        }
    }
}

/// The panic of `scalar`, unless every word fits it.
pub(super) fn check(scalar: &FieldLayout, value: &Expr) -> Option<Statement> {
    let is_enum = matches!(scalar.kind(), Kind::Enum(_));
    let panic = if is_enum { Panic::InvalidVariant } else { Panic::OutOfRange };
    let condition = select::misfit(scalar, Carrier::Word, value, &Symbols::default())?.condition;
    Some(Statement::PanicIf(condition, panic))
}
