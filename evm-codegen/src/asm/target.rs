//! What the code is for: a fork, and gas or size.

use crate::Fork;
use crate::error::{Error, by_name};
use std::fmt;
use std::str::FromStr;

/// What to spend least of. The other one breaks a tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Goal {
    /// Gas on the success path.
    #[default]
    Gas,
    /// Bytes of code.
    Size,
}

impl Goal {
    /// Every goal.
    pub const ALL: &[Self] = &[Self::Gas, Self::Size];

    /// `gas` or `size`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Gas => "gas",
            Self::Size => "size",
        }
    }
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("goal", name, Self::ALL, Self::name)
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The options of code generation. The default is the least gas on the newest live fork.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Target {
    /// The oldest fork that the code must run on.
    pub fork: Fork,
    /// Gas or size.
    pub goal: Goal,
    /// Whether a failing fragment jumps to a [`Panic::block`](crate::Panic::block) that the caller
    /// places, instead of holding its own. That saves 1 gas and about 18 bytes a check.
    pub shared_reverts: bool,
}

impl Target {
    /// Sets [`fork`](Self::fork).
    #[must_use]
    pub const fn with_fork(self, fork: Fork) -> Self {
        Self { fork, ..self }
    }

    /// Sets [`goal`](Self::goal).
    #[must_use]
    pub const fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets [`shared_reverts`](Self::shared_reverts).
    #[must_use]
    pub const fn with_shared_reverts(self, shared_reverts: bool) -> Self {
        Self { shared_reverts, ..self }
    }
}
