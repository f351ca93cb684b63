//! What the code is for: a fork, and gas or size.

use crate::Error;
use std::fmt;
use std::str::FromStr;

/// A hard fork that has the shift opcodes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fork {
    /// Also called Constantinople.
    Petersburg,
    Istanbul,
    Berlin,
    London,
    /// Also called the Merge.
    Paris,
    /// Adds `PUSH0` (EIP-3855).
    Shanghai,
    /// Adds transient storage (EIP-1153).
    Cancun,
    Prague,
    #[default]
    Osaka,
    /// Not yet final.
    Amsterdam,
}

impl Fork {
    /// Every fork, oldest first.
    pub const ALL: &[Self] = &[
        Self::Petersburg,
        Self::Istanbul,
        Self::Berlin,
        Self::London,
        Self::Paris,
        Self::Shanghai,
        Self::Cancun,
        Self::Prague,
        Self::Osaka,
        Self::Amsterdam,
    ];

    /// The name that solc's `--evm-version` uses.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Petersburg => "petersburg",
            Self::Istanbul => "istanbul",
            Self::Berlin => "berlin",
            Self::London => "london",
            Self::Paris => "paris",
            Self::Shanghai => "shanghai",
            Self::Cancun => "cancun",
            Self::Prague => "prague",
            Self::Osaka => "osaka",
            Self::Amsterdam => "amsterdam",
        }
    }

    pub(crate) fn has_push0(self) -> bool {
        self >= Self::Shanghai
    }
}

impl FromStr for Fork {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "constantinople" => Ok(Self::Petersburg),
            "merge" => Ok(Self::Paris),
            name => by_name("fork", name, Self::ALL, Self::name),
        }
    }
}

impl fmt::Display for Fork {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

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

/// The one of `all` that is called `name`.
pub(crate) fn by_name<T: Copy>(
    what: &'static str,
    name: &str,
    all: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, Error> {
    let known = || all.iter().map(|&item| name_of(item));
    all.iter()
        .copied()
        .find(|&item| name_of(item) == name)
        .ok_or_else(|| Error::unknown(what, name, known()))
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
