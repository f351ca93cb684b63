//! The getters and setters of one field.

use super::Item;
use super::library::{Library, Locals};
use super::member::{Member, Refusal};
use super::syntax::{Code, Function, notice, yul};
use super::types::{self, Type};
use crate::Panic;
use crate::emit::comment;
use crate::lower::typed;
use crate::yul::expr::{Expr, Symbols};
use crate::yul::select;
use crate::yul::statement::Statement;
use evm_bitfield_core::FieldLayout;

impl Library<'_> {
    pub(super) fn accessors(&self, member: &Member<'_>) -> Vec<Function> {
        let (field, target) = (member.field, target(member));
        let mut about = notice(field.docs());
        if about.is_empty() {
            about.push(format!("@notice Reads {target}."));
        }
        let mut getter =
            self.getter(member, field, &member.ty, (Item::Get, &member.element_getter), about);
        getter.natspec.extend(comment::meaning(field));
        let writes = || format!("@notice Writes {target}.");
        let mut functions = vec![
            getter,
            self.setter(member, field, &member.ty, (Item::Set, &member.element_setter), writes()),
        ];
        if let Some(wide) = Type::widest(&member.scalar) {
            if let Some(name) = &member.checked_setter {
                functions.push(self.setter(member, field, &wide, (Item::Checked, name), writes()));
            }
            if let Some(name) = &member.truncating_setter {
                let about = format!(
                    "@notice Writes to {target} the low {} bits of the value.",
                    member.scalar.width()
                );
                functions.push(self.setter(member, field, &wide, (Item::Truncated, name), about));
            }
        }
        if let Some([getter, setter]) = &member.raw {
            let raw = field.raw();
            let (narrow, wide) =
                (Type::of(&raw.scalar(), super::Types::Narrowest), Type::widest(&raw.scalar()));
            let wide = wide.expect("raw bits are an integer");
            let about =
                |verb| format!("@notice {verb} the stored bits of {target}, whatever they mean.");
            functions.push(self.getter(
                member,
                &raw,
                &narrow,
                (Item::Raw, getter),
                vec![about("Reads")],
            ));
            functions.push(self.setter(member, &raw, &wide, (Item::Raw, setter), about("Writes")));
        }
        functions.extend(self.field_arithmetic(member));
        if let Some(length) = &member.constants.length {
            functions.extend(self.array_accessors(member, length));
        }
        functions
    }

    /// The word, and the index if there is one.
    fn subject(&self, member: &Member<'_>, word: String) -> Vec<String> {
        let index = types::is_array(member.field).then(|| format!("uint256 {}", self.locals.index));
        [word].into_iter().chain(index).collect()
    }

    /// For reading and writing `field`, which is that of `member` or its raw bits.
    pub(super) fn symbols(&self, member: &Member<'_>, field: &FieldLayout) -> Symbols {
        let mut symbols = if field.ty().is_encoded() {
            self.locals.temporaries.clone()
        } else {
            Symbols::default()
        };
        symbols.extend(member.constants.placing());
        symbols
    }

    fn getter(
        &self,
        member: &Member<'_>,
        field: &FieldLayout,
        ty: &Type,
        (item, name): (Item, &str),
        mut natspec: Vec<String>,
    ) -> Function {
        let locals = &self.locals;
        let arguments = [Expr::name(&locals.word), Expr::name(&locals.index)];
        let symbols = self.symbols(member, field);
        let body: Vec<_> =
            yul(select::read(field, ty.carrier, &arguments, &locals.value, &symbols)).collect();
        natspec.push(details(member, &body));
        Function {
            item,
            tag: Some(format!("get {}", path(member, item))),
            natspec,
            name: name.into(),
            params: self.subject(member, self.word_parameter()),
            returns: vec![format!("{} {}", ty.name, locals.value)],
            body,
        }
    }

    fn setter(
        &self,
        member: &Member<'_>,
        field: &FieldLayout,
        ty: &Type,
        (item, name): (Item, &str),
        summary: String,
    ) -> Function {
        let locals = &self.locals;
        let arguments = [&locals.word, &locals.index, &locals.value].map(|name| Expr::name(name));
        let (symbols, mut body) = (self.symbols(member, field), Vec::new());
        if types::is_array(field) {
            let bad = select::cheapest(&typed::bad_index(field), &arguments[1..], &symbols);
            body.push(Code::Yul(Statement::PanicIf(bad, Panic::BadIndex)));
        }
        let carrier = (item != Item::Truncated).then_some(ty.carrier);
        if carrier.is_some() {
            body.extend(self.checks(member.refusal(&field.scalar(), ty, &arguments[2])));
        }
        body.extend(yul(select::compute(
            &typed::store(field, carrier),
            &arguments,
            &locals.result,
            &symbols,
        )));

        let mut params = self.subject(member, self.old_word(&body));
        params.push(format!("{} {}", ty.name, locals.value));
        let natspec = vec![summary, details(member, &body)];
        let ending = match (item, &member.error) {
            (Item::Truncated, _) => " truncate".into(),
            // The error of a tag would serve for a bad index too.
            (_, Some(error)) if !types::is_array(field) => format!(" else {error}"),
            _ => String::new(),
        };
        let tag = Some(format!("set {}{ending}", path(member, item)));
        Function { item, tag, natspec, name: name.into(), params, returns: self.new_word(), body }
    }

    /// The code that refuses: first any value out of range, with one branch while all is well.
    ///
    /// An error is raised in Solidity, not in assembly, so that it appears in the ABI of each user.
    pub(super) fn checks(&self, refusals: impl IntoIterator<Item = Refusal>) -> Vec<Code> {
        let flag = &self.locals.flag;
        let (mut conditions, mut each, mut variants) = (Vec::new(), Vec::new(), Vec::new());
        for refusal in refusals {
            match refusal {
                Refusal::Variant(statement) => variants.push(statement),
                Refusal::Range { condition, plain, error } => {
                    if plain.is_none() {
                        each.push(Code::Yul(Statement::Assign(flag.clone(), condition.clone())));
                    }
                    each.push(Code::RevertIf {
                        condition: plain.unwrap_or_else(|| flag.clone()),
                        error,
                    });
                    conditions.push(condition);
                }
            }
        }
        let mut code = Vec::new();
        if each.len() > 1 {
            code.push(Code::Line(format!("bool {flag};")));
        }
        if conditions.len() > 1 {
            code.extend(yul(select::any(conditions, flag)));
            code.push(Code::Block(format!("if ({flag})"), each));
        } else {
            code.extend(each);
        }
        code.extend(yul(variants));
        code
    }

    fn array_accessors(&self, member: &Member<'_>, length: &str) -> [Function; 2] {
        let Locals { word, index, value, values, result, .. } = &self.locals;
        // Through the IR and without its optimizer, solc 0.8.19 has no room on the stack for a `for`
        // loop, `values[index]` or `result = self`. These forms cost less gas too.
        let counter = Code::Line(format!("uint256 {index};"));
        let for_each = |body| Code::DoWhile(body, format!("++{index} < {length}"));
        let distance = Expr::call("shl", [Expr::number(5), Expr::name(index)]);
        let address = Expr::call("add", [Expr::name(values), distance]);
        let element = format!("{} {value}", member.ty.name);
        let natspec = |verb| {
            let bits = format!("@dev {}.", comment::bits(member.field));
            vec![format!("@notice {verb} every element of `{}`.", member.getter), bits]
        };
        let array = member.declare(values);
        let getter = Function {
            item: Item::Get,
            tag: Some(format!("get {}", member.field.name())),
            natspec: natspec("Reads"),
            name: member.getter.clone(),
            params: vec![self.word_parameter()],
            returns: vec![array.clone()],
            body: vec![
                counter.clone(),
                for_each(vec![
                    Code::Line(format!("{element} = {}({word}, {index});", member.element_getter)),
                    Code::Yul(Statement::Call(Expr::call(
                        "mstore",
                        [address.clone(), Expr::name(value)],
                    ))),
                ]),
            ],
        };
        let setter = Function {
            item: Item::Set,
            tag: Some(format!("set {}", member.field.name())),
            natspec: natspec("Writes"),
            name: member.setter.clone(),
            params: vec![self.word_parameter(), array],
            returns: self.new_word(),
            body: vec![
                Code::Yul(Statement::Assign(result.clone(), Expr::name(word))),
                counter,
                for_each(vec![
                    Code::Line(format!("{element};")),
                    Code::Yul(Statement::Assign(value.clone(), Expr::call("mload", [address]))),
                    Code::Line(format!(
                        "{result} = {}({result}, {index}, {value});",
                        member.element_setter
                    )),
                ]),
            ],
        };
        [getter, setter]
    }
}

/// What the accessor of a scalar or of an element reaches, as a tag names it.
fn path(member: &Member<'_>, item: Item) -> String {
    let index = if types::is_array(member.field) { "[]" } else { "" };
    format!("{}{index}{}", member.field.name(), if item == Item::Raw { ".raw" } else { "" })
}

fn target(member: &Member<'_>) -> String {
    let part = if types::is_array(member.field) { "an element of " } else { "" };
    format!("{part}`{}`", member.getter)
}

/// The bits of the field, and each way in which `body` can fail.
fn details(member: &Member<'_>, body: &[Code]) -> String {
    let failures = body.iter().filter_map(|code| match code {
        Code::RevertIf { error, .. } => {
            Some(format!(" Reverts with `{error}` if the value does not fit."))
        }
        Code::Yul(Statement::PanicIf(_, Panic::BadIndex)) => Some(" Panics on a bad index.".into()),
        Code::Yul(Statement::PanicIf(..)) => Some(" Panics on an invalid variant.".into()),
        Code::Line(_) | Code::Yul(_) | Code::Block(..) | Code::DoWhile(..) => None,
    });
    format!("@dev {}.{}", comment::bits(member.field), failures.collect::<String>())
}
