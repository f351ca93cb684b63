//! Uniswap v4's `Slot0`, which no peer crate can express.

use crate::{Case, cases};
use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::{U256, bitfield};

#[bitfield(u256)]
struct Slot0 {
    price: U160,
    tick: I24,
    #[bits(24)]
    protocol_fee: u32,
    #[bits(24)]
    lp_fee: u32,
}

const BITS_24: u64 = 0xff_ffff;

pub fn all() -> Vec<Case> {
    [ours(), with_ruint(), by_limbs()].concat()
}

fn ours() -> Vec<Case> {
    cases!("slot0", "evm-bitfield", io:
        "read `U160`" => io.price = Slot0::from_bits(io.word256).price(),
        "read `I24`" => io.tick = Slot0::from_bits(io.word256).tick(),
        "read across limbs" => io.fee = Slot0::from_bits(io.word256).protocol_fee(),
        "read 24 bits" => io.fee = Slot0::from_bits(io.word256).lp_fee(),
        "write `U160`" => io.word256 = Slot0::from_bits(io.word256).with_price(io.price).to_bits(),
        "write `I24`" => io.word256 = Slot0::from_bits(io.word256).with_tick(io.tick).to_bits(),
        "write across limbs, checked" => io.word256 = Slot0::from_bits(io.word256).with_protocol_fee(io.fee).to_bits(),
        "write 24 bits, checked" => io.word256 = Slot0::from_bits(io.word256).with_lp_fee(io.fee).to_bits(),
    ).into()
}

/// Shift and mask on whole words. The masks are constants, which favours this form.
fn with_ruint() -> Vec<Case> {
    const MASK_24: U256 = U256::from_limbs([BITS_24, 0, 0, 0]);
    const MASK_160: U256 = U256::MAX.wrapping_shr(96);
    const fn hole(offset: usize) -> U256 {
        MASK_24.wrapping_shl(offset).not()
    }
    cases!("slot0", "ruint", io:
        "read `U160`" => io.price = (io.word256 & MASK_160).to(),
        "read `I24`" => io.tick = I24::from_raw((io.word256 >> 160usize & MASK_24).to()),
        "read across limbs" => io.fee = (io.word256 >> 184usize & MASK_24).to(),
        "read 24 bits" => io.fee = (io.word256 >> 208usize & MASK_24).to(),
        "write `U160`" => io.word256 = io.word256 & const { MASK_160.not() } | U256::from(io.price),
        "write `I24`" => io.word256 = io.word256 & const { hole(160) } | U256::from(io.tick.into_raw()) << 160,
        "write across limbs, checked" => {
            assert!(io.fee < 1 << 24);
            io.word256 = io.word256 & const { hole(184) } | U256::from(io.fee) << 184;
        },
        "write 24 bits, checked" => {
            assert!(io.fee < 1 << 24);
            io.word256 = io.word256 & const { hole(208) } | U256::from(io.fee) << 208;
        },
    ).into()
}

fn by_limbs() -> Vec<Case> {
    cases!("slot0", "limbs by hand", io:
        "read `U160`" => {
            let [a, b, c, _] = io.word256.into_limbs();
            io.price = U160::from_limbs([a, b, c & 0xffff_ffff]);
        },
        "read `I24`" => io.tick = I24::from_raw(U24::from_limbs([io.word256.as_limbs()[2] >> 32 & BITS_24])),
        "read across limbs" => {
            let [_, _, c, d] = io.word256.into_limbs();
            io.fee = ((c >> 56 | d << 8) & BITS_24) as u32;
        },
        "read 24 bits" => io.fee = (io.word256.as_limbs()[3] >> 16 & BITS_24) as u32,
        "write `U160`" => {
            let ([_, _, c, d], [x, y, z]) = (io.word256.into_limbs(), io.price.into_limbs());
            io.word256 = U256::from_limbs([x, y, c & !0xffff_ffff | z, d]);
        },
        "write `I24`" => {
            let [a, b, c, d] = io.word256.into_limbs();
            io.word256 = U256::from_limbs([a, b, c & !(BITS_24 << 32) | io.tick.as_limbs()[0] << 32, d]);
        },
        "write across limbs, checked" => {
            assert!(io.fee < 1 << 24);
            let ([a, b, c, d], fee) = (io.word256.into_limbs(), u64::from(io.fee));
            io.word256 = U256::from_limbs([a, b, c & !(0xff << 56) | fee << 56, d & !0xffff | fee >> 8]);
        },
        "write 24 bits, checked" => {
            assert!(io.fee < 1 << 24);
            let [a, b, c, d] = io.word256.into_limbs();
            io.word256 = U256::from_limbs([a, b, c, d & !(BITS_24 << 16) | u64::from(io.fee) << 16]);
        },
    ).into()
}
