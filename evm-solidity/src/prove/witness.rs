//! An input on which revm has seen a function go wrong, in a form to paste into a finding.

use super::duty::Duty;
use super::function::Seen;
use super::judge::Run;
use super::revert::Errors;
use super::sample::bytes;
use crate::{Operand, Operation, Place, Primitive, Receiver, Role};
use alloy_primitives::{Address, I256, hex};
use evm_bitfield_codegen::symbolic::{Byte, Node, Path, Space, Terms, Unknown, Word, World};
use evm_bitfield_core::{FieldLayout, U256};
use serde_json::{Value, json};
use std::fmt;

/// A word with its name and its meaning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shown {
    /// A parameter, a result, a slot, or a part of the environment such as `the caller`.
    pub name: String,
    /// All 256 bits, with any dirt.
    pub word: U256,
    /// What it means, such as `Slot0 { tick: -1, … }`. It may be empty.
    pub decoded: String,
}

impl Shown {
    pub(super) fn to_json(&self) -> Value {
        json!({ "name": self.name, "word": format!("{:#066x}", self.word), "decoded": self.decoded })
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let equals = if self.decoded.is_empty() { "" } else { " = " };
        write!(f, "{}: {:#x}{equals}{}", self.name, self.word, self.decoded)
    }
}

/// What a call does, or must do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conduct {
    /// It succeeds with these results and writes.
    Gives(Vec<Shown>),
    /// It reverts with this data, which the text decodes. Without data, any error will do.
    Reverts(Option<Vec<u8>>, String),
    /// It does what the text says.
    Misbehaves(String),
}

impl Conduct {
    pub(super) fn to_json(&self) -> Value {
        match self {
            Self::Gives(words) => {
                let mut object = words.first().map_or(json!({}), Shown::to_json);
                object["words"] = words.iter().map(Shown::to_json).collect();
                object
            }
            Self::Reverts(data, decoded) => {
                json!({ "revert": data.as_ref().map(hex::encode_prefixed), "decoded": decoded })
            }
            Self::Misbehaves(what) => json!({ "fault": what }),
        }
    }

    /// Lines that start with `label`, each after a line break.
    pub(super) fn write(&self, f: &mut fmt::Formatter<'_>, label: &str) -> fmt::Result {
        match self {
            Self::Gives(words) => words.iter().try_for_each(|word| write!(f, "\n  {label} {word}")),
            Self::Reverts(None, _) => write!(f, "\n  {label}: a revert"),
            Self::Reverts(_, decoded) => write!(f, "\n  {label}: a revert with {decoded}"),
            Self::Misbehaves(what) => write!(f, "\n  {label}: {what}"),
        }
    }
}

/// An input on which a function, run in revm, does not do what it must.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The arguments, and then whatever else the run depends on.
    pub inputs: Vec<Shown>,
    /// The calldata, if the function is an artifact's.
    pub calldata: Option<Vec<u8>>,
    /// What the layout requires.
    pub expected: Conduct,
    /// What revm did.
    pub actual: Conduct,
}

impl Witness {
    /// `path` is the replay of `run` in `world`.
    pub(super) fn new(
        terms: &mut Terms,
        world: &mut World,
        errors: &Errors,
        run: &Run<'_>,
        path: &Path,
        seen: &Seen,
    ) -> Self {
        let duty = &run.duty;
        let mut scene = Scene { terms, world, errors, duty };
        let expected = if scene.world.holds(scene.terms, duty.is_tolerated) {
            Conduct::Gives(scene.outputs(&duty.expected))
        } else {
            let mut errors = duty.errors(scene.terms).into_iter();
            let error = errors.find(|&(applies, _)| scene.world.holds(scene.terms, applies));
            error.map_or(Conduct::Reverts(None, String::new()), |(_, data)| scene.revert(&data))
        };
        let (actual, inputs) = (scene.conduct(path, seen), scene.inputs());
        let calldata = duty.binding.site.selector.map(|_| bytes(terms, world, &run.call.data));
        Self { inputs, calldata, expected, actual }
    }

    pub(super) fn to_json(&self) -> Value {
        let inputs: Value = self.inputs.iter().map(Shown::to_json).collect();
        let (expected, actual) = (self.expected.to_json(), self.actual.to_json());
        let mut object = json!({ "inputs": inputs, "expected": expected, "actual": actual });
        if let Some(calldata) = &self.calldata {
            object["calldata"] = hex::encode_prefixed(calldata).into();
        }
        object
    }
}

/// Indented lines, each after a line break: the inputs, what was expected and what happened.
impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inputs.iter().try_for_each(|input| write!(f, "\n  input {input}"))?;
        if let Some(calldata) = &self.calldata {
            write!(f, "\n  calldata: {}", hex::encode_prefixed(calldata))?;
        }
        self.expected.write(f, "expected")?;
        self.actual.write(f, "actual")
    }
}

/// Reads the terms of one case in one world.
pub(super) struct Scene<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) world: &'a mut World,
    pub(super) errors: &'a Errors,
    pub(super) duty: &'a Duty<'a>,
}

impl Scene<'_> {
    fn value(&mut self, word: Word) -> U256 {
        self.world.word(self.terms, word)
    }

    fn revert(&mut self, data: &[Byte]) -> Conduct {
        let data = bytes(self.terms, self.world, data);
        let decoded = self.errors.describe(&data);
        Conduct::Reverts(Some(data), decoded)
    }

    fn packed(&mut self, name: String, word: Word) -> Shown {
        let word = self.value(word);
        Shown { name, word, decoded: self.duty.binding.layout.decoded(word).to_string() }
    }

    fn slot_name(&mut self, (space, slot): (Space, Word)) -> String {
        slot_name(space, self.value(slot))
    }

    pub(super) fn inputs(&mut self) -> Vec<Shown> {
        let (duty, binding, mut inputs) = (self.duty, self.duty.binding, Vec::new());
        for (at, (operand, &raw)) in binding.parameters.iter().zip(&duty.case.arguments).enumerate()
        {
            let name = if operand.name.is_empty() {
                format!("argument {}", at + 1)
            } else {
                operand.name.clone()
            };
            let (word, value) = (self.value(raw), self.value(duty.values[at]));
            let target = binding.targets.iter().find(|target| target.value == Place::Parameter(at));
            let mut shown = match operand.role {
                Role::Word if matches!(binding.receiver, Receiver::Storage { .. }) => continue,
                Role::Word | Role::OtherWord => {
                    Shown { word, ..self.packed(name, duty.values[at]) }
                }
                _ => {
                    let is_set = matches!(binding.operation, Operation::Set | Operation::Pack);
                    let field = target.filter(|_| is_set).map(|target| target.view());
                    Shown { name, word, decoded: decode(operand, field.as_ref(), value) }
                }
            };
            if word != value {
                shown.decoded += ", with dirty bits";
            }
            inputs.push(shown);
        }
        let own = duty.slot.map(|(space, slot)| (space, self.value(slot)));
        if let Some(slot) = duty.slot {
            let name = self.slot_name(slot);
            inputs.push(self.packed(name, duty.raw_word));
        }
        let plain = |name, word| Shown { name, word, decoded: String::new() };
        let others =
            self.world.storage().iter().filter(|&(&at, word)| Some(at) != own && !word.is_zero());
        inputs.extend(others.map(|(&(space, slot), &word)| plain(slot_name(space, slot), word)));
        for (&unknown, &word) in &self.world.assignment().0 {
            match self.terms.node(unknown) {
                Node::Unknown(Unknown::Context(_), _) if word.is_zero() => {}
                Node::Unknown(Unknown::Context(_) | Unknown::Immutable(_), _) => {
                    inputs.push(plain(name_of(self.terms, unknown), word));
                }
                _ => {}
            }
        }
        inputs
    }

    /// The results, or the new word.
    fn outputs(&mut self, words: &[Word]) -> Vec<Shown> {
        let binding = self.duty.binding;
        if self.duty.is_write() {
            let in_place = self.duty.slot.filter(|_| binding.results.is_empty());
            let name = in_place.map_or("word".into(), |slot| self.slot_name(slot));
            return vec![self.packed(name, words[0])];
        }
        let show = |(at, (operand, &word)): (usize, (&Operand, _))| {
            let (target, word) = (binding.targets.get(at), self.value(word));
            let name = target.map_or("result".into(), |target| target.path.clone());
            Shown {
                name,
                word,
                decoded: decode(operand, target.map(|it| it.view()).as_ref(), word),
            }
        };
        binding.results.iter().zip(words).enumerate().map(show).collect()
    }

    /// What `path` does, with each write to another place.
    pub(super) fn conduct(&mut self, path: &Path, seen: &Seen) -> Conduct {
        let returned = match seen {
            Seen::Returned(returned) => returned,
            Seen::Refused(Some(data)) => return self.revert(data),
            Seen::Refused(None) => return Conduct::Misbehaves("a halt".into()),
            Seen::Misshapen(len) => {
                return Conduct::Misbehaves(format!("the call ends with {len} bytes"));
            }
            Seen::Lost(reason) => return Conduct::Misbehaves(reason.clone()),
        };
        let actual = self.duty.actual(self.terms, path, returned);
        let mut shown = self.outputs(&actual);
        shown.iter_mut().zip(&returned.results).for_each(|(it, &raw)| it.word = self.value(raw));
        for stray in self.duty.strays(self.terms, path, returned) {
            if self.world.holds(self.terms, stray.happens) {
                let place = stray.place.map_or_else(String::from, |slot| self.slot_name(slot));
                let word = self.value(stray.after);
                shown.push(Shown {
                    name: format!("write to {place}"),
                    word,
                    decoded: String::new(),
                });
            }
        }
        for log in &path.effects.logs {
            let word = log.topics.first().map_or(U256::ZERO, |&topic| self.value(topic));
            let decoded = hex::encode_prefixed(bytes(self.terms, self.world, &log.data));
            shown.push(Shown { name: "event".into(), word, decoded });
        }
        Conduct::Gives(shown)
    }
}

/// `value` as its field shows it, or else as its Solidity type does.
fn decode(operand: &Operand, field: Option<&FieldLayout>, value: U256) -> String {
    match (field, operand.primitive) {
        (Some(field), _) if field.check(value).is_ok() => field.display_value(value).to_string(),
        (_, Primitive::Bool) => (!value.is_zero()).to_string(),
        (_, Primitive::Int(_)) => I256::from_raw(value).to_string(),
        (_, Primitive::Address) => Address::from_word(value.into()).to_string(),
        (_, Primitive::Bytes(len)) => {
            hex::encode_prefixed(&value.to_be_bytes::<32>()[..len as usize])
        }
        (_, Primitive::Uint(_) | Primitive::Enum(_)) => value.to_string(),
    }
}

fn slot_name(space: Space, slot: U256) -> String {
    format!("{}slot {slot:#x}", if space == Space::Transient { "transient " } else { "" })
}

/// What an unknown that is no argument stands for.
pub(super) fn name_of(terms: &Terms, unknown: Word) -> String {
    match terms.node(unknown) {
        Node::Unknown(Unknown::Stored(space, slot), _) => {
            terms.value(*slot).map_or("other storage".into(), |slot| slot_name(*space, slot))
        }
        Node::Unknown(Unknown::Context(opcode), _) => Unknown::context_name(*opcode).into(),
        Node::Unknown(Unknown::Immutable(name), _) => name.to_string(),
        Node::Unknown(Unknown::Hash { .. }, _) => "a hash".into(),
        _ => "the caller's memory".into(),
    }
}
