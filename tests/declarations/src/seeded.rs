//! The random layouts, for the build script to print and for the tests to compare with.

use super::random::{Rng, layout};
use evm_bitfield_core::Layout;

/// The layouts as core builds them at run time, in the order of their declarations.
pub fn layouts() -> Vec<Layout> {
    let mut rng = Rng::with_seed(0x5107);
    (0..48).map(|index| layout(&mut rng, &format!("Random{index}"))).collect()
}
