//! A validated word.

use crate::model::shared::Shared;
use crate::model::types::Shape;
use crate::validate::fault::Fault;
use crate::validate::rules::check_base;
use crate::{Arithmetic, FieldLayout, LayoutBuilder, U256};

/// The type that stands for a layout in Solidity and in the ABI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Abi {
    /// `uintN`, as wide as the base.
    #[default]
    Uint,
    /// `bytes32`.
    Bytes32,
    /// `int256`.
    Int256,
}

/// Fields that are written together, with one clear and one range check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub(crate) name: Shared<str>,
    pub(crate) field_ids: Shared<[u32]>,
}

impl Group {
    #[doc(hidden)]
    pub const fn from_static(name: &'static str, field_ids: &'static [u32]) -> Self {
        Self { name: Shared::Static(name), field_ids: Shared::Static(field_ids) }
    }

    /// The group's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The [ids](FieldLayout::id) of its fields, in the order that the group lists them.
    pub fn field_ids(&self) -> &[u32] {
        &self.field_ids
    }
}

/// The fields of one word.
///
/// # Invariants
/// The base is 8 to 256 bits in whole bytes. There is a field; fields and padding lie within the
/// base, share no bit and have distinct names. Groups list fields of this layout, each once.
/// If the word has arithmetic, every field is a plain integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) name: Shared<str>,
    pub(crate) docs: Shared<str>,
    pub(crate) base: u32,
    pub(crate) abi: Abi,
    pub(crate) ops: Arithmetic,
    pub(crate) fields: Shared<[FieldLayout]>,
    pub(crate) padding: Shared<[FieldLayout]>,
    pub(crate) groups: Shared<[Group]>,
    pub(crate) summary: Summary,
}

/// What follows from the fields, kept where a constant can read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Summary {
    used_mask: U256,
    depth: u32,
}

impl Summary {
    pub(crate) const fn of(fields: &[FieldLayout]) -> Self {
        let (mut low, mut high, mut depth, mut rest) = (0, 0, 1, fields);
        while let [field, others @ ..] = rest {
            let below = field.ty().shape().depth;
            let used = if below == 0 {
                field.bits().halves()
            } else {
                let [a, b, c, d] = field.used_mask().into_limbs();
                ((b as u128) << 64 | a as u128, (d as u128) << 64 | c as u128)
            };
            low |= used.0;
            high |= used.1;
            if below >= depth {
                depth = below + 1;
            }
            rest = others;
        }
        let limbs = [low as u64, (low >> 64) as u64, high as u64, (high >> 64) as u64];
        Self { used_mask: U256::from_limbs(limbs), depth }
    }
}

impl Layout {
    /// Starts a layout over a word of `base` bits.
    pub fn builder(name: &str, base: u32) -> LayoutBuilder {
        LayoutBuilder::new(name, base)
    }

    /// For the macro, which has checked the names, and placed the fields by the rules.
    #[doc(hidden)]
    pub const fn from_static(
        name: &'static str,
        docs: &'static str,
        base: u32,
        abi: Abi,
        fields: &'static [FieldLayout],
        padding: &'static [FieldLayout],
        groups: &'static [Group],
    ) -> Self {
        if let Err(fault) = check_base(base, abi) {
            fault.raise(name);
        }
        if fields.is_empty() {
            Fault::NoFields.raise(name);
        }
        Self {
            name: Shared::Static(name),
            docs: Shared::Static(docs),
            base,
            abi,
            ops: Arithmetic::NONE,
            fields: Shared::Static(fields),
            padding: Shared::Static(padding),
            groups: Shared::Static(groups),
            summary: Summary::of(fields),
        }
    }

    /// For the macro, which has checked each field with `check_word_ops`.
    #[doc(hidden)]
    pub const fn static_with_ops(mut self, ops: Arithmetic) -> Self {
        self.ops = ops;
        self
    }

    /// The layout's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The doc comment, or `""`.
    pub fn docs(&self) -> &str {
        &self.docs
    }

    /// The width of the word in bits.
    pub const fn base(&self) -> u32 {
        self.base
    }

    /// The type that stands for the word in Solidity and the ABI.
    pub const fn abi(&self) -> Abi {
        self.abi
    }

    /// The arithmetic that the whole word has, field by field.
    pub const fn ops(&self) -> Arithmetic {
        self.ops
    }

    /// The fields in declaration order, without padding.
    pub fn fields(&self) -> &[FieldLayout] {
        &self.fields
    }

    #[doc(hidden)]
    pub const fn static_fields(&self) -> &'static [FieldLayout] {
        self.fields.constant()
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<&FieldLayout> {
        self.fields.iter().find(|field| field.name() == name)
    }

    /// The bits that are reserved under a name starting with `_`. Their ids count padding alone.
    pub fn padding(&self) -> &[FieldLayout] {
        &self.padding
    }

    /// The groups, in declaration order.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The group called `name`.
    pub fn group(&self, name: &str) -> Option<&Group> {
        self.groups.iter().find(|group| group.name() == name)
    }

    /// The bits that belong to a field, looking inside nested layouts.
    pub const fn used_mask(&self) -> U256 {
        self.summary.used_mask
    }

    /// `2^base - 1`.
    pub const fn base_mask(&self) -> U256 {
        U256::MAX.wrapping_shr(256 - self.base as usize)
    }

    /// This layout as the type of a field.
    pub(crate) const fn shape(&self) -> Shape {
        Shape::nested(self.base, self.used_mask().bit_len() as u32, self.summary.depth)
    }
}
