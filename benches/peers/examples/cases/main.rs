//! Runs every case, for callgrind to count, and prints their names in order.

mod meanings;
mod narrow;
mod slot0;

use evm_bitfield::U256;
use evm_bitfield::aliases::{I24, U160};
use std::hint::black_box;

/// The inputs and outputs of a case. All cases have one signature, so the loop around them costs
/// the same; each count includes the loads and stores here.
#[derive(Clone, Debug, PartialEq)]
struct Io {
    word64: u64,
    word128: u128,
    word256: U256,
    flag: bool,
    tier: u8,
    delta: i8,
    amount: u64,
    price: U160,
    tick: I24,
    fee: u32,
    refused: bool,
}

/// The table, the operation, the implementation, and the code.
type Case = (&'static str, &'static str, &'static str, fn(&mut Io));

/// `cases!(table, implementation, io: operation => code, …)`.
macro_rules! cases {
    ($table:literal, $name:literal, $io:ident: $($operation:literal => $code:expr,)*) => {
        [$(($table, $operation, $name, (|$io| $code) as fn(&mut crate::Io))),*]
    };
}
use cases;

/// callgrind starts a new count at each call, and so at any other path that starts with this name.
#[inline(never)]
fn mark() {
    black_box(());
}

#[inline(never)]
fn measure(code: fn(&mut Io), io: &mut Io) {
    mark();
    for _ in 0..black_box(1000) {
        black_box(code)(io);
    }
    mark();
}

fn main() {
    let start = Io {
        word64: 0x9e37_79b9_7f4a_7c15,
        word128: 0xf39c_c060_5ced_c834_1082_276b_f3a2_7251,
        word256: U256::from(3).pow(U256::from(161)),
        flag: false,
        tier: 5,
        delta: -3,
        amount: 0x12_3456_789a,
        price: U160::from(7).pow(U160::from(55)),
        tick: I24::unchecked_from(-887_272),
        fee: 3000,
        refused: false,
    };
    let mut all: Vec<Case> = vec![("", "", "", |_| ())];
    all.extend(narrow::all().into_iter().chain(slot0::all()).chain(meanings::all()));
    let mut results: Vec<(&str, &str, Io)> = Vec::new();
    for (table, operation, name, code) in all {
        let mut io = start.clone();
        measure(code, &mut io);
        // A count means nothing unless all implementations did the same thing.
        for (.., other) in results.iter().filter(|it| (it.0, it.1) == (table, operation)) {
            assert_eq!(*other, io, "{name} differs in `{operation}`");
        }
        results.push((table, operation, io));
        println!("{table}\t{operation}\t{name}");
    }
}
