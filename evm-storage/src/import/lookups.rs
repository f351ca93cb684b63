//! Prints a function for each mapping, from its keys to the slot of its value.

use crate::types::{Item, Origin, Scalar, Shape, Types};
use evm_bitfield_core::{FieldType, Kind};

/// solc allows more, but a function of so many keys helps nobody, and a file may nest without end.
const MAX_KEYS: usize = 16;

/// A mapping, with the mappings directly inside it.
pub(super) struct Lookup {
    /// The Rust type of each key.
    keys: Vec<String>,
    docs: String,
}

impl Lookup {
    pub(super) fn of(types: &Types, item: &Item) -> Option<Self> {
        let (mut keys, mut notes, mut value) = (Vec::new(), String::new(), &types[item.ty]);
        while let (Shape::Mapping { key, value: inner }, ..MAX_KEYS) = (&value.shape, keys.len()) {
            let key = &types[*key];
            keys.push(match &key.shape {
                Shape::Scalar(scalar) => {
                    if scalar.declared.is_none() && scalar.bits < 256 {
                        notes += &format!(" Pad `{}` to 32 bytes as the ABI does.", key.label);
                    }
                    key_type(scalar)
                }
                _ if key.is_string() => "&str".into(),
                _ => "&[u8]".into(),
            });
            value = &types[*inner];
        }
        let path = format!("{}{}", item.name, "[…]".repeat(keys.len()));
        let docs = format!("The slot of `{path}`, a `{}`.{notes}", value.label);
        (!keys.is_empty()).then_some(Self { keys, docs })
    }

    /// The function `name`. If `is_member`, the `constant` counts from the first slot of a struct.
    pub(super) fn print(&self, name: &str, constant: &str, is_member: bool) -> String {
        let (mut parameters, mut slot, mut docs) =
            (Vec::new(), constant.to_owned(), self.docs.clone());
        if is_member {
            parameters.push("root: U256".to_owned());
            slot = format!("root.wrapping_add({constant})");
            docs += " `root` is the first slot of the struct.";
        }
        for (number, ty) in (1..).zip(&self.keys) {
            let key = if number == 1 { "key".into() } else { format!("key_{number}") };
            parameters.push(format!("{key}: {ty}"));
            slot = format!("evm_bitfield::mapping_slot({slot}, {key})");
        }
        let lint =
            if parameters.len() > 7 { "    #[allow(clippy::too_many_arguments)]\n" } else { "" };
        let parameters = parameters.join(", ");
        format!(
            "    /// {docs}\n{lint}    pub fn {name}({parameters}) -> U256 {{\n        {slot}\n    }}\n"
        )
    }
}

fn key_type(scalar: &Scalar) -> String {
    let bits = scalar.bits;
    let integer = |primitive: char| match bits {
        8 | 16 | 32 | 64 | 128 => format!("{primitive}{bits}"),
        256 if primitive == 'u' => "U256".into(),
        _ => format!("evm_bitfield::aliases::{}{bits}", primitive.to_ascii_uppercase()),
    };
    match scalar.declared.as_ref().map(FieldType::kind) {
        _ if scalar.origin == Origin::Enum => integer('u'),
        Some(Kind::Bool) => "bool".into(),
        Some(Kind::Address) => "evm_bitfield::Address".into(),
        Some(Kind::Int) => integer('i'),
        Some(Kind::Bytes) if bits < 256 => format!("evm_bitfield::FixedBytes<{}>", bits / 8),
        Some(Kind::Bytes) | None => "evm_bitfield::B256".into(),
        Some(_) => integer('u'),
    }
}
