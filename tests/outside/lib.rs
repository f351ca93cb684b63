//! Declarations under the strictest lints, of which most accessors go unused.
#![no_std]
#![forbid(unsafe_code, dead_code, non_snake_case)]
#![deny(warnings, missing_docs, missing_debug_implementations, missing_copy_implementations)]
#![deny(
    unreachable_pub,
    unused_qualifications,
    unused_results,
    trivial_casts,
    trivial_numeric_casts
)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery)]

use renamed::aliases::{I24, U160};
use renamed::{Address, U256, bitfield, pack, packed_struct};

const FEE_BITS: u32 = 20;

/// Whether a pool trades.
#[bitfield(u2, crate = renamed)]
pub enum State {
    /// It does.
    Open = 1,
    /// It does not.
    Paused,
}

/// A pool.
#[bitfield(u256, crate = renamed, abi = "bytes32", group(price = [sqrt_price, tick]))]
#[non_exhaustive]
pub struct Pool {
    pub sqrt_price: U160,
    pub tick: I24,
    /// In hundredths of a basis point.
    #[bits(20)]
    pub fee: u32,
    pub state: State,
    pub flags: [bool; 4],
    #[deprecated = "no longer read"]
    pub old: bool,
    secret: Secret,
}

/// For macros only.
#[bitfield(u8, crate = renamed)]
#[doc(hidden)]
pub struct Internal {
    pub on: bool,
}

#[bitfield(u1, crate = renamed)]
enum Level {
    Low,
    High,
}

#[bitfield(u24, crate = "renamed")]
struct Secret {
    #[bits(0..=FEE_BITS)]
    key: u32,
    #[at(FEE_BITS + 1, 1)]
    level_: Level,
}

/// Two pools.
#[packed_struct(crate = renamed)]
pub struct Book {
    pub owner: Address,
    pub pools: [Pool; 2],
    count: u8,
}

/// A pool that has just opened.
#[must_use]
pub const fn opened(fee: u32) -> Pool {
    pack!(Pool { fee, tick: -1, state: State::Open })
}

/// Declarations that deprecate nothing, under lints that no `allow` may lift.
#[forbid(deprecated, unused_imports, unused_variables, unused_mut, unused_parens)]
pub mod forbidding {
    use super::{I24, State, U256, bitfield, packed_struct};
    use core::hash::Hash;

    /// A share of a pool.
    #[bitfield(crate = renamed, impls(display, from_str))]
    pub struct Shares(pub u64);

    /// Who took the trade.
    #[bitfield(u1, crate = renamed, impls(display, from_str, int))]
    pub enum Taker {
        /// The buyer.
        Buyer,
        /// The seller.
        Seller,
    }

    /// A market.
    #[bitfield(crate = renamed, order = "msb", impls(display, from_str, from_fields, bytes))]
    #[derive(Hash)]
    pub struct Market {
        #[bits(24)]
        #[scale(1e11, round = down)]
        #[range(..=999_999e12)]
        pub swap_fee: u64,
        #[bits(16)]
        #[bias(super::FEE_BITS)]
        pub skews: [I24; 2],
        #[bits(64)]
        #[float(exponent = 8)]
        pub supply: U256,
        #[ops(add, sub)]
        pub shares: Shares,
        pub state: State,
    }

    /// Two amounts.
    #[bitfield(u128, crate = renamed, ops(add, sub))]
    pub struct Delta {
        pub low: i64,
        pub high: i64,
    }

    /// A market and its fees.
    #[packed_struct(crate = renamed, impls(from_fields))]
    pub struct Listing {
        pub market: Market,
        #[bits(16)]
        #[scale(100)]
        pub fees: [u32; 2],
        #[range(1..)]
        #[ops(add)]
        pub lots: u16,
    }
}
