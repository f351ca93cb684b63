//! Words whose fields have attributes, as real protocols need them.
#![allow(missing_docs)]

use crate::words;
use evm_bitfield::aliases::{U48, U112};
use evm_bitfield::{Address, U256, bitfield, packed_struct};
use serde::{Deserialize, Serialize};

/// One field for each attribute.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
#[rustfmt::skip]
pub struct Market {
    #[bits(14)] #[range(..=10_000)] pub reduction: u16,
    #[bits(24)] #[scale(1e11, round = down)] #[range(..=999_999e12)] pub swap_fee: u64,
    #[bits(23)] #[bias(500_000)] #[range(-500_000..=500_000)] pub rate: i32,
    #[inverted] pub partial_fills: bool,
    #[zero_means(0xffff_ffff_ffff)] pub valid_until: U48,
    #[bits(64)] #[float(exponent = 8, round = down)] pub supply: U256,
    #[ops(add, sub)] pub nonce: u32,
}

/// A share of a pool.
#[bitfield]
pub struct Shares(pub U112);

/// Two amounts, the first one highest.
#[bitfield(u256, abi = "int256", order = "msb", ops(add, sub))]
#[derive(Serialize, Deserialize)]
pub struct Delta {
    pub amount0: i128,
    pub amount1: i128,
}

/// Value types in a word.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct Stake {
    #[ops(add, sub)]
    pub shares: Shares,
    #[bits(128)]
    pub pending: [Shares; 2],
}

/// Attributes in a packed struct.
#[packed_struct]
#[derive(Serialize, Deserialize)]
#[rustfmt::skip]
pub struct Offer {
    pub maker: Address,
    #[bits(24)] #[scale(1e11)] pub fee: u64,
    #[inverted] pub open: bool,
    #[range(1..1000)] #[ops(add, sub)] pub lots: u16,
    #[bits(32)] #[bias(100)] #[range(..=100)] pub skews: [[i16; 2]; 2],
    pub shares: Shares,
    pub market: Market,
}

words!(Market, Delta, Stake);
