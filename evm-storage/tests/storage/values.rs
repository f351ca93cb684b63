//! Typed reads, and writes that yield state overrides.

use crate::fixtures::{Deployed, POOL, assert_refused, bare, contract, storage, without_zeros};
use crate::typed::Checked;
use alloy_primitives::aliases::{I24, U24};
use alloy_primitives::{Address, B256, Bytes, FixedBytes, I256, U256, U512};
use evm_bitfield_storage::{Error, Location, Overrides};
use revm::DatabaseRef;
use std::io;

fn pool(storage: &Checked, member: &str) -> Location {
    storage.locate(&format!("{POOL}.{member}")).unwrap()
}

#[test]
fn values_are_read_as_their_rust_types() {
    let (storage, mut exchange) = (storage("Exchange"), Deployed::filled("Exchange"));
    let source = &mut exchange.source();
    macro_rules! assert_reads {
        ($($member:literal: $ty:ty = $value:expr;)*) => {$(
            assert_eq!(pool(&storage, $member).read::<$ty>(&mut *source).unwrap(), $value);
        )*};
    }
    assert_reads! {
        "liquidity": u128 = 10u128.pow(18);
        "liquidity": i64 = 10i64.pow(18);
        "liquidity": U512 = U512::from(10u128.pow(18));
        "tick": i32 = -887_272;
        "tick": I24 = I24::unchecked_from(-887_272);
        "tick": I256 = I256::unchecked_from(-887_272);
        "net[-60]": i128 = i128::MIN;
        "fee.rate": U24 = U24::from(3000);
        "side": u8 = 2;
        "live": bool = true;
        "tag": FixedBytes<3> = FixedBytes(*b"abc");
        "owner": Address = Address::left_padding_from(&[0x0b, 0x0b]);
        "note": String = "hi";
        "note": Bytes = Bytes::from_static(b"hi");
    }
}

#[test]
fn a_read_never_cuts_or_reinterprets() {
    let (storage, mut exchange) = (storage("Exchange"), Deployed::filled("Exchange"));
    let slots = exchange.slots();
    let source = |slot| slots.get(&slot).copied().unwrap_or_default();
    let at = |member| pool(&storage, member);
    assert_refused(at("tick").read::<u32>(source), "holds -887272, which `u32` cannot hold");
    assert_refused(at("tick").read::<i16>(source), "which `i16` cannot hold");
    assert_refused(at("liquidity").read::<U24>(source), "holds 1000000000000000000");
    assert_refused(at("owner").read::<U256>(source), "holds the address");
    assert_refused(at("tag").read::<B256>(source), "holds a `bytes3`");
    assert_refused(at("live").read::<u8>(source), "holds true");
    assert_refused(at("times").read::<u64>(source), "is not one value");
    assert_refused(at("times").read_words::<3>(source), "takes 2 slots, not 3");
    assert_refused(at("side").read::<u8>(|_| U256::MAX), "holds 255, which is no variant");
    assert_refused(storage.locate("blob").unwrap().read::<String>(source), "not UTF-8");
    assert!(
        at("live").read::<bool>(|_| U256::from(2) << 176).unwrap(),
        "solc tests the whole byte"
    );
}

#[test]
fn an_unknown_value_type_is_taken_for_the_rust_type() {
    let (last, mut exchange) = (bare().locate("ring.last").unwrap(), Deployed::filled("Exchange"));
    assert_eq!(last.read::<i32>(exchange.source()).unwrap(), -1);
    assert_eq!(last.read::<u32>(exchange.source()).unwrap(), 0xff_ffff);
    assert_eq!(last.read::<FixedBytes<3>>(exchange.source()).unwrap(), [0xff; 3]);
    assert_refused(last.read::<Address>(exchange.source()), "cannot hold");

    let mut overrides = Overrides::new(|_| U256::ZERO);
    assert_refused(overrides.write(&last, 1 << 23), "it holds -8388608 to 8388607");
    overrides.write(&last, -2).unwrap();
    assert_eq!(overrides.load(last.slot()).unwrap(), U256::from(0xff_fffe) << 16);
}

#[test]
fn a_source_may_be_a_database_or_fail() {
    let (tick, mut exchange) = (pool(&bare(), "tick"), Deployed::filled("Exchange"));
    let (address, db) = (exchange.address, exchange.chain.db());
    assert_eq!(tick.read::<i32>(|slot| db.storage_ref(address, slot)).unwrap(), -887_272);
    assert_eq!(tick.read::<i32>(|slot| B256::from(slot.min(U256::ONE))).unwrap(), 0);

    let offline = |_| Err::<U256, _>(io::Error::from(io::ErrorKind::TimedOut));
    let Err(Error::Source(cause)) = tick.read::<i32>(offline) else { panic!("the read went on") };
    assert_eq!(cause.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::TimedOut);
    assert_refused(Overrides::new(offline).write(&tick, 1), "timed out");
}

#[test]
fn an_index_past_the_stored_length_is_refused() {
    let (storage, mut exchange) = (bare(), Deployed::filled("Exchange"));
    let at = |path| storage.locate(path).unwrap();
    let past = "is past the end of `rows[1]`, whose length is 11";
    assert_refused(at("rows[1][11]").read::<u32>(exchange.source()), past);
    assert_refused(at("list[2].fee").read_words::<1>(exchange.source()), "end of `list`");

    let mut overrides = Overrides::new(exchange.source());
    assert_refused(overrides.write(&at("rows[1][11]"), 5), past);
    overrides.write(&at("rows[1].length"), 12).unwrap();
    overrides.write(&at("rows[1][11]"), 5).unwrap();
    assert_eq!(at("rows[1][10]").read::<u32>(|slot| overrides.load(slot)).unwrap(), 10);
    assert_eq!(at("rows[1][11]").read::<u32>(|slot| overrides.load(slot)).unwrap(), 5);
}

#[test]
fn writes_to_one_slot_add_up_and_keep_the_other_bits() {
    let storage = storage("Exchange");
    let mut overrides = Overrides::new(|_| U256::MAX);
    overrides.write(&pool(&storage, "tick"), I24::unchecked_from(-256)).unwrap();
    overrides.write(&pool(&storage, "live"), true).unwrap();
    overrides.write(&pool(&storage, "tag"), FixedBytes([1, 2, 3])).unwrap();
    let word = format!("0xffffffffffff01020301ffffffffff00{}", "f".repeat(32));
    let slot = pool(&storage, "tick").slot();
    assert_eq!(overrides.into_state_diff(), [(slot.into(), word.parse().unwrap())].into());
}

#[test]
fn a_write_that_does_not_fit_changes_nothing() {
    let storage = storage("Exchange");
    let at = |member| pool(&storage, member);
    let mut overrides = Overrides::new(|_| U256::ZERO);
    assert_refused(overrides.write(&at("tick"), 1 << 23), "it holds -8388608 to 8388607");
    assert_refused(overrides.write(&at("tick"), U256::MAX), "it holds -8388608");
    assert_refused(overrides.write(&at("history.length"), -1), "cannot hold -1");
    assert_refused(overrides.write(&at("liquidity"), U512::MAX), "over 256 bits");
    assert_refused(overrides.write(&at("side"), 3), "its variants");
    assert_refused(overrides.write_text(&at("side"), "3"), "variant");
    assert_refused(overrides.write(&at("live"), 1), "cannot hold 1");
    assert_refused(overrides.write(&at("tag"), FixedBytes([1, 2])), "cannot hold a `bytes2`");
    assert_refused(overrides.write(&at("owner"), "0xb0b"), "cannot hold a string");
    assert_refused(overrides.write(&at("note"), 5), "cannot hold 5");
    assert_refused(overrides.write(&at("note"), vec![0; (1 << 20) + 1]), "the limit is 1048576");
    assert_refused(overrides.write_words(&at("times"), &[U256::ONE]), "takes 2 slots, not 1");
    assert_refused(overrides.write(&storage.locate("depth").unwrap(), 1), "is transient");
    assert!(overrides.into_slots().is_empty());
}

#[test]
fn transient_overrides_take_only_transient_variables() {
    let (storage, mut overrides) = (storage("Exchange"), Overrides::transient(|_| U256::ZERO));
    overrides.write(&storage.locate("depth").unwrap(), 1).unwrap();
    assert_refused(overrides.write(&storage.locate("level").unwrap(), 1), "is not transient");
    assert_eq!(overrides.into_slots(), [(U256::ZERO, U256::from(256))].into());
}

#[test]
fn bytes_change_between_their_forms_as_in_the_contract() {
    let (blob, mut exchange) =
        (bare().locate("blob").unwrap(), Deployed::new(contract("Exchange")));
    for len in [1, 31, 32, 33, 100, 64, 65, 31, 96, 0, 40] {
        let (data, mut slots) = ((1..=len).collect::<Vec<u8>>(), exchange.slots());
        let mut overrides = Overrides::new(exchange.source());
        overrides.write(&blob, &data).unwrap();
        slots.extend(overrides.into_slots());
        exchange.call("setBlob(uint256)", &[U256::from(len)]);
        assert_eq!(without_zeros(slots), exchange.slots(), "{len} bytes");
        assert_eq!(blob.read::<Vec<u8>>(exchange.source()).unwrap(), data);
    }
}

#[test]
fn a_stored_length_cannot_make_us_load_without_bound() {
    let blob = bare().locate("blob").unwrap();
    for (head, expected) in [
        (U256::MAX, "the limit is 1048576"),
        (U256::from(((1 << 20) + 1) * 2 + 1), "has a length of 1048577 bytes"),
        (U256::from(64), "the short form cannot have a length of 32"),
        (U256::from(63), "the long form cannot have a length of 31"),
    ] {
        assert_refused(blob.read::<Vec<u8>>(|_| head), expected);
        let mut overrides = Overrides::new(|_| head);
        overrides.write(&blob, "").unwrap();
        assert_eq!(overrides.into_slots(), [(blob.slot(), U256::ZERO)].into());
    }
}
