//! Conversions to and from raw and ABI types.

use crate::declared::words::*;
use alloy_sol_types::{SolCall, SolValue, sol};
use evm_bitfield::aliases::U160;
use evm_bitfield::{B256, I256, U256};

#[test]
fn a_word_converts_to_and_from_its_raw_type() {
    assert_eq!(u8::from(Nibble::from(0xf5)), 0xf5);
    assert_eq!(U160::from(Order::from(U160::MAX)), U160::MAX);
    let account = Account::from(B256::with_last_byte(0b1101));
    assert_eq!((account.tier(), U256::from(account)), (3, U256::from(0b1101)));
    assert_eq!(B256::from(account), B256::with_last_byte(0b1101));
    assert_eq!(I256::from(WholeSigned::from(I256::MIN)), I256::MIN);
}

sol! {
    type Key is bytes32;
    function swap(uint256 account, Key key, uint8 nibble) returns (int256 delta);
}

#[test]
fn a_call_takes_and_gives_words_through_into() {
    let account = Account::ZERO.with_nonce(0xbeef);
    let (key, nibble) = (WholeWord::ZERO.with_all(U256::from(9)), Nibble::ZERO.with_a(3));
    let call = swapCall { account: account.into(), key: key.into(), nibble: nibble.into() };
    assert_eq!(call.abi_encode()[4..], (account, key, nibble).abi_encode_params());

    let delta: WholeSigned = swapCall::abi_decode_returns(&[0xff; 32]).unwrap().into();
    assert_eq!(delta.all(), I256::MINUS_ONE);
}

#[test]
fn words_encode_within_lists() {
    let words = vec![WholeSigned::from(I256::MIN), WholeSigned::ZERO];
    assert_eq!(words.abi_encode(), vec![I256::MIN, I256::ZERO].abi_encode());
    assert_eq!(words.sol_name(), "int256[]");
}
