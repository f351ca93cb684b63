use evm_bitfield::aliases::{I24, U24, U40, U96};
use evm_bitfield::{B256, FixedBytes, U256, bitfield, packed_struct};

/// `enum Exchange.Side`.
#[bitfield(u8)]
pub enum Side {
    Bid = 0,
    Ask = 1,
    Both = 2,
}

#[bitfield(u16)]
pub struct Flags {
    #[at(0, 1)]
    pub open: bool,
    #[at(1, 6)]
    pub tiers: [u8; 2],
    #[at(7, 5)]
    pub step: Step,
}

/// `struct Fees.Info`.
#[packed_struct]
pub struct FeesInfo {
    /// `uint24 rate`.
    pub rate: U24,
}

/// `struct Exchange.Address`.
#[packed_struct]
pub struct Address {
    /// `uint8 _hidden`.
    pub hidden_2: u8,
    /// `uint8 hidden`.
    pub hidden: u8,
    /// `uint8 fn`.
    pub r#fn: u8,
    /// `uint8 self`.
    pub self_field: u8,
    /// `uint8 zero`.
    pub zero_field: u8,
    /// `uint8 x`.
    pub x: u8,
    /// `uint8 setX`.
    pub set_x_field: u8,
    /// `uint8 feeA`.
    pub fee_a_2: u8,
    /// `uint8 fee_a`.
    pub fee_a: u8,
    /// `uint8 $`.
    pub unnamed: u8,
    /// `address owner`.
    pub owner: evm_bitfield::Address,
}

/// `struct Exchange.Node`.
#[packed_struct]
pub struct Node {
    /// `uint8 value`.
    pub value: u8,
    /// `struct Exchange.Node[] children`: the elements are at the slot's hash.
    pub children_length: U256,
    /// `mapping(bool => struct Exchange.Node) branches`: the slot is unused, and the values are at hashes.
    pub branches_root: U256,
}

/// `struct Owned.MainStorage`.
#[packed_struct]
pub struct MainStorage {
    /// `uint64 version`.
    pub version: u64,
    /// `Tick floor`.
    pub floor: I24,
    /// `bool locked`.
    pub locked: bool,
    /// `function () external hook`.
    pub hook: FixedBytes<24>,
    /// `mapping(address => uint128[]) debts`: the slot is unused, and the values are at hashes.
    pub debts_root: U256,
    /// `string motto`: the length, and up to 31 bytes of data.
    pub motto_head: B256,
}

/// The words from the slot of `next`.
#[packed_struct]
pub struct RingNextSlot {
    /// `uint16 next`.
    pub next: u16,
    /// `Tick last`.
    pub last: I24,
}

/// `struct Exchange.Info`.
#[packed_struct]
pub struct ExchangeInfo {
    /// `uint128 liquidity`.
    pub liquidity: u128,
    /// `int24 tick`.
    pub tick: I24,
    /// `Flags flags`.
    pub flags: Flags,
    /// `enum Exchange.Side side`.
    pub side: Side,
    /// `bool live`.
    pub live: bool,
    /// `bytes3 tag`.
    pub tag: FixedBytes<3>,
    /// `address owner`.
    pub owner: evm_bitfield::Address,
    /// `uint40[7] times`.
    pub times: [U40; 7],
    /// `struct Fees.Info fee`.
    pub fee: FeesInfo,
    /// `mapping(int24 => int128) net`: the slot is unused, and the values are at hashes.
    pub net_root: U256,
    /// `uint16[] history`: the elements are at the slot's hash.
    pub history_length: U256,
    /// `string note`: the length, and up to 31 bytes of data.
    pub note_head: B256,
}

/// `struct Fees.Space`.
#[packed_struct]
pub struct Space {
    /// `struct Fees.Info info`.
    pub info: FeesInfo,
    /// `uint96[3] earned`.
    pub earned: [U96; 3],
}

/// The words from the slot of `_admin`.
#[packed_struct]
pub struct AdminSlot {
    /// `address _admin`.
    pub admin: evm_bitfield::Address,
}

/// The words from the slot of `__gap`.
#[packed_struct]
pub struct GapSlot {
    /// `uint256[2] __gap`.
    pub gap: [U256; 2],
}

/// The words from the slot of `paused`.
#[packed_struct]
pub struct PausedSlot {
    /// `bool paused`.
    pub paused: bool,
}

/// The words from the slot of `__gap`.
#[packed_struct]
pub struct GapSlot2 {
    /// `uint256[2] __gap`.
    pub gap: [U256; 2],
}

/// The words from the slot of `level`.
#[packed_struct]
pub struct LevelSlot {
    /// `uint8 level`.
    pub level: u8,
    /// `int16 delta`.
    pub delta: i16,
    /// `contract Token token`.
    pub token: evm_bitfield::Address,
    /// `uint64 config`.
    pub config: u64,
}

/// The words from the slot of `root`.
#[packed_struct]
pub struct RootSlot {
    /// `bytes32 root`.
    pub root: B256,
}

/// The words from the slot of `mark`.
#[packed_struct]
pub struct MarkSlot {
    /// `bytes1 mark`.
    pub mark: FixedBytes<1>,
}

/// The words from the slot of `grid`.
#[packed_struct]
pub struct GridSlot {
    /// `int8[2][3] grid`.
    pub grid: [[i8; 2]; 3],
}

/// The words from the slot of `pair`.
#[packed_struct]
pub struct PairSlot {
    /// `struct Exchange.Info[2] pair`.
    pub pair: [ExchangeInfo; 2],
}

/// The words from the slot of `texts`.
#[packed_struct]
pub struct TextsSlot {
    /// `string[4] texts`.
    pub texts: [B256; 4],
}

/// The words from the slot of `afterRing`.
#[packed_struct]
pub struct AfterRingSlot {
    /// `uint8 afterRing`.
    pub after_ring: u8,
}

/// The words from the slot of `entered`.
#[packed_struct]
pub struct EnteredSlot {
    /// `bool entered`.
    pub entered: bool,
    /// `int32 depth`.
    pub depth: i32,
}

#[bitfield(u8)]
pub struct Step {
    #[at(1, 4)]
    pub by: i8,
}

/// `struct Exchange.Ring` is too large or too deep for one declaration. These count from its first slot.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod ring_slots {
    use evm_bitfield::U256;

    /// `uint16 next`, in [`RingNextSlot`](super::RingNextSlot).
    pub const NEXT: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `Tick last`, in [`RingNextSlot`](super::RingNextSlot).
    pub const LAST: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `uint256[1606938044258990275541962092341162602522202993782792835301376] entries`, which is too large or too deep to declare.
    pub const ENTRIES: U256 = U256::from_limbs([1, 0, 0, 0]);
}

/// The slot of each state variable.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod slots {
    use evm_bitfield::U256;

    /// `address _admin`, in [`AdminSlot`](super::AdminSlot).
    pub const ADMIN: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `uint256[2] __gap`, in [`GapSlot`](super::GapSlot).
    pub const GAP: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `bool paused`, in [`PausedSlot`](super::PausedSlot).
    pub const PAUSED: U256 = U256::from_limbs([3, 0, 0, 0]);
    /// `uint256[2] __gap`, in [`GapSlot2`](super::GapSlot2).
    pub const GAP_2: U256 = U256::from_limbs([4, 0, 0, 0]);
    /// `uint8 level`, in [`LevelSlot`](super::LevelSlot).
    pub const LEVEL: U256 = U256::from_limbs([6, 0, 0, 0]);
    /// `int16 delta`, in [`LevelSlot`](super::LevelSlot).
    pub const DELTA: U256 = U256::from_limbs([6, 0, 0, 0]);
    /// `contract Token token`, in [`LevelSlot`](super::LevelSlot).
    pub const TOKEN: U256 = U256::from_limbs([6, 0, 0, 0]);
    /// `uint64 config`, in [`LevelSlot`](super::LevelSlot).
    pub const CONFIG: U256 = U256::from_limbs([6, 0, 0, 0]);
    /// `bytes32 root`, in [`RootSlot`](super::RootSlot).
    pub const ROOT: U256 = U256::from_limbs([7, 0, 0, 0]);
    /// `bytes1 mark`, in [`MarkSlot`](super::MarkSlot).
    pub const MARK: U256 = U256::from_limbs([8, 0, 0, 0]);
    /// `int8[2][3] grid`, in [`GridSlot`](super::GridSlot).
    pub const GRID: U256 = U256::from_limbs([9, 0, 0, 0]);
    /// `struct Exchange.Info[2] pair`, in [`PairSlot`](super::PairSlot).
    pub const PAIR: U256 = U256::from_limbs([12, 0, 0, 0]);
    /// `struct Exchange.Info[] list`.
    pub const LIST: U256 = U256::from_limbs([28, 0, 0, 0]);
    /// `uint24[][] rows`.
    pub const ROWS: U256 = U256::from_limbs([29, 0, 0, 0]);
    /// `bytes blob`.
    pub const BLOB: U256 = U256::from_limbs([30, 0, 0, 0]);
    /// `string[4] texts`, in [`TextsSlot`](super::TextsSlot).
    pub const TEXTS: U256 = U256::from_limbs([31, 0, 0, 0]);
    /// `struct Exchange.Node tree`.
    pub const TREE: U256 = U256::from_limbs([35, 0, 0, 0]);
    /// `struct Exchange.Address names`.
    pub const NAMES: U256 = U256::from_limbs([38, 0, 0, 0]);
    /// `mapping(bytes32 => struct Exchange.Info) pools`.
    pub const POOLS: U256 = U256::from_limbs([39, 0, 0, 0]);
    /// `mapping(address => mapping(address => uint256)) allowance`.
    pub const ALLOWANCE: U256 = U256::from_limbs([40, 0, 0, 0]);
    /// `mapping(uint8 => uint8) byUint`.
    pub const BY_UINT: U256 = U256::from_limbs([41, 0, 0, 0]);
    /// `mapping(int40 => uint8) byInt`.
    pub const BY_INT: U256 = U256::from_limbs([42, 0, 0, 0]);
    /// `mapping(bool => uint8) byBool`.
    pub const BY_BOOL: U256 = U256::from_limbs([43, 0, 0, 0]);
    /// `mapping(bytes4 => uint8) byFixed`.
    pub const BY_FIXED: U256 = U256::from_limbs([44, 0, 0, 0]);
    /// `mapping(bytes => uint8) byBytes`.
    pub const BY_BYTES: U256 = U256::from_limbs([45, 0, 0, 0]);
    /// `mapping(string => uint8) byString`.
    pub const BY_STRING: U256 = U256::from_limbs([46, 0, 0, 0]);
    /// `mapping(enum Exchange.Side => uint8) bySide`.
    pub const BY_SIDE: U256 = U256::from_limbs([47, 0, 0, 0]);
    /// `mapping(contract Token => uint8) byToken`.
    pub const BY_TOKEN: U256 = U256::from_limbs([48, 0, 0, 0]);
    /// `mapping(Tick => uint8) byTick`.
    pub const BY_TICK: U256 = U256::from_limbs([49, 0, 0, 0]);
    /// `mapping(Selector => uint8) bySelector`.
    pub const BY_SELECTOR: U256 = U256::from_limbs([50, 0, 0, 0]);
    /// `mapping(Currency => uint8) byCurrency`.
    pub const BY_CURRENCY: U256 = U256::from_limbs([51, 0, 0, 0]);
    /// `struct Exchange.Ring ring`.
    pub const RING: U256 = U256::from_limbs([52, 0, 0, 0]);
    // 0x0000000000000100000000000000000000000000000000000000000000000035
    /// `uint8 afterRing`, in [`AfterRingSlot`](super::AfterRingSlot).
    pub const AFTER_RING: U256 = U256::from_limbs([0x0000000000000035, 0x0000000000000000, 0x0000000000000000, 0x0000000000000100]);

    /// The slot of `pools[…]`, a `struct Exchange.Info`.
    pub fn pools(key: evm_bitfield::B256) -> U256 {
        evm_bitfield::mapping_slot(POOLS, key)
    }

    /// The slot of `allowance[…][…]`, a `uint256`.
    pub fn allowance(key: evm_bitfield::Address, key_2: evm_bitfield::Address) -> U256 {
        evm_bitfield::mapping_slot(evm_bitfield::mapping_slot(ALLOWANCE, key), key_2)
    }

    /// The slot of `byUint[…]`, a `uint8`.
    pub fn by_uint(key: u8) -> U256 {
        evm_bitfield::mapping_slot(BY_UINT, key)
    }

    /// The slot of `byInt[…]`, a `uint8`.
    pub fn by_int(key: evm_bitfield::aliases::I40) -> U256 {
        evm_bitfield::mapping_slot(BY_INT, key)
    }

    /// The slot of `byBool[…]`, a `uint8`.
    pub fn by_bool(key: bool) -> U256 {
        evm_bitfield::mapping_slot(BY_BOOL, key)
    }

    /// The slot of `byFixed[…]`, a `uint8`.
    pub fn by_fixed(key: evm_bitfield::FixedBytes<4>) -> U256 {
        evm_bitfield::mapping_slot(BY_FIXED, key)
    }

    /// The slot of `byBytes[…]`, a `uint8`.
    pub fn by_bytes(key: &[u8]) -> U256 {
        evm_bitfield::mapping_slot(BY_BYTES, key)
    }

    /// The slot of `byString[…]`, a `uint8`.
    pub fn by_string(key: &str) -> U256 {
        evm_bitfield::mapping_slot(BY_STRING, key)
    }

    /// The slot of `bySide[…]`, a `uint8`.
    pub fn by_side(key: u8) -> U256 {
        evm_bitfield::mapping_slot(BY_SIDE, key)
    }

    /// The slot of `byToken[…]`, a `uint8`.
    pub fn by_token(key: evm_bitfield::Address) -> U256 {
        evm_bitfield::mapping_slot(BY_TOKEN, key)
    }

    /// The slot of `byTick[…]`, a `uint8`.
    pub fn by_tick(key: evm_bitfield::aliases::I24) -> U256 {
        evm_bitfield::mapping_slot(BY_TICK, key)
    }

    /// The slot of `bySelector[…]`, a `uint8`.
    pub fn by_selector(key: evm_bitfield::FixedBytes<4>) -> U256 {
        evm_bitfield::mapping_slot(BY_SELECTOR, key)
    }

    /// The slot of `byCurrency[…]`, a `uint8`.
    pub fn by_currency(key: evm_bitfield::Address) -> U256 {
        evm_bitfield::mapping_slot(BY_CURRENCY, key)
    }
}

/// The slot of each transient variable.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod transient_slots {
    use evm_bitfield::U256;

    /// `bool entered`, in [`EnteredSlot`](super::EnteredSlot).
    pub const ENTERED: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `int32 depth`, in [`EnteredSlot`](super::EnteredSlot).
    pub const DEPTH: U256 = U256::from_limbs([0, 0, 0, 0]);
}

/// The first slot of each ERC-7201 namespace.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod namespaces {
    use evm_bitfield::U256;

    // 0x183a6125c38840424c4a85fa12bab2ab606c4b6d0e7cc73c0c06ba5300eab500
    /// The root of `example.main`: `struct Owned.MainStorage`.
    pub const EXAMPLE_MAIN: U256 = U256::from_limbs([0x0c06ba5300eab500, 0x606c4b6d0e7cc73c, 0x4c4a85fa12bab2ab, 0x183a6125c3884042]);
    // 0x6c86c8712561f90e3c3d84e8ff4c4df4f5d5c8af2b71e901ac0d04cde1d39700
    /// The root of `exchange.fees`: `struct Fees.Space`.
    pub const EXCHANGE_FEES: U256 = U256::from_limbs([0xac0d04cde1d39700, 0xf5d5c8af2b71e901, 0x3c3d84e8ff4c4df4, 0x6c86c8712561f90e]);
}

/// The slots of the members of `struct Exchange.Info`, counted from its first.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod exchange_info_slots {
    use evm_bitfield::U256;

    /// `uint128 liquidity`.
    pub const LIQUIDITY: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `int24 tick`.
    pub const TICK: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `Flags flags`.
    pub const FLAGS: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `enum Exchange.Side side`.
    pub const SIDE: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `bool live`.
    pub const LIVE: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `bytes3 tag`.
    pub const TAG: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `address owner`.
    pub const OWNER: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `uint40[7] times`.
    pub const TIMES: U256 = U256::from_limbs([2, 0, 0, 0]);
    /// `struct Fees.Info fee`.
    pub const FEE: U256 = U256::from_limbs([4, 0, 0, 0]);
    /// `mapping(int24 => int128) net`.
    pub const NET: U256 = U256::from_limbs([5, 0, 0, 0]);
    /// `uint16[] history`.
    pub const HISTORY: U256 = U256::from_limbs([6, 0, 0, 0]);
    /// `string note`.
    pub const NOTE: U256 = U256::from_limbs([7, 0, 0, 0]);

    /// The slot of `net[…]`, a `int128`. `root` is the first slot of the struct.
    pub fn net(root: U256, key: evm_bitfield::aliases::I24) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(NET), key)
    }
}

/// The slots of the members of `struct Exchange.Node`, counted from its first.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod node_slots {
    use evm_bitfield::U256;

    /// `uint8 value`.
    pub const VALUE: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `struct Exchange.Node[] children`.
    pub const CHILDREN: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `mapping(bool => struct Exchange.Node) branches`.
    pub const BRANCHES: U256 = U256::from_limbs([2, 0, 0, 0]);

    /// The slot of `branches[…]`, a `struct Exchange.Node`. `root` is the first slot of the struct.
    pub fn branches(root: U256, key: bool) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(BRANCHES), key)
    }
}

/// The slots of the members of `struct Owned.MainStorage`, counted from its first.
#[allow(dead_code)]
#[rustfmt::skip]
pub mod main_storage_slots {
    use evm_bitfield::U256;

    /// `uint64 version`.
    pub const VERSION: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `Tick floor`.
    pub const FLOOR: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `bool locked`.
    pub const LOCKED: U256 = U256::from_limbs([0, 0, 0, 0]);
    /// `function () external hook`.
    pub const HOOK: U256 = U256::from_limbs([1, 0, 0, 0]);
    /// `mapping(address => uint128[]) debts`.
    pub const DEBTS: U256 = U256::from_limbs([2, 0, 0, 0]);
    /// `string motto`.
    pub const MOTTO: U256 = U256::from_limbs([3, 0, 0, 0]);

    /// The slot of `debts[…]`, a `uint128[]`. `root` is the first slot of the struct.
    pub fn debts(root: U256, key: evm_bitfield::Address) -> U256 {
        evm_bitfield::mapping_slot(root.wrapping_add(DEBTS), key)
    }
}
