//! Checked addition and subtraction, in one field and on whole words.

use super::Item;
use super::library::Library;
use super::member::Member;
use super::syntax::{Code, Function, yul};
use crate::emit::comment;
use crate::lower::{Sign, typed};
use crate::yul::expr::{Expr, Symbols};
use crate::yul::select;
use crate::yul::statement::Statement;
use evm_bitfield_core::Layout;

/// An operation on two words.
#[derive(Clone, Copy)]
pub(super) struct WordOp {
    pub(super) name: &'static str,
    pub(super) operator: &'static str,
    sign: Sign,
}

impl WordOp {
    /// Those that `layout` declares.
    pub(super) fn of(layout: &Layout) -> impl Iterator<Item = Self> {
        let add = layout.ops().add.then_some(Self { name: "add", operator: "+", sign: Sign::Plus });
        let sub =
            layout.ops().sub.then_some(Self { name: "sub", operator: "-", sign: Sign::Minus });
        add.into_iter().chain(sub)
    }

    /// The function `name` on words of type `ty`. It spells its masks out, since the assembly of a
    /// free function cannot name the constants of a library.
    pub(super) fn function(
        self,
        layout: &Layout,
        name: String,
        ty: &str,
        [left, right, result]: [&str; 3],
        temporaries: &Symbols,
    ) -> Function {
        let forms = typed::add_words(layout, self.sign);
        let body = select::compute(&forms, &[left, right].map(Expr::name), result, temporaries);
        Function {
            item: Item::Ops,
            tag: Some(self.name.into()),
            natspec: vec![
                format!(
                    "@notice `{}` field by field. Unused bits come from `{left}`.",
                    self.operator
                ),
                "@dev Panics if a field overflows. No carry passes from one field to the next."
                    .into(),
            ],
            name,
            params: vec![format!("{ty} {left}"), format!("{ty} {right}")],
            returns: vec![format!("{ty} {result}")],
            body: yul(body).collect(),
        }
    }
}

impl Library<'_> {
    /// `addX` and `subX`, where the field has them.
    pub(super) fn field_arithmetic(&self, member: &Member<'_>) -> Vec<Function> {
        let operations =
            [(&member.add, Sign::Plus, "Adds to"), (&member.sub, Sign::Minus, "Subtracts from")];
        let function = |(name, sign, verb): (&Option<String>, _, _)| {
            let (name, error) = name.clone().zip(member.error.as_ref())?;
            let natspec = vec![
                format!("@notice {verb} `{}`.", member.getter),
                format!(
                    "@dev {}. Reverts with `{error}` if the result does not fit.",
                    comment::bits(member.field)
                ),
            ];
            let params =
                vec![self.word_parameter(), format!("{} {}", member.ty.name, self.locals.value)];
            let op = if sign == Sign::Plus { "add" } else { "sub" };
            let tag = Some(format!("{op} {} else {error}", member.field.name()));
            let body = self.add_in_place(member, sign, error);
            Some(Function {
                item: Item::Ops,
                tag,
                natspec,
                name,
                params,
                returns: self.new_word(),
                body,
            })
        };
        operations.into_iter().filter_map(function).collect()
    }

    /// The assembly sets a flag where it would panic, and Solidity raises `error` afterwards.
    fn add_in_place(&self, member: &Member<'_>, sign: Sign, error: &str) -> Vec<Code> {
        let locals = &self.locals;
        let mut symbols = self.symbols(member, member.field);
        symbols.extend(member.constants.checking());
        let forms = typed::add_to_field(member.field, sign, member.ty.carrier);
        let arguments = [Expr::name(&locals.word), Expr::name(&locals.value)];
        let flagged = select::compute(&forms, &arguments, &locals.result, &symbols)
            .into_iter()
            .map(|statement| match statement {
                Statement::PanicIf(condition, _) => {
                    Statement::Assign(locals.flag.clone(), condition)
                }
                other => other,
            });
        let revert = Code::RevertIf { condition: locals.flag.clone(), error: error.into() };
        [Code::Line(format!("bool {};", locals.flag))]
            .into_iter()
            .chain(yul(flagged))
            .chain([revert])
            .collect()
    }
}
