//! The words of `src/Vesting.sol`. `src/generated` is made from this file.

use evm_bitfield::aliases::{U24, U40, U96};
use evm_bitfield::bitfield;

/// Ether that unlocks evenly over time.
#[bitfield(u256, group(terms = [duration_days, revocable]))]
pub struct Grant {
    /// All that will unlock, in wei.
    #[bits(92)]
    pub total: U96,
    /// What has been paid out, in wei.
    #[bits(92)]
    pub claimed: U96,
    /// When unlocking begins, in seconds since 1970.
    #[bits(36)]
    pub start: U40,
    /// How many days unlocking takes.
    #[bits(18)]
    pub duration_days: U24,
    /// Whether the funder may take back what is still locked.
    pub revocable: bool,
    pub status: Status,
}

/// Whether a slot holds a grant.
#[bitfield(u1)]
pub enum Status {
    Absent,
    Active,
}
