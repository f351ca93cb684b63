//! The words of `tests/vectors`. They have no doc comments, so that each `LAYOUT` equals the vector's.
#![allow(missing_docs)]

use evm_bitfield::aliases::{I24, U24, U40, U48, U112, U160};
use evm_bitfield::{Address, FixedBytes, bitfield};
use serde::{Deserialize, Serialize};

// 1inch's options of a limit order.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct MakerTraits {
    #[at(80, 40)]
    pub expiration: U40,
    #[at(120, 40)]
    pub nonce_or_epoch: U40,
    #[at(160, 40)]
    pub series: U40,
    #[at(247, 1)]
    pub unwrap_weth: bool,
    #[at(248, 1)]
    pub use_permit2: bool,
    #[at(249, 1)]
    pub has_extension: bool,
    #[at(250, 1)]
    pub need_check_epoch_manager: bool,
    #[at(251, 1)]
    pub post_interaction_call: bool,
    #[at(252, 1)]
    pub pre_interaction_call: bool,
    #[at(254, 1)]
    pub allow_multiple_fills: bool,
    #[at(255, 1)]
    pub no_partial_fills: bool,
}

// Aave v3's configuration of a reserve.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct ReserveConfiguration {
    #[at(0, 16)]
    pub ltv: u16,
    #[at(16, 16)]
    pub liquidation_threshold: u16,
    #[at(32, 16)]
    pub liquidation_bonus: u16,
    #[at(48, 8)]
    pub decimals: u8,
    #[at(56, 1)]
    pub active: bool,
    #[at(57, 1)]
    pub frozen: bool,
    #[at(58, 1)]
    pub borrowing_enabled: bool,
    #[at(59, 1)]
    pub stable_rate_borrowing_enabled: bool,
    #[at(60, 1)]
    pub paused: bool,
    #[at(61, 1)]
    pub borrowable_in_isolation: bool,
    #[at(62, 1)]
    pub siloed_borrowing: bool,
    #[at(63, 1)]
    pub flash_loan_enabled: bool,
    #[at(64, 16)]
    pub reserve_factor: u16,
    #[at(80, 36)]
    pub borrow_cap: U40,
    #[at(116, 36)]
    pub supply_cap: U40,
    #[at(152, 16)]
    pub liquidation_protocol_fee: u16,
    #[at(168, 8)]
    pub e_mode_category: u8,
    #[at(176, 36)]
    pub unbacked_mint_cap: U40,
    #[at(212, 40)]
    pub debt_ceiling: U40,
}

// ERC-4337's result of a validation.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct ValidationData {
    #[at(0, 160)]
    pub aggregator: Address,
    #[at(160, 48)]
    pub valid_until: U48,
    #[at(208, 48)]
    pub valid_after: U48,
}

// ERC-7579's mode of an execution.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct ExecutionMode {
    #[at(0, 176)]
    pub payload: FixedBytes<22>,
    #[at(176, 32)]
    pub selector: FixedBytes<4>,
    #[at(240, 8)]
    pub exec_type: FixedBytes<1>,
    #[at(248, 8)]
    pub call_type: FixedBytes<1>,
}

// OpenZeppelin's `Time.Delay`.
#[bitfield(u112)]
#[derive(Serialize, Deserialize)]
pub struct Delay {
    #[at(0, 32)]
    pub value_after: u32,
    #[at(32, 32)]
    pub value_before: u32,
    #[at(64, 48)]
    pub effect: U48,
}

// Uniswap v2's reserves.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct Reserves {
    #[at(0, 112)]
    pub reserve0: U112,
    #[at(112, 112)]
    pub reserve1: U112,
    #[at(224, 32)]
    pub block_timestamp_last: u32,
}

// Uniswap v3's `slot0`.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct PoolSlot0 {
    #[at(0, 160)]
    pub sqrt_price_x96: U160,
    #[at(160, 24)]
    pub tick: I24,
    #[at(184, 16)]
    pub observation_index: u16,
    #[at(200, 16)]
    pub observation_cardinality: u16,
    #[at(216, 16)]
    pub observation_cardinality_next: u16,
    #[at(232, 8)]
    pub fee_protocol: u8,
    #[at(240, 1)]
    pub unlocked: bool,
}

// Uniswap v4's `BalanceDelta`.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct BalanceDelta {
    #[at(0, 128)]
    pub amount1: i128,
    #[at(128, 128)]
    pub amount0: i128,
}

// Uniswap v4's `Slot0`.
#[bitfield(u256)]
#[derive(Serialize, Deserialize)]
pub struct Slot0 {
    #[at(0, 160)]
    pub sqrt_price_x96: U160,
    #[at(160, 24)]
    pub tick: I24,
    #[at(184, 24)]
    pub protocol_fee: U24,
    #[at(208, 24)]
    pub lp_fee: U24,
}

crate::words!(
    MakerTraits,
    ReserveConfiguration,
    ValidationData,
    ExecutionMode,
    Delay,
    Reserves,
    PoolSlot0,
    BalanceDelta,
    Slot0
);
