//! Types that `#[bitfield]` declares, read and written whole.

use crate::fixtures::{Deployed, POOL, assert_refused, bare, storage};
use alloy_primitives::aliases::{I24, U24, U48, U160};
use alloy_primitives::{Address, U256};
use evm_bitfield::bitfield;
use evm_bitfield_storage::{Overrides, StorageLayout};

#[bitfield]
#[derive(Debug, PartialEq)]
struct Tick(I24);

#[bitfield]
#[derive(Debug, PartialEq)]
struct Owner(Address);

#[bitfield(u2)]
#[derive(Debug, PartialEq)]
enum Side {
    Bid,
    Ask,
    Both,
}

#[bitfield(u2)]
#[derive(Debug, PartialEq)]
enum Swapped {
    Ask,
    Bid,
}

#[bitfield(u256, order = "msb")]
struct Market {
    #[bits(24)]
    #[scale(1e11)]
    fee: u64,
    #[inverted]
    open: bool,
    #[zero_means(0xffff_ffff_ffff)]
    until: U48,
    #[bits(8)]
    steps: [u8; 2],
    tick: Tick,
    side: Side,
}

#[test]
fn a_declared_word_shows_its_meanings_through_a_path() {
    let root = bare().path("root").cast(Market::LAYOUT);
    let at = |name| root.member(name).locate().unwrap();
    assert!(at("open").decode::<bool>(U256::ZERO).unwrap());
    assert_eq!(at("until").decode::<U48>(U256::ZERO).unwrap(), U48::MAX);

    let mut overrides = Overrides::new(|_| U256::ZERO);
    assert_refused(
        overrides.write(&at("fee"), 1),
        "cannot hold 1 exactly, as it has `scale(1e11)`",
    );
    assert_refused(overrides.write(&at("until"), 0), "zero bits stand for 281474976710655");
    overrides.write(&at("fee"), 3 * 10u64.pow(11)).unwrap();
    overrides.write(&at("open"), false).unwrap();
    overrides.write(&root.member("steps").key(0).locate().unwrap(), 9).unwrap();
    overrides.write_bitfield(&at("tick"), Tick(I24::MINUS_ONE)).unwrap();
    overrides.write_bitfield(&at("side"), Side::Ask).unwrap();
    let market: Market = root.locate().unwrap().read_bitfield(|slot| overrides.load(slot)).unwrap();
    let expected = Market::ZERO.with_fee(3 * 10u64.pow(11)).with_open(false).with_steps([9, 0]);
    assert_eq!(
        market.to_bits(),
        expected.with_tick(Tick(I24::MINUS_ONE)).with_side(Side::Ask).to_bits()
    );
}

#[test]
fn enums_and_value_types_are_read_as_their_rust_types() {
    let slots = Deployed::filled("Exchange").slots();
    let source = |slot| slots.get(&slot).copied().unwrap_or_default();
    for storage in [storage("Exchange"), bare()] {
        let at = |path: &str| storage.locate(&path.replace("POOL", POOL)).unwrap();
        assert_eq!(at("POOL.side").read_bitfield::<Side>(source).unwrap(), Side::Both);
        assert_eq!(at("ring.last").read_bitfield::<Tick>(source).unwrap(), Tick(I24::MINUS_ONE));
        assert_eq!(
            at("names.owner").read_bitfield::<Owner>(source).unwrap().0,
            Address::with_last_byte(11)
        );
        assert_refused(at("level").read_bitfield::<Side>(source), "holds 200, which `");
        assert_refused(at("level").read_bitfield::<Tick>(source), "is not of the kind `int`");
        assert_refused(at("POOL.net[-60]").read_bitfield::<Tick>(source), "cannot hold");
        assert_refused(at("paused").read_bitfield::<Side>(source), "is not of the kind `enum`");
        let wide = Overrides::new(source).write_bitfield(&at("delta"), Tick(I24::MAX));
        assert_refused(wide, "it holds -32768 to 32767");
    }
    let side = storage("Exchange").locate("pair[0].side").unwrap();
    assert_refused(
        side.read_bitfield::<Swapped>(source),
        "has `Ask = 1`, but `Swapped` has `Ask = 0`",
    );
}

#[bitfield]
struct V4Slot0 {
    price: U160,
    tick: I24,
    protocol_fee: U24,
    lp_fee: U24,
}

#[test]
fn a_word_whose_field_cuts_across_a_member_is_refused() {
    let at = |ty: &str| StorageLayout::default().at(U256::ZERO, ty).locate().unwrap();
    for (ty, cut) in [
        (
            "{uint160 p; int24 t; uint16 index; uint16 cardinality}",
            "`protocol_fee` (bits 184..208)",
        ),
        ("{uint160 p; int24 t; uint32 fees}", "`lp_fee` (bits 208..232)"),
        ("{uint160 p; uint8 a; uint16 b}", "`tick` (bits 160..184)"),
        ("{uint168 p}", "`tick` (bits 160..184)"),
        ("{{uint128 a; uint128 b} inner}", "`price` (bits 0..160)"),
        ("uint128[2]", "`price` (bits 0..160)"),
    ] {
        let expected = format!("whose field {cut} cuts across");
        assert_refused(at(ty).read_bitfield::<V4Slot0>(|_| U256::ZERO), &expected);
        let mut overrides = Overrides::new(|_| U256::ZERO);
        assert_refused(overrides.write_bitfield(&at(ty), V4Slot0::ZERO), &expected);
        assert!(overrides.into_slots().is_empty());
    }
    for ty in [
        "{uint160 p; int24 t; uint24 a; uint24 b}",
        "{uint160 p; int24 t; uint48 fees}",
        "{uint256 data}",
    ] {
        at(ty).read_bitfield::<V4Slot0>(|_| U256::ZERO).unwrap();
    }

    mod older {
        #[evm_bitfield::bitfield]
        pub struct V4Slot0 {
            pub low: u128,
            pub high: u128,
        }
    }
    let joined = StorageLayout::default().at(U256::ZERO, "uint256").cast(older::V4Slot0::LAYOUT);
    assert_refused(
        joined.locate().unwrap().read_bitfield::<V4Slot0>(|_| U256::ZERO),
        "cuts across `high`",
    );
}
