//! The errors of a declaration that is checked at run time.

use crate::validate::encoding::EncodingFault;
use crate::validate::fault::Fault;
use crate::validate::message::Message;
use crate::validate::rules::check_name;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A part of a declaration. Indices count in the order given, padding included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Site {
    /// The declaration's name, or the whole of it.
    Name,
    /// The base of a layout, or the width of an enum.
    Base,
    /// The name of a field, member or variant.
    FieldName(usize),
    /// The type and bits of a field or member, or the value of a variant.
    Field(usize),
    /// A group.
    Group(usize),
}

/// One mistake in a declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayoutError {
    site: Site,
    related: Option<Site>,
    problem: String,
    help: Option<String>,
}

impl LayoutError {
    /// Where the mistake is.
    pub fn site(&self) -> Site {
        self.site
    }

    /// The other side of an overlap, a repeated name or mixed placement.
    pub fn related(&self) -> Option<Site> {
        self.related
    }

    /// What is wrong.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for LayoutError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problem)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl core::error::Error for LayoutError {}

/// Every mistake in a declaration: at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LayoutErrors(Vec<LayoutError>);

impl core::ops::Deref for LayoutErrors {
    type Target = [LayoutError];

    fn deref(&self) -> &[LayoutError] {
        &self.0
    }
}

impl fmt::Display for LayoutErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.0.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl core::error::Error for LayoutErrors {}

/// Gathers errors, so that one run shows them all.
#[derive(Default)]
pub(crate) struct Report(Vec<LayoutError>);

impl Report {
    pub(crate) fn add(&mut self, site: Site, related: Option<Site>, name: &str, fault: Fault<'_>) {
        if fault != Fault::AfterOverflow {
            self.push(site, related, &fault.message(name));
        }
    }

    fn push(&mut self, site: Site, related: Option<Site>, message: &Message) {
        let (problem, help) = message.problem_and_help();
        self.0.push(LayoutError {
            site,
            related,
            problem: problem.into(),
            help: help.map(String::from),
        });
    }

    pub(crate) fn check_encoding(
        &mut self,
        site: Site,
        name: &str,
        result: Result<(), EncodingFault>,
    ) {
        if let Err(fault) = result {
            self.push(site, None, &fault.message(name));
        }
    }

    pub(crate) fn check<T>(
        &mut self,
        site: Site,
        name: &str,
        result: Result<T, Fault<'_>>,
    ) -> Option<T> {
        result.map_err(|fault| self.add(site, None, name, fault)).ok()
    }

    /// Each name is an identifier, and is used once.
    pub(crate) fn check_names<'a>(&mut self, names: impl Iterator<Item = (Site, &'a str)>) {
        let mut seen = BTreeMap::new();
        for (site, name) in names {
            self.check(site, name, check_name(name));
            let first = *seen.entry(name).or_insert(site);
            if first != site && name != "_" {
                self.add(site, Some(first), name, Fault::Repeated);
            }
        }
    }

    pub(crate) fn finish(self) -> Result<(), LayoutErrors> {
        if self.0.is_empty() { Ok(()) } else { Err(LayoutErrors(self.0)) }
    }
}
