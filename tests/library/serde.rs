//! The two forms of serde.

use crate::declared::packed::{Position, Ring, Vault};
use crate::declared::words::*;
use evm_bitfield::U256;
use serde_json::json;
use test_support::random::{self, Rng};

#[test]
fn a_readable_format_has_fields_by_name() {
    let flags = Flags::ZERO.with_live(true).with_status(Status::Filled);
    assert_eq!(json!(flags), json!({ "live": true, "status": "Filled" }));
    assert_eq!(
        json!(Flags::from_bits(0x80)),
        json!({ "live": false, "status": 0, "_unused": "0x80" })
    );
}

#[test]
fn a_value_out_of_range_is_refused() {
    let mut account = json!(Account::ZERO);
    account["tier"] = json!(8);
    let error = serde_json::from_value::<Account>(account).unwrap_err().to_string();
    assert!(error.contains("tier"), "{error}");
}

#[test]
fn a_binary_format_has_the_raw_word() {
    assert_eq!(postcard::to_allocvec(&Flags::from_bits(0x85)).unwrap(), [0x85]);
    let word = U256::MAX / U256::from(7);
    assert_eq!(postcard::to_allocvec(&Account::from(word)), postcard::to_allocvec(&word));
    assert_eq!(postcard::to_allocvec(&Position::from([word])), postcard::to_allocvec(&word));
}

#[test]
fn packed_structs_lose_no_bit() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20 {
        let vault = Vault::from_words(std::array::from_fn(|_| random::word(&mut rng)));
        let ring = Ring::from_words(std::array::from_fn(|_| random::word(&mut rng)));
        assert_eq!(
            serde_json::from_value::<(Vault, Ring)>(json!((vault, ring))).unwrap(),
            (vault, ring)
        );
        let bytes = postcard::to_allocvec(&(vault, ring)).unwrap();
        assert_eq!(postcard::from_bytes(&bytes), Ok((vault, ring)));
        assert!(postcard::from_bytes::<(Vault, Ring)>(&bytes[..bytes.len() - 1]).is_err());
    }
}
