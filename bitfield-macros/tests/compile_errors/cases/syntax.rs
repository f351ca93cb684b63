use evm_bitfield::{bitfield, packed_struct};

#[bitfield(u8)]
struct Attributes {
    #[at(0, 1)] #[at(1, 1)] twice: bool,
    #[at(2, 1)] #[bits(2..3)] both: bool,
    #[at(3)] short: bool,
    #[bits(4..)] open: bool,
    #[bit(5)] misspelt: bool,
    #[cfg(test)] #[at(6, 1)] conditional: bool,
    #[cfg_attr(test, allow(unused))] #[at(7, 1)] decorated: bool,
}

#[bitfield(u8)]
struct Mixed {
    #[at(0, 1)] explicit: bool,
    automatic: bool,
}

#[bitfield(u16)]
struct Names {
    x: bool,
    set_x: bool,
    sanitize: bool,
    twice: bool,
    twice: bool,
    list: [bool; 2],
    list_at: bool,
    größe: bool,
}

#[bitfield] struct Empty {}
#[bitfield] struct OnlyPadding { _gap: u8 }
#[bitfield] struct Tuple(u8, u8);
#[bitfield] struct Generic<T> { a: T }
#[bitfield] #[repr(C)] struct Repr { a: u8 }
#[bitfield] union Union { a: u8 }
#[bitfield] fn function() {}

#[bitfield(u12)] struct Base { a: u8 }
#[bitfield(i32)] struct SignedBase { a: u8 }
#[bitfield(u8, u16)] struct TwoBases { a: u8 }
#[bitfield(u64, abi = "bytes32")] struct NarrowAbi { a: u8 }
#[bitfield(abi = "bytes")] struct UnknownAbi { a: u8 }
#[bitfield(pack = 2)] struct NoPacking { a: u8 }
#[bitfield(group(none = [], unknown = [b], again = [a, a]))] struct Groups { a: u8 }
#[bitfield] #[derive(Serialize)] struct NoFeature { a: u8 }
use std::fmt::Debug as Serialize;

#[bitfield] enum NoWidth { A }
#[bitfield(u65)] enum TooWide { A }
#[bitfield(u1)] enum NoVariants {}
#[bitfield(u2)] enum Variants { Data(u8), #[cfg(test)] Conditional, #[at(0, 1)] Placed }

#[packed_struct(u256)] struct Based { a: u8 }
#[packed_struct] struct Placed { #[bits(1)] a: bool }
#[packed_struct] struct NoMembers;
#[packed_struct] enum NotAStruct { A }

struct Plain { #[at(0, 1)] a: bool }

fn main() {
    let _ = (Attributes::ZERO.with_twice(true).short(), Mixed::LAYOUT, Names::ZERO.with_x(true));
    let _ = (Empty::ZERO, Tuple::ZERO, Base::ZERO.a(), Placed::ZERO.a(), NoMembers::ZERO);
}
