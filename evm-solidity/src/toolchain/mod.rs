//! Finds the solc and the settings with which a project is built.

mod find;
mod run;

use crate::{Error, Project};
use evm_bitfield_syntax::solidity::Foundry;
use serde_json::{Value, json};
use std::fmt;
use std::path::{Path, PathBuf};

const DEFAULT_RUNS: u64 = 200;

/// What comes before a project's own choices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// A program that takes `--standard-json`.
    pub solc: Option<PathBuf>,
    /// Whether to compile through Yul.
    pub via_ir: Option<bool>,
    /// Whether to optimize.
    pub optimize: Option<bool>,
    /// The optimizer's runs. Giving them turns it on.
    pub optimizer_runs: Option<u64>,
}

/// How solc is asked to compile. The default is the legacy pipeline, optimized at 200 runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether to compile through Yul.
    pub via_ir: bool,
    /// The optimizer's runs, or `None` if it is off.
    pub optimizer_runs: Option<u64>,
    /// The fork, or `None` for solc's default.
    pub evm_version: Option<String>,
    optimizer_details: Option<Value>,
    revert_strings: Option<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            via_ir: false,
            optimizer_runs: Some(DEFAULT_RUNS),
            evm_version: None,
            optimizer_details: None,
            revert_strings: None,
        }
    }
}

impl Settings {
    /// forge optimizes only if it is told to, or is given a number of runs.
    fn of(foundry: &Foundry) -> Self {
        let runs = foundry.optimizer_runs;
        let optimizes = foundry.optimizer.unwrap_or(runs > Some(0));
        Self {
            via_ir: foundry.via_ir.unwrap_or(false),
            optimizer_runs: optimizes.then_some(runs.unwrap_or(DEFAULT_RUNS)),
            evm_version: foundry.evm_version.as_deref().map(fork_name),
            optimizer_details: foundry.optimizer_details.clone(),
            revert_strings: foundry.revert_strings.clone(),
        }
    }

    fn apply(&mut self, overrides: &Overrides) {
        self.via_ir = overrides.via_ir.unwrap_or(self.via_ir);
        self.optimizer_runs = overrides.optimizer_runs.or(self.optimizer_runs);
        match overrides.optimize {
            Some(true) => self.optimizer_runs = self.optimizer_runs.or(Some(DEFAULT_RUNS)),
            Some(false) => (self.optimizer_runs, self.optimizer_details) = (None, None),
            None => {}
        }
    }

    /// The `settings` of solc's standard JSON, without an `outputSelection`.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        let (enabled, runs) = (self.optimizer_runs.is_some(), self.optimizer_runs);
        let mut json =
            json!({"optimizer": {"enabled": enabled, "runs": runs.unwrap_or(DEFAULT_RUNS)}});
        // solc refuses a key that it does not know, so only those that matter are given.
        if self.via_ir {
            json["viaIR"] = true.into();
        }
        if let Some(fork) = &self.evm_version {
            json["evmVersion"] = fork.as_str().into();
        }
        if let Some(details) = &self.optimizer_details {
            json["optimizer"]["details"] = details.clone();
        }
        if let Some(kept) = &self.revert_strings {
            json["debug"] = json!({ "revertStrings": kept });
        }
        json
    }
}

/// forge takes a fork's name in any letter case, and solc does not.
fn fork_name(name: &str) -> String {
    let mixed = ["tangerineWhistle", "spuriousDragon"].into_iter();
    mixed.map(String::from).find(|it| it.eq_ignore_ascii_case(name)).unwrap_or(name.to_lowercase())
}

/// `viaIR, optimized at 200 runs, cancun`.
impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.via_ir { "viaIR" } else { "legacy" })?;
        match self.optimizer_runs {
            Some(runs) => write!(f, ", optimized at {runs} runs")?,
            None => f.write_str(", not optimized")?,
        }
        self.evm_version.iter().try_for_each(|fork| write!(f, ", {fork}"))
    }
}

/// A solc and its settings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Toolchain {
    /// A program that takes `--standard-json`: solc itself, or npm's `solcjs`.
    pub solc: PathBuf,
    /// The settings.
    pub settings: Settings,
    /// Says so, if the project asks for a solc that is not installed.
    pub note: Option<String>,
}

impl Toolchain {
    /// This solc with the default settings.
    pub fn new(solc: impl Into<PathBuf>) -> Self {
        Self { solc: solc.into(), settings: Settings::default(), note: None }
    }

    /// What `overrides` give, else what the `foundry.toml` above the project's first file does, else
    /// the solc on the `PATH` or beside this program, with the default settings.
    pub fn find(project: &Project, overrides: &Overrides) -> Result<Self, Error> {
        Self::around(&project.root().path, project, overrides)
    }

    /// As [`find`](Self::find), with the `foundry.toml` above another file.
    #[doc(hidden)]
    pub fn around(file: &Path, project: &Project, overrides: &Overrides) -> Result<Self, Error> {
        let foundry = Foundry::around(file)?;
        let mut settings = foundry.as_ref().map(Settings::of).unwrap_or_default();
        settings.apply(overrides);
        let (solc, note) = match &overrides.solc {
            Some(solc) => (solc.clone(), None),
            None => find::solc(foundry.as_ref(), project)?,
        };
        Ok(Self { solc, settings, note })
    }
}
