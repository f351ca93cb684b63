//! Proves that compiled functions are the accessors that their bindings say.
//!
//! A `function` is run on unknown arguments, and the `judge` holds each path to its `duty`. A fault
//! is believed once revm has replayed it as a `witness`, and a proof once revm agrees on a `sample`.

mod claim;
mod compare;
mod duty;
mod function;
mod home;
mod judge;
mod precondition;
mod revert;
mod sample;
mod witness;

pub use claim::{Claim, Fault, Note, Report, Verdict};
pub use compare::{Comparison, Difference, Sameness};
pub use witness::{Conduct, Shown, Witness};

use crate::{
    Artifact, Binding, Bindings, Compiled, Entry, Error, Harness, Project, Receiver, Toolchain,
};
use evm_bitfield_codegen::prove::Options;
use evm_bitfield_codegen::solidity;
use evm_bitfield_codegen::symbolic::{Solver, Terms};
use evm_bitfield_core::Layout;
use function::Function;
use judge::Judge;
use revert::Errors;
use std::collections::BTreeMap;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/proofs.md")]
struct Manual;

/// A running solver, to put claims about Solidity to. Dropping it ends the solver.
#[derive(Debug)]
pub struct Prover {
    solver: Solver,
    allowed: Vec<Fault>,
    errors: Errors,
}

impl Prover {
    /// Starts the solver of `options`, with its time-out. The error says how to install one.
    pub fn new(options: &Options) -> Result<Self, Error> {
        Ok(Self { solver: Solver::start(options)?, allowed: Vec::new(), errors: Errors::default() })
    }

    /// Makes these kinds of fault notes, which do not fail a claim.
    #[must_use]
    pub fn with_allowed(mut self, faults: impl IntoIterator<Item = Fault>) -> Self {
        self.allowed.extend(faults);
        self
    }

    /// Compiles a harness for the bound functions of `project`, and proves each. `progress` sees
    /// each claim as soon as it is decided.
    pub fn library(
        &mut self,
        project: &Project,
        bindings: &Bindings,
        toolchain: &Toolchain,
        progress: impl FnMut(&Claim),
    ) -> Result<Report, Error> {
        let compiled = toolchain.compile(&[Harness::new(project, &bindings.bound)])?;
        self.compiled(project, bindings, &compiled[0], progress)
    }

    /// As [`library`](Self::library), for a harness that has been compiled.
    #[doc(hidden)]
    pub fn compiled(
        &mut self,
        project: &Project,
        bindings: &Bindings,
        compiled: &Compiled,
        progress: impl FnMut(&Claim),
    ) -> Result<Report, Error> {
        self.name_errors(project);
        let compiler = format!("solc {}, {}", compiled.version, compiled.settings);
        self.report(bindings, &compiled.entries, Some(compiler), progress)
    }

    /// Proves every accessor of the Solidity that is generated for `layouts` with `options`.
    pub fn generated(
        &mut self,
        layouts: &[Layout],
        options: &solidity::Options,
        toolchain: &Toolchain,
        progress: impl FnMut(&Claim),
    ) -> Result<Report, Error> {
        let (project, bindings) = crate::generated(layouts, options)?;
        self.library(&project, &bindings, toolchain, progress)
    }

    /// Proves the bound external functions of a compiled contract.
    ///
    /// # Panics
    /// If `bindings` are those of a source file.
    pub fn artifact(
        &mut self,
        artifact: &Artifact,
        bindings: &Bindings,
        progress: impl FnMut(&Claim),
    ) -> Result<Report, Error> {
        self.errors = Errors::of_artifact(artifact);
        let entry = |binding: &Binding| Entry {
            code: artifact.code().clone(),
            selector: binding.site.selector.expect("the bindings are those of an artifact"),
        };
        let entries: Vec<_> = bindings.bound.iter().map(entry).collect();
        let compiler = artifact.compiler().map(|version| format!("solc {version}"));
        self.report(bindings, &entries, compiler, progress)
    }

    fn report(
        &mut self,
        bindings: &Bindings,
        entries: &[Entry],
        compiler: Option<String>,
        mut progress: impl FnMut(&Claim),
    ) -> Result<Report, Error> {
        // An artifact's setters come last, since each is held to the getters of its field.
        let mut queue: Vec<_> = bindings.bound.iter().zip(entries).enumerate().collect();
        queue.sort_by_key(|(_, (it, _))| it.receiver == Receiver::State && it.results.is_empty());
        let mut decided = BTreeMap::new();
        for (at, (binding, entry)) in queue {
            let mut claim = self.function(binding, entry)?;
            claim.hold_to_getters(decided.values());
            progress(&claim);
            decided.insert(at, claim);
        }
        let claims = decided.into_values().collect();
        Ok(Report { claims, unbound: bindings.unbound.clone(), compiler })
    }

    /// Shows the custom errors of `project` by their names from now on.
    #[doc(hidden)]
    pub fn name_errors(&mut self, project: &Project) {
        self.errors = Errors::of_project(project);
    }

    /// Proves one function.
    #[doc(hidden)]
    pub fn function(&mut self, binding: &Binding, entry: &Entry) -> Result<Claim, Error> {
        let (assumptions, preconditions, errors, notes) = Default::default();
        let verdict = Verdict::Unknown(String::new());
        let mut claim = Claim {
            binding: binding.clone(),
            verdict,
            assumptions,
            preconditions,
            errors,
            notes,
            home: None,
        };
        let Self { solver, allowed, errors } = self;
        solver.begin_claim();
        claim.verdict = match &Function::new(binding, entry) {
            Ok(function) => {
                let (terms, claim) = (Terms::default(), &mut claim);
                Judge { function, solver, errors, allowed, terms, claim, doubt: None }.decide()?
            }
            Err(reason) => Verdict::Unknown(reason.clone()),
        };
        Ok(claim)
    }

    /// How many questions have gone to the SMT solver.
    #[doc(hidden)]
    pub const fn solver_calls(&self) -> usize {
        self.solver.scripts()
    }
}
