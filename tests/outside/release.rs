//! Writes values just out of range with optimisations on, and prints how many were refused.

extern crate renamed as evm_bitfield;

use evm_bitfield::__private::{Outcome, Probe, Write};
use evm_bitfield::{Bitfield, U256};
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind};

mod random {
    macro_rules! words {
        ($($name:ident),*) => {
            pub fn refusals() -> usize { 0 $(+ super::refusals::<$name>())* }
        };
    }
    include!("random.rs");
}

fn panics<T>(code: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(code)).is_err()
}

fn refusals<T: Bitfield>() -> usize {
    let (zero, mut count) = (T::from_word(U256::ZERO).unwrap(), 0);
    for field in T::LAYOUT.fields() {
        for value in [field.max() + U256::ONE, field.min() - U256::ONE] {
            let write = |form| {
                let (field, value) = (field.id(), black_box(value));
                zero.__probe(Probe::Write { field, index: 0, by_index: false, form, value })
            };
            if field.scalar().check(value).is_err()
                && write(Write::TryWith) != Outcome::Inexpressible
            {
                assert_eq!(write(Write::TryWith), Outcome::Refused, "{field:?}");
                assert!(panics(|| write(Write::With)) && panics(|| write(Write::Set)), "{field:?}");
                count += 1;
            }
        }
    }
    count
}

fn main() {
    assert!(!cfg!(debug_assertions));
    assert!(panics(|| outside::opened(black_box(1 << 20))));
    assert!(panics(|| outside::opened(0).flags_at(black_box(4))));
    println!("{}", random::refusals());
}
