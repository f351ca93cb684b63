//! The arguments of the commands that read or compile a Solidity project.

use crate::error::{Error, Result};
use crate::input;
use clap::ValueHint;
use evm_bitfield_core::{Declaration, Layout};
use evm_bitfield_solidity::{Binder, Imports, Overrides};
use heck::ToSnakeCase;
use std::path::PathBuf;
use std::sync::OnceLock;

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
            other => Self::unusable(other),
        }
    }
}
