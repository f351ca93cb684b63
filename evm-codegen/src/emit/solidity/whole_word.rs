//! The functions over several fields: groups, `pack`, `unpack`, `sanitize` and `isValid`.

use super::library::{Library, Locals, USED_MASK};
use super::member::Member;
use super::syntax::{self, Code, Function, yul};
use super::{Error, Item, Options};
use crate::accessor::has_is_valid;
use crate::emit::names::{MAX_STACK_VALUES, Scope, Stem, cause};
use crate::emit::writer::Writer;
use crate::lower::typed;
use crate::yul::expr::{Expr, Role, Symbols, hex};
use crate::yul::select::{self, Written};
use crate::yul::statement::Statement;
use evm_bitfield_core::{FieldLayout, Group, Layout, U256};

/// Fields that one function writes.
pub(super) struct Bundle {
    function: String,
    field_ids: Vec<u32>,
    /// The struct that holds the values when they are too many for the stack.
    pub(super) holder: Option<String>,
    /// The constant for the bits that a group clears. `pack` has no word to clear.
    mask: Option<String>,
}

impl Bundle {
    pub(super) fn all(layout: &Layout, scope: &mut Scope) -> Result<Self, Error> {
        let cause = format!("the library of `{}`", layout.name());
        let field_ids: Vec<_> = layout.fields().iter().map(FieldLayout::id).collect();
        let holder =
            holder(&field_ids, || scope.declare(format!("{}Fields", layout.name()), &cause))?;
        Ok(Self { function: scope.reserve("pack".into(), &cause)?, field_ids, holder, mask: None })
    }

    pub(super) fn group(
        layout: &Layout,
        group: &Group,
        options: &Options,
        scope: &mut Scope,
    ) -> Result<Self, Error> {
        let stem = Stem::of(layout, group.name()).verbatim(options.shared.verbatim_names);
        let cause = cause("group", group.name(), layout.name());
        Ok(Self {
            function: scope.claim(stem.pascal("with", ""), &cause)?,
            field_ids: group.field_ids().into(),
            holder: holder(group.field_ids(), || {
                scope.declare(stem.pascal(layout.name(), "Fields"), &cause)
            })?,
            mask: Some(scope.claim(format!("GROUP_{}", stem.shouty("")), &cause)?),
        })
    }
}

fn holder(
    field_ids: &[u32],
    name: impl FnOnce() -> Result<String, Error>,
) -> Result<Option<String>, Error> {
    (field_ids.len() > MAX_STACK_VALUES).then(name).transpose()
}

impl<'a> Library<'a> {
    pub(super) fn members_of<'b>(
        &'b self,
        bundle: &'b Bundle,
    ) -> impl Iterator<Item = &'b Member<'a>> {
        bundle.field_ids.iter().map(|&id| &self.members[id as usize])
    }

    fn paths(&self, bundle: &Bundle) -> String {
        self.members_of(bundle).map(|member| member.field.name()).collect::<Vec<_>>().join(", ")
    }

    fn cleared(&self, bundle: &Bundle) -> U256 {
        let merged = self.members_of(bundle).filter(|member| member.is_merged);
        merged.fold(U256::ZERO, |mask, member| mask | member.field.shifted_mask())
    }

    pub(super) fn print_struct(&self, out: &mut Writer, bundle: &Bundle, name: &str) {
        out.gap();
        out.comment(
            "///",
            [format!(
                "@notice The values for `{}`, which are too many for the stack.",
                bundle.function
            )],
        );
        out.block(&format!("struct {name}"), |out| {
            for member in self.members_of(bundle) {
                out.line(&format!("{} {};", member.type_name(), member.getter));
            }
        });
    }

    pub(super) fn print_mask(
        &self,
        out: &mut Writer,
        group: &Bundle,
        is_wanted: impl Fn(&str) -> bool,
    ) {
        if let Some(name) =
            group.mask.as_ref().filter(|name| is_wanted(name) && !self.cleared(group).is_zero())
        {
            out.gap();
            out.comment("//", [format!("The bits that `{}` clears at once.", group.function)]);
            syntax::constant(out, "uint256", name, &hex(self.cleared(group)));
        }
    }

    pub(super) fn whole_word(&self) -> Vec<Function> {
        let groups = self.groups.iter().map(|group| self.write(group));
        let is_valid = has_is_valid(self.layout).then(|| self.is_valid());
        groups
            .chain([self.write(&self.all), self.unpack(), self.sanitize()])
            .chain(is_valid)
            .collect()
    }

    fn parameters(&self, bundle: &Bundle) -> Vec<String> {
        match &bundle.holder {
            Some(holder) => vec![format!("{holder} memory {}", self.locals.fields)],
            None => {
                self.members_of(bundle).map(|member| member.declare(&member.parameter)).collect()
            }
        }
    }

    /// Where Solidity finds the value of `member`.
    fn place(&self, bundle: &Bundle, member: &Member<'_>) -> String {
        match bundle.holder {
            Some(_) => format!("{}.{}", self.locals.fields, member.getter),
            None => member.parameter.clone(),
        }
    }

    fn write(&self, bundle: &Bundle) -> Function {
        let result = &self.locals.result;
        let word = bundle.mask.as_ref().map(|_| self.locals.word.as_str());
        let (mut written, mut refusals, mut later) = (Vec::new(), Vec::new(), Vec::new());
        for (position, member) in self.members_of(bundle).enumerate() {
            if !member.is_merged {
                later.push(Code::Line(format!(
                    "{result} = {}({result}, {});",
                    member.setter,
                    self.place(bundle, member)
                )));
                continue;
            }
            let value = match bundle.holder {
                Some(_) => Expr::call("mload", [Expr::word_address(&self.locals.fields, position)]),
                None => Expr::name(&member.parameter),
            };
            let carrier = member.ty.carrier;
            refusals.extend(member.refusal(member.field, &member.ty, &value));
            written.push(Written { scalar: member.field.clone(), carrier, value });
        }
        let mut body = self.checks(refusals);
        let symbols =
            |previous: Option<&_>, next: Option<&_>| self.step_symbols(bundle, previous, next);
        body.extend(yul(select::merge(&written, word, result, symbols)));
        body.extend(later);

        let names: Vec<_> =
            self.members_of(bundle).map(|member| format!("`{}`", member.getter)).collect();
        let summary = match word {
            Some(_) => format!("@notice Writes {} at once.", names.join(", ")),
            None => "@notice Builds a word from every field. The other bits are zero.".into(),
        };
        let details = "@dev Refuses a value as the setter of its field does. Gathers from the highest field down.";
        let params = word.map(|_| self.old_word(&body)).into_iter().chain(self.parameters(bundle));
        Function {
            item: if word.is_some() { Item::Group } else { Item::Pack },
            tag: Some(if word.is_some() {
                format!("set {}", self.paths(bundle))
            } else {
                "pack".into()
            }),
            natspec: vec![summary, details.into()],
            name: bundle.function.clone(),
            params: params.collect(),
            returns: self.new_word(),
            body,
        }
    }

    /// For the step that makes room below `previous` and adds `next`, or else puts all in place.
    fn step_symbols(
        &self,
        bundle: &Bundle,
        previous: Option<&FieldLayout>,
        next: Option<&FieldLayout>,
    ) -> Symbols {
        let constants = |field: &FieldLayout| &self.members[field.id() as usize].constants;
        let mut symbols = Symbols::default();
        if let Some(previous) = previous {
            let from = Expr::name(&constants(previous).offset);
            let (distance, spelling) = match next {
                Some(next) => (
                    previous.offset() - next.offset(),
                    Expr::call("sub", [from, Expr::name(&constants(next).offset)]),
                ),
                None => (previous.offset(), from),
            };
            symbols.add(Role::Shift, U256::from(distance), spelling);
        }
        match (next, &bundle.mask) {
            (Some(next), _) => symbols.extend(constants(next).masking()),
            (None, Some(mask)) => symbols.add_placed(self.cleared(bundle), Expr::name(mask)),
            (None, None) => {}
        }
        symbols
    }

    fn unpack(&self) -> Function {
        let Locals { word, index, value, fields, .. } = &self.locals;
        let (mut body, mut calls) = (Vec::new(), Vec::new());
        for (position, member) in self.members.iter().enumerate() {
            let (arguments, symbols) =
                ([word, index].map(|it| Expr::name(it)), self.symbols(member, member.field));
            // A read of one statement is repeated here: that costs less gas and stack than a call.
            match &select::read(member.field, member.ty.carrier, &arguments, value, &symbols)[..] {
                [Statement::Assign(_, read)] => body.push(Code::Yul(match self.all.holder {
                    Some(_) => Statement::Call(Expr::call(
                        "mstore",
                        [Expr::word_address(fields, position), read.clone()],
                    )),
                    None => Statement::Assign(member.parameter.clone(), read.clone()),
                })),
                _ => calls.push(Code::Line(format!(
                    "{} = {}({word});",
                    self.place(&self.all, member),
                    member.getter
                ))),
            }
        }
        body.extend(calls);
        Function {
            item: Item::Unpack,
            tag: Some(format!("get {}", self.paths(&self.all))),
            natspec: vec!["@notice Reads every field.".into()],
            name: "unpack".into(),
            params: vec![self.word_parameter()],
            returns: self.parameters(&self.all),
            body,
        }
    }

    fn is_valid(&self) -> Function {
        let Locals { word, valid, faults, .. } = &self.locals;
        let symbols = |scalar: Option<&FieldLayout>| {
            let mut symbols = Symbols::default();
            // An element of an array and a field of a nested layout have no constants of their own.
            if let Some(member) = self.members.iter().find(|member| Some(member.field) == scalar) {
                symbols.extend(member.constants.placing());
                symbols.extend(member.constants.checking());
            } else if scalar.is_none() {
                let base = self.layout.base_mask();
                let unused = match self.layout.base() {
                    256 => Expr::call("not", [Expr::name(USED_MASK)]),
                    _ => Expr::call("xor", [Expr::Literal(hex(base)), Expr::name(USED_MASK)]),
                };
                symbols.add(Role::Placed, base ^ self.layout.used_mask(), unused);
            }
            symbols
        };
        let body: Vec<_> =
            yul(select::is_valid(self.layout, word, [valid, faults], symbols)).collect();
        Function {
            item: Item::Valid,
            tag: Some("valid".into()),
            natspec: vec![
                "@notice Whether every field holds a valid value, and no unused bit is set.".into(),
            ],
            name: "isValid".into(),
            params: vec![self.old_word(&body)],
            returns: vec![format!("bool {valid}")],
            body,
        }
    }

    fn sanitize(&self) -> Function {
        let mut symbols = Symbols::default();
        symbols.add_placed(self.layout.used_mask(), Expr::name(USED_MASK));
        let clean = select::cheapest(
            &typed::sanitize(self.layout),
            &[Expr::name(&self.locals.word)],
            &symbols,
        );
        Function {
            item: Item::Sanitize,
            tag: Some("sanitize".into()),
            natspec: vec!["@notice Clears the bits that no field uses, so that equal fields give equal words.".into()],
            name: "sanitize".into(),
            params: vec![self.word_parameter()],
            returns: self.new_word(),
            body: vec![Code::Yul(Statement::Assign(self.locals.result.clone(), clean))],
        }
    }
}
