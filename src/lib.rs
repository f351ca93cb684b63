//! Declare a packed EVM word once, and get a checked layout and typed `const` accessors.
//!
//! ```
//! use evm_bitfield::aliases::{I24, U160};
//! use evm_bitfield::{U256, bitfield, pack};
//!
//! /// The price word of a Uniswap v4 pool.
//! #[bitfield(u256)]
//! pub struct Slot0 {
//!     pub sqrt_price_x96: U160,
//!     pub tick: I24,
//!     #[bits(24)] pub protocol_fee: u32,
//!     #[bits(24)] pub lp_fee: u32,
//! }
//!
//! let slot0 = pack!(Slot0 { tick: -1, lp_fee: 3000 });
//! assert_eq!(slot0.tick(), I24::MINUS_ONE);
//! assert_eq!(slot0.to_bits() >> 208, U256::from(3000));
//! assert!(slot0.try_with_lp_fee(1 << 24).is_err());
//! ```
//!
//! Start at [`bitfield`], [`packed_struct`] and [`pack!`]. The crate is `no_std`, with `alloc`.
//!
//! | Feature | Default | Gives |
//! |---|---|---|
//! | `abi` | yes | alloy's `SolValue` for every bitfield |
//! | `serde` | no | `#[derive(Serialize, Deserialize)]` on bitfields and packed structs |
#![no_std]

extern crate alloc;

#[cfg(feature = "abi")]
mod abi;
mod access;
mod debug;
mod declare;
mod error;
mod mapping;
mod packed;
#[cfg(feature = "serde")]
mod serde;
mod templates;
mod text;

pub use alloy_primitives::{Address, B256, FixedBytes, I256, Signed, U256, Uint, aliases};
pub use declare::field_types::Field;
pub use error::{FieldError, InvalidBits, InvalidVariant, RangeError};
pub use evm_bitfield_core::{
    Abi, Arithmetic, Bitfield, Encoding, EnumLayout, FieldLayout, FieldType, Group, Kind, Layout,
    Member, MemberType, Number, PackedLayout, Refusal, Rounding, ValueType, Variant,
};
pub use mapping::{MappingKey, mapping_slot};
pub use packed::members::PackedField;
pub use text::FromStrError;

/// Declares a packed word, or an enum or a value type, `struct Shares(U112);`, that its fields can hold.
///
/// ```
/// use evm_bitfield::bitfield;
///
/// #[bitfield(u1)]
/// pub enum Side { Bid, Ask }
///
/// #[bitfield(u64)]
/// pub struct Order {
///     #[at(0, 1)] pub side: Side,
///     #[bits(8..32)] pub tick: i32,
///     #[bits(32..=63)] pub sizes: [u16; 2],
/// }
///
/// let order = Order::ZERO.with_side(Side::Ask).with_tick(-2).with_sizes_at(1, 7);
/// assert_eq!(order.to_bits(), 0x0007_0000_ffff_fe01);
/// assert_eq!((order.side(), order.tick(), order.sizes()), (Side::Ask, -2, [0, 7]));
/// ```
///
/// | Option | Means |
/// |---|---|
/// | `u8` to `u256` | The base, in steps of 8; `u256` if absent. For an enum its width, `u1` to `u64` |
/// | `abi = "bytes32"`, `"int256"` | The type in Solidity and the ABI, in place of `uint256` |
/// | `group(name = [a, b])` | Fields that Solidity and the opcodes write together |
/// | `order = "msb"` | Automatic fields run down from the top, and element 0 of an array is highest |
/// | `ops(add, sub)` | Checked `+` and `-` of two words, field by field |
/// | `impls(display, from_str, from_fields, bytes)` | Further traits and conversions; for an enum also `int` |
/// | `packing = "itanium"`, `"msvc"` | Places fields as a C compiler does; then also `pack = N` and `packed` |
/// | `crate = path` | Where this crate is, if it is renamed or re-exported |
///
/// | On a field | Means |
/// |---|---|
/// | nothing | After the previous field, as wide as its type |
/// | `#[bits(3)]` | After the previous field, with this width |
/// | `#[at(offset, width)]`, `#[bits(start..end)]` | These bits; then every field must name its own |
/// | `#[whole_bytes]` | A `bool` or an enum takes whole bytes, as in solc |
/// | `#[align(N)]`, `#[packed]` | C's attributes, in a C layout |
/// | `#[range(..=100)]` | The valid values |
/// | `#[scale(1e11)]`, `#[bias(500)]` | The value is the stored number times, or less, a constant |
/// | `#[float(exponent = 8)]` | The value is a mantissa, shifted left by the low bits |
/// | `round = down`, `up`, within `scale` or `float` | A write rounds what it would otherwise refuse |
/// | `#[inverted]`, `#[zero_means(v)]` | Zero bits read as `true`, or as `v` |
/// | `#[ops(add, sub)]` | `add_x`, `try_add_x`, `sub_x` and `try_sub_x` |
/// | `#[indexed]` | The type is an alias of an array |
///
/// A field `x` gets `x`, `with_x`, `set_x`, `try_with_x` and `with_x_truncated`, and an array the
/// same for `x_at`. With `scale`, `bias`, `float` or `zero_means` it has the first four for `x_raw`
/// too, and no truncating setter. A name starting with `_` is padding. Derives go below this attribute.
pub use evm_bitfield_macros::bitfield;

/// Declares a struct that is packed by bytes over several words, exactly as solc stores it.
///
/// It has the accessors of a [`bitfield`], and `WORDS`, `from_words` and `to_words`. Its options
/// are `impls(from_fields)` and `crate = path`.
///
/// ```
/// use evm_bitfield::{Address, U256, packed_struct};
///
/// #[packed_struct]
/// pub struct Vault { pub owner: Address, pub open: bool, pub debt: u128 }
///
/// let vault = Vault::ZERO.with_open(true).with_debt(5);
/// assert_eq!(vault.to_words(), [U256::ONE << 160, U256::from(5)]);
/// ```
pub use evm_bitfield_macros::packed_struct;

/// Builds a bitfield or a packed struct from named fields. The others are zero, or are those of
/// the value after `..`, which is evaluated first.
///
/// Any integer field takes a bare literal, and an array of integers a list of them. A literal that
/// is out of range does not compile; any other value is checked as by `with_x`.
///
/// ```
/// use evm_bitfield::aliases::I24;
/// use evm_bitfield::{bitfield, pack};
///
/// #[bitfield(u64)]
/// struct Range { lower: I24, upper: I24, active: bool }
///
/// const FULL: Range = pack!(Range { lower: -887_272, upper: 887_272 });
/// let active = true;
/// assert_eq!(pack!(Range { active, ..FULL }), FULL.with_active(true));
/// ```
#[macro_export]
macro_rules! pack {
    ($($value:tt)*) => {
        $crate::__private::pack!($crate $($value)*)
    };
}

#[cfg(all(doctest, feature = "abi", feature = "serde"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/opcodes.md")]
struct Opcodes;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// What the generated code needs. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::access::arithmetic::{combine, overflowed};
    pub use crate::access::codec::{from_bytes, to_bytes};
    pub use crate::access::cross_check::{
        Builtin, Family, Nested, Stack, find, indexed, offset, other, target, whole,
    };
    pub use crate::access::field_bits::{
        Value, element, get, truncated, try_offset, try_with, with,
    };
    pub use crate::access::from_fields::{ReadAs, write_back};
    pub use crate::access::index::*;
    pub use crate::access::limbs::Limbs;
    pub use crate::access::repair::{repair, repair_words};
    pub use crate::access::validate::{
        from_value, from_word, layout_of, nested, sanitize, validate,
    };
    pub use crate::debug::{show, stray, stray_of};
    pub use crate::declare::attributes::{Attribute, check_summand, to_number, typed};
    pub use crate::declare::field_types::{Array, Element, Vetted, Wrappable};
    pub use crate::declare::literal::{Integer, Literal, Named, Range, array_codec_of, codec_of};
    pub use crate::declare::names::{Name, Names};
    pub use crate::declare::numbers::{number, require_variant, variant};
    pub use crate::declare::placement::{
        Declaration, Declared, Entry, Extras, Placed, Placement, check_field, layout,
    };
    pub use crate::error::or_raise;
    pub use crate::packed::encoded::{DeclaredMember, Encoded, MemberEntry};
    pub use crate::packed::members::{Access, PackedPlacement, Place, Words, footprint};
    pub use crate::packed::validate::{sanitize_words, used_masks, validate_words};
    pub use crate::text::{hex, parse_variant, parse_word};
    pub use core::option::Option::{None, Some};
    pub use evm_bitfield_core::__private::{Footprint, Modifiers, Outcome, Probe, Stored, Write};
    pub use evm_bitfield_core::__probed as probed;
    pub use evm_bitfield_core::{
        Arithmetic, CAbi, CPacking, Encoding, Order, Position, Rounding, ValueType,
    };
    pub use evm_bitfield_macros::{ArbitraryAttributes, pack};
    pub use ruint;

    #[cfg(feature = "abi")]
    pub mod abi {
        pub use crate::abi::*;
    }

    #[cfg(feature = "serde")]
    pub mod serde {
        pub use crate::serde::*;
    }

    /// Functions named as the accessors' parameters. Imported, they hide any constant of the
    /// user's that would turn such a parameter into a pattern.
    #[allow(missing_docs)]
    pub mod parameters {
        pub fn bits() {}
        pub fn index() {}
        pub fn other() {}
        pub fn value() {}
        pub fn words() {}
    }
}
