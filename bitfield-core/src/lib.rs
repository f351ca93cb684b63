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
#![allow(clippy::result_large_err, reason = "a `const fn` cannot box an `EncodingFault`")]

extern crate alloc;

mod diff;
mod model;
mod reference;
mod smt;
#[cfg(feature = "text")]
mod text;
mod validate;

pub use diff::{Change, ChangeKind, Severity};
pub use model::bitfield::Bitfield;
pub use model::declaration::Declaration;
pub use model::encoding::{Arithmetic, Encoding, Rounding};
pub use model::enums::{EnumLayout, Variant};
pub use model::field::FieldLayout;
pub use model::layout::{Abi, Group, Layout};
pub use model::number::{Number, NumberError};
pub use model::packed::{Member, MemberType, PackedLayout};
pub use model::types::{FieldType, Kind};
pub use model::value_type::ValueType;
pub use reference::Refusal;
pub use ruint::aliases::U256;
#[cfg(feature = "text")]
pub use text::{Decoded, DecodedStruct, ParseError, parse_word};
pub use validate::build::{FieldSpec, LayoutBuilder};
pub use validate::c_abi::{CAbi, CPacking};
pub use validate::error::{LayoutError, LayoutErrors, Site};
pub use validate::place::{Order, Position};

/// What the back ends read of a field. It may change in any release.
#[doc(hidden)]
pub mod meaning {
    pub use crate::model::meaning::{Formula, Interval, Meaning, Sentinel};
}

#[cfg(feature = "__report")]
#[doc(hidden)]
pub mod report;

/// How deep layouts and packed structs may nest.
pub const MAX_DEPTH: u32 = 128;

/// What the macro's expansion and the sibling crates need. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::model::bitfield::{Outcome, Probe, Stored, Write};
    pub use crate::model::packed::{Footprint, SlotCursor};
    pub use crate::model::types::{Class, Shape};
    pub use crate::validate::build::Attributes;
    pub use crate::validate::encoding::{EncodingFault, check_encoding, check_word_ops};
    pub use crate::validate::fault::Fault;
    pub use crate::validate::message::Message;
    pub use crate::validate::place::{Modifiers, Placer, Request};
    pub use crate::validate::rules::{
        BitRange, check_base, check_enum_width, check_name, check_overlap, check_value_type,
        check_variant, element_width, is_padding,
    };
}
