//! Placement, validation, the reference, text and comparison.

mod attributes;
mod c_abi;
mod constants;
mod decoded;
mod described;
mod diff;
mod meaning;
mod packed;
mod parsing;
mod reference;
mod sanitize;
mod validation;

use evm_bitfield_core::{EnumLayout, FieldSpec, FieldType, Layout, Variant};

fn field(name: &str, ty: FieldType) -> FieldSpec {
    FieldSpec::new(name, ty)
}

fn uint(name: &str, offset: u32, width: u32) -> FieldSpec {
    field(name, FieldType::uint(256)).at(offset, width)
}

fn word(fields: impl IntoIterator<Item = FieldSpec>) -> Layout {
    Layout::builder("W", 256).fields(fields).build().unwrap()
}

/// A two-bit enum.
fn side(variants: &[(&str, i128)]) -> FieldType {
    let variants = variants.iter().map(|&(name, value)| Variant::new(name, value));
    FieldType::enumeration(EnumLayout::new("Side", 2, variants).unwrap())
}

/// A byte that uses bits 0 and 2..5.
fn inner() -> FieldType {
    let fields =
        [field("live", FieldType::bool()).at(0, 1), field("step", FieldType::int(8)).at(2, 3)];
    FieldType::nested(Layout::builder("Inner", 8).fields(fields).build().unwrap())
}
