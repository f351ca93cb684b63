//! From solc's storage layouts to slots, bits and typed values.
//!
//! [`StorageLayout`] reads the compiler's output and resolves a path to a [`Location`]. A location
//! is read through any [`Source`] of slots, and written through [`Overrides`], which keep the other
//! bits of each slot.
//!
//! ```
//! # let json = include_str!("example.json");
//! use alloy_primitives::U256;
//! use evm_bitfield_storage::{Overrides, StorageLayout};
//!
//! let storage = StorageLayout::parse(json, None)?;
//! let tick = storage.locate("positions[7].tick")?;
//!
//! let mut overrides = Overrides::new(|_slot| U256::ZERO);
//! overrides.write(&tick, -5)?;
//! overrides.write(&storage.locate("positions[7].liquidity")?, 1000)?;
//! let slots = overrides.into_slots();
//!
//! assert_eq!(slots.len(), 1);
//! assert_eq!(tick.read::<i32>(|slot| slots[&slot])?, -5);
//! # Ok::<(), evm_bitfield_storage::Error>(())
//! ```

mod bytes;
mod error;
pub mod ethdebug;
#[cfg(feature = "import")]
mod import;
mod key;
mod layout;
mod location;
mod overrides;
mod path;
mod resolve;
mod solc;
mod source;
mod types;
mod value;

pub use error::Error;
pub use layout::{StorageLayout, erc7201};
pub use location::Location;
pub use overrides::Overrides;
pub use source::Source;
pub use value::{FromStorage, ToStorage};

#[cfg(doctest)]
#[doc = include_str!("../../docs/storage.md")]
struct Manual;
