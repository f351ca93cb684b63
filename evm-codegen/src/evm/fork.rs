//! The hard forks that code can be made for.

use crate::error::{Error, by_name};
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
