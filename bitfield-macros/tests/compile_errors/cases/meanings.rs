use evm_bitfield::aliases::U512;
use evm_bitfield::{Address, U256, bitfield, pack, packed_struct};

#[bitfield]
struct Syntax {
    #[range(..)] open: u8,
    #[range(5)] single: u8,
    #[scale(10, round = nearest)] rounding: u8,
    #[float(8)] unnamed: u8,
    #[inverted(true)] argument: bool,
    #[ops(add, mul)] unknown: u8,
    #[range(1..)] #[range(..5)] twice: u8,
    #[bias(1.5)] fraction: u8,
    #[zero_means(1e78)] huge: u8,
    #[zero_means(true)] flag: u8,
}

#[bitfield]
struct Types {
    #[range(..=1)] flag: bool,
    #[zero_means(1)] owner: Address,
    #[inverted] number: u8,
    #[bits(16)] #[float(exponent = 4)] narrow: u64,
    #[ops(add)] list: [u8; 2],
    #[range(1..)] _gap: u8,
}

#[bitfield]
struct Numbers {
    #[bits(4)] #[scale(2)] #[bias(1)] both: u8,
    #[bits(4)] #[ops(add)] #[scale(2)] scaled_sum: u8,
    #[scale(0)] nothing: u8,
    #[range(..=100)] #[scale(2)] overflows: u8,
    #[bits(4)] #[bias(1)] negative: u8,
    #[bits(200)] #[scale(1e30)] past_a_word: U256,
    #[bits(8)] #[float(exponent = 8)] no_mantissa: U256,
    #[zero_means(256)] sentinel: u8,
    #[bits(3)] #[range(..=8)] wide: u8,
    #[bits(3)] #[scale(10)] #[range(11..20)] empty: u8,
}

#[bitfield(ops(add))] struct Sum { flag: bool, #[range(..9)] limited: u8, checked_add: u8, fine: u8 }
#[bitfield(ops())] struct NoOps { a: u8 }
#[bitfield(order = "big")] struct UnknownOrder { a: u8 }
#[bitfield(u8, order = "msb")] struct BelowZero { a: u8, b: bool }
#[bitfield(u8, order = "msb", packing = "msvc")] struct OrderInC { a: u8 }
#[bitfield] struct Clashes { #[bias(0)] x: u8, x_raw: u8, #[ops(add)] y: u8, add_y: u8 }
#[bitfield(u1)] enum Variant { #[inverted] A }

#[bitfield] struct Flag(bool);
#[bitfield] struct Text(String);
#[bitfield] struct Oversized(U512);
#[bitfield(u8)] struct Based(u8);
#[bitfield] struct Limited(#[range(1..)] u8);
#[bitfield] struct Owner(Address);

#[packed_struct]
struct Members {
    #[bits(8)] plain: u16,
    #[bits(12)] #[scale(2)] partial: u16,
    #[bits(0..8)] #[scale(2)] placed: u16,
    #[bits(17)] #[scale(2)] uneven: [u16; 2],
    #[scale(2)] overflows: u16,
    #[bits(8)] #[scale()] #[range(..=1000)] malformed: u16,
    #[ops(add)] list: [u16; 2],
    #[inverted] inner: Fine,
}

#[packed_struct] struct Fine { #[range(1..=9)] lots: u8 }

#[bitfield]
struct Market { #[bits(8)] #[scale(100)] price: u16, #[range(..=9)] tier: u8, owner: Owner }

fn main() {
    let _ = pack!(Market { price: 150, tier: 10, owner: 0 });
    let _ = pack!(Market { price: 1.25e1 });
    let _ = pack!(Fine { lots: 0 });
    let _ = Market::ZERO.with_price_truncated(100);
    let _ = (Numbers::ZERO.with_both(1).both_raw(), Members::ZERO.with_partial(2), Flag(true));
}
