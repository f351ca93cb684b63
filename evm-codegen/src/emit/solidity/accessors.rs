//! The getters and setters of one field.

use super::library::{Library, Locals, Member};
use super::syntax::{Code, Function, notice, yul};
use super::types;
use crate::Panic;
use crate::emit::comment;
use crate::lower::typed::{self, Carrier};
use crate::yul::expr::Expr;
use crate::yul::select::{self, Misfit, Statement, Test};
use evm_bitfield_core::Kind;

/// How a value can be refused.
pub(super) enum Refusal {
    /// With the field's own error, when `condition` is not zero. `plain` says the same in Solidity.
    Range { condition: Expr, plain: Option<String>, error: String },
    /// With the panic that solc has for an invalid variant.
    Variant(Statement),
}

impl Member<'_> {
    pub(super) fn refusal(&self, carrier: Carrier, value: &Expr) -> Option<Refusal> {
        let Misfit { condition, test } =
            select::misfit(&self.scalar, carrier, value, &self.constants.checking())?;
        Some(match self.error.clone() {
            Some(error) => {
                let plain = test.and_then(|test| self.in_solidity(test, value));
                Refusal::Range { condition, plain, error }
            }
            None => Refusal::Variant(Statement::PanicIf(condition, Panic::InvalidVariant)),
        })
    }

    /// The check of an unsigned variable in plain Solidity, which saves the flag that assembly would set.
    fn in_solidity(&self, test: Test, value: &Expr) -> Option<String> {
        let (Kind::Uint, Some([_, max]), Expr::Name(_)) =
            (self.scalar.kind(), &self.constants.range, value)
        else {
            return None;
        };
        match test {
            Test::Above(bound) => (bound == self.scalar.max()).then(|| format!("{value} > {max}")),
            // The mask is the bits of the type above the maximum, which is what `~` makes of it.
            Test::HasAnyOf(mask) => (mask.trailing_zeros() == self.scalar.max().count_ones())
                .then(|| format!("({value} & ~{max}) != 0")),
        }
    }
}

impl Library<'_> {
    pub(super) fn accessors(&self, member: &Member<'_>) -> Vec<Function> {
        let own_type = (types::name(&member.scalar), Some(types::carrier(&member.scalar)));
        let mut functions =
            vec![self.getter(member), self.setter(member, &member.element_setter, own_type)];
        if let (Some([checked, truncated]), Some(wide)) =
            (&member.wide_setters, types::widest(&member.scalar))
        {
            functions.push(self.setter(member, checked, (wide.into(), Some(Carrier::Word))));
            functions.push(self.setter(member, truncated, (wide.into(), None)));
        }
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

    fn getter(&self, member: &Member<'_>) -> Function {
        let locals = &self.locals;
        let arguments = [Expr::name(&locals.word), Expr::name(&locals.index)];
        let (carrier, symbols) = (types::carrier(&member.scalar), member.constants.placing());
        let read = select::read(member.field, carrier, &arguments, &locals.value, &symbols);
        let body: Vec<_> = yul(read).collect();
        let mut natspec = notice(member.field.docs());
        if natspec.is_empty() {
            natspec.push(format!("@notice Reads {}.", target(member)));
        }
        natspec.push(details(member, &body));
        Function {
            natspec,
            name: member.element_getter.clone(),
            params: self.subject(member, self.word_parameter()),
            returns: vec![types::parameter(&member.scalar, &locals.value)],
            body,
        }
    }

    /// A setter that takes a `ty`. Without a carrier it truncates.
    fn setter(
        &self,
        member: &Member<'_>,
        name: &str,
        (ty, carrier): (String, Option<Carrier>),
    ) -> Function {
        let locals = &self.locals;
        let arguments = [&locals.word, &locals.index, &locals.value].map(|name| Expr::name(name));
        let (symbols, mut body) = (member.constants.placing(), Vec::new());
        if types::is_array(member.field) {
            let bad = select::cheapest(&typed::bad_index(member.field), &arguments[1..], &symbols);
            body.push(Code::Yul(Statement::PanicIf(bad, Panic::BadIndex)));
        }
        body.extend(
            self.checks(carrier.and_then(|carrier| member.refusal(carrier, &arguments[2]))),
        );
        let forms = typed::store(member.field, carrier);
        let stored = select::cheapest(&forms, &arguments, &symbols);
        body.push(Code::Yul(Statement::Assign(locals.result.clone(), stored)));

        let summary = match carrier {
            Some(_) => format!("@notice Writes {}.", target(member)),
            None => format!(
                "@notice Writes to {} the low {} bits of the value.",
                target(member),
                member.scalar.width()
            ),
        };
        let mut params = self.subject(member, self.old_word(&body));
        params.push(format!("{ty} {}", locals.value));
        let natspec = vec![summary, details(member, &body)];
        Function { natspec, name: name.into(), params, returns: self.new_word(), body }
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
        let Locals { word, index, values, result, .. } = &self.locals;
        let for_each = |line| {
            Code::Block(
                format!("for (uint256 {index}; {index} < {length}; ++{index})"),
                vec![Code::Line(line)],
            )
        };
        let natspec = |verb| {
            let bits = format!("@dev {}.", comment::bits(member.field));
            vec![format!("@notice {verb} every element of `{}`.", member.getter), bits]
        };
        let array = types::parameter(member.field, values);
        let getter = Function {
            natspec: natspec("Reads"),
            name: member.getter.clone(),
            params: vec![self.word_parameter()],
            returns: vec![array.clone()],
            body: vec![for_each(format!(
                "{values}[{index}] = {}({word}, {index});",
                member.element_getter
            ))],
        };
        let setter = Function {
            natspec: natspec("Writes"),
            name: member.setter.clone(),
            params: vec![self.word_parameter(), array],
            returns: self.new_word(),
            body: vec![
                Code::Line(format!("{result} = {word};")),
                for_each(format!(
                    "{result} = {}({result}, {index}, {values}[{index}]);",
                    member.element_setter
                )),
            ],
        };
        [getter, setter]
    }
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
        Code::Line(_) | Code::Yul(Statement::Assign(..)) | Code::Block(..) => None,
    });
    format!("@dev {}.{}", comment::bits(member.field), failures.collect::<String>())
}
