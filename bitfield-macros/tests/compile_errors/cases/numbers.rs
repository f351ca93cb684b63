use evm_bitfield::aliases::U24;
use evm_bitfield::{Address, FixedBytes, bitfield, packed_struct};

#[bitfield(u32)]
struct Overlap {
    #[at(0, 4)] low: u8,
    #[bits(3..9)] high: u8,
}

#[bitfield(u64)]
struct Ranges {
    #[at(0, 0)] no_width: u8,
    #[bits(4..4)] empty: u8,
    #[bits(9..4)] backwards: u8,
    #[at(-1, 2)] negative: u8,
    #[at(60, 8)] past_end: u8,
    #[at(64, 1)] outside: bool,
    #[at(32, 8)] fine: u8,
}

#[bitfield(u8)]
struct Inner { #[at(4, 1)] on: bool }

#[bitfield(u2)]
enum Mode { Off, On, Huge = 4, Negative = -1 }

#[bitfield]
struct Widths {
    #[bits(2)] flag: bool,
    #[bits(9)] byte: u8,
    #[bits(1)] sign: i8,
    #[bits(159)] owner: Address,
    #[bits(16)] selector: FixedBytes<4>,
    #[bits(3)] mode: Mode,
    #[bits(4)] inner: Inner,
    #[bits(7)] uneven: [u8; 2],
    none: [u8; 0],
    #[whole_bytes] number: u8,
    #[align(2)] aligned: u8,
}

#[bitfield(u16)]
struct Overflow { a: u8, b: u16, follows: u8 }

#[bitfield(u32, packing = "itanium")]
struct Device {
    odd: U24,
    #[at(0, 1)] explicit: bool,
    #[align(3)] aligned: u8,
}

#[bitfield(u24, packing = "msvc")]
struct Unit { #[bits(1)] on: u32 }

#[packed_struct]
struct Packed { bit: evm_bitfield::aliases::U1, none: [u8; 0], fine: u8 }

fn main() {
    let _ = (Overlap::ZERO.with_low(1).high(), Ranges::LAYOUT, Widths::USED_MASK);
    let _ = (Ranges::ZERO.fine(), Packed::ZERO.fine());
    let _ = evm_bitfield::pack!(Ranges { fine: 1, past_end: 1 });
}
