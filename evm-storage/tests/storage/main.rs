//! Storage paths, imports and placement, against solc, revm and gcc.

mod c_layouts;
mod ethdebug;
mod files;
mod fixtures;
mod import;
mod packed_structs;
mod paths;
mod uniswap;
mod values;

/// The seeds of a random test: `count` of them, times `EVM_BITFIELD_ROUNDS` for a longer run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("EVM_BITFIELD_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}
