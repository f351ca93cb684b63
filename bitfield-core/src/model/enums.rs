//! Enums that a field can hold.

use crate::model::shared::Shared;
use crate::validate::error::Report;
use crate::validate::fault::Fault;
use crate::validate::rules::{check_enum_width, check_name, check_variant};
use crate::{LayoutErrors, Site};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// A name for one bit pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    name: Shared<str>,
    docs: Shared<str>,
    /// As declared; an [`EnumLayout`] holds only those that fit.
    value: i128,
}

impl Variant {
    /// A variant for [`EnumLayout::new`], which checks it.
    pub fn new(name: &str, value: i128) -> Self {
        Self { name: Shared::new(name), docs: Shared::Static(""), value }
    }

    #[doc(hidden)]
    pub const fn from_static(name: &'static str, docs: &'static str, value: i128) -> Self {
        Self { name: Shared::Static(name), docs: Shared::Static(docs), value }
    }

    /// Sets the doc comment.
    #[must_use]
    pub fn with_docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// The variant's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The stored bits.
    pub const fn value(&self) -> u64 {
        self.value as u64
    }
}

/// An enum: a width, and names for some or all of its patterns.
///
/// # Invariants
/// The width is 1 to 64. There is a variant, and all have distinct names and values that fit the width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EnumLayout {
    name: Shared<str>,
    docs: Shared<str>,
    width: u32,
    variants: Shared<[Variant]>,
    non_exhaustive: bool,
}

impl EnumLayout {
    /// Checks an enum of `width` bits.
    ///
    /// ```
    /// use evm_bitfield_core::{EnumLayout, Variant};
    ///
    /// let side = EnumLayout::new("Side", 2, [Variant::new("Bid", 0), Variant::new("Ask", 2)])?;
    /// assert_eq!(side.variant(2).map(Variant::name), Some("Ask"));
    /// assert!(side.variant(1).is_none());
    /// # Ok::<(), evm_bitfield_core::LayoutErrors>(())
    /// ```
    pub fn new(
        name: &str,
        width: u32,
        variants: impl IntoIterator<Item = Variant>,
    ) -> Result<Self, LayoutErrors> {
        let variants: Vec<Variant> = variants.into_iter().collect();
        let mut report = Report::default();
        report.check(Site::Name, name, check_name(name));
        if variants.is_empty() {
            report.add(Site::Name, None, name, Fault::NoVariants);
        }
        report.check_names(
            variants.iter().enumerate().map(|(i, variant)| (Site::FieldName(i), variant.name())),
        );
        if report.check(Site::Base, name, check_enum_width(width)).is_some() {
            let mut seen = BTreeMap::new();
            for (index, variant) in variants.iter().enumerate() {
                let site = Site::Field(index);
                let Some(value) =
                    report.check(site, variant.name(), check_variant(variant.value, width))
                else {
                    continue;
                };
                let first = *seen.entry(value).or_insert(index);
                if first != index {
                    let fault = Fault::VariantRepeats { value, other: variants[first].name() };
                    report.add(site, Some(Site::Field(first)), variant.name(), fault);
                }
            }
        }
        report.finish()?;
        let (name, variants) = (Shared::new(name), Shared::new(variants));
        Ok(Self { name, docs: Shared::Static(""), width, variants, non_exhaustive: false })
    }

    /// For the macro: rustc has already refused repeated names and values.
    #[doc(hidden)]
    pub const fn from_static(
        name: &'static str,
        docs: &'static str,
        width: u32,
        variants: &'static [Variant],
        non_exhaustive: bool,
    ) -> Self {
        if variants.is_empty() {
            Fault::NoVariants.raise(name);
        }
        let mut index = 0;
        while index < variants.len() {
            if let Err(fault) = check_variant(variants[index].value, width) {
                fault.raise(name);
            }
            index += 1;
        }
        let (name, docs) = (Shared::Static(name), Shared::Static(docs));
        Self { name, docs, width, variants: Shared::Static(variants), non_exhaustive }
    }

    /// Sets the doc comment.
    #[must_use]
    pub fn with_docs(self, docs: &str) -> Self {
        Self { docs: Shared::new(docs), ..self }
    }

    /// Sets whether the enum is `#[non_exhaustive]`.
    #[must_use]
    pub fn with_non_exhaustive(self, non_exhaustive: bool) -> Self {
        Self { non_exhaustive, ..self }
    }

    /// The enum's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The width in bits.
    pub const fn width(&self) -> u32 {
        self.width
    }

    /// The variants, in declaration order.
    pub fn variants(&self) -> &[Variant] {
        &self.variants
    }

    #[doc(hidden)]
    pub const fn static_name(&self) -> &'static str {
        self.name.constant()
    }

    #[doc(hidden)]
    pub const fn static_variants(&self) -> &'static [Variant] {
        self.variants.constant()
    }

    /// The variant stored as `value`.
    pub fn variant(&self, value: u64) -> Option<&Variant> {
        self.variants.iter().find(|variant| variant.value() == value)
    }

    /// Whether the enum is `#[non_exhaustive]`, so that Rust always reads it as a `Result`.
    pub const fn is_non_exhaustive(&self) -> bool {
        self.non_exhaustive
    }

    /// Whether every pattern of `width` bits is a variant.
    pub fn fills(&self, width: u32) -> bool {
        1u128.checked_shl(width) == Some(self.variants.len() as u128)
    }
}
