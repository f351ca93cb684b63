//! The options that all emitters share.

/// What the header of each file says, and how names are spelled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(super) license: String,
    pub(super) source: Option<String>,
    pub(super) verbatim_names: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { license: "UNLICENSED".into(), source: None, verbatim_names: false }
    }
}

impl Options {
    /// Sets the SPDX expression, which is `UNLICENSED` by default.
    #[must_use]
    pub fn with_license(self, license: &str) -> Self {
        Self { license: license.into(), ..self }
    }

    /// Names the file that declares the layouts. Give a name that is the same on every machine.
    #[must_use]
    pub fn with_source(self, source: &str) -> Self {
        Self { source: Some(source.into()), ..self }
    }

    /// With `true`, a field's name keeps its spelling: `borrowLTV` gives `withBorrowLTV`, where it
    /// would give `withBorrowLtv`.
    #[must_use]
    pub fn with_verbatim_names(self, verbatim_names: bool) -> Self {
        Self { verbatim_names, ..self }
    }
}
