//! From solc's storage layouts to slots, bits and typed values.
//!
//! [`StorageLayout`] reads the compiler's output and resolves a path to a [`Location`]. A location
//! is read through any [`Source`] of slots, and written through [`Overrides`], which keep the other
//! bits of each slot. A [`Path`] takes its keys as Rust values, and a [`Batch`] fetches slots from a
//! provider. [`SlotNames`] goes back from a slot to its names, and [`StorageLayout::diff`] checks
//! an upgrade.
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

mod access;
mod error;
pub mod ethdebug;
#[cfg(feature = "import")]
mod import;
mod layout;
mod location;
mod names;
mod path;
mod sizes;
mod solc;
mod types;
mod upgrade;

pub use access::{AsyncSource, Batch, FromStorage, Overrides, Source, ToStorage};
pub use error::Error;
pub use layout::{StorageLayout, erc7201};
pub use location::Location;
pub use names::{FieldChange, Search, SlotChange, SlotNames};
pub use path::Path;
pub use upgrade::{StorageChange, Upgrade};

#[cfg(doctest)]
#[doc = include_str!("../../docs/storage.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/state.md")]
struct State;

#[cfg(doctest)]
#[doc = include_str!("../../docs/upgrades.md")]
struct Upgrades;

#[cfg(doctest)]
#[doc = include_str!("../../docs/packing.md")]
struct Packing;
