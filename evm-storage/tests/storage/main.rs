//! Storage paths, imports, upgrades and placement, against solc, vyper and revm.

mod batches;
mod declared;
mod ethdebug;
mod files;
mod fixtures;
mod import;
mod meanings;
mod names;
mod omissions;
mod packed_structs;
mod pairs;
mod paths;
mod typed;
mod uniswap;
mod upgrades;
mod values;
mod vyper;
