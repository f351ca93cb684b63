//! What `to_rust` prints: the files under `imported/`, which are compiled here as modules.

use crate::fixtures::{Deployed, POOL, assert_refused, bare, flags, storage};
use crate::typed::Checked;
use crate::uniswap::{self, Traded};
use alloy_primitives::aliases::{I24, I40, U24, U40, U96};
use alloy_primitives::{Address, B256, U256, address};
use evm_bitfield_core::{FieldSpec, FieldType, Layout};
use evm_bitfield_storage::{Overrides, StorageLayout};
use std::path::Path;

#[rustfmt::skip]
#[path = "imported/exchange.rs"]
pub mod exchange;
#[rustfmt::skip]
#[path = "imported/pool_manager.rs"]
mod pool_manager;

/// With `UPDATE_GOLDENS=1`, rewrites the file.
fn assert_prints(storage: &StorageLayout, name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/storage/imported").join(name);
    let rust = storage.to_rust().unwrap();
    if std::env::var_os("UPDATE_GOLDENS").is_some() {
        std::fs::write(&path, &rust).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == rust,
        "`{name}` is stale; it is now:\n{rust}"
    );
}

#[test]
fn the_compiled_files_are_what_is_printed_now() {
    let mut exchange = storage("Exchange");
    exchange.join(&flags()).unwrap();
    assert_prints(&exchange, "exchange.rs");
    assert_prints(&uniswap::storage(), "pool_manager.rs");
}

#[test]
fn a_layout_that_is_reached_by_many_paths_is_declared_once() {
    let builder =
        |name: &str| Layout::builder(name, 16).field(FieldSpec::new("on", FieldType::bool()));
    let mut layout = builder("Depth0").build().unwrap();
    for level in 1..=64 {
        let inner = FieldType::nested(layout);
        let padding = ["_a", "_b"].map(|name| FieldSpec::new(name, inner.clone()).width(1));
        let name = if level == 64 { "Flags".into() } else { format!("Depth{level}") };
        layout = builder(&name).fields(padding).build().unwrap();
    }
    let mut storage = bare();
    assert!(storage.join(&layout).unwrap());
    assert_eq!(storage.to_rust().unwrap().matches("pub struct Depth").count(), 64);
}

#[test]
fn without_a_syntax_tree_enums_and_value_types_are_their_bits() {
    let rust = bare().to_rust().unwrap();
    assert!(rust.contains("/// `enum Exchange.Side side`.\n    pub side: u8,"));
    assert!(
        rust.contains(
            "/// `Tick last`: the bits, as its inner type is unknown.\n    pub last: U24,"
        )
    );
}

#[test]
fn imported_structs_decode_the_slots_of_the_contract() {
    let (storage, mut contract) = (bare(), Deployed::filled("Exchange"));
    let words = storage.locate(POOL).unwrap().read_words(contract.source()).unwrap();
    let pool = exchange::ExchangeInfo::from_words(words);
    assert_eq!((pool.liquidity(), pool.tick()), (10u128.pow(18), I24::unchecked_from(-887_272)));
    assert_eq!((pool.flags().tiers(), pool.flags().step().by()), ([5, 5], -2));
    assert_eq!((pool.side(), pool.live(), pool.tag().0), (Ok(exchange::Side::Both), true, *b"abc"));
    assert_eq!(pool.owner(), Address::left_padding_from(&[0x0b, 0x0b]));
    assert_eq!(pool.times()[5..], [U40::MAX, U40::ONE]);
    assert_eq!((pool.fee().rate(), pool.history_length()), (U24::from(3000), U256::ONE));
    assert_eq!(pool.note_head()[..2], *b"hi");

    let names = exchange::Address::from_words([contract.source()(exchange::slots::NAMES)]);
    let renamed = [names.hidden_2(), names.hidden(), names.r#fn(), names.self_field()];
    assert_eq!(
        (renamed, names.fee_a_2(), names.fee_a(), names.unnamed()),
        ([1, 2, 3, 4], 8, 9, 10)
    );
}

#[test]
fn imported_slots_lead_to_the_variables_of_the_contract() {
    use exchange::{namespaces, ring_slots, slots};
    fn words<const N: usize>(contract: &mut Deployed, first: U256) -> [U256; N] {
        std::array::from_fn(|index| contract.source()(first + U256::from(index)))
    }
    let contract = &mut Deployed::filled("Exchange");
    let level = exchange::LevelSlot::from_words(words(contract, slots::DELTA));
    assert_eq!((level.level(), level.delta(), level.config()), (200, -300, 0x1230));
    let grid = exchange::GridSlot::from_words(words(contract, slots::GRID));
    assert_eq!(grid.grid(), [[0, 127], [0, 0], [0, -128]]);
    let pair = exchange::PairSlot::from_words(words(contract, slots::PAIR));
    assert_eq!(pair.pair()[1].times()[6], U40::from(6));
    let ring = exchange::RingNextSlot::from_words(words(contract, slots::RING + ring_slots::LAST));
    assert_eq!((ring.next(), ring.last()), (2, I24::MINUS_ONE));
    let last = exchange::AfterRingSlot::from_words(words(contract, slots::AFTER_RING));
    assert_eq!(last.after_ring(), 78);
    let main = exchange::MainStorage::from_words(words(contract, namespaces::EXAMPLE_MAIN));
    assert_eq!((main.version(), main.floor(), main.locked()), (3, I24::unchecked_from(-9), true));
    let fees = exchange::Space::from_words(words(contract, namespaces::EXCHANGE_FEES));
    assert_eq!(fees.earned()[2], U96::from(11));

    let word = contract.call("transientWord(uint256)", &[exchange::transient_slots::DEPTH])[0];
    assert_eq!(exchange::EnteredSlot::from_words([word]).depth(), -7);
}

#[test]
fn imported_functions_hash_keys_onto_roots() {
    use exchange::{exchange_info_slots, main_storage_slots, namespaces, slots};
    let mut contract = Deployed::filled("Exchange");
    let mut word = contract.source();
    let token = address!("0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed");
    let allowance = slots::allowance(Address::with_last_byte(1), Address::with_last_byte(2));
    assert_eq!(word(allowance), U256::MAX);
    for (slot, value) in [
        (slots::by_uint(255), 1),
        (slots::by_int(I40::unchecked_from(-5)), 2),
        (slots::by_bool(true), 3),
        (slots::by_fixed([0x12, 0x34, 0x56, 0x78].into()), 4),
        (slots::by_bytes(&[0, 0xc0, 0xde]), 5),
        (slots::by_string("alice"), 8),
        (slots::by_side(exchange::Side::Ask as u8), 11),
        (slots::by_token(token), 12),
        (slots::by_tick(I24::unchecked_from(-2)), 13),
        (slots::by_selector([0xa9, 0x05, 0x9c, 0xbb].into()), 14),
        (slots::by_currency(token), 15),
        (
            main_storage_slots::debts(
                namespaces::EXAMPLE_MAIN,
                Address::left_padding_from(&[0x0a, 0x11, 0xce]),
            ),
            2,
        ),
    ] {
        assert_eq!(word(slot), U256::from(value));
    }
    let pool = slots::pools(B256::right_padding_from(&[0xab]));
    assert_eq!(word(exchange_info_slots::net(pool, I24::unchecked_from(-60))), U256::ONE << 127);
}

#[test]
fn imported_structs_decode_a_uniswap_pool() {
    let (storage, mut traded) = (uniswap::storage(), Traded::new());
    let words = storage.locate(&traded.pool).unwrap().read_words(traded.source()).unwrap();
    let pool = pool_manager::PoolState::from_words(words);
    let theirs = traded.driver.call("slot0()", &[]);
    assert_eq!(U256::from(pool.slot0().sqrt_price_x96()), theirs[0]);
    assert_eq!(pool.slot0().tick().as_i32(), theirs[1].wrapping_to::<u32>().cast_signed());
    assert_eq!(traded.driver.call("liquidity()", &[]), [U256::from(pool.liquidity())]);

    let tick = storage.locate(&format!("{}.ticks[60]", traded.pool)).unwrap();
    let tick = pool_manager::TickInfo::from_words(tick.read_words(traded.source()).unwrap());
    assert_eq!((tick.liquidity_gross(), tick.liquidity_net()), (10u128.pow(20), -(10i128.pow(20))));
}

#[test]
fn bitfields_and_packed_structs_are_read_and_written_whole() {
    let (mut storage, mut contract) = (bare(), Deployed::filled("Exchange"));
    let at = |storage: &Checked, part| storage.locate(&format!("{POOL}.{part}")).unwrap();
    let flags: exchange::Flags = at(&storage, "flags").read_bitfield(contract.source()).unwrap();
    assert_eq!(flags.to_bits(), 0x0e5b);
    let narrow = at(&storage, "tick").read_bitfield::<exchange::Flags>(contract.source());
    assert_refused(narrow, "has 24 bits, but `Flags` has 16");
    let slot = at(&storage, "fee").read_bitfield::<pool_manager::Slot0>(contract.source());
    assert_eq!(slot.unwrap().to_bits(), U256::from(3000));

    storage.join(exchange::Flags::LAYOUT).unwrap();
    let (step, mut overrides) = (at(&storage, "flags.step"), Overrides::new(contract.source()));
    overrides.write_bitfield(&at(&storage, "flags"), flags.with_open(false)).unwrap();
    overrides.write_bitfield(&step, exchange::Step::ZERO.with_by(7)).unwrap();
    assert_refused(overrides.write_bitfield(&step, exchange::Step::from_bits(0x80)), "stray bits");
    assert_refused(overrides.write_bitfield(&step, flags), "is not a word of `Flags`");
    let fee = exchange::FeesInfo::ZERO.with_rate(U24::from(100));
    overrides.write_words(&at(&storage, "fee"), &fee.to_words()).unwrap();

    let words = storage.locate(POOL).unwrap().read_words(|slot| overrides.load(slot)).unwrap();
    let pool = exchange::ExchangeInfo::from_words(words);
    assert_eq!(pool.flags(), flags.with_open(false).with_step(exchange::Step::ZERO.with_by(7)));
    assert_eq!((pool.fee(), pool.tick()), (fee, I24::unchecked_from(-887_272)));
}
