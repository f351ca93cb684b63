use evm_bitfield::aliases::I24;
use evm_bitfield::{bitfield, pack, packed_struct};

#[bitfield(u64)]
struct Word { on: bool, #[bits(3)] tier: u8, tick: I24, #[bits(8)] list: [u8; 2] }

const LITERAL: Word = pack!(Word { tier: 8 });
const EXPRESSION: Word = Word::ZERO.with_tier(4 + 5);

impl Word {
    fn never_called<T>() -> Self {
        pack!(Self { tick: -8_388_609 })
    }
}

fn main() {
    pack!(Word { tier: 300 });
    pack!(Word { tier: -1 });
    pack!(Word { tier: 9u8 });
    pack!(Word { list: [1, 16] });
    pack!(Word { tier: 0x1_0000000000000000_0000000000000000_0000000000000000_0000000000000000 });
    pack!(Word { on: 1 });
    pack!(Word { teir: 1 });
    pack!(Word { tier: 1, tier: 2 });
    pack!(Word);
    pack!(Word { tier_truncated: 300 });
    pack!(Undeclared { tier: 1, on: true });
    after_256_zeros!([0,] + + + + + + + +);
}

#[packed_struct]
struct Long { bytes: [u8; 257] }

macro_rules! after_256_zeros {
    ([$($zeros:tt)*]) => { pack!(Long { bytes: [$($zeros)* 300] }) };
    ([$($zeros:tt)*] + $($rest:tt)*) => { after_256_zeros!([$($zeros)* $($zeros)*] $($rest)*) };
}
use after_256_zeros;
