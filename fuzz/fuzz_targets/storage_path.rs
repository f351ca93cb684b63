//! Any path gives an error, or bits within a slot. Text after a zero byte replaces the storage layout.
#![no_main]

use evm_bitfield_fuzz::LAYOUTS;
use evm_bitfield_storage::StorageLayout;
use std::sync::LazyLock;

static EXAMPLE: LazyLock<StorageLayout> = LazyLock::new(|| {
    StorageLayout::parse(include_str!("../../evm-storage/src/example.json"), None).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (path, storage) = match text.split_once('\0') {
        Some((path, json)) => (path, StorageLayout::parse(json, None)),
        None => (text, Ok(EXAMPLE.clone())),
    };
    let Ok(mut storage) = storage else { return };
    let _ = storage.join(&LAYOUTS[0]);
    assert!(storage.diff(&storage).is_compatible());
    for located in [storage.locate(path), storage.locate_as(path, &LAYOUTS[1])] {
        match located {
            Ok(location) => {
                assert!(location.width() > 0 && location.offset() + location.width() <= 256);
                assert!(!location.slot_count().is_zero());
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
