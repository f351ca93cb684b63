//! Packed structs. `STRUCTS` in `../packed.rs` has the same in Solidity.

use evm_bitfield::aliases::{I24, U96};
use evm_bitfield::{Address, FixedBytes, U256, bitfield, packed_struct};
use serde::{Deserialize, Serialize};

#[bitfield(u2)]
pub enum Phase {
    Idle,
    Open,
    Closing,
    Closed,
}

#[bitfield(u8)]
pub struct PositionFlags {
    pub active: bool,
    #[bits(3)]
    pub priority: u8,
}

/// Fits one word.
#[packed_struct]
#[derive(Serialize, Deserialize)]
pub struct Position {
    /// May close it.
    pub owner: Address,
    pub flags: PositionFlags,
    pub token_id: u32,
}

pub type Bounds = [I24; 2];

#[packed_struct]
#[derive(Serialize, Deserialize)]
pub struct Vault {
    pub paused: bool,
    pub phase: Phase,
    _gap: u16,
    pub tick: I24,
    pub selector: FixedBytes<4>,
    pub total: U256,
    pub shares: [U96; 3],
    pub small: u8,
    pub main: Position,
    pub others: [Position; 2],
    pub grid: [[i16; 2]; 2],
    pub bounds: Bounds,
}

/// Longer than the arrays that `Default` and serde know.
#[packed_struct]
#[derive(Serialize, Deserialize)]
pub struct Ring {
    pub slots: [U256; 40],
}
