//! Storage paths, imports and placement, against solc and revm.

mod ethdebug;
mod files;
mod fixtures;
mod import;
mod packed_structs;
mod paths;
mod uniswap;
mod values;
