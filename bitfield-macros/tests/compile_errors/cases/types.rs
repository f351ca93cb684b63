use evm_bitfield::{bitfield, packed_struct};

#[bitfield]
struct Text { name: String, fine: u8 }

#[bitfield]
struct Size { #[bits(8)] len: usize }

#[bitfield]
struct Grid { cells: [[u8; 2]; 2] }

#[packed_struct]
struct Packed { ratio: f32, names: [String; 2], fine: u8 }

#[bitfield]
struct List { ratios: [f32; 2], unknown: Undeclared }

fn offset() -> u32 { 0 }

#[bitfield]
struct Runtime { #[at(offset(), 1)] a: bool }

#[bitfield]
struct Fraction { #[bits(1.5)] a: u8 }

fn main() {
    let _ = (Text::ZERO.with_fine(1).fine(), Runtime::ZERO.a());
}
