//! The arguments that several commands share, and the declarations that they name.

use crate::error::{Error, Result};
use crate::solidity;
use clap::ValueHint;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use evm_bitfield_codegen::{Fork, Goal, Target};
use evm_bitfield_core::{Declaration, Layout};
use evm_bitfield_syntax::solidity::{Project, is_source};
use evm_bitfield_syntax::{Failure, SourceFile};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Source {
    /// The declarations: .rs, .sol, .ora or layout .json
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Use only the layout of this name
    #[arg(long)]
    pub name: Option<String>,
}

impl Source {
    /// The named declaration, or all of them.
    pub fn declarations(&self) -> Result<Vec<Declaration>> {
        load(&self.file, self.name.as_deref())
    }

    /// As [`declarations`](Self::declarations), with the names of a Solidity source in snake case.
    pub fn declarations_for_rust(&self) -> Result<Vec<Declaration>> {
        if !is_source(&self.file) {
            return self.declarations();
        }
        let project = Project::open(&self.file, &solidity::imports())?;
        pick(&project.source_file_with(solidity::snake_case)?, self.name.as_deref())
    }

    /// Those that have words: at least one.
    pub fn packings(&self) -> Result<Vec<Declaration>> {
        let packings = with_words(self.declarations()?);
        if packings.is_empty() { Err(self.only_enums()) } else { Ok(packings) }
    }

    /// Each layout, and each word of each packed struct.
    pub fn words(&self) -> Result<Vec<Layout>> {
        Ok(self.packings()?.iter().flat_map(Declaration::words).collect())
    }

    /// The one layout or packed struct that is meant.
    pub fn single(&self) -> Result<Declaration> {
        let mut found = self.packings()?;
        if found.len() == 1 {
            Ok(found.remove(0))
        } else {
            Err(self.several(found.iter().map(Declaration::name)))
        }
    }

    pub fn several<'a>(&self, names: impl Iterator<Item = &'a str>) -> Error {
        let names = names.take(16).collect::<Vec<_>>().join(", ");
        Error::unusable(format_args!(
            "`{}` has several layouts; pick one with --name: {names}",
            self.file.display()
        ))
    }

    fn only_enums(&self) -> Error {
        Error::unusable(match &self.name {
            Some(name) => format!("`{name}` is an enum; name a bitfield or a packed struct"),
            None => format!(
                "`{}` declares only enums; add a bitfield or a packed struct",
                self.file.display()
            ),
        })
    }
}

/// The declaration called `name`, which may be one word of a packed struct, or all of them.
pub fn load(path: &Path, name: Option<&str>) -> Result<Vec<Declaration>> {
    pick(&open(path)?, name)
}

/// Reads a file of declarations in the format that its extension names.
pub fn open(path: &Path) -> Result<SourceFile> {
    if is_source(path) {
        return Ok(Project::open(path, &solidity::imports())?.source_file()?);
    }
    Ok(SourceFile::open(path)?)
}

/// Reads `text` as the Solidity file at `path`, which need not exist.
pub fn parse_solidity(path: &Path, text: &str) -> Result<SourceFile> {
    Ok(Project::open(path, &solidity::imports().with_text(path, text))?.source_file()?)
}

/// As [`load`], from a file that has been read.
pub fn pick(file: &SourceFile, name: Option<&str>) -> Result<Vec<Declaration>> {
    let Some(name) = name else { return Ok(file.declarations()?) };
    let word_of_struct = || {
        let (outer, index) = name.rsplit_once("Word")?;
        let Declaration::Packed(layout) = file.select(outer).ok()? else { return None };
        layout.word(index.parse().ok()?).map(Declaration::from)
    };
    match file.select(name) {
        Err(error) if error.failure() == Failure::NotFound => {
            Ok(vec![word_of_struct().ok_or(error)?])
        }
        found => Ok(vec![found?]),
    }
}

/// The layouts and packed structs among `declarations`.
pub fn with_words(mut declarations: Vec<Declaration>) -> Vec<Declaration> {
    declarations.retain(|declaration| !matches!(declaration, Declaration::Enum(_)));
    declarations
}

#[derive(clap::Args)]
pub struct ForkArg {
    /// The oldest fork that the code must run on
    #[arg(long, default_value_t, ignore_case = true, value_parser = fork_parser())]
    pub fork: Fork,
}

#[derive(clap::Args)]
pub struct TargetArgs {
    /// What the opcodes spend least of
    #[arg(long, default_value_t, value_parser = goal_parser())]
    goal: Goal,
    #[command(flatten)]
    fork: ForkArg,
}

impl TargetArgs {
    pub fn target(&self) -> Target {
        Target::default().with_goal(self.goal).with_fork(self.fork.fork)
    }
}

fn fork_parser() -> impl TypedValueParser<Value = Fork> {
    let aliases = ["constantinople", "merge"].map(|name| PossibleValue::new(name).hide(true));
    let names = Fork::ALL.iter().map(|fork| PossibleValue::new(fork.name())).chain(aliases);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Fork>())
}

pub fn goal_parser() -> impl TypedValueParser<Value = Goal> {
    PossibleValuesParser::new(Goal::ALL.iter().map(|goal| goal.name()))
        .try_map(|name| name.parse::<Goal>())
}
