//! Layouts as pointers of the [ethdebug format](https://ethdebug.github.io/format/).
//!
//! A pointer defines the variable `slot`, and holds a group with one named storage region for each
//! value. The names of nested fields and of elements are joined by `-`: `fees-0-rate`.
//!
//! A region is whole bytes, and its `offset` counts from the most significant end of the slot. So
//! each region stands in a scope that defines `shift` and `width`: the value is that many bits,
//! after the region, read as a big-endian integer, is shifted right.
//!
//! The pointers use no operator, because versions of the format spell those differently. The later
//! words of a packed struct have variables of their own: `slot-1`, `slot-2` and so on.

use evm_bitfield_core::{FieldLayout, Kind, Layout, MemberType, PackedLayout, U256};
use serde::Serialize;
use std::collections::BTreeMap;

/// The pointer to a word of `layout` in storage slot `slot`, as JSON.
///
/// ```
/// use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
///
/// let fee = FieldSpec::new("fee", FieldType::uint(12)).at(4, 12);
/// let config = Layout::builder("Config", 256).field(fee).build()?;
/// let json = evm_bitfield_storage::ethdebug::pointer(&config, U256::ZERO);
/// let pointer: serde_json::Value = serde_json::from_str(&json)?;
/// let fee = &pointer["in"]["group"][0];
/// assert_eq!((&fee["in"]["offset"], &fee["in"]["length"]), (&30.into(), &2.into()));
/// assert_eq!((&fee["define"]["shift"], &fee["define"]["width"]), (&4.into(), &12.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn pointer(layout: &Layout, slot: U256) -> String {
    print(layout.fields().iter().map(|field| (field.name().into(), 0, field.clone())), slot)
}

/// The pointer to a packed struct that starts in storage slot `slot`, as JSON.
pub fn packed_pointer(layout: &PackedLayout, slot: U256) -> String {
    // The words name their fields with `_`, so `a.b` and `a_b` would be one name here.
    let mut names = Vec::new();
    add_member_names(layout, "", &mut names);
    let values = layout.words().flat_map(|(word, layout)| {
        let values = layout.fields().iter().flat_map(FieldLayout::elements);
        values.map(|value| (word, value)).collect::<Vec<_>>()
    });
    print(names.into_iter().zip(values).map(|(name, (word, value))| (name, word, value)), slot)
}

/// Adds the name of each value, in the order of their words and bits.
fn add_member_names(layout: &PackedLayout, prefix: &str, names: &mut Vec<String>) {
    for member in layout.members().iter().filter(|member| !member.is_padding()) {
        add_names(member.ty(), format!("{prefix}{}", member.name()), names);
    }
}

fn add_names(ty: &MemberType, name: String, names: &mut Vec<String>) {
    if let Some(layout) = ty.as_packed() {
        add_member_names(layout, &format!("{name}-"), names);
    } else if let Some((element, len)) = ty.as_array() {
        (0..len).for_each(|index| add_names(element, format!("{name}-{index}"), names));
    } else {
        names.push(name);
    }
}

#[derive(Serialize)]
struct Scope<V, P> {
    define: V,
    #[serde(rename = "in")]
    pointer: P,
}

#[derive(Serialize)]
struct Group {
    group: Vec<Scope<Bits, Region>>,
}

#[derive(Serialize)]
struct Bits {
    shift: u32,
    width: u32,
}

#[derive(Serialize)]
struct Region {
    name: String,
    location: &'static str,
    slot: String,
    offset: u32,
    length: u32,
}

/// Each field comes with its name and the index of its word.
fn print(fields: impl Iterator<Item = (String, u32, FieldLayout)>, slot: U256) -> String {
    let mut group = Group { group: Vec::new() };
    let mut slots = BTreeMap::new();
    for (name, word, field) in fields {
        let variable = if word == 0 { "slot".into() } else { format!("slot-{word}") };
        group.add(name, &field, &variable, 0);
        slots.insert(variable, format!("{:#066x}", slot.wrapping_add(U256::from(word))));
    }
    let pointer = Scope { define: slots, pointer: group };
    serde_json::to_string_pretty(&pointer).expect("the keys are strings") + "\n"
}

impl Group {
    /// `field` counts its bits from `base_bit` of the word.
    fn add(&mut self, name: String, field: &FieldLayout, slot: &str, base_bit: u32) {
        let (start, end) = (base_bit + field.offset(), base_bit + field.end());
        match field.kind() {
            Kind::Nested(layout) => {
                for inner in layout.fields() {
                    self.add(format!("{name}-{}", inner.name()), inner, slot, start);
                }
            }
            Kind::Array { .. } => {
                for (index, element) in field.elements().enumerate() {
                    self.add(format!("{name}-{index}"), &element, slot, base_bit);
                }
            }
            Kind::Bool | Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes | Kind::Enum(_) => {
                let (low_byte, end_byte) = (start / 8, end.div_ceil(8));
                let (offset, length) = (32 - end_byte, end_byte - low_byte);
                let slot = slot.into();
                self.group.push(Scope {
                    define: Bits { shift: start % 8, width: field.width() },
                    pointer: Region { name, location: "storage", slot, offset, length },
                });
            }
        }
    }
}
