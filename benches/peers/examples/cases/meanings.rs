//! Fields with attributes, beside the same checks by hand.

use crate::{Case, Io, cases};
use evm_bitfield::{U256, bitfield};

#[bitfield(u256)]
struct Market {
    #[bits(24)]
    #[scale(1e5, round = down)]
    #[range(..=999_999e6)]
    fee: u64,
    #[ops(add)]
    nonce: u32,
    _gap: u8,
    #[bits(64)]
    #[float(exponent = 8, round = down)]
    supply: U256,
}

#[bitfield(u256, ops(add))]
struct Delta {
    low: i128,
    high: i128,
}

const BITS_24: u64 = 0xff_ffff;

pub fn all() -> Vec<Case> {
    [ours(), by_hand()].concat()
}

/// A word whose halves can be added to those of `word256`.
#[inline(always)]
fn other(io: &Io) -> U256 {
    U256::from_limbs([io.amount, 0, io.word64, 0])
}

fn ours() -> Vec<Case> {
    cases!("meanings", "evm-bitfield", io:
        "read, scaled" => io.amount = Market::from_bits(io.word256).fee(),
        "write, scaled and in a range" => io.word256 = Market::from_bits(io.word256).with_fee(io.amount).to_bits(),
        "add to a field" => io.word256 = Market::from_bits(io.word256).add_nonce(io.fee).to_bits(),
        "read a float" => io.word256 = Market::from_bits(io.word256).supply(),
        "write a float" => io.word256 = Market::from_bits(io.word256).with_supply(other(io)).to_bits(),
        "add two `i128` halves" => io.word256 = (Delta::from_bits(io.word256) + Delta::from_bits(other(io))).to_bits(),
    ).into()
}

fn by_hand() -> Vec<Case> {
    cases!("meanings", "by hand", io:
        "read, scaled" => io.amount = (io.word256.as_limbs()[0] & BITS_24) * 100_000,
        "write, scaled and in a range" => {
            assert!(io.amount <= 999_999_000_000);
            let [a, b, c, d] = io.word256.into_limbs();
            io.word256 = U256::from_limbs([a & !BITS_24 | (io.amount / 100_000), b, c, d]);
        },
        "add to a field" => {
            let [a, b, c, d] = io.word256.into_limbs();
            let nonce = ((a >> 24) as u32).checked_add(io.fee).unwrap();
            io.word256 = U256::from_limbs([a & !(0xffff_ffff << 24) | u64::from(nonce) << 24, b, c, d]);
        },
        "read a float" => {
            let bits = io.word256.as_limbs()[1];
            io.word256 = U256::from_limbs([bits >> 8, 0, 0, 0]) << (bits & 0xff) as usize;
        },
        "write a float" => {
            let (value, [a, _, c, d]) = (other(io), io.word256.into_limbs());
            let exponent = value.bit_len().saturating_sub(56);
            assert!(value <= const { U256::MAX.wrapping_shl(200) });
            io.word256 = U256::from_limbs([a, (value >> exponent).as_limbs()[0] << 8 | exponent as u64, c, d]);
        },
        "add two `i128` halves" => {
            let halves = |word: U256| {
                let [a, b, c, d] = word.into_limbs().map(u128::from);
                ((b << 64 | a) as i128, (d << 64 | c) as i128)
            };
            let (left, right) = (halves(io.word256), halves(other(io)));
            let (low, high) = (left.0.checked_add(right.0).unwrap(), left.1.checked_add(right.1).unwrap());
            io.word256 = U256::from_limbs([low as u64, (low >> 64) as u64, high as u64, (high >> 64) as u64]);
        },
    ).into()
}
