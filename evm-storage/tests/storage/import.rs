//! What `to_rust` prints: the files under `imported/`, which are compiled here as modules.

use crate::fixtures::{bare, flags, storage};
use crate::uniswap;
use evm_bitfield_storage::StorageLayout;
use std::path::Path;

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
fn without_a_syntax_tree_enums_and_value_types_are_their_bits() {
    let rust = bare().to_rust().unwrap();
    assert!(rust.contains("/// `enum Exchange.Side side`.\n    pub side: u8,"));
    assert!(
        rust.contains(
            "/// `Tick last`: the bits, as its inner type is unknown.\n    pub last: U24,"
        )
    );
}
