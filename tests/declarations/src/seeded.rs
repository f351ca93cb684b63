//! The random layouts, for the build script to print and for the tests to compare with.

use super::random::{Rng, encoded_layout, encoded_struct, layout};
use evm_bitfield_core::{Layout, PackedLayout};

/// The layouts as core builds them at run time, in the order of their declarations.
pub fn layouts() -> Vec<Layout> {
    let mut rng = Rng::with_seed(0x5107);
    (0..48).map(|index| layout(&mut rng, &format!("Random{index}"))).collect()
}

/// As [`layouts`], with attributes, value types, reversed arrays and `ops`.
pub fn encoded_layouts() -> Vec<Layout> {
    let mut rng = Rng::with_seed(0xe7c0);
    (0..40).map(|index| encoded_layout(&mut rng, &format!("Encoded{index}"))).collect()
}

/// Packed structs whose members have attributes.
pub fn encoded_structs() -> Vec<PackedLayout> {
    let mut rng = Rng::with_seed(0x9ac4);
    (0..8).map(|index| encoded_struct(&mut rng, &format!("Packed{index}"))).collect()
}
