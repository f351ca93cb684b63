//! The choices of what to generate.

use std::fmt;

/// Which Solidity type an integer field has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Types {
    /// The narrowest that holds every value that the field can read as.
    #[default]
    Narrowest,
    /// The one in the declaration: a `uint256` of 16 bits is read and written as a `uint256`.
    Declared,
}

/// A kind of item in a library, for [`Options::with_only`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Item {
    /// `tier()`, and `feesAt(i)` of an array.
    Get,
    /// `withTier`, and `withFeesAt` of an array.
    Set,
    /// `withTierChecked`.
    Checked,
    /// `withTierTruncated`.
    Truncated,
    /// `feeRaw` and `withFeeRaw`.
    Raw,
    /// `addNonce` and `subNonce`, and `+` and `-` on the word.
    Ops,
    /// The setter of each group.
    Group,
    /// `pack`.
    Pack,
    /// `unpack`.
    Unpack,
    /// `sanitize`.
    Sanitize,
    /// `isValid`.
    Valid,
    /// The constants that no chosen function uses.
    Constants,
}

impl Item {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Get,
        Self::Set,
        Self::Checked,
        Self::Truncated,
        Self::Raw,
        Self::Ops,
        Self::Group,
        Self::Pack,
        Self::Unpack,
        Self::Sanitize,
        Self::Valid,
        Self::Constants,
    ];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Get => "get",
            Self::Set => "set",
            Self::Checked => "checked",
            Self::Truncated => "truncated",
            Self::Raw => "raw",
            Self::Ops => "ops",
            Self::Group => "group",
            Self::Pack => "pack",
            Self::Unpack => "unpack",
            Self::Sanitize => "sanitize",
            Self::Valid => "valid",
            Self::Constants => "constants",
        }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How the files are written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(super) shared: crate::emit::Options,
    pub(super) type_from: Option<String>,
    pub(super) types: Types,
    only: Option<Vec<Item>>,
    pub(super) joined: bool,
}

impl Options {
    /// Sets the SPDX expression, which is `UNLICENSED` by default.
    #[must_use]
    pub fn with_license(self, license: &str) -> Self {
        Self { shared: self.shared.with_license(license), ..self }
    }

    /// Names the file that declares the layouts. Give a name that is the same on every machine.
    #[must_use]
    pub fn with_source(self, source: &str) -> Self {
        Self { shared: self.shared.with_source(source), ..self }
    }

    /// Imports the type of each given layout from `path`, as written in an `import`, and generates
    /// only its library, as `NameLib.sol`. Operators can be bound only where a type is declared.
    #[must_use]
    pub fn with_type_from(self, path: &str) -> Self {
        Self { type_from: Some(path.into()), ..self }
    }

    /// Sets which type an integer field has.
    #[must_use]
    pub fn with_types(self, types: Types) -> Self {
        Self { types, ..self }
    }

    /// With `true`, a field's name keeps its spelling: `borrowLTV` gives `borrowLTV()` and
    /// `withBorrowLTV`, where it would give `borrowLtv()` and `withBorrowLtv`.
    #[must_use]
    pub fn with_verbatim_names(self, verbatim_names: bool) -> Self {
        Self { shared: self.shared.with_verbatim_names(verbatim_names), ..self }
    }

    /// Generates only these kinds of item, with the constants and errors that they use. A function
    /// of another kind that one of them calls becomes `private`.
    #[must_use]
    pub fn with_only(self, items: impl IntoIterator<Item = Item>) -> Self {
        Self { only: Some(items.into_iter().collect()), ..self }
    }

    /// With `true`, the files can be joined into one: a name in a library gains a `_` where it
    /// would shadow a type of another file.
    #[doc(hidden)]
    #[must_use]
    pub fn with_joined(self, joined: bool) -> Self {
        Self { joined, ..self }
    }

    pub(super) fn wants(&self, item: Item) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&item))
    }
}
