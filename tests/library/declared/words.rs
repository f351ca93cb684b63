//! Bitfields with every kind of field.

use evm_bitfield::aliases::{I24, I200, U160, U512};
use evm_bitfield::{Address, FixedBytes, I256, Signed, U256, bitfield};
use serde::{Deserialize, Serialize};

const NONCE_START: usize = 5;

/// What an account may do.
///
///   An indented line.
#[bitfield(u256, group(rank = [tier, is_admin]))]
#[derive(Serialize, Deserialize)]
pub struct Account {
    /// May pause the market.
    #[at(0, 1)]
    pub is_admin: bool,
    #[bits(2..=4)]
    pub tier: u8,
    #[bits(NONCE_START..NONCE_START + 16)]
    pub nonce: u16,
    #[at(21, 4)]
    pub delta: i8,
    #[at(25, 3)]
    _spare: u8,
    #[at(28, 4)]
    pub(crate) retired: u8,
    #[at(96, 160)]
    pub owner: Address,
}

#[bitfield(u1)]
pub enum Side {
    Bid,
    Ask,
}

/// Has gaps, and no 0.
#[bitfield(u3)]
#[derive(PartialOrd, Ord)]
pub enum Status {
    /// Accepts fills.
    Open = 1,
    Filled,
    Expired = 3 + 3,
}

#[bitfield(u1)]
#[non_exhaustive]
pub enum Version {
    First,
    Second,
}

#[bitfield(u64)]
pub enum Magic {
    Low = 7,
    High = u64::MAX,
}

#[bitfield(u8)]
#[derive(Serialize, Deserialize)]
pub struct Flags {
    pub live: bool,
    #[bits(2)]
    _gap: u8,
    pub status: Status,
}

#[bitfield(u160)]
#[derive(Serialize, Deserialize)]
pub struct Order {
    pub side: Side,
    pub version: Version,
    #[bits(6)]
    pub flags: Flags,
    #[whole_bytes]
    pub paid: bool,
    #[whole_bytes]
    pub taker: Side,
    pub magic: Magic,
    pub selector: FixedBytes<4>,
}

pub type Pair = [I24; 2];

#[bitfield]
pub struct Book {
    #[bits(12)]
    pub steps: [i8; 3],
    pub states: [Status; 2],
    pub flags: [Flags; 2],
    #[bits(120)]
    pub sizes: [u64; 3],
    pub ticks: Pair,
    #[whole_bytes]
    pub votes: [bool; 2],
}

#[bitfield(u8)]
pub struct Nibble {
    #[bits(4)]
    pub a: u32,
}

#[bitfield(u32)]
pub struct WholeInt {
    pub all: i32,
}

#[bitfield(u256, abi = "bytes32")]
pub struct WholeWord {
    pub all: U256,
}

#[bitfield(u256, abi = "int256")]
pub struct WholeSigned {
    pub all: I256,
}

#[bitfield]
pub struct Straddling {
    #[at(33, 128)]
    pub full: i128,
    #[at(161, 95)]
    pub cut: I200,
}

#[bitfield]
pub struct Oversized {
    #[bits(100)]
    pub unsigned: U512,
    #[bits(100)]
    pub signed: Signed<300, 5>,
}

#[bitfield]
pub struct Price {
    pub sqrt_price: U160,
    pub tick: I24,
    #[bits(12)]
    pub fee: u16,
}
