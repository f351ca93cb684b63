//! The arguments of the commands that read or compile a Solidity project.

use crate::error::{Error, Result};
use crate::{input, output};
use clap::ValueHint;
use evm_bitfield_codegen::prove::Options;
use evm_bitfield_core::report::printable_lines;
use evm_bitfield_core::{Declaration, Layout};
use evm_bitfield_solidity::{Binder, Imports, Overrides, Project, Toolchain, Unbound};
use heck::ToSnakeCase;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

/// Any command may read a `.sol` file, so `--remap` belongs to the whole run.
static IMPORTS: OnceLock<Imports> = OnceLock::new();

pub fn set_remappings(remappings: &[String]) {
    IMPORTS.get_or_init(|| {
        remappings.iter().fold(Imports::default(), |all, it| all.with_remapping(it))
    });
}

/// How imports are found, with `--remap`.
pub fn imports() -> Imports {
    IMPORTS.get().cloned().unwrap_or_default()
}

/// `borrowLTV` as `borrow_ltv`. The underscores at either end stay, because one marks padding.
pub fn snake_case(name: &str) -> String {
    let words = name.trim_matches('_');
    name.replacen(words, &words.to_snake_case(), 1)
}

/// Splits `PATH:Name`. If the whole text names a file, any colon is part of its path.
pub fn path_and_name(text: &str) -> (&Path, Option<&str>) {
    let mut splits =
        text.match_indices(':').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    let whole = (Path::new(text), None);
    if whole.0.is_file() { whole } else { splits.find(|(path, _)| path.is_file()).unwrap_or(whole) }
}

/// For the end of an error: the first few functions that are no accessor, each on a line with why.
pub fn reasons(unbound: &[Unbound]) -> String {
    let line = |it: &Unbound| format!("\n  {}: {}", it.site.qualified_name(), it.reason);
    unbound.iter().take(20).map(line).collect()
}

#[derive(clap::Args)]
pub struct SolverArgs {
    /// z3, cvc5 or the path of either [default: the first that is installed]
    #[arg(long, value_hint = ValueHint::CommandName)]
    solver: Option<PathBuf>,
    /// How long the solver may take over one claim
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl SolverArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default().with_timeout(self.timeout);
        options.solver.clone_from(&self.solver);
        options
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give 0.001 to 1000000 seconds")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Compiling Solidity")]
pub struct SolcArgs {
    /// The compiler [default: the Foundry project's, else solc on the PATH]
    #[arg(long, value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    solc: Option<PathBuf>,
    /// Compile through Yul; --via-ir=false does not, whatever the project says
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true)]
    via_ir: Option<bool>,
    /// Optimize for this many runs [default: the Foundry project's settings, else 200]
    #[arg(long, value_name = "N")]
    optimizer_runs: Option<u32>,
    /// Turn the optimizer off
    #[arg(long, conflicts_with = "optimizer_runs")]
    no_optimize: bool,
}

impl SolcArgs {
    /// The compiler and settings for `project`. What the user should know of the choice is printed.
    pub fn toolchain(&self, project: &Project) -> Result<Toolchain> {
        self.toolchain_around(&project.root().path, project)
    }

    /// As [`toolchain`](Self::toolchain), for sources that are compiled as if they were `file`.
    pub fn toolchain_around(&self, file: &Path, project: &Project) -> Result<Toolchain> {
        let toolchain = Toolchain::around(file, project, &self.overrides())?;
        if let Some(note) = &toolchain.note {
            output::diagnostic(&printable_lines(&format!("note: {note}")));
        }
        Ok(toolchain)
    }

    pub fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        overrides.solc.clone_from(&self.solc);
        overrides.via_ir = self.via_ir;
        overrides.optimizer_runs = self.optimizer_runs.map(u64::from);
        overrides.optimize = self.no_optimize.then_some(false);
        overrides
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Binding functions")]
pub struct BindArgs {
    /// A file with layouts that the tags name: .rs, .sol, .ora or layout .json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    layouts: Vec<PathBuf>,
    /// Tag a function from outside, as in 'storeHigh=set high'
    #[arg(long, value_name = "FUNCTION=TAG")]
    bind: Vec<String>,
}

impl BindArgs {
    pub const fn is_given(&self) -> bool {
        !(self.layouts.is_empty() && self.bind.is_empty())
    }

    /// A binder for `layouts` and those of `--layouts`, with the tags of `--bind`.
    pub fn binder(&self, mut layouts: Vec<Layout>) -> Result<Binder> {
        for file in &self.layouts {
            layouts.extend(input::load(file, None)?.iter().flat_map(Declaration::words));
        }
        Ok(self.bind.iter().fold(Binder::new(layouts), |binder, tag| binder.with_tag(tag)))
    }
}

impl From<evm_bitfield_solidity::Error> for Error {
    fn from(error: evm_bitfield_solidity::Error) -> Self {
        match error {
            evm_bitfield_solidity::Error::Source(diagnostics) => diagnostics.into(),
            evm_bitfield_solidity::Error::Generate(error) => Self::finding(error),
            other => Self::unusable(other),
        }
    }
}
