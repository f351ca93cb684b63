//! Scalar accessors at their edges, and what the type itself offers.

use crate::declared::words::*;
use crate::panic_of;
use evm_bitfield::aliases::{I200, U512};
use evm_bitfield::{Address, Bitfield, I256, Kind, Signed, U256};
use std::collections::HashSet;

#[test]
fn the_check_comes_before_any_narrowing() {
    let error = Nibble::ZERO.try_with_a(257).unwrap_err();
    assert_eq!((error.field(), error.index(), error.is_signed()), ("a", None, false));
    assert_eq!([error.value(), error.min(), error.max()], [257, 0, 15].map(U256::from));
    assert_eq!(Nibble::ZERO.with_a_truncated(257).to_bits(), 1);
}

#[test]
fn minus_one_stays_within_a_narrow_field() {
    let account = Account::ZERO.with_delta(-1);
    assert_eq!((account.delta(), account.to_bits()), (-1, U256::from(0xf << 21)));
}

#[test]
fn both_bounds_of_a_signed_field_are_checked() {
    for delta in i8::MIN..=i8::MAX {
        assert_eq!(Account::ZERO.try_with_delta(delta).is_ok(), (-8..8).contains(&delta));
    }
    let error = Account::ZERO.try_with_delta(-9).unwrap_err();
    let numbers = [error.value(), error.min(), error.max()].map(I256::from_raw);
    assert_eq!(numbers, [-9, -8, 7].map(I256::unchecked_from));
}

#[test]
fn a_panic_names_the_field_the_value_and_the_range() {
    let expected = "field `delta` cannot hold -9; its range is -8..=7";
    assert_eq!(panic_of(|| Account::ZERO.with_delta(-9)), expected);
    assert_eq!(panic_of(|| Account::zero().set_delta(-9)), expected);
    let (min, max) = (-1i128 << 94, (1i128 << 94) - 1);
    let expected = format!("field `cut` cannot hold {}; its range is {min}..={max}", I200::MIN);
    assert_eq!(panic_of(|| Straddling::ZERO.with_cut(I200::MIN)), expected);
}

#[test]
fn a_field_can_be_as_wide_as_its_type_and_its_base() {
    assert_eq!(WholeInt::ZERO.with_all(i32::MIN).to_bits(), 1 << 31);
    assert_eq!(WholeWord::ZERO.with_all(U256::MAX).all(), U256::MAX);
    assert_eq!(WholeSigned::ZERO.with_all(I256::MIN).all(), I256::MIN);
    let word = Straddling::ZERO.with_full(i128::MIN + 1);
    assert_eq!((word.full(), word.to_bits()), (i128::MIN + 1, U256::ONE << 160 | U256::ONE << 33));
}

#[test]
fn a_type_wider_than_a_word_is_checked_whole() {
    let high = U512::ONE << 300 | U512::from(5);
    let error = Oversized::ZERO.try_with_unsigned(high).unwrap_err();
    assert!(error.to_string().contains("a value of over 256 bits"), "{error}");
    assert_eq!(Oversized::ZERO.with_unsigned_truncated(high).unsigned(), U512::from(5));
    assert_eq!(Oversized::ZERO.with_signed(Signed::MINUS_ONE).signed(), Signed::MINUS_ONE);
    assert!(Oversized::ZERO.try_with_signed(Signed::MIN).is_err());
    assert!(Oversized::ZERO.try_with_signed(Signed::MAX).is_err());
}

#[test]
fn everything_works_in_a_constant() {
    const ACCOUNT: Account = {
        let mut account =
            Account::zero().with_owner(Address::repeat_byte(7)).with_tier_truncated(9);
        account.set_nonce(account.tier() as u16 + 1);
        match Account::try_from_bits(account.sanitize().to_bits()) {
            Ok(account) if account.try_with_tier(8).is_err() => account,
            _ => Account::ZERO,
        }
    };
    const FIELDS: AccountFields = ACCOUNT.unpack();
    assert!(matches!(FIELDS, AccountFields { tier: 1, nonce: 2, is_admin: false, .. }));
    assert_eq!(FIELDS.owner, Address::repeat_byte(7));
    assert!(matches!(Account::from_bits(ACCOUNT.to_bits()), ACCOUNT));
}

#[test]
fn the_layout_describes_the_declaration() {
    let layout = Account::LAYOUT;
    assert_eq!(layout.docs(), "What an account may do.\n\n  An indented line.");
    assert_eq!(layout.fields()[0].docs(), "May pause the market.");
    let rows = layout
        .fields()
        .iter()
        .map(|it| (it.id(), it.name(), it.offset(), it.width(), it.is_private()));
    let expected = [
        (0, "is_admin", 0, 1, false),
        (1, "tier", 2, 3, false),
        (2, "nonce", 5, 16, false),
        (3, "delta", 21, 4, false),
        (4, "retired", 28, 4, true),
        (5, "owner", 96, 160, false),
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    assert_eq!(layout.field("delta").unwrap().kind(), Kind::Int);
    assert_eq!((layout.padding()[0].name(), layout.padding()[0].offset()), ("_spare", 25));
    assert_eq!(layout.group("rank").unwrap().field_ids(), [1, 0]);
}

#[test]
fn padding_and_gaps_are_not_used_but_private_fields_are() {
    assert_eq!(Account::USED_MASK, U256::MAX << 96 | U256::from(0xf1ff_fffd_u32));
    assert_eq!(Account::from_bits(U256::MAX).sanitize().to_bits(), Account::USED_MASK);
    let error = Account::try_from_bits(U256::from(0b11)).unwrap_err();
    assert_eq!(error.to_string(), "bits 0x2 belong to no field; `sanitize` clears them");
}

#[test]
fn equality_and_hashing_see_stray_bits_and_debug_shows_them() {
    let (clean, dirty) = (Nibble::from_bits(0x05), Nibble::from_bits(0x85));
    assert_eq!(clean.unpack(), dirty.unpack());
    assert_eq!(HashSet::from([clean, dirty, dirty.sanitize()]).len(), 2);
    assert_eq!(format!("{clean:?}"), "Nibble { a: 5 }");
    assert_eq!(format!("{dirty:?}"), "Nibble { a: 5, _unused: 0x80 }");
    assert_eq!(format!("{:?}", dirty.unpack()), "NibbleFields { a: 5 }");
    assert_eq!(format!("{dirty:#06x}"), "0x0085");
}

#[test]
fn generic_code_gets_the_word_but_no_bit_above_the_base() {
    assert_eq!(Nibble::from_word(U256::from(0xff)).map(Bitfield::to_word), Some(U256::from(0xff)));
    assert_eq!(Nibble::from_word(U256::from(0x100)), None);
    assert_eq!(Order::from_word(U256::ONE << 160), None);
    assert_eq!((size_of::<Nibble>(), size_of::<Order>(), Nibble::default()), (1, 24, Nibble::ZERO));
}
