//! Decides the claim that one compiled function is the accessor that its binding says.

use super::duty::{Breach, Duty};
use super::function::{Case, Function, Seen, clean};
use super::home::{Home, ignored_key};
use super::precondition::{deciding_branch, is_accident};
use super::revert::Errors;
use super::{Claim, Fault, Note, Verdict, Witness};
use crate::{Error, Mode, Origin, Receiver};
use evm_bitfield_codegen::Fork;
use evm_bitfield_codegen::prove::{self, Doubt};
use evm_bitfield_codegen::symbolic::{
    Answer, Assignment, Bit, Call, Executor, Node, Path, Solver, Terms, Unknown, World,
};

/// One case, and each of its paths.
pub(super) struct Run<'a> {
    pub(super) duty: Duty<'a>,
    pub(super) call: Call,
    pub(super) paths: Vec<(Path, Seen)>,
}

/// A condition that must never hold, on one path of one run.
#[derive(Clone, Copy)]
pub(super) struct Suspicion {
    pub(super) breach: Breach,
    pub(super) condition: Bit,
    pub(super) run: usize,
    path: usize,
}

pub(super) struct Judge<'a> {
    pub(super) function: &'a Function<'a>,
    pub(super) solver: &'a mut Solver,
    pub(super) errors: &'a Errors,
    pub(super) allowed: &'a [Fault],
    pub(super) terms: Terms,
    pub(super) claim: &'a mut Claim,
    /// The first reason why the claim cannot be called proved.
    pub(super) doubt: Option<String>,
}

/// The paths of `call`, or why there are too many.
pub(super) fn explore(
    executor: &mut Executor<'_>,
    terms: &mut Terms,
    call: &Call,
) -> Result<Vec<Path>, String> {
    executor.call(terms, call).map_err(|error| match error {
        prove::Error::TooLarge { what, limit, .. } => {
            format!("the code has more than {limit} {what}")
        }
        other => other.to_string(),
    })
}

impl<'a> Judge<'a> {
    pub(super) fn decide(mut self) -> Result<Verdict, Error> {
        let runs = match self.runs() {
            Ok(runs) => runs,
            Err(reason) => return Ok(Verdict::Unknown(reason)),
        };
        self.claim.home = Home::of(&self.terms, &runs[0]);
        self.doubt = ignored_key(&self.terms, &runs);
        self.list_assumptions(&runs);
        let mut suspicions = Vec::new();
        for (run, Run { duty, paths, .. }) in runs.iter().enumerate() {
            for (path, (way, seen)) in paths.iter().enumerate() {
                let breaches = duty.breaches(&mut self.terms, way, seen).into_iter();
                suspicions.extend(breaches.map(|(breach, condition)| Suspicion {
                    breach,
                    condition,
                    run,
                    path,
                }));
            }
        }
        suspicions.sort_by_key(|suspicion| suspicion.breach);

        let mut cleared = Vec::new();
        for suspicion in suspicions {
            let fault = suspicion.breach.fault();
            // Preconditions are found among refusals, so those are all looked at even if allowed.
            let is_noted = self.claim.notes.iter().any(|note| note.name() == fault.name());
            if is_noted && fault != Fault::Refuses {
                continue;
            }
            match self.solver.find(&mut self.terms, [suspicion.condition])? {
                Answer::Never => cleared.push(suspicion),
                Answer::Unsure(doubt) => self.doubt(doubt),
                Answer::Found(_) => match self.pursue(&runs[suspicion.run], suspicion)? {
                    Some(witness) if !self.allowed.contains(&fault) => {
                        return Ok(Verdict::Refuted(fault, witness));
                    }
                    Some(witness) if !is_noted => {
                        self.claim.notes.push(Note::Allowed(fault, witness))
                    }
                    _ => {}
                },
            }
        }
        for run in &runs {
            if let Some(refuted) = self.look_at_ends(run)? {
                return Ok(refuted);
            }
        }
        if self.doubt.is_none() {
            self.doubt = self.sample(&runs, &cleared);
        }
        Ok(self.doubt.map_or(Verdict::Proved, Verdict::Unknown))
    }

    fn doubt(&mut self, reason: impl ToString) {
        self.doubt.get_or_insert_with(|| reason.to_string());
    }

    fn runs(&mut self) -> Result<Vec<Run<'a>>, String> {
        let (function, terms) = (self.function, &mut self.terms);
        let (binding, mut executor) =
            (function.binding, Executor::new(&function.code, Fork::default()));
        let mut explored = Vec::new();
        for case in Case::all(terms, binding, binding.site.selector.is_none())? {
            if case.indices.is_some() || binding.mode != Mode::Unchecked {
                let call = function.call(terms, &case);
                explored.push((explore(&mut executor, terms, &call)?, case, call));
            }
        }
        let slot = explored.iter().find_map(|(paths, case, _)| function.slot(terms, case, paths));
        let run = |(paths, case, call): (Vec<Path>, Case, Call)| {
            let see = |path| {
                let seen = function.see(terms, &case, &path);
                (path, seen)
            };
            let paths = paths.into_iter().map(see).collect();
            Run { duty: Duty::new(terms, binding, case, slot), call, paths }
        };
        let runs: Vec<_> = explored.into_iter().map(run).collect();
        if slot.is_none() && binding.receiver == Receiver::State {
            let lost = runs.iter().flat_map(|run| &run.paths).find_map(|(_, seen)| match seen {
                Seen::Lost(reason) => Some(reason.clone()),
                _ => None,
            });
            let what = if binding.results.is_empty() { "writes no slot" } else { "reads no slot" };
            return Err(lost.unwrap_or_else(|| format!("it {what} that could hold the word")));
        }
        Ok(runs)
    }

    fn list_assumptions(&mut self, runs: &[Run<'_>]) {
        let (binding, assumptions) = (self.function.binding, &mut self.claim.assumptions);
        if binding.virtual_callee.is_some() {
            assumptions
                .push("no derived contract overrides a virtual function that it calls".into());
        }
        if binding.mode == Mode::Unchecked {
            assumptions.push("each value and index is valid".into());
        }
        assumptions
            .extend(self.claim.home.iter().map(|home| format!("the word is in {}", home.text)));
        if binding.site.selector.is_some() {
            assumptions.push("the arguments are encoded as the ABI says, so none is dirty".into());
        }
        let paths = runs.iter().flat_map(|run| &run.paths).map(|(path, _)| path);
        let roots = paths.flat_map(|path| {
            let slots = path.effects.stores.iter().map(|store| store.slot);
            slots.chain(path.branches.iter().map(|branch| branch.node()))
        });
        let is_hash =
            |&word: &_| matches!(self.terms.node(word), Node::Unknown(Unknown::Hash { .. }, _));
        if self.terms.unknowns(roots.chain([runs[0].duty.raw_word]), true).iter().any(is_hash) {
            assumptions
                .push("hashes of different data are far from each other and from slot 0".into());
        }
    }

    /// Shows a suspicion that can hold. `None` if it is a precondition, or revm does not confirm it.
    fn pursue(
        &mut self,
        run: &Run<'_>,
        suspicion: Suspicion,
    ) -> Result<Option<Box<Witness>>, Error> {
        let Suspicion { breach, mut condition, path, .. } = suspicion;
        let (path, seen) = &run.paths[path];
        let is_refusal = matches!(breach, Breach::Refuses | Breach::WrongError);
        if is_refusal
            && self.function.binding.origin != Origin::Generator
            && !is_accident(&mut self.terms, seen)
        {
            let mut successes = Vec::new();
            for (other, _) in run.paths.iter().filter(|(_, seen)| !matches!(seen, Seen::Refused(_)))
            {
                let taken = other.taken(&mut self.terms);
                let answer = self.solver.find(&mut self.terms, [taken, run.duty.is_valid])?;
                successes.extend(matches!(answer, Answer::Found(_)).then_some(other));
            }
            // With a bad index nothing succeeds, and the last branch is the one that refused.
            let last = path.branches.last().copied().filter(|_| run.duty.case.indices.is_none());
            if let Some(branch) = deciding_branch(path, &successes).or(last) {
                let (is_own, subjects) = run.duty.reasons(&mut self.terms, branch);
                if !subjects.is_empty() {
                    let error = self.errors.describe_terms(&mut self.terms, seen);
                    let text = format!("on {}; else {error}", subjects.join(", "));
                    if !self.claim.preconditions.contains(&text) {
                        self.claim.preconditions.push(text);
                    }
                    condition = self.terms.both(condition, is_own);
                }
            }
        }
        // An example without dirt is easier to believe.
        for conditions in [[condition, run.duty.is_clean], [condition, Bit::TRUE]] {
            match self.solver.example(&mut self.terms, conditions)? {
                Answer::Never => {}
                Answer::Unsure(doubt) => self.doubt(doubt),
                Answer::Found(values) => match self.confirm(run, values, |it| it == breach) {
                    Some((_, witness)) => return Ok(Some(witness)),
                    None => self.doubt(Doubt::Unconfirmed),
                },
            }
        }
        Ok(None)
    }

    /// Runs the call in revm, and gives the first of the `wanted` breaches that it commits there.
    fn confirm(
        &mut self,
        run: &Run<'_>,
        values: Assignment,
        wanted: impl Fn(Breach) -> bool,
    ) -> Option<(Fault, Box<Witness>)> {
        let (function, terms, duty) = (self.function, &mut self.terms, &run.duty);
        let mut world = World::new(terms, values);
        let path = world.replay(terms, &function.code, Fork::default(), &run.call)?.path;
        let seen = function.see(terms, &duty.case, &path);
        let mut breaches = duty.breaches(terms, &path, &seen).into_iter();
        let (breach, _) =
            breaches.find(|&(breach, it)| wanted(breach) && world.holds(terms, it))?;
        let witness = Witness::new(terms, &mut world, self.errors, run, &path, &seen);
        Some((breach.fault(), Box::new(witness)))
    }

    /// Notes dirty results and the errors that are used, and doubts a path that cannot be followed.
    fn look_at_ends(&mut self, run: &Run<'_>) -> Result<Option<Verdict>, Error> {
        let duty = &run.duty;
        for (path, seen) in &run.paths {
            let terms = &mut self.terms;
            let taken = path.taken(terms);
            let reached = terms.both(taken, duty.assumption);
            match seen {
                Seen::Returned(returned) if !self.claim.notes.contains(&Note::DirtyResult) => {
                    let results = duty.binding.results.iter().zip(&returned.results);
                    let is_clean = |(operand, &raw): (&crate::Operand, _)| {
                        let value = clean(terms, operand.primitive, raw);
                        terms.equal(value, raw)
                    };
                    let cleans: Vec<_> = results.map(is_clean).collect();
                    let dirty = [!terms.all(cleans), duty.is_clean, duty.is_valid, reached];
                    if let Answer::Found(_) = self.solver.find(terms, dirty)? {
                        self.claim.notes.push(Note::DirtyResult);
                    }
                }
                Seen::Refused(_)
                    if duty.binding.error.is_none() && duty.binding.origin != Origin::Generator =>
                {
                    let error = self.errors.describe_terms(terms, seen);
                    let is_listed = self.claim.errors.contains(&error)
                        || self.claim.preconditions.iter().any(|it| it.ends_with(&error));
                    if !is_listed
                        && let Answer::Found(_) =
                            self.solver.find(terms, [reached, !duty.is_valid])?
                    {
                        self.claim.errors.push(error);
                    }
                }
                Seen::Lost(reason) => match self.solver.example(terms, [reached])? {
                    Answer::Never => {}
                    Answer::Unsure(_) => self.doubt(reason),
                    Answer::Found(values) => {
                        // Without the path, a refusal cannot be told from a precondition.
                        let allowed = self.allowed;
                        let wanted = |breach: Breach| {
                            !matches!(breach, Breach::Refuses | Breach::WrongError)
                                && !allowed.contains(&breach.fault())
                        };
                        match self.confirm(run, values, wanted) {
                            Some((fault, witness)) => {
                                return Ok(Some(Verdict::Refuted(fault, witness)));
                            }
                            None => self.doubt(reason),
                        }
                    }
                },
                Seen::Returned(_) | Seen::Refused(_) | Seen::Misshapen(_) => {}
            }
        }
        Ok(None)
    }
}
