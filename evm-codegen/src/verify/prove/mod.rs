//! Proofs that bytecode does what an accessor must, for every input.
//!
//! The bytes are run on unknown inputs, and each path is compared with the layout's meaning. What
//! simplification leaves goes to an SMT solver, which runs as a process. A counterexample is replayed
//! in revm before it is believed.

mod counterexample;
mod duty;
mod error;
mod laws;
mod outcome;

pub use counterexample::Counterexample;
pub use error::Error;
pub use outcome::{Claim, Doubt, Law, Outcome, Report, Verdict};

use crate::check::{Behaviour, CrossCheck, embed};
use crate::symbolic::{
    Answer, Bit, Code, End, Executor, LOADS_CALLERS_MEMORY, Solver, Terms, USES_FAR_MEMORY,
};
use crate::{Accessor, Fork, Goal, Op, Target};
use duty::Duty;
use evm_bitfield_core::{FieldLayout, Layout, U256};
use laws::Laws;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/opcode-proofs.md")]
struct Manual;

/// The random inputs that are run in revm beside each proof, on top of the boundaries.
const SAMPLES: usize = 8;

/// The options of a [`Prover`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// `z3`, `cvc5` or a path. By default, the first of the two that is installed.
    pub solver: Option<PathBuf>,
    /// How long the solver may take over one claim; 60 seconds by default.
    pub timeout: Duration,
    /// The fork to compile for and to run on.
    pub fork: Fork,
    /// The goal whose fragments to prove. By default, those of every goal.
    pub goal: Option<Goal>,
}

impl Default for Options {
    fn default() -> Self {
        Self { solver: None, timeout: Duration::from_secs(60), fork: Fork::default(), goal: None }
    }
}

impl Options {
    /// Sets [`solver`](Self::solver).
    #[must_use]
    pub fn with_solver(self, solver: impl Into<PathBuf>) -> Self {
        Self { solver: Some(solver.into()), ..self }
    }

    /// Sets [`timeout`](Self::timeout).
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets [`fork`](Self::fork).
    #[must_use]
    pub fn with_fork(self, fork: Fork) -> Self {
        Self { fork, ..self }
    }

    /// Sets [`goal`](Self::goal).
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal: Some(goal), ..self }
    }
}

/// A running solver, to put any number of claims to. Dropping it ends the solver.
///
/// ```
/// use evm_bitfield_codegen::prove::{Options, Prover};
/// use evm_bitfield_codegen::{Accessor, Op};
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout};
///
/// # let z3 = test_support::tools::z3();
/// let pool = Layout::builder("Pool", 256).field(FieldSpec::new("tick", FieldType::int(24))).build()?;
/// let mut prover = Prover::new(Options::default().with_solver(z3))?;
/// assert!(prover.layout(&pool, |outcome| println!("{outcome}"))?.is_proved());
///
/// // `PUSH3 0xffffff AND` forgets the sign.
/// let get = Accessor::field(&pool, "tick", Op::Get)?;
/// assert_eq!(prover.code(&get, &[0x62, 0xff, 0xff, 0xff, 0x16])?.verdict.name(), "refuted");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Prover {
    options: Options,
    solver: Solver,
    /// Those of the layout that was last asked about.
    laws: Option<Laws>,
}

impl Prover {
    /// Starts the solver. The error says how to install one.
    pub fn new(options: Options) -> Result<Self, Error> {
        Ok(Self { solver: Solver::start(&options)?, options, laws: None })
    }

    /// Proves every [accessor](Self::accessor) of `layout`, and every [`Law`] for each field.
    /// `progress` sees each outcome as soon as it is known.
    pub fn layout(
        &mut self,
        layout: &Layout,
        mut progress: impl FnMut(&Outcome),
    ) -> Result<Report, Error> {
        let mut outcomes = Vec::new();
        for accessor in Accessor::all(layout) {
            outcomes.extend(self.accessor(&accessor, &mut progress)?.outcomes);
        }
        for field in layout.fields() {
            for law in Law::ALL {
                outcomes.push(self.law(layout, field, law).inspect(&mut progress)?);
            }
        }
        Ok(Report { outcomes })
    }

    /// Proves the fragments of one accessor: for each goal, with its own reverts and with shared ones.
    pub fn accessor(
        &mut self,
        accessor: &Accessor<'_>,
        mut progress: impl FnMut(&Outcome),
    ) -> Result<Report, Error> {
        let mut outcomes = Vec::new();
        for goal in self.options.goal.map_or(Goal::ALL.to_vec(), |goal| vec![goal]) {
            let target = Target::default().with_fork(self.options.fork).with_goal(goal);
            let own = accessor.compile(target)?;
            let mut codes = vec![(target, own.code().to_vec())];
            // Without a jump there is no revert to share.
            if !own.relocs().is_empty() {
                let target = target.with_shared_reverts(true);
                codes.push((target, embed(&accessor.compile(target)?)?.0));
            }
            for (target, code) in codes {
                let verdict = self.judge(accessor, &code, &format!("the opcodes for {goal}"))?;
                let outcome = outcome(accessor, Claim::Fragment(accessor.op(), target), verdict);
                progress(&outcome);
                outcomes.push(outcome);
            }
        }
        Ok(Report { outcomes })
    }

    /// Proves that `code`, which may be anybody's, does what `accessor` must. It starts at offset 0
    /// with the [inputs](Accessor::inputs) on the stack, and succeeds by running off its end.
    pub fn code(&mut self, accessor: &Accessor<'_>, code: &[u8]) -> Result<Outcome, Error> {
        let verdict = self.judge(accessor, code, "the given code")?;
        Ok(outcome(accessor, Claim::Code(accessor.op()), verdict))
    }

    fn judge(
        &mut self,
        accessor: &Accessor<'_>,
        code: &[u8],
        name: &str,
    ) -> Result<Verdict, Error> {
        let fork = self.options.fork;
        let replay = |stack: &[_]| Counterexample::replay(accessor, code, fork, stack, name);
        let doubt = match self.search(accessor, code, replay)? {
            Verdict::Proved => None,
            Verdict::Unknown(doubt) => Some(doubt),
            refuted @ Verdict::Refuted(_) => return Ok(refuted),
        };

        // Boundary inputs in revm are a second opinion on a proof, and may settle a doubt.
        let samples = CrossCheck::default().with_fork(fork).with_random_cases(SAMPLES);
        let sampled = samples.code(accessor, code).err().and_then(|mismatch| {
            replay(&mismatch.inputs.iter().map(|&(_, item)| item).collect::<Vec<_>>())
        });
        let sampled = sampled.filter(|example| is_fault(example, doubt.as_ref()));
        Ok(match (doubt, sampled) {
            (None, None) => Verdict::Proved,
            (None, Some(example)) => Verdict::Unknown(Doubt::Contradicted(example)),
            (Some(_), Some(example)) => Verdict::Refuted(example),
            (Some(doubt), None) => Verdict::Unknown(doubt),
        })
    }

    /// The verdict of the paths alone.
    fn search(
        &mut self,
        accessor: &Accessor<'_>,
        code: &[u8],
        replay: impl Fn(&[U256]) -> Option<Box<Counterexample>>,
    ) -> Result<Verdict, Error> {
        self.solver.begin_claim();
        let (code, mut terms, mut doubt) = (Code::new(code), Terms::default(), None);
        let (mut executor, terms) = (Executor::new(&code, self.options.fork), &mut terms);
        for stack in duty::stacks(terms, accessor) {
            let duty = Duty::new(terms, accessor, &stack);
            let paths = executor.fragment(terms, stack.clone())?;
            for path in &paths {
                if let End::Unmodelled(offset, opcode) = path.end {
                    return Err(Error::Unmodelled { opcode, offset });
                }
            }
            for path in &paths {
                let lost = match path.end {
                    End::Lost(offset, reason) => Some(Doubt::Unfollowed { offset, reason }),
                    _ => None,
                };
                for breach in duty.breaches(terms, path) {
                    let why = match self.solver.example(terms, [breach])? {
                        Answer::Never => continue,
                        Answer::Unsure(why) => why,
                        Answer::Found(values) => {
                            let stack: Vec<_> =
                                stack.iter().map(|&it| values.word(terms, it)).collect();
                            match replay(&stack).filter(|example| is_fault(example, lost.as_ref()))
                            {
                                Some(example) => return Ok(Verdict::Refuted(example)),
                                None => lost.clone().unwrap_or(Doubt::Unconfirmed),
                            }
                        }
                    };
                    doubt.get_or_insert(why);
                }
            }
            if doubt.is_none() {
                doubt = self.doubt_assumption(terms, duty.assumption)?;
            }
        }
        Ok(doubt.map_or(Verdict::Proved, Verdict::Unknown))
    }

    /// A claim whose assumption never holds is empty.
    fn doubt_assumption(
        &mut self,
        terms: &mut Terms,
        assumption: Bit,
    ) -> Result<Option<Doubt>, Error> {
        Ok(match self.solver.find(terms, [assumption])? {
            Answer::Found(_) => None,
            Answer::Never => Some(Doubt::Vacuous),
            Answer::Unsure(doubt) => Some(doubt),
        })
    }

    fn law(&mut self, layout: &Layout, field: &FieldLayout, law: Law) -> Result<Outcome, Error> {
        self.solver.begin_claim();
        self.laws.take_if(|laws| laws.layout != *layout);
        let (laws, terms) =
            (self.laws.get_or_insert_with(|| Laws::new(layout)), &mut Terms::default());
        let (assumption, breaches) = laws.breaches(terms, law, field);
        let mut doubt = self.doubt_assumption(terms, assumption)?;
        for breach in breaches {
            match self.solver.find(terms, [breach])? {
                Answer::Never => {}
                // A law has no code to replay.
                Answer::Found(_) => doubt = Some(Doubt::Unconfirmed),
                Answer::Unsure(why) => doubt = Some(why),
            }
        }
        let (layout, field) = (layout.name().into(), Some(field.name().into()));
        let verdict = doubt.map_or(Verdict::Proved, Verdict::Unknown);
        Ok(Outcome { layout, field, claim: Claim::Law(law), verdict, assumption: None })
    }
}

/// Whether revm's run shows a fault of the code, and not just of the way in which it was run. Gas is
/// not claimed, and revm's memory is empty where a contract's is not.
fn is_fault(example: &Counterexample, doubt: Option<&Doubt>) -> bool {
    let is_lost = |why| matches!(doubt, Some(Doubt::Unfollowed { reason, .. }) if *reason == why);
    // Elsewhere, memory runs out of gas only at a place that nobody can pay for or an input chooses.
    let lacks_gas = |what: &str| {
        what.ends_with("OutOfGas") || is_lost(USES_FAR_MEMORY) && what.ends_with("OOG")
    };
    !is_lost(LOADS_CALLERS_MEMORY)
        && !matches!(&example.mismatch.actual, Behaviour::Misbehaved(what) if lacks_gas(what))
}

impl fmt::Debug for Prover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prover").field("options", &self.options).finish_non_exhaustive()
    }
}

fn outcome(accessor: &Accessor<'_>, claim: Claim, verdict: Verdict) -> Outcome {
    let (layout, field) = (accessor.layout().name().into(), accessor.name().map(String::from));
    let is_unchecked = matches!(accessor.op(), Op::SetUnchecked | Op::SetUncheckedAt);
    let assumption = is_unchecked.then_some("the value is one that a checked write takes");
    Outcome { layout, field, claim, verdict, assumption }
}
