//! The types of a program's values. Each is one stack word.

use super::{Location, Range};
use evm_bitfield_core::U256;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Bool,
    /// Zero-extended from this many bits, a multiple of 8.
    Uint(usize),
    /// Sign-extended from this many bits, a multiple of 8.
    Int(usize),
    /// `u160`, which the ABI calls `address`.
    Address,
    /// This many bytes, left-aligned.
    Bytes(usize),
    /// A byte offset into memory, calldata or code, and the bytes known to lie behind it.
    Pointer(Location, Option<u32>),
}

impl Type {
    pub(crate) const WORD: Self = Self::Uint(256);
    /// The locations by the number of their address space.
    pub(crate) const SPACES: [Location; 5] = [
        Location::Memory,
        Location::Storage,
        Location::Calldata,
        Location::Transient,
        Location::Code,
    ];

    /// The type called `name`, in the IR's spelling or Solidity's.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let (stem, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let count = digits.parse::<usize>().ok().filter(|_| !digits.starts_with('0'));
        let bits = count.filter(|bits| *bits <= 256 && bits.is_multiple_of(8));
        match (name, stem) {
            ("bool", _) => Some(Self::Bool),
            ("address" | "u160", _) => Some(Self::Address),
            ("uint", _) => Some(Self::WORD),
            ("int", _) => Some(Self::Int(256)),
            (_, "u" | "uint") => bits.map(Self::Uint),
            (_, "i" | "int") => bits.map(Self::Int),
            (_, "bytes") => count.filter(|&len| len <= 32).map(Self::Bytes),
            _ => None,
        }
    }

    /// The narrowest number type that holds `range`.
    pub(crate) fn holding(range: Range) -> Self {
        let sizes = || (8..256).step_by(8);
        let mut types =
            [Self::Bool].into_iter().chain(sizes().map(Self::Uint)).chain(sizes().map(Self::Int));
        match types.find(|ty| ty.range().covers(range)) {
            Some(Self::Uint(160)) => Self::Address,
            found => found.unwrap_or(Self::WORD),
        }
    }

    pub(crate) fn range(self) -> Range {
        match self {
            Self::Bool => Range::BOOL,
            Self::Uint(bits) => Range::unsigned(bits),
            Self::Int(bits) => Range::signed(bits),
            Self::Address => Range::unsigned(160),
            Self::Bytes(_) | Self::Pointer(..) => Range::ANY,
        }
    }

    pub(crate) const fn is_pointer(self) -> bool {
        matches!(self, Self::Pointer(..))
    }

    /// Whether its values lie at the low end of the word, and do not fill it.
    pub(crate) const fn is_narrow_number(self) -> bool {
        matches!(self, Self::Bool | Self::Address | Self::Uint(..256) | Self::Int(..256))
    }

    /// Whether a value of this type is one of `wider` with no cast.
    pub(crate) fn widens_to(self, wider: Self) -> bool {
        match (self, wider) {
            (Self::Pointer(from, size), Self::Pointer(to, needed)) => from == to && size >= needed,
            (Self::Pointer(..), _) | (_, Self::Pointer(..)) => false,
            (Self::Bytes(from), Self::Bytes(to)) => from <= to,
            (_, Self::Bytes(to)) => to == 32,
            _ => wider.range().covers(self.range()),
        }
    }

    /// Whether `constant` is a value of this type.
    pub(crate) fn has(self, constant: U256) -> bool {
        match self {
            Self::Bytes(len) => (constant << (8 * len)).is_zero(),
            _ => self.range().has(constant),
        }
    }

    /// The name in a function's signature. A pointer is never in one.
    pub(crate) fn abi_name(self) -> String {
        match self {
            Self::Uint(bits) => format!("uint{bits}"),
            Self::Int(bits) => format!("int{bits}"),
            Self::Address => "address".into(),
            Self::Bool | Self::Bytes(_) | Self::Pointer(..) => self.to_string(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bool => f.write_str("bool"),
            Self::Uint(160) => f.write_str("uint160"),
            Self::Uint(bits) => write!(f, "u{bits}"),
            Self::Int(bits) => write!(f, "i{bits}"),
            Self::Address => f.write_str("u160"),
            Self::Bytes(len) => write!(f, "bytes{len}"),
            Self::Pointer(location, size) => {
                let space = Self::SPACES.iter().position(|&space| space == location);
                write!(f, "ptr<{}", space.expect("a pointer is into an address space"))?;
                size.map_or(Ok(()), |size| write!(f, ", size={size}"))?;
                f.write_str(">")
            }
        }
    }
}
