//! Batches and asynchronous sources, without a runtime.

use crate::fixtures::{Deployed, POOL, assert_refused, show, storage, without_zeros};
use crate::paths::filled;
use alloy_primitives::{Address, B256, U256};
use evm_bitfield_storage::{Batch, Overrides};
use std::collections::{BTreeMap, BTreeSet};
use std::error::Error as _;
use std::future::{poll_fn, ready};
use std::io;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

/// The future must be `Send`, as a threaded runtime asks.
fn block_on<T>(future: impl Future<Output = T> + Send) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

/// Answers only when it is polled a second time.
async fn request(slots: &BTreeMap<U256, U256>, slot: U256) -> io::Result<B256> {
    let mut is_sent = false;
    poll_fn(
        |_| if std::mem::replace(&mut is_sent, true) { Poll::Ready(()) } else { Poll::Pending },
    )
    .await;
    Ok(slots.get(&slot).copied().unwrap_or_default().into())
}

#[test]
fn a_batch_fetches_exactly_the_slots_that_reads_load_in_two_rounds() {
    let mut exchange = Deployed::filled("Exchange");
    let (slots, all) = (exchange.slots(), Vec::from_iter(filled()));
    let mut batch = Batch::new().reading(all.iter().map(|(location, ..)| location));
    let mut rounds = Vec::new();
    let answer = |wanted: Vec<U256>| {
        let words: Vec<_> =
            wanted.iter().map(|slot| slots.get(slot).copied().unwrap_or_default()).collect();
        rounds.push(wanted);
        ready(Ok::<_, io::Error>(words))
    };
    block_on(batch.fetch_many(answer)).unwrap();
    assert_eq!(rounds.len(), 2);

    let mut loaded = BTreeSet::new();
    for (location, path, _) in &all {
        let source = |slot| {
            loaded.insert(slot);
            batch.source()(slot)
        };
        let outcome = location.read::<Vec<u8>>(source);
        assert!(!matches!(outcome, Err(evm_bitfield_storage::Error::Source(_))), "{path}");
    }
    let mut fetched = rounds.concat();
    fetched.sort();
    assert_eq!(fetched, Vec::from_iter(loaded));
    let (text, _, expected) = all.iter().find(|(_, path, _)| *path == "texts[3]").unwrap();
    assert_eq!(text.read::<String>(batch.source()).unwrap(), *expected);
    assert_eq!(show(text, &mut exchange), *expected);
}

#[test]
fn a_batch_has_what_writes_need() {
    let all = Vec::from_iter(filled());
    let mut batch = Batch::new().writing(all.iter().map(|(location, ..)| location));
    block_on(batch.fetch(|_| ready(U256::ZERO))).unwrap();
    let mut overrides = Overrides::new(batch.source());
    for (location, _, value) in &all {
        overrides.write_text(location, value).unwrap();
    }
    assert_eq!(without_zeros(overrides.into_slots()), Deployed::filled("Exchange").slots());
}

#[test]
fn a_write_of_a_whole_slot_loads_nothing() {
    let storage = storage("Exchange");
    let allowance =
        storage.path("allowance").key(Address::ZERO).key(Address::ZERO).locate().unwrap();
    let [root, pool] = ["root", POOL].map(|path| storage.locate(path).unwrap());
    assert!(Batch::new().writing([&allowance, &root, &pool]).missing().unwrap().is_empty());
    let mut overrides = Overrides::new(|_| Err::<U256, _>("offline"));
    overrides.write(&allowance, 1).unwrap();
    overrides.write_text(&root, &B256::repeat_byte(1).to_string()).unwrap();
    assert_refused(overrides.write(&storage.locate("level").unwrap(), 1), "offline");
    assert_eq!(overrides.into_slots()[&allowance.slot()], U256::ONE);
}

#[test]
fn an_asynchronous_source_gives_typed_values() {
    let (storage, slots) = (storage("Exchange"), Deployed::filled("Exchange").slots());
    let at = |path: &str| storage.locate(&path.replace("POOL", POOL)).unwrap();
    let source = |slot| request(&slots, slot);
    assert_eq!(block_on(at("POOL.tick").read_async::<i32>(source)).unwrap(), -887_272);
    assert_eq!(block_on(at("texts[2]").read_async::<String>(source)).unwrap().len(), 32);
    let flags =
        block_on(at("POOL.flags").read_bitfield_async::<crate::import::exchange::Flags>(source));
    assert_eq!(flags.unwrap().to_bits(), 0x0e5b);
    assert_refused(block_on(at("rows[1][11]").read_async::<u32>(source)), "whose length is 11");
    assert_refused(block_on(at("ring").read_async::<u32>(source)), "is not one value");
}

#[test]
fn a_fetched_word_is_decoded_to_its_type() {
    let storage = storage("Exchange");
    let at = |path| storage.locate(path).unwrap();
    assert_eq!(at("list[5].tick").decode::<i32>(U256::from(0xffffb1) << 128).unwrap(), -79);
    assert_eq!(
        at("texts[0]").decode::<String>(U256::from(0x61) << 248 | U256::from(2)).unwrap(),
        "a"
    );
    assert_refused(at("texts[0]").decode::<String>(U256::from(65)), "more than one word");
}

#[test]
fn the_error_of_a_source_stays_reachable_and_a_fetch_can_go_on() {
    let storage = storage("Exchange");
    let [level, paused] = ["level", "paused"].map(|path| storage.locate(path).unwrap());
    let fails_at_level =
        |slot| if slot == level.slot() { Err(io::Error::other("rpc")) } else { Ok(U256::ONE) };
    let mut batch = Batch::new().reading([&level, &paused]);
    for error in [
        level.read::<u8>(fails_at_level).unwrap_err(),
        block_on(batch.fetch(|slot| ready(fails_at_level(slot)))).unwrap_err(),
        block_on(batch.fetch_many(|_| ready(Err::<Vec<U256>, _>(io::Error::other("rpc")))))
            .unwrap_err(),
    ] {
        assert_eq!(error.source().unwrap().downcast_ref::<io::Error>().unwrap().to_string(), "rpc");
    }
    assert_eq!(batch.missing().unwrap(), [level.slot()]);
    assert_refused(level.read::<u8>(batch.source()), "has not fetched slot 0x6");
    let none = |_| ready(Ok::<Vec<U256>, io::Error>(Vec::new()));
    assert_refused(block_on(batch.fetch_many(none)), "0 words for 1 slots");
}

#[test]
fn a_batch_refuses_what_it_cannot_fetch() {
    let storage = storage("Exchange");
    let [ring, depth, level, blob, note] = ["ring", "depth", "level", "blob", "list[9].note"]
        .map(|path| storage.locate(path).unwrap());
    assert_refused(Batch::new().reading([&ring]).missing(), "fetch only a part");
    assert_refused(Batch::new().reading([&level]).writing([&depth]).missing(), "is transient");

    // Neither an absurd length nor a string past the end of its array has data to fetch.
    let mut batch = Batch::new().reading([&blob, &note]);
    batch.missing().unwrap().into_iter().for_each(|slot| batch.insert(slot, U256::ZERO));
    batch.insert(blob.slot(), U256::MAX);
    batch.insert(note.slot(), U256::from(201));
    assert!(batch.missing().unwrap().is_empty());
    assert_refused(blob.read::<Vec<u8>>(batch.source()), "the limit is");
}
