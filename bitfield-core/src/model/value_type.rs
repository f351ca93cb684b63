//! A name for a built-in type, as Solidity's `type Shares is uint112`.

use super::shared::Shared;
use super::types::Shape;
use crate::validate::error::Report;
use crate::validate::rules::{check_name, check_value_type};
use crate::{FieldType, LayoutErrors, Site};

/// A named type around an integer, an address or `bytesN`. A field of it has the inner kind.
///
/// ```
/// use evm_bitfield_core::{FieldType, Kind, ValueType};
///
/// let shares = FieldType::value(ValueType::new("Shares", &FieldType::uint(112))?);
/// assert_eq!((shares.kind(), shares.value_type().unwrap().name()), (Kind::Uint, "Shares"));
/// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueType {
    name: Shared<str>,
    docs: Shared<str>,
    pub(crate) shape: Shape,
}

impl ValueType {
    /// Checks a value type around `inner`.
    pub fn new(name: &str, inner: &FieldType) -> Result<Self, LayoutErrors> {
        let mut report = Report::default();
        report.check(Site::Name, name, check_name(name));
        report.check(Site::Base, name, check_value_type(inner));
        report.finish()?;
        Ok(Self { name: Shared::new(name), docs: Shared::Static(""), shape: inner.shape() })
    }

    /// For the macro, which has checked the name.
    #[doc(hidden)]
    #[track_caller]
    pub const fn from_static(name: &'static str, docs: &'static str, inner: &FieldType) -> Self {
        if let Err(fault) = check_value_type(inner) {
            fault.raise(name);
        }
        Self { name: Shared::Static(name), docs: Shared::Static(docs), shape: inner.shape() }
    }

    /// Sets the doc comment.
    #[must_use]
    pub fn with_docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// The type's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The type that it wraps.
    pub const fn inner(&self) -> FieldType {
        FieldType::builtin(self.shape.class, self.shape.bits)
    }
}
