//! From a slot back to the names of what it holds.

mod changes;
mod descend;
mod search;

pub use changes::{FieldChange, SlotChange};
pub use search::Search;

use crate::Location;
use crate::types::{Language, Shape};
use evm_bitfield_core::U256;
use std::collections::BTreeMap;

/// How many slots after its hash are taken for the data of a dynamic array. No contract could pay
/// for more, and another hash falls among them with a chance of 2^-192.
const MAX_DATA_SLOTS: U256 = U256::from_limbs([0, 1, 0, 0]);

/// The names of a contract's slots, for state diffs and traces. [`StorageLayout::search`] makes one.
///
/// ```
/// # use evm_bitfield_storage::StorageLayout;
/// # let storage = StorageLayout::parse(include_str!("../example.json"), None)?;
/// use alloy_primitives::U256;
///
/// let names = storage.search().key(7).key(8).run();
/// let slot = storage.locate("positions[7]")?.slot();
/// let change = names.changes(slot, U256::from(1000), U256::from(0xfffffb) << 128 | U256::from(1000));
/// assert_eq!(change.fields[0].to_string(), "positions[7].tick: 0 -> -5");
/// assert!(change.fields.len() == 1 && change.unexplained.is_zero());
/// # Ok::<(), evm_bitfield_storage::Error>(())
/// ```
///
/// [`StorageLayout::search`]: crate::StorageLayout::search
#[derive(Clone, Debug, Default)]
pub struct SlotNames {
    /// The persistent or the transient variables, by their slot.
    variables: BTreeMap<U256, Vec<Location>>,
    /// The roots that the user added. They may overlap anything, so all are tried.
    roots: Vec<Location>,
    /// What starts at a hash.
    hashed: BTreeMap<U256, Region>,
    is_cut_short: bool,
}

#[derive(Clone, Debug)]
enum Region {
    /// A mapping's value.
    Value(Location),
    /// The data of this dynamic array or byte string.
    Data(Location),
}

impl SlotNames {
    /// The values in `slot`, down to the fields of joined layouts. There are none if the slot is
    /// unknown, which usually means that a key is missing.
    ///
    /// The slot of a dynamic array gives its `.length`, and any slot of a `bytes` or a `string`
    /// gives the whole. Stored lengths are not known, so an element may be past the end.
    pub fn locate(&self, slot: U256) -> Vec<Location> {
        self.find(slot).into_iter().flat_map(Location::leaves).collect()
    }

    /// Whether the search stopped at its limit, so that some combinations of keys were not tried.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// As [`locate`](Self::locate), without going into words.
    fn find(&self, slot: U256) -> Vec<Location> {
        let hashed = || match self.hashed.range(..=slot).next_back()? {
            (_, Region::Value(value)) => Some(value.values_in(slot)),
            (&start, Region::Data(_)) if slot - start >= MAX_DATA_SLOTS => None,
            (_, Region::Data(owner)) => Some(owner.data_in(slot)),
        };
        let within = |roots: &[Location]| roots.iter().flat_map(|it| it.values_in(slot)).collect();
        let variables = || self.variables.range(..=slot).next_back().map(|(_, it)| within(it));
        let found = |values: &Vec<Location>| !values.is_empty();
        // The user's roots come first, because they say more than the type that they stand over.
        let mut roots = self.roots.iter().map(|root| root.values_in(slot));
        roots.find(found).or_else(|| hashed().filter(found)).or_else(variables).unwrap_or_default()
    }

    /// Records where the dynamic array or the byte string at `location` keeps its data.
    fn add_data(&mut self, location: &Location) {
        let Some(ty) = location.whole().filter(|ty| ty.language == Language::Solidity) else {
            return;
        };
        if matches!(ty.shape, Shape::Bytes | Shape::Array { len: None, .. }) {
            self.hashed
                .entry(location.data_slot())
                .or_insert_with(|| Region::Data(location.clone()));
        }
    }
}
