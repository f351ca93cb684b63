//! The Solidity type of each field.

use super::Types;
use super::reserved::escape;
use crate::lower::typed::Carrier;
use evm_bitfield_core::{EnumLayout, FieldLayout, Kind};

/// Whether Solidity's `enum` can say it: the values are 0 to n, and fit a byte.
pub(super) fn is_native(layout: &EnumLayout) -> bool {
    let count = layout.variants().len() as u64;
    count <= 256 && layout.variants().iter().all(|variant| variant.value() < count)
}

/// The Solidity type of a scalar.
pub(super) struct Type {
    pub(super) name: String,
    /// The built-in type that a value type wraps. For any other type, its name.
    pub(super) inner: String,
    /// How a value lies on the stack.
    pub(super) carrier: Carrier,
}

impl Type {
    pub(super) fn of(scalar: &FieldLayout, types: Types) -> Self {
        let value_type = scalar.ty().value_type();
        let bits = match scalar.kind() {
            // solc never cleans an `enum`: it checks the whole word.
            Kind::Enum(layout) if is_native(layout) => 256,
            Kind::Enum(layout) => layout.width(),
            Kind::Nested(layout) => layout.base(),
            Kind::Uint | Kind::Int if types == Types::Narrowest && value_type.is_none() => {
                scalar.meaning().value_bits()
            }
            Kind::Bool
            | Kind::Uint
            | Kind::Int
            | Kind::Address
            | Kind::Bytes
            | Kind::Array { .. } => scalar.ty().bits(),
        };
        let bits = bits.next_multiple_of(8);
        let inner = name(scalar.kind(), bits);
        let name = value_type.map_or_else(|| inner.clone(), |ty| escape(ty.name()));
        Self {
            name,
            inner,
            carrier: if bits == 256 { Carrier::Word } else { Carrier::Narrow(bits) },
        }
    }

    /// The widest integer, signed as `scalar` is. `None` unless that is an integer.
    pub(super) fn widest(scalar: &FieldLayout) -> Option<Self> {
        let name =
            matches!(scalar.kind(), Kind::Uint | Kind::Int).then(|| name(scalar.kind(), 256))?;
        Some(Self { inner: name.clone(), name, carrier: Carrier::Word })
    }
}

/// The name of a scalar type of `bits` bits, which are whole bytes.
pub(super) fn name(kind: Kind<'_>, bits: u32) -> String {
    match kind {
        Kind::Bool => "bool".into(),
        Kind::Uint => format!("uint{bits}"),
        Kind::Int => format!("int{bits}"),
        Kind::Address => "address".into(),
        Kind::Bytes => format!("bytes{}", bits / 8),
        Kind::Enum(layout) => escape(layout.name()),
        Kind::Nested(layout) => escape(layout.name()),
        Kind::Array { .. } => unreachable!("an array is not a scalar"),
    }
}

pub(super) fn is_array(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Array { .. })
}
