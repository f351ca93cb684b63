//! C layouts. `STRUCTS` in `../c_layouts.rs` has the same in C.

use evm_bitfield::bitfield;

const NONE: u8 = 0;

#[bitfield(u64, packing = "itanium")]
pub struct Itanium {
    #[bits(3)]
    pub a: u8,
    #[bits(14)]
    pub b: u16,
    #[bits(NONE)]
    _next: u32,
    #[bits(2)]
    _skip: u8,
    #[bits(5)]
    pub c: i32,
    pub d: bool,
}

#[bitfield(u128, packing = "msvc")]
pub struct Msvc {
    #[bits(3)]
    pub a: u8,
    #[bits(4)]
    pub b: u32,
    #[bits(0)]
    _next: u32,
    #[bits(5)]
    pub c: i32,
    pub d: bool,
}

#[bitfield(u128, packing = "itanium", pack = 2)]
pub struct Pack2 {
    pub a: u8,
    pub b: u32,
    #[bits(5)]
    pub c: i32,
    #[align(8)]
    pub d: bool,
}

#[bitfield(u128, packing = "itanium", packed)]
pub struct AllPacked {
    #[bits(3)]
    pub a: u8,
    #[bits(31)]
    pub b: u32,
    #[bits(5)]
    pub c: i32,
    #[align(4)]
    pub d: bool,
}

#[bitfield(u128, packing = "itanium")]
pub struct OnePacked {
    pub a: u8,
    #[packed]
    pub b: u32,
    pub c: i32,
    pub d: bool,
}
