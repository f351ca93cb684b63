use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::{Address, U256, bitfield, packed_struct};

#[bitfield(u256)]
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

/// `struct Position.State`.
#[packed_struct]
pub struct PositionState {
    /// `uint128 liquidity`.
    pub liquidity: u128,
    /// `uint256 feeGrowthInside0LastX128`.
    pub fee_growth_inside0_last_x128: U256,
    /// `uint256 feeGrowthInside1LastX128`.
    pub fee_growth_inside1_last_x128: U256,
}

/// `struct Pool.TickInfo`.
#[packed_struct]
pub struct TickInfo {
    /// `uint128 liquidityGross`.
    pub liquidity_gross: u128,
    /// `int128 liquidityNet`.
    pub liquidity_net: i128,
    /// `uint256 feeGrowthOutside0X128`.
    pub fee_growth_outside0_x128: U256,
    /// `uint256 feeGrowthOutside1X128`.
    pub fee_growth_outside1_x128: U256,
}

/// `struct Pool.State`.
#[packed_struct]
pub struct PoolState {
    /// `Slot0 slot0`.
    pub slot0: Slot0,
    /// `uint256 feeGrowthGlobal0X128`.
    pub fee_growth_global0_x128: U256,
    /// `uint256 feeGrowthGlobal1X128`.
    pub fee_growth_global1_x128: U256,
    /// `uint128 liquidity`.
    pub liquidity: u128,
    /// `mapping(int24 => struct Pool.TickInfo) ticks`: the slot is unused, and the values are at hashes.
    pub ticks_root: U256,
    /// `mapping(int16 => uint256) tickBitmap`: the slot is unused, and the values are at hashes.
    pub tick_bitmap_root: U256,
    /// `mapping(bytes32 => struct Position.State) positions`: the slot is unused, and the values are at hashes.
    pub positions_root: U256,
}

/// The words from the slot of `owner`.
#[packed_struct]
pub struct OwnerSlot {
    /// `address owner`.
    pub owner: Address,
}

/// The words from the slot of `protocolFeeController`.
#[packed_struct]
pub struct ProtocolFeeControllerSlot {
    /// `address protocolFeeController`.
    pub protocol_fee_controller: Address,
}

/// The slot of each state variable.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod slots {
    use evm_bitfield::U256;

    /// `address owner`, in [`OwnerSlot`](super::OwnerSlot).
    pub const OWNER: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `mapping(Currency => uint256) protocolFeesAccrued`.
    pub const PROTOCOL_FEES_ACCRUED: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `address protocolFeeController`, in [`ProtocolFeeControllerSlot`](super::ProtocolFeeControllerSlot).
    pub const PROTOCOL_FEE_CONTROLLER: U256 = U256::from_limbs([2, 0, 0, 0]);
    /// `mapping(address => mapping(address => bool)) isOperator`.
    pub const IS_OPERATOR: U256 = U256::from_limbs([3, 0, 0, 0]);
    /// `mapping(address => mapping(uint256 => uint256)) balanceOf`.
    pub const BALANCE_OF: U256 = U256::from_limbs([4, 0, 0, 0]);
    /// `mapping(address => mapping(address => mapping(uint256 => uint256))) allowance`.
    pub const ALLOWANCE: U256 = U256::from_limbs([5, 0, 0, 0]);
    /// `mapping(PoolId => struct Pool.State) _pools`.
    pub const POOLS: U256 = U256::from_limbs([6, 0, 0, 0]);

    /// The slot of `protocolFeesAccrued[…]`, a `uint256`. Pad `Currency` to 32 bytes as the ABI does.
    pub fn protocol_fees_accrued(key: evm_bitfield::B256) -> U256 {
        evm_bitfield::mapping_slot(PROTOCOL_FEES_ACCRUED, key)
    }

    /// The slot of `isOperator[…][…]`, a `bool`.
    pub fn is_operator(key: evm_bitfield::Address, key_2: evm_bitfield::Address) -> U256 {
        evm_bitfield::mapping_slot(evm_bitfield::mapping_slot(IS_OPERATOR, key), key_2)
    }

    /// The slot of `balanceOf[…][…]`, a `uint256`.
    pub fn balance_of(key: evm_bitfield::Address, key_2: U256) -> U256 {
        evm_bitfield::mapping_slot(evm_bitfield::mapping_slot(BALANCE_OF, key), key_2)
    }

    /// The slot of `allowance[…][…][…]`, a `uint256`.
    pub fn allowance(key: evm_bitfield::Address, key_2: evm_bitfield::Address, key_3: U256) -> U256 {
        evm_bitfield::mapping_slot(evm_bitfield::mapping_slot(evm_bitfield::mapping_slot(ALLOWANCE, key), key_2), key_3)
    }

    /// The slot of `_pools[…]`, a `struct Pool.State`.
    pub fn pools(key: evm_bitfield::B256) -> U256 {
        evm_bitfield::mapping_slot(POOLS, key)
    }
}

/// The slots of the members of `struct Pool.State`, counted from its first.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod pool_state_slots {
    use evm_bitfield::U256;

    /// `Slot0 slot0`.
    pub const SLOT0: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `uint256 feeGrowthGlobal0X128`.
    pub const FEE_GROWTH_GLOBAL0_X128: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `uint256 feeGrowthGlobal1X128`.
    pub const FEE_GROWTH_GLOBAL1_X128: U256 = U256::from_limbs([2, 0, 0, 0]);
    /// `uint128 liquidity`.
    pub const LIQUIDITY: U256 = U256::from_limbs([3, 0, 0, 0]);
    /// `mapping(int24 => struct Pool.TickInfo) ticks`.
    pub const TICKS: U256 = U256::from_limbs([4, 0, 0, 0]);
    /// `mapping(int16 => uint256) tickBitmap`.
    pub const TICK_BITMAP: U256 = U256::from_limbs([5, 0, 0, 0]);
    /// `mapping(bytes32 => struct Position.State) positions`.
    pub const POSITIONS: U256 = U256::from_limbs([6, 0, 0, 0]);

    /// The slot of `ticks[…]`, a `struct Pool.TickInfo`. `root` is the first slot of the struct.
    pub fn ticks(root: U256, key: evm_bitfield::aliases::I24) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(TICKS), key)
    }

    /// The slot of `tickBitmap[…]`, a `uint256`. `root` is the first slot of the struct.
    pub fn tick_bitmap(root: U256, key: i16) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(TICK_BITMAP), key)
    }

    /// The slot of `positions[…]`, a `struct Position.State`. `root` is the first slot of the struct.
    pub fn positions(root: U256, key: evm_bitfield::B256) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(POSITIONS), key)
    }
}

// Note: any ERC-7201 namespace may be missing, because the file has no syntax trees; use build-info, which has every syntax tree (in Foundry, set `build_info = true` and `ast = true`).
