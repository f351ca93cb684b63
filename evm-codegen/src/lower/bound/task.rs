//! An accessor with a signature of the user's choosing, as data.

use crate::ir::{Builder, Operand};
use crate::lower::low_mask;
use crate::lower::typed::Carrier;
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_core::{FieldLayout, Layout, U256};

/// What a function must do.
///
/// # Invariants
/// Unless it packs, its first input is the word. Each type suits its use, and each output of a read
/// holds every valid value of its path.
#[derive(Clone, Debug)]
pub struct Task<'a> {
    /// The layout of the word.
    pub layout: &'a Layout,
    /// The operation.
    pub action: Action,
    /// What becomes of an invalid value or index.
    pub invalid: Invalid,
    /// The scalars that are read or written, in order.
    pub paths: Vec<Path>,
    /// The type of each word that arrives.
    pub inputs: Vec<Scalar>,
    /// The type of each word that leaves. A write in place has its word here too.
    pub outputs: Vec<Scalar>,
}

/// The operation of a [`Task`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Reads each path into the output of the same position.
    Get,
    /// Writes each path.
    Set,
    /// Writes each path into zero.
    Pack,
    /// Adds to the one path, or without a path adds the second input field by field.
    Add,
    /// Subtracts likewise.
    Sub,
    /// Tests the whole word.
    Valid,
    /// Clears the bits of no field.
    Sanitize,
}

/// What becomes of an invalid value or index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Invalid {
    /// It is refused.
    Refused,
    /// A value is cut to its field, and an index is refused.
    Truncated,
    /// The caller promises that there is none.
    RuledOut,
}

/// A scalar of the word, which indices may choose.
#[derive(Clone, Debug)]
pub struct Path {
    /// The name to show.
    pub name: String,
    /// The scalar at its bits when every index is 0.
    pub field: FieldLayout,
    /// How each index moves it.
    pub strides: Vec<Stride>,
    /// Whether the value is the negation of the flag.
    pub negated: bool,
    /// What is written, unless the path is read.
    pub value: Option<Given>,
}

/// An index that is known only at run time.
#[derive(Clone, Copy, Debug)]
pub struct Stride {
    /// The input that holds it.
    pub input: usize,
    /// The number of elements.
    pub len: u32,
    /// The width of one element.
    pub bits: u32,
    /// Whether element 0 is the highest.
    pub reversed: bool,
}

/// A value to write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given {
    /// The input of this position.
    Input(usize),
    /// A valid value.
    Constant(U256),
}

/// How a value lies in a word. The other bits of an input may be dirty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    /// True unless the word is zero.
    Bool,
    /// With its bits.
    Uint(u32),
    /// With its bits.
    Int(u32),
    /// An address or a contract.
    Address,
    /// With its bytes, which lie at the top.
    Bytes(u32),
    /// With its number of variants.
    Enum(u32),
}

impl Scalar {
    /// How many bits count.
    pub(crate) const fn bits(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Uint(bits) | Self::Int(bits) => bits,
            Self::Address => 160,
            Self::Bytes(byte_len) => 8 * byte_len,
            Self::Enum(_) => 8,
        }
    }

    /// The bits that count.
    pub(crate) fn mask(self) -> U256 {
        match self {
            Self::Bytes(_) => !low_mask(256 - self.bits()),
            _ => low_mask(self.bits()),
        }
    }

    pub(super) const fn carrier(self) -> Carrier {
        if self.bits() == 256 { Carrier::Word } else { Carrier::Narrow(self.bits()) }
    }

    pub(super) const fn values(self) -> Interval {
        Interval::of_bits(matches!(self, Self::Int(_)), self.bits())
    }

    /// `value` without its dirt.
    pub(super) fn clean(self, b: &Builder, value: Operand) -> Operand {
        match self {
            Self::Bool => b.iszero(b.iszero(value)),
            Self::Int(bits @ ..256) => b.signextend(bits / 8 - 1, value),
            _ => b.and(self.mask(), value),
        }
    }
}
