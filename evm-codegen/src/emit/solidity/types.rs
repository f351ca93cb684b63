//! The Solidity type of each layout and field.

use super::reserved::escape;
use crate::lower::typed::Carrier;
use evm_bitfield_core::{Abi, EnumLayout, FieldLayout, Kind, Layout};

/// The type that a layout's value type wraps.
pub(super) fn underlying(layout: &Layout) -> String {
    match layout.abi() {
        Abi::Bytes32 => "bytes32".into(),
        Abi::Int256 => "int256".into(),
        _ => format!("uint{}", layout.base()),
    }
}

/// Whether Solidity's `enum` can say it: the values are 0 to n, and fit a byte.
pub(super) fn is_native(layout: &EnumLayout) -> bool {
    let count = layout.variants().len() as u64;
    count <= 256 && layout.variants().iter().all(|variant| variant.value() < count)
}

/// The narrowest type that holds `field`.
pub(super) fn name(field: &FieldLayout) -> String {
    let bits = field.width().next_multiple_of(8);
    match field.kind() {
        Kind::Bool => "bool".into(),
        Kind::Uint => format!("uint{bits}"),
        Kind::Int => format!("int{bits}"),
        Kind::Address => "address".into(),
        Kind::Bytes => format!("bytes{}", bits / 8),
        Kind::Enum(layout) => escape(layout.name()),
        Kind::Nested(layout) => escape(layout.name()),
        Kind::Array { len } => format!("{}[{len}]", name(&field.scalar())),
    }
}

/// The declaration of a parameter that holds `field`.
pub(super) fn parameter(field: &FieldLayout, variable: &str) -> String {
    let location = if is_array(field) { " memory" } else { "" };
    format!("{}{location} {variable}", name(field))
}

pub(super) fn is_array(field: &FieldLayout) -> bool {
    matches!(field.kind(), Kind::Array { .. })
}

/// How a value of the type of `scalar` lies on the stack.
pub(super) fn carrier(scalar: &FieldLayout) -> Carrier {
    let bits = match scalar.kind() {
        // solc never cleans an `enum`: it checks the whole word.
        Kind::Enum(layout) if is_native(layout) => 256,
        Kind::Enum(layout) => layout.width().next_multiple_of(8),
        Kind::Nested(layout) => layout.base(),
        Kind::Bool | Kind::Uint | Kind::Int | Kind::Address | Kind::Bytes | Kind::Array { .. } => {
            scalar.width().next_multiple_of(8)
        }
    };
    if bits == 256 && scalar.kind() != Kind::Bool { Carrier::Word } else { Carrier::Narrow(bits) }
}

/// The type that the `Checked` and `Truncated` setters take. Only integers have those.
pub(super) fn widest(scalar: &FieldLayout) -> Option<&'static str> {
    match scalar.kind() {
        Kind::Uint => Some("uint256"),
        Kind::Int => Some("int256"),
        Kind::Bool
        | Kind::Address
        | Kind::Bytes
        | Kind::Enum(_)
        | Kind::Nested(_)
        | Kind::Array { .. } => None,
    }
}
