//! Shows that two compiled functions of one signature do the same, or an input that tells them apart.

use super::duty::Duty;
use super::function::{Case, Function, Seen, clean};
use super::judge::explore;
use super::revert::Errors;
use super::witness::Scene;
use super::{Conduct, Prover, Shown};
use crate::{Binding, Entry, Error};
use evm_bitfield_codegen::Fork;
use evm_bitfield_codegen::prove::Doubt;
use evm_bitfield_codegen::symbolic::{
    Answer, Assignment, Bit, End, Executor, Path, Replay, Terms, World,
};
use serde_json::{Value, json};
use std::fmt;

/// What [`Prover::compare`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they do the same.
    pub outcome: Sameness,
    /// The gas of the old and of the new function on one input that both take, each with its harness.
    pub gas: Option<[u64; 2]>,
}

/// Whether two functions give the same results, revert data, writes and events for all clean
/// arguments. The new one may clean a result that the old one left dirty, but not the reverse.
#[derive(Clone, Debug)]
pub enum Sameness {
    /// They do.
    Same,
    /// revm has seen them differ.
    Different(Box<Difference>),
    /// Neither was shown, for this reason.
    Unknown(String),
}

/// An input that tells two functions apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The arguments, and then whatever else the runs depend on.
    pub inputs: Vec<Shown>,
    /// What the old function does.
    pub old: Conduct,
    /// What the new function does.
    pub new: Conduct,
}

impl Difference {
    /// An object with `inputs`, `old` and `new`.
    pub fn to_json(&self) -> Value {
        let inputs: Value = self.inputs.iter().map(Shown::to_json).collect();
        json!({ "inputs": inputs, "old": self.old.to_json(), "new": self.new.to_json() })
    }
}

/// Indented lines, each after a line break.
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inputs.iter().try_for_each(|input| write!(f, "\n  input {input}"))?;
        self.old.write(f, "old")?;
        self.new.write(f, "new")
    }
}

struct Pair<'a> {
    functions: [Function<'a>; 2],
    errors: &'a Errors,
    terms: Terms,
}

impl Prover {
    /// Compares two harness entries that both have the signature of `binding`. The binding need not
    /// be true of either.
    #[doc(hidden)]
    pub fn compare(
        &mut self,
        binding: &Binding,
        old: &Entry,
        new: &Entry,
    ) -> Result<Comparison, Error> {
        self.solver.begin_claim();
        let unknown = |reason| Ok(Comparison { outcome: Sameness::Unknown(reason), gas: None });
        if let Some(callee) = &binding.virtual_callee {
            return unknown(format!(
                "it may call `{callee}`, which a derived contract can override"
            ));
        }
        let mut terms = Terms::default();
        let (functions, cases) = match (
            Function::new(binding, old),
            Function::new(binding, new),
            Case::all(&mut terms, binding, false),
        ) {
            (Ok(old), Ok(new), Ok(cases)) => ([old, new], cases),
            (Err(reason), ..) | (_, Err(reason), _) | (.., Err(reason)) => return unknown(reason),
        };
        let codes = functions.each_ref().map(|function| function.code.clone());
        let mut executors = codes.each_ref().map(|code| Executor::new(code, Fork::default()));
        let mut pair = Pair { functions, errors: &self.errors, terms };
        let (mut outcome, mut gas) = (Sameness::Same, None);
        for case in cases {
            let [old, new] = [0, 1].map(|side| {
                let call = pair.functions[side].call(&mut pair.terms, &case);
                explore(&mut executors[side], &mut pair.terms, &call)
            });
            let (old, new) = match (old, new) {
                (Ok(old), Ok(new)) => (old, new),
                (Err(reason), _) | (_, Err(reason)) => return unknown(reason),
            };
            let slot = pair.functions[0].slot(&mut pair.terms, &case, &old);
            let duty = Duty::new(&mut pair.terms, binding, case, slot);
            if gas.is_none() {
                gas = pair.gas(&duty, duty.sample(&pair.terms, 0));
            }
            for paths in old.iter().flat_map(|old| new.iter().map(move |new| [old, new])) {
                let taken = paths.map(|path| path.taken(&mut pair.terms));
                let taken = pair.terms.all(taken);
                if taken == Bit::FALSE {
                    continue;
                }
                let succeeds = paths.iter().all(|path| matches!(path.end, End::Returned(_)));
                if gas.is_none()
                    && succeeds
                    && let Answer::Found(values) = self.solver.find(&mut pair.terms, [taken])?
                {
                    gas = pair.gas(&duty, values);
                }
                let (same, lost) = pair
                    .same(&duty, paths)
                    .map_or_else(|why| (Bit::FALSE, Some(why)), |it| (it, None));
                let reason = match self.solver.example(&mut pair.terms, [taken, !same])? {
                    Answer::Never => continue,
                    Answer::Unsure(doubt) => doubt.to_string(),
                    Answer::Found(values) => match pair.difference(&duty, values) {
                        Some(it) => {
                            return Ok(Comparison { outcome: Sameness::Different(it), gas });
                        }
                        None => Doubt::Unconfirmed.to_string(),
                    },
                };
                outcome = Sameness::Unknown(lost.unwrap_or(reason));
            }
        }
        Ok(Comparison { outcome, gas })
    }
}

impl Pair<'_> {
    /// Whether calls that end as these paths do are the same. The error says why one is lost.
    fn same(&mut self, duty: &Duty<'_>, paths: [&Path; 2]) -> Result<Bit, String> {
        let terms = &mut self.terms;
        let (old, new) =
            match [0, 1].map(|side| self.functions[side].see(terms, &duty.case, paths[side])) {
                [Seen::Lost(reason), _] | [_, Seen::Lost(reason)] => return Err(reason),
                [Seen::Returned(old), Seen::Returned(new)] => (old, new),
                [Seen::Refused(Some(old)), Seen::Refused(Some(new))] => {
                    return Ok(terms.equal_bytes(&old, &new));
                }
                [Seen::Refused(None), Seen::Refused(None)] => return Ok(Bit::TRUE),
                _ => return Ok(Bit::FALSE),
            };
        let mut same = Vec::new();
        let types = duty.binding.results.iter().chain(duty.binding.parameters.first());
        let words = old.results.iter().zip(&new.results).chain(old.member.iter().zip(&new.member));
        for (operand, (&old, &new)) in types.zip(words) {
            let [old_value, new_value] =
                [old, new].map(|word| clean(terms, operand.primitive, word));
            let (was_clean, is_clean) = (terms.equal(old, old_value), terms.equal(new, new_value));
            same.extend([terms.equal(old_value, new_value), terms.either(!was_clean, is_clean)]);
        }
        same.extend(old.memory.iter().zip(&new.memory).map(|(old, new)| terms.equal(old.2, new.2)));
        let [old, new] = paths.map(|path| &path.effects);
        for store in old.stores.iter().chain(&new.stores) {
            let [old, new] = [old, new].map(|effects| effects.load(terms, store.space, store.slot));
            same.push(terms.equal(old, new));
        }
        same.push((old.logs.len() == new.logs.len()).into());
        for (old, new) in old.logs.iter().zip(&new.logs) {
            same.extend([
                (old.topics.len() == new.topics.len()).into(),
                terms.equal_bytes(&old.data, &new.data),
            ]);
            same.extend(
                old.topics.iter().zip(&new.topics).map(|(&old, &new)| terms.equal(old, new)),
            );
        }
        Ok(terms.all(same))
    }

    fn replay(&mut self, duty: &Duty<'_>, world: &mut World) -> Option<[Replay; 2]> {
        let [old, new] = self.functions.each_ref().map(|function| {
            let call = function.call(&mut self.terms, &duty.case);
            world.replay(&mut self.terms, &function.code, Fork::default(), &call)
        });
        Some([old?, new?])
    }

    fn gas(&mut self, duty: &Duty<'_>, values: Assignment) -> Option<[u64; 2]> {
        let replays = self.replay(duty, &mut World::new(&self.terms, values))?;
        let succeeds = |replay: &Replay| matches!(replay.path.end, End::Returned(_));
        replays.iter().all(succeeds).then(|| replays.map(|replay| replay.gas))
    }

    fn difference(&mut self, duty: &Duty<'_>, values: Assignment) -> Option<Box<Difference>> {
        let world = &mut World::new(&self.terms, values);
        let paths = self.replay(duty, world)?.map(|replay| replay.path);
        let same = self.same(duty, paths.each_ref()).ok()?;
        if world.holds(&self.terms, same) {
            return None;
        }
        let mut scene = Scene { terms: &mut self.terms, world, errors: self.errors, duty };
        let [old, new] = paths.map(|path| {
            let seen = self.functions[0].see(scene.terms, &duty.case, &path);
            scene.conduct(&path, &seen)
        });
        Some(Box::new(Difference { inputs: scene.inputs(), old, new }))
    }
}
