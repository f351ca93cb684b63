//! `pack!`.

use crate::declared::packed::Vault;
use crate::declared::words::{self, *};
use crate::panic_of;
use evm_bitfield::aliases::{I24, U96, U160};
use evm_bitfield::{I256, Signed, U256, pack};

const ADMIN: Account = pack!(Account { is_admin: true, tier: 3 });

#[test]
fn the_rest_is_zero_or_the_base() {
    assert_eq!(ADMIN.to_bits(), U256::from(0b1101));
    assert_eq!(pack!(Account {}), Account::ZERO);
    let nonce = 7;
    assert_eq!(pack!(words::Account { nonce, tier: 0, ..ADMIN }), ADMIN.with_nonce(7).with_tier(0));
}

#[test]
fn any_integer_field_takes_a_literal() {
    let price = pack!(Price {
        sqrt_price: 0xffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff_ffff,
        tick: -8_388_608,
        fee: 4095u16
    });
    assert_eq!((price.sqrt_price(), price.tick(), price.fee()), (U160::MAX, I24::MIN, 4095));
    let least = pack!(WholeSigned {
        all: -0x8000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000_0000
    });
    assert_eq!(least.all(), I256::MIN);
    let wide = pack!(Oversized { unsigned: -0, signed: -(1) });
    assert_eq!((wide.unsigned().is_zero(), wide.signed()), (true, Signed::MINUS_ONE));
}

#[test]
fn an_array_takes_a_list_of_literals() {
    let size = 4;
    let book = pack!(Book { ticks: [-1, 1], steps: [-8; 3], sizes: [1, size, 2] });
    assert_eq!(book.ticks(), [I24::MINUS_ONE, I24::ONE]);
    assert_eq!((book.steps(), book.sizes()), ([-8; 3], [1, 4, 2]));
}

#[test]
fn another_expression_is_checked_when_it_runs() {
    let message = panic_of(|| pack!(Account { tier: 4 + ADMIN.tier() + 1 }));
    assert_eq!(message, "field `tier` cannot hold 8; its range is 0..=7");
}

impl Nibble {
    const fn nine<T>(_: &T) -> Self {
        pack!(Self { a: 9 })
    }
}

#[test]
fn it_works_with_self_in_generic_code_and_in_other_macros() {
    macro_rules! with {
        ($ty:ty, $field:ident, $value:expr) => {
            pack!($ty { $field: $value })
        };
    }
    macro_rules! doubled {
        ($value:expr) => {
            pack!(Nibble { a: $value * 2 })
        };
    }
    assert_eq!(doubled!(1 + 2).a(), 6);
    assert_eq!(Nibble::nine(&()).a(), 9);
    assert_eq!(with!(Price, tick, -1).tick(), I24::MINUS_ONE);
}

#[test]
fn it_builds_packed_structs() {
    const VAULT: Vault =
        pack!(Vault { paused: true, tick: -1, shares: [1, 2, 3], grid: [[1, -2], [3, 4]] });
    assert_eq!((VAULT.paused(), VAULT.tick()), (true, I24::MINUS_ONE));
    assert_eq!((VAULT.shares_at(2), VAULT.grid_at(0)), (U96::from(3), [1, -2]));
}
