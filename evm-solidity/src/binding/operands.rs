//! Gives each parameter and result its role, and checks its type.

use super::Reader;
use super::model::{Index, Operand, Place, Receiver, Role, Target};
use super::path::Wanted;
use super::signature::Declared;
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{Kind, Layout, Number};
use evm_bitfield_syntax::solidity::{DataLocation, Mistake, Mutability, Operation, Primitive};

/// The words that a function takes and returns.
pub(super) struct Operands {
    pub(super) receiver: Receiver,
    pub(super) parameters: Vec<Operand>,
    pub(super) results: Vec<Operand>,
}

impl Reader<'_> {
    /// Also numbers the indices and values of `wanted`.
    pub(super) fn operands(
        &self,
        layout: &Layout,
        wanted: &mut [Wanted],
    ) -> Result<Operands, Mistake> {
        let (signature, operation) = (self.signature, self.tag.operation);
        let (mut declared, mut parameters) = (signature.parameters.iter(), Vec::new());
        let mut word = |role, missing: &str| {
            let variable = declared.next().ok_or_else(|| self.mistake(missing))?;
            parameters.push(self.word(layout, variable, role)?);
            Ok::<_, Mistake>(variable)
        };
        let receiver = match operation {
            Operation::Pack => Receiver::None,
            _ if signature.reads_state() => Receiver::State,
            _ => receiver(word(Role::Word, "the first parameter must be the word")?),
        };
        if matches!(operation, Operation::Add | Operation::Sub) && wanted.is_empty() {
            let other = word(Role::OtherWord, "the second parameter must be the other word")?;
            if other.location == Some(DataLocation::Storage) {
                return Err(self.mistake("only the first word may be in storage"));
            }
        }
        let first = parameters.len();
        parameters.extend(self.values(declared.as_slice())?);
        self.number(wanted, &mut parameters, first, receiver == Receiver::State)?;
        let results = self.results(layout, wanted, &receiver)?;
        Ok(Operands { receiver, parameters, results })
    }

    fn word(&self, layout: &Layout, variable: &Declared, role: Role) -> Result<Operand, Mistake> {
        let (quoted, name) = (variable.quoted(), layout.name());
        let refuse = || {
            self.mistake(format!("{quoted} cannot hold the word `{name}`")).help(format!(
                "use `uint{}`, `int256` or `bytes32`, a value type around one, or a `memory` or `storage` struct of one member",
                layout.base()
            ))
        };
        let scalars =
            variable.scalars.as_ref().map_err(|why| self.mistake(format!("{quoted} {why}")))?;
        let [operand] = &scalars[..] else { return Err(refuse()) };
        let is_wide = match operand.primitive {
            Primitive::Uint(bits) => bits as usize >= layout.used_mask().bit_len(),
            primitive => matches!(primitive, Primitive::Int(256) | Primitive::Bytes(32)),
        };
        let is_plain = operand.positions.is_empty()
            || operand.positions.len() == 1 && operand.access.starts_with('.');
        if !is_wide || !is_plain || variable.location == Some(DataLocation::Calldata) {
            return Err(refuse());
        }
        Ok(Operand { role, ..operand.clone() })
    }

    fn values(&self, variables: &[Declared]) -> Result<Vec<Operand>, Mistake> {
        let mut values = Vec::new();
        for variable in variables {
            let scalars = match (&variable.scalars, variable.location) {
                (Ok(scalars), None | Some(DataLocation::Memory)) => Ok(scalars),
                (Ok(_), Some(_)) => Err("must be in memory"),
                (Err(why), _) => Err(*why),
            };
            let quoted = variable.quoted();
            values
                .extend_from_slice(scalars.map_err(|why| self.mistake(format!("{quoted} {why}")))?);
        }
        Ok(values)
    }

    /// The parameters from `first` on are any keys, then the indices, then the values.
    fn number(
        &self,
        wanted: &mut [Wanted],
        parameters: &mut [Operand],
        first: usize,
        has_keys: bool,
    ) -> Result<(), Mistake> {
        let takes_values = self.tag.operation != Operation::Get;
        let is_taken =
            |target: &Target| takes_values && !matches!(target.value, Place::Constant(_));
        let values = wanted.iter().filter(|it| is_taken(&it.target)).count();
        let arrays = |target: &Target| -> Vec<String> {
            target.path.match_indices("[]").map(|(at, _)| target.path[..at].into()).collect()
        };
        let mut indices: Vec<String> = wanted.iter().flat_map(|it| arrays(&it.target)).collect();
        let mut distinct = Vec::new();
        indices.iter().for_each(|it| distinct.extend((!distinct.contains(it)).then(|| it.clone())));
        // `legs[].strike, legs[].width` has one index if the function has room for no more.
        let (given, needed) = (parameters.len() - first, indices.len() + values);
        let is_shared = given < needed;
        if is_shared {
            indices = distinct;
        }
        let keys = given.checked_sub(indices.len() + values).filter(|&keys| keys == 0 || has_keys);
        let Some(keys) = keys else {
            let after = if first > 0 { " after the word" } else { "" };
            let message = format!(
                "this needs {}{after}, but the function has {given}",
                count(needed, "parameter")
            );
            return Err(self
                .mistake(message)
                .help("the word comes first, then an index for each `[]`, then the values"));
        };
        parameters[first..first + keys].iter_mut().for_each(|key| key.role = Role::Key);
        let start = first + keys;
        let (mut next_index, mut next_value) = (start.., start + indices.len()..);
        for Wanted { target, span } in wanted {
            let names = arrays(target);
            let steps =
                target.steps.iter_mut().filter(|it| matches!(it.index, Some(Index::Parameter(_))));
            for (step, name) in steps.zip(names) {
                let shared = indices.iter().position(|it| is_shared && *it == name);
                let at = shared.map(|at| start + at).or_else(|| next_index.next()).unwrap_or(start);
                let (operand, len) = (&mut parameters[at], step.field.elements().count() as u32);
                if !matches!(operand.primitive, Primitive::Uint(_) | Primitive::Enum(_)) {
                    let message =
                        format!("the index of `{name}` must be unsigned, but {}", typed(operand));
                    return Err(Mistake::new(span.clone(), message));
                }
                (operand.role, step.index) = (Role::Index { len }, Some(Index::Parameter(at)));
            }
            if is_taken(target)
                && let Some(at) = next_value.next()
            {
                check_parameter(target, &parameters[at])
                    .map_err(|it| Mistake::new(span.clone(), it))?;
                target.value = Place::Parameter(at);
            }
        }
        Ok(())
    }

    fn results(
        &self,
        layout: &Layout,
        wanted: &mut [Wanted],
        receiver: &Receiver,
    ) -> Result<Vec<Operand>, Mistake> {
        let (declared, signature) = (&self.signature.results[..], self.signature);
        match self.tag.operation {
            Operation::Get => {
                let results = self.values(declared)?;
                if results.len() != wanted.len() {
                    let (needed, given) = (count(wanted.len(), "value"), results.len());
                    return Err(self.mistake(format!(
                        "this reads {needed}, but the function returns {given}"
                    )));
                }
                for (at, Wanted { target, span }) in wanted.iter_mut().enumerate() {
                    check_result(target, &results[at])
                        .map_err(|it| Mistake::new(span.clone(), it))?;
                    target.value = Place::Result(at);
                }
                return Ok(results);
            }
            Operation::Valid => {
                let results = self.values(declared)?;
                let is_flag = matches!(&results[..], [only] if only.primitive == Primitive::Bool);
                return is_flag
                    .then_some(results)
                    .ok_or_else(|| self.mistake("`valid` must return one `bool`"));
            }
            _ => {}
        }
        let cannot_write = matches!(signature.mutability, Mutability::Pure | Mutability::View);
        let is_pointer = |result: &Declared| result.location == Some(DataLocation::Storage);
        match (receiver, declared) {
            (Receiver::State | Receiver::Storage { .. }, []) | (Receiver::State, _)
                if cannot_write =>
            {
                Err(self.mistake("this writes to storage, but the function is `view` or `pure`"))
            }
            (Receiver::State, _) | (Receiver::Memory { .. } | Receiver::Storage { .. }, []) => {
                Ok(Vec::new())
            }
            // Returning the pointer lets calls be chained.
            (Receiver::Storage { .. }, [result]) if is_pointer(result) => Ok(Vec::new()),
            (_, [result]) if !is_pointer(result) => {
                Ok(vec![self.word(layout, result, Role::Word)?])
            }
            _ => Err(self
                .mistake("the function must return the new word, and nothing else")
                .help("to write in place, take a `memory` or `storage` struct of one member")),
        }
    }
}

pub(super) fn receiver(word: &Declared) -> Receiver {
    let access =
        word.scalars.iter().flatten().map(|operand| operand.access.trim_start_matches('.'));
    match word.location {
        Some(DataLocation::Storage) => Receiver::Storage { member: access.collect() },
        Some(_) => Receiver::Memory { member: access.collect() },
        None => Receiver::Value,
    }
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `` `fee` has the type `uint24` ``.
fn typed(operand: &Operand) -> String {
    let name = if operand.name.is_empty() { "it".into() } else { format!("`{}`", operand.name) };
    format!("{name} has the type `{}`", operand.primitive)
}

/// `bytesN` lies at the top of its word, so it never stands for a number. A nested word may be any
/// type that a word can be.
fn is_alike(target: &Target, primitive: Primitive) -> bool {
    match (target.view().kind(), primitive) {
        (Kind::Nested(_), Primitive::Bytes(32)) => true,
        (kind, _) => (kind == Kind::Bytes) == matches!(primitive, Primitive::Bytes(_)),
    }
}

fn unlike(target: &Target, operand: &Operand) -> String {
    format!("`{}` holds `{}`, but {}", target.path, target.view().type_name(), typed(operand))
}

fn check_parameter(target: &Target, operand: &Operand) -> Result<(), String> {
    let field = target.view();
    let is_word = matches!(field.kind(), Kind::Nested(_)) && operand.primitive.bits() == 256;
    let is_signed = matches!(operand.primitive, Primitive::Int(_));
    let suits = is_alike(target, operand.primitive)
        && (is_word || is_signed == field.meaning().is_signed());
    suits.then_some(()).ok_or_else(|| unlike(target, operand))
}

fn check_result(target: &Target, operand: &Operand) -> Result<(), String> {
    let (field, primitive) = (target.view(), operand.primitive);
    if !is_alike(target, primitive) {
        return Err(unlike(target, operand));
    }
    let holds = match primitive {
        Primitive::Enum(variants) => Interval {
            min: Number::ZERO,
            max: Number::from_u128(variants.saturating_sub(1).into()),
        },
        _ => Interval::of_bits(matches!(primitive, Primitive::Int(_)), primitive.bits()),
    };
    // A read refuses the bits of an enum that are no variant.
    let meaning = field.meaning();
    let values = if meaning.variants().is_some() { meaning.valid() } else { meaning.readable() };
    match field.kind() {
        Kind::Bytes | Kind::Nested(_) if primitive.bits() >= field.width() => Ok(()),
        Kind::Bytes => Err(unlike(target, operand)),
        _ if holds.covers(values) => Ok(()),
        _ => Err(format!(
            "`{}` reads as {} to {}, which a `{primitive}` cannot hold",
            target.path, values.min, values.max
        )),
    }
}
