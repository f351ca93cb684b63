//! The ways in which generated code fails.

use evm_bitfield_core::{Refusal, U256};
use std::fmt;

/// A revert with Solidity's `Panic(uint256)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Panic {
    /// `0x11`: a value does not fit its field.
    OutOfRange,
    /// `0x21`: a value is not a variant of its enum.
    InvalidVariant,
    /// `0x32`: an index is past the end of an array.
    BadIndex,
}

impl Panic {
    pub(crate) const ALL: [Self; 3] = [Self::OutOfRange, Self::InvalidVariant, Self::BadIndex];
    pub(crate) const SELECTOR: u32 = 0x4e48_7b71;

    /// The argument of `Panic(uint256)`.
    pub const fn code(self) -> u8 {
        match self {
            Self::OutOfRange => 0x11,
            Self::InvalidVariant => 0x21,
            Self::BadIndex => 0x32,
        }
    }

    /// The 36 bytes of revert data.
    pub fn data(self) -> Vec<u8> {
        [&Self::SELECTOR.to_be_bytes()[..], &U256::from(self.code()).to_be_bytes::<32>()].concat()
    }
}

impl From<Refusal> for Panic {
    fn from(refusal: Refusal) -> Self {
        if refusal == Refusal::InvalidVariant { Self::InvalidVariant } else { Self::OutOfRange }
    }
}

impl fmt::Display for Panic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Panic({:#x})", self.code())
    }
}
