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
    /// `word value → word`, keeping the bits of the value that fit. Not for enums, nor for
    /// a field with [raw bits](Self::GetRaw). A range is ignored.
    SetTruncated,
    /// `word value → word`, where the caller promises that [`Set`](Self::Set) takes the value.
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
    /// `word → bits`: what a field with a scale, bias, float or `zero_means` stores, unsigned.
    GetRaw,
    /// `word bits → word`. Bits past the field's width revert with `Panic(0x11)`.
    SetRaw,
    /// `word index → bits`, as [`GetRaw`](Self::GetRaw).
    GetRawAt,
    /// `word index bits → word`, as [`SetRaw`](Self::SetRaw).
    SetRawAt,
    /// `word amount → word`, for a field with `ops(add)`. The amount is signed if the field is.
    /// A sum that is not a valid value reverts with `Panic(0x11)`.
    Add,
    /// `word amount → word`, as [`Add`](Self::Add).
    Sub,
    /// `word other → word`, field by field, for a layout with `ops(add)`. Unused bits come from
    /// `word`. An overflow reverts with `Panic(0x11)`.
    AddWords,
    /// `word other → word`, as [`AddWords`](Self::AddWords).
    SubWords,
    /// `word → 0 or 1`: whether every field is valid, and the base has no stray bit.
    IsValid,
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
        Self::GetRaw,
        Self::SetRaw,
        Self::GetRawAt,
        Self::SetRawAt,
        Self::Add,
        Self::Sub,
        Self::AddWords,
        Self::SubWords,
        Self::IsValid,
    ];

    /// The operations that `field` has.
    pub fn of(field: &FieldLayout) -> &'static [Self] {
        use Op::*;
        let encoding = field.encoding();
        match field.kind() {
            Kind::Array { .. } if encoding.has_raw() => {
                &[GetAt, SetAt, SetUncheckedAt, GetRawAt, SetRawAt]
            }
            Kind::Array { .. } if matches!(field.scalar().kind(), Kind::Enum(_)) => {
                &[GetAt, SetAt, SetUncheckedAt]
            }
            Kind::Array { .. } => &[GetAt, SetAt, SetTruncatedAt, SetUncheckedAt],
            Kind::Bool => &[Get, Test, Set, SetTruncated, SetUnchecked],
            Kind::Enum(_) => &[Get, Set, SetUnchecked],
            Kind::Uint | Kind::Int if encoding.has_raw() => {
                &[Get, Set, SetUnchecked, GetRaw, SetRaw]
            }
            Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes | Kind::Nested(_) => {
                match (encoding.ops.add, encoding.ops.sub) {
                    (false, false) => &[Get, Set, SetTruncated, SetUnchecked],
                    (true, false) => &[Get, Set, SetTruncated, SetUnchecked, Add],
                    (false, true) => &[Get, Set, SetTruncated, SetUnchecked, Sub],
                    (true, true) => &[Get, Set, SetTruncated, SetUnchecked, Add, Sub],
                }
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
            Self::GetRaw => "get_raw",
            Self::SetRaw => "set_raw",
            Self::GetRawAt => "get_raw_at",
            Self::SetRawAt => "set_raw_at",
            Self::Add => "add",
            Self::Sub => "sub",
            Self::AddWords => "add_words",
            Self::SubWords => "sub_words",
            Self::IsValid => "is_valid",
        }
    }

    pub(crate) const fn is_indexed(self) -> bool {
        use Op::*;
        matches!(self, GetAt | SetAt | SetTruncatedAt | SetUncheckedAt | GetRawAt | SetRawAt)
    }

    pub(crate) const fn is_raw(self) -> bool {
        matches!(self, Self::GetRaw | Self::SetRaw | Self::GetRawAt | Self::SetRawAt)
    }

    /// Whether the result is a word with some fields changed.
    pub(crate) const fn is_write(self) -> bool {
        use Op::*;
        !matches!(self, Get | Test | GetAt | GetRaw | GetRawAt | Sanitize | IsValid)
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
