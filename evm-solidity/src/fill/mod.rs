//! Writes the bodies of tagged functions.
//!
//! `task` describes a function to the printer, and `edit` fits the body into its file. A body that
//! the user wrote is compiled beside ours, and replaced only if the two are proved to be the same.

mod edit;
mod outcome;
mod task;
mod tokens;

pub use outcome::{Action, Filled, FilledFunction};

use crate::{
    Binder, Binding, Error, Harness, Imports, Overrides, Project, Prover, Sameness, Toolchain,
};
use edit::{Author, Edit, Editor};
use evm_bitfield_codegen::prove::Options;
use std::path::Path;
use std::sync::Arc;

/// Fills Solidity files.
///
/// ```
/// use evm_bitfield_solidity::{Binder, Filler, Imports};
///
/// let source = "
/// /// @custom:bitfield Pair
/// struct PairFields { uint128 low; uint128 high; }
///
/// /// @custom:bitfield get high
/// function high(uint256 pair) pure returns (uint256) {}
/// ";
/// let imports = Imports::default().with_text("Pair.sol", source);
/// let filled = Filler::new(Binder::default()).file("Pair.sol", &imports)?;
/// assert!(filled.text.contains("return pair >> 128;"));
/// # Ok::<(), evm_bitfield_solidity::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Filler {
    binder: Binder,
    overrides: Overrides,
    options: Options,
    is_forced: bool,
}

impl Filler {
    /// Tags may name the layouts of `binder`, and those of their file and its imports.
    pub fn new(binder: Binder) -> Self {
        Self { binder, ..Self::default() }
    }

    /// How to compile a file that has hand-written bodies, where not as its project says.
    #[must_use]
    pub fn with_overrides(self, overrides: Overrides) -> Self {
        Self { overrides, ..self }
    }

    /// The solver that compares hand-written bodies with ours, and its time-out.
    #[must_use]
    pub fn with_solver(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Whether to replace hand-written bodies without comparing them.
    #[must_use]
    pub fn with_force(self, is_forced: bool) -> Self {
        Self { is_forced, ..self }
    }

    /// Works out the new text of the file at `path`, which [`Filled::save`] writes. It needs solc
    /// and a solver only if a tagged function has a hand-written body.
    pub fn file(&self, path: impl AsRef<Path>, imports: &Imports) -> Result<Filled, Error> {
        let (path, project) = (path.as_ref(), Arc::new(Project::open(&path, imports)?));
        let (bindings, editor) = (self.binder.tagged(&project)?.bound, Editor::new(&project)?);
        let edits: Vec<_> = bindings.iter().map(|binding| editor.edit(binding)).collect();
        let function = |(binding, edit): (&Binding, &Edit)| {
            let action = match edit.author {
                Author::UpToDate => Action::Unchanged,
                Author::Nobody => Action::Written,
                Author::User => Action::Forced,
            };
            FilledFunction { site: binding.site.clone(), action, gas: None }
        };
        let mut filled = Filled {
            text: String::new(),
            functions: bindings.iter().zip(&edits).map(function).collect(),
            compiler: None,
            note: None,
            project: Arc::clone(&project),
        };
        if !self.is_forced && edits.iter().any(|edit| edit.author == Author::User) {
            // A hand-written body may call one that was empty, so the old version has those filled too.
            let version = |authors: &[Author]| {
                let text = editor.apply(edits.iter().filter(|edit| authors.contains(&edit.author)));
                Project::open(path, &imports.clone().with_text(path, text))
            };
            let versions = [version(&[Author::Nobody])?, version(&[Author::Nobody, Author::User])?];
            self.compare(&versions, &mut filled)?;
        }
        let written = edits.iter().zip(&filled.functions).filter(|(_, it)| it.action.is_written());
        filled.text = editor.apply(written.map(|(edit, _)| edit));
        Ok(filled)
    }

    /// Decides on each function that would be forced, from the project with its old and its new body.
    fn compare(&self, [old, new]: &[Project; 2], filled: &mut Filled) -> Result<(), Error> {
        let is_open = |function: &FilledFunction| matches!(function.action, Action::Forced);
        let open = |project| -> Result<Vec<_>, Error> {
            let all = self.binder.tagged(project)?.bound.into_iter().zip(&filled.functions);
            Ok(all.filter(|(_, function)| is_open(function)).map(|(binding, _)| binding).collect())
        };
        let bindings = [open(old)?, open(new)?];
        let (toolchain, mut prover) =
            (Toolchain::find(old, &self.overrides)?, Prover::new(&self.options)?);
        let compiled = toolchain
            .compile(&[Harness::new(old, &bindings[0]), Harness::new(new, &bindings[1])])?;
        prover.name_errors(old);
        for (at, function) in filled.functions.iter_mut().filter(|it| is_open(it)).enumerate() {
            let [before, after] = [0, 1].map(|side| &compiled[side].entries[at]);
            let comparison = prover.compare(&bindings[0][at], before, after)?;
            function.gas = comparison.gas;
            function.action = match comparison.outcome {
                Sameness::Same => Action::Proved,
                Sameness::Different(difference) => Action::Differs(difference),
                Sameness::Unknown(reason) => Action::Unproved(reason),
            };
        }
        filled.compiler = Some(format!("solc {}, {}", compiled[0].version, compiled[0].settings));
        filled.note = toolchain.note;
        Ok(())
    }
}
