//! The operations that accessors perform.

use crate::error::{Error, by_name};
use evm_bitfield_core::{FieldLayout, Kind};
use std::fmt;
use std::str::FromStr;

/// An operation. Stacks are shown with the top on the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `word → value`. An invalid variant reverts with `Panic(0x21)`.
    Get,
    /// `word → zero or not`, for a branch on a `bool`.
    Test,
    /// `word value → word`. Out of range reverts with `Panic(0x11)`, an invalid variant with `Panic(0x21)`.
    Set,
    /// `word value → word`, keeping the bits of the value that fit. Not for enums.
    SetTruncated,
    /// `word value → word`, where the caller promises that the value is in range.
    SetUnchecked,
    /// `word index → value`. Every indexed operation reverts with `Panic(0x32)` on a bad index.
    GetAt,
    /// `word index value → word`, as [`Set`](Self::Set).
    SetAt,
    /// `word index value → word`, as [`SetTruncated`](Self::SetTruncated).
    SetTruncatedAt,
    /// `word index value → word`, as [`SetUnchecked`](Self::SetUnchecked).
    SetUncheckedAt,
    /// `word → word`, without the bits that no field uses.
    Sanitize,
    /// `values… → word`, checked as [`Update`](Self::Update).
    Pack,
    /// `word values… → word`. An array takes a value for each element. `Panic(0x11)` wins over `Panic(0x21)`.
    Update,
}

impl Op {
    /// Every operation.
    pub const ALL: &[Self] = &[
        Self::Get,
        Self::Test,
        Self::Set,
        Self::SetTruncated,
        Self::SetUnchecked,
        Self::GetAt,
        Self::SetAt,
        Self::SetTruncatedAt,
        Self::SetUncheckedAt,
        Self::Sanitize,
        Self::Pack,
        Self::Update,
    ];

    /// The operations that `field` has.
    pub fn of(field: &FieldLayout) -> &'static [Self] {
        match field.kind() {
            Kind::Bool => {
                &[Self::Get, Self::Test, Self::Set, Self::SetTruncated, Self::SetUnchecked]
            }
            Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes | Kind::Nested(_) => {
                &[Self::Get, Self::Set, Self::SetTruncated, Self::SetUnchecked]
            }
            Kind::Enum(_) => &[Self::Get, Self::Set, Self::SetUnchecked],
            Kind::Array { .. } if matches!(field.scalar().kind(), Kind::Enum(_)) => {
                &[Self::GetAt, Self::SetAt, Self::SetUncheckedAt]
            }
            Kind::Array { .. } => {
                &[Self::GetAt, Self::SetAt, Self::SetTruncatedAt, Self::SetUncheckedAt]
            }
        }
    }

    /// The name in JSON and on the command line, such as `set_truncated`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Get => "get",
            Self::Test => "test",
            Self::Set => "set",
            Self::SetTruncated => "set_truncated",
            Self::SetUnchecked => "set_unchecked",
            Self::GetAt => "get_at",
            Self::SetAt => "set_at",
            Self::SetTruncatedAt => "set_truncated_at",
            Self::SetUncheckedAt => "set_unchecked_at",
            Self::Sanitize => "sanitize",
            Self::Pack => "pack",
            Self::Update => "update",
        }
    }

    pub(crate) const fn is_indexed(self) -> bool {
        matches!(self, Self::GetAt | Self::SetAt | Self::SetTruncatedAt | Self::SetUncheckedAt)
    }

    pub(crate) const fn is_write(self) -> bool {
        !matches!(self, Self::Get | Self::Test | Self::GetAt | Self::Sanitize)
    }
}

impl FromStr for Op {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("operation", name, Self::ALL, Self::name)
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
