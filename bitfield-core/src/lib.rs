//! Layouts of packed EVM words: placement, validation and reference semantics.
//!
//! Bit 0 is the least significant, and ranges are half-open. A field's *value* is a [`U256`] as
//! Solidity holds it on the stack: signed values sign-extended, `bytesN` left-aligned, `bool` 0 or 1.
//!
//! ```
//! use evm_bitfield_core::{FieldSpec, FieldType, Layout, U256};
//!
//! let slot0 = Layout::builder("Slot0", 256)
//!     .field(FieldSpec::new("sqrt_price_x96", FieldType::uint(160)))
//!     .field(FieldSpec::new("tick", FieldType::int(24)))
//!     .build()?;
//! let tick = slot0.field("tick").unwrap();
//! let word = tick.set(U256::ZERO, -U256::from(5)).unwrap();
//! assert_eq!(word, U256::from(0xfffffb) << 160);
//! assert_eq!(tick.get(word), Ok(-U256::from(5)));
//! # Ok::<(), evm_bitfield_core::LayoutErrors>(())
//! ```
#![no_std]

extern crate alloc;

mod bitfield;
mod build;
mod c_abi;
mod diff;
mod enums;
mod error;
mod fault;
mod field;
mod layout;
mod leaves;
mod message;
mod packed;
mod place;
mod reference;
mod rules;
mod shared;
mod smt;
#[cfg(feature = "text")]
mod text;
mod types;

pub use bitfield::Bitfield;
pub use build::{FieldSpec, LayoutBuilder};
pub use c_abi::{CAbi, CPacking};
pub use diff::{Change, ChangeKind, Severity};
pub use enums::{EnumLayout, Variant};
pub use error::{LayoutError, LayoutErrors, Site};
pub use field::FieldLayout;
pub use layout::{Abi, Group, Layout};
pub use packed::{Member, MemberType, PackedLayout};
pub use place::Position;
pub use reference::Refusal;
pub use ruint::aliases::U256;
#[cfg(feature = "text")]
pub use text::{Decoded, DecodedStruct, ParseError, parse_word};
pub use types::{FieldType, Kind};

/// How deep layouts and packed structs may nest.
pub const MAX_DEPTH: u32 = 128;

/// What the macro's expansion and the sibling crates need. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::bitfield::{Outcome, Probe, Write};
    pub use crate::fault::Fault;
    pub use crate::message::Message;
    pub use crate::packed::{Footprint, SlotCursor};
    pub use crate::place::{Placer, Request};
    pub use crate::rules::{
        BitRange, check_base, check_enum_width, check_name, check_overlap, check_variant,
        is_padding,
    };
    pub use crate::types::{Class, Shape};
}
