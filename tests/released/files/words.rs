//! Every option and attribute of version 0.1.0.

use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::{Address, FixedBytes, I256, U256, bitfield, packed_struct};

const TIER_BITS: usize = 3;
type Tick = I24;

/// Every pattern is a variant.
#[bitfield(u1)]
pub enum Side {
    /// Buys.
    Bid,
    Ask,
}

#[bitfield(u3)]
pub enum Mode {
    Slow = 1,
    FastLane = 6,
}

#[bitfield(u1)]
#[non_exhaustive]
pub enum Open {
    No,
    Yes,
}

#[bitfield(u8)]
#[derive(Clone, Copy, PartialOrd, Ord)]
pub struct Flags {
    pub live: bool,
    #[bits(3)]
    pub step: i8,
}

/// A resting order.
#[bitfield(u256, group(terms = [tick, tier]))]
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Order {
    /// Which way.
    pub side: Side,
    pub mode: Mode,
    #[bits(TIER_BITS)]
    pub tier: u8,
    #[bits(1)]
    _spare: u8,
    #[whole_bytes]
    pub paid: bool,
    pub tick: Tick,
    #[bits(4)]
    pub flags: Flags,
    #[bits(12)]
    pub fees: [u8; 3],
    pub r#type: FixedBytes<4>,
    pub maker: Address,
    #[bits(5)]
    retired: u32,
}

#[bitfield(u256, abi = "bytes32", crate = evm_bitfield)]
pub struct Slot0 {
    #[at(0, 160)]
    pub price: U160,
    #[bits(160..184)]
    pub tick: i32,
    #[bits(208..=231)]
    pub lp_fee: U24,
}

#[bitfield(abi = "int256")]
pub struct Delta {
    pub amount1: i128,
    pub amount0: i128,
}

/// Too many fields for Solidity's stack, and names that later versions give a meaning to.
#[bitfield(u24, group(all = [range, scale, bias, float, inverted, zero_means, ops, order, raw, raw_raw, valid, add]))]
pub struct Many {
    pub range: bool,
    pub scale: bool,
    pub bias: bool,
    pub float: bool,
    pub inverted: bool,
    pub zero_means: bool,
    pub ops: Open,
    pub order: bool,
    #[bits(2)]
    pub raw: u8,
    #[bits(2)]
    pub raw_raw: u8,
    pub valid: bool,
    pub add: bool,
}

#[bitfield]
pub struct Wide {
    #[bits(100)]
    pub total: U256,
    #[bits(100)]
    pub debt: I256,
    #[whole_bytes]
    pub sides: [Side; 2],
}

#[bitfield(u128, packing = "itanium")]
pub struct Linux {
    #[bits(3)]
    pub mode: u8,
    #[bits(30)]
    pub level: i32,
    #[bits(0)]
    _next: u16,
    #[align(4)]
    pub tag: u8,
    #[packed]
    pub size: u16,
}

#[bitfield(u64, packing = "msvc", pack = 2)]
pub struct Windows {
    #[bits(3)]
    pub mode: u8,
    #[bits(4)]
    pub level: u32,
}

#[bitfield(u24, packing = "itanium", packed)]
pub struct Tight {
    #[bits(7)]
    pub mode: u8,
    #[bits(12)]
    pub level: u16,
}

#[packed_struct]
pub struct Owner {
    pub key: Address,
    pub since: u64,
}

#[packed_struct(crate = evm_bitfield)]
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Vault {
    pub open: bool,
    pub side: Side,
    _gap: u16,
    pub flags: Flags,
    pub nonce: u32,
    pub owner: Owner,
    pub debts: [u128; 3],
    pub grid: [[i64; 2]; 2],
}
