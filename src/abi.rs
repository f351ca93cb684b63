//! What ABI encoding needs of alloy, and the one type that alloy cannot provide.

use crate::{B256, I256};
use alloy_sol_types::SolType;
pub use alloy_sol_types::abi::token::WordToken;
// `SolValue` has this supertrait, which alloy exports only here. Its public way to implement it is
// `Borrow` of the ABI type, which `uintN` words use. A `bytes32` or `int256` word cannot: it holds a
// `U256`, and `Borrow` must return a reference.
pub use alloc::vec::Vec;
pub use alloy_sol_types::private::SolTypeValue;
pub use alloy_sol_types::{SolValue, sol_data};

/// Solidity's `int256`. alloy's own takes only values that borrow as an [`I256`], and its blanket
/// implementation leaves no room for a word that holds a `U256`.
#[derive(Debug)]
pub struct Int256;

type Theirs = sol_data::Int<256>;

impl SolType for Int256 {
    type RustType = I256;
    type Token<'a> = WordToken;

    const SOL_NAME: &'static str = Theirs::SOL_NAME;
    const ENCODED_SIZE: Option<usize> = Theirs::ENCODED_SIZE;
    const PACKED_ENCODED_SIZE: Option<usize> = Theirs::PACKED_ENCODED_SIZE;

    fn valid_token(token: &WordToken) -> bool {
        Theirs::valid_token(token)
    }

    fn detokenize(token: WordToken) -> I256 {
        Theirs::detokenize(token)
    }
}

impl SolTypeValue<Int256> for I256 {
    fn stv_to_tokens(&self) -> WordToken {
        Theirs::tokenize(self)
    }

    fn stv_abi_encode_packed_to(&self, out: &mut Vec<u8>) {
        Theirs::abi_encode_packed_to(self, out);
    }

    fn stv_eip712_data_word(&self) -> B256 {
        Theirs::eip712_data_word(self)
    }
}
