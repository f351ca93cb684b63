//! Proofs that bytecode does what an accessor must, for every input.
//!
//! The bytes are run on unknown inputs and compared with [`Layout::smt`] by an SMT solver, which
//! runs as a process. A counterexample is replayed in revm before it is believed.

mod counterexample;
mod error;
mod outcome;
pub(super) mod query;

pub use counterexample::Counterexample;
pub use error::Error;
pub use outcome::{Claim, Doubt, Law, Outcome, Report, Verdict};

use super::solver::{Answer, Solver};
use crate::check::{CrossCheck, embed};
use crate::{Accessor, Fork, Goal, Target};
use evm_bitfield_core::{FieldLayout, Layout};
use query::{Definitions, Query};
use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/proofs.md")]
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
    /// Those that the solver has loaded.
    definitions: Option<Definitions>,
    /// Queries on those definitions that have no counterexample. Targets often share one.
    settled: HashSet<Query>,
}

impl Prover {
    /// Starts the solver. The error says how to install one.
    pub fn new(options: Options) -> Result<Self, Error> {
        let solver = Solver::start(options.solver.as_deref())?;
        Ok(Self { options, solver, definitions: None, settled: HashSet::new() })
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
        let (query, lost) = self.load(accessor.layout()).code(accessor, code, fork)?;
        let replay = |stack: &[_]| Counterexample::replay(accessor, code, fork, stack, name);
        let doubt = match self.search(query)? {
            Answer::None => None,
            Answer::Found(stack) => match replay(&stack) {
                Some(example) => return Ok(Verdict::Refuted(example)),
                None => Some(lost.unwrap_or(Doubt::Unconfirmed)),
            },
            Answer::Unsure(doubt) => Some(doubt),
        };

        // Boundary inputs in revm are a second opinion on a proof, and may settle a doubt.
        let samples = CrossCheck::default().with_fork(fork).with_random_cases(SAMPLES);
        let sampled = samples.code(accessor, code).err().and_then(|mismatch| {
            replay(&mismatch.inputs.iter().map(|&(_, item)| item).collect::<Vec<_>>())
        });
        Ok(match (doubt, sampled) {
            (None, None) => Verdict::Proved,
            (None, Some(example)) => Verdict::Unknown(Doubt::Contradicted(example)),
            (Some(_), Some(example)) => Verdict::Refuted(example),
            (Some(doubt), None) => Verdict::Unknown(doubt),
        })
    }

    fn law(&mut self, layout: &Layout, field: &FieldLayout, law: Law) -> Result<Outcome, Error> {
        let query = self.load(layout).law(law, field);
        let verdict = match self.search(query)? {
            Answer::None => Verdict::Proved,
            // A law has no code to replay.
            Answer::Found(_) => Verdict::Unknown(Doubt::Unconfirmed),
            Answer::Unsure(doubt) => Verdict::Unknown(doubt),
        };
        let (layout, field) = (layout.name().into(), Some(field.name().into()));
        Ok(Outcome { layout, field, claim: Claim::Law(law), verdict })
    }

    fn load(&mut self, layout: &Layout) -> &Definitions {
        self.definitions.take_if(|loaded| loaded.layout != *layout);
        self.definitions.get_or_insert_with(|| {
            self.settled.clear();
            self.solver.load(layout.smt());
            Definitions::new(layout)
        })
    }

    fn search(&mut self, query: Query) -> Result<Answer, Error> {
        if self.settled.contains(&query) {
            return Ok(Answer::None);
        }
        let answer = self.solver.search(&query, self.options.timeout)?;
        if matches!(answer, Answer::None) {
            self.settled.insert(query);
        }
        Ok(answer)
    }
}

impl fmt::Debug for Prover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prover").field("options", &self.options).finish_non_exhaustive()
    }
}

fn outcome(accessor: &Accessor<'_>, claim: Claim, verdict: Verdict) -> Outcome {
    let (layout, field) = (accessor.layout().name().into(), accessor.name().map(String::from));
    Outcome { layout, field, claim, verdict }
}
