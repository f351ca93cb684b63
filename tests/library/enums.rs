//! Enum fields and nested bitfields.

use crate::declared::words::*;
use evm_bitfield::InvalidBits;
use evm_bitfield::aliases::U160;

const VALID: Order =
    Order::ZERO.with_magic(Magic::High).with_flags(Flags::ZERO.with_status(Status::Expired));

#[test]
fn an_enum_with_every_pattern_reads_plainly() {
    assert_eq!(Order::ZERO.with_side(Side::Ask).side(), Side::Ask);
}

#[test]
fn an_enum_with_gaps_reads_as_a_result() {
    let read = |bits: u8| Flags::from_bits(bits << 3).status().ok();
    let (open, filled, expired) = (Some(Status::Open), Some(Status::Filled), Some(Status::Expired));
    assert_eq!(
        [0, 1, 2, 3, 4, 5, 6, 7].map(read),
        [None, open, filled, None, None, None, expired, None]
    );
    assert_eq!(Flags::ZERO.status().unwrap_err().to_string(), "0 is not a variant of `Status`");
    assert_eq!(VALID.magic(), Ok(Magic::High));
    assert!(Status::Open < Status::Filled);
}

#[test]
fn a_non_exhaustive_enum_reads_as_a_result() {
    assert_eq!(Order::ZERO.version(), Ok(Version::First));
}

#[test]
fn whole_bytes_read_and_write_as_in_solc() {
    let order = Order::from_bits(U160::from(0x02_80_00));
    assert!(order.paid());
    assert_eq!(order.taker().unwrap_err().value(), 2);
    assert_eq!(order.with_paid(true).with_taker(Side::Ask).to_bits(), U160::from(0x01_01_00));
}

#[test]
fn a_narrowed_layout_refuses_stray_bits_that_would_not_fit() {
    assert!(Order::ZERO.try_with_flags(Flags::from_bits(0x40)).is_err());
    assert_eq!(Order::ZERO.with_flags_truncated(Flags::from_bits(0x43)).flags().to_bits(), 3);
}

#[test]
fn sanitize_and_try_from_bits_look_inside() {
    assert_eq!(Order::try_from_bits(VALID.to_bits()), Ok(VALID));
    let gap = VALID.with_flags(Flags::from_bits(VALID.flags().to_bits() | 0b10));
    assert!(matches!(Order::try_from_bits(gap.to_bits()), Err(InvalidBits::Stray { .. })));
    assert_eq!(gap.sanitize(), VALID);
    let error = Order::try_from_bits(VALID.with_flags(Flags::ZERO).to_bits()).unwrap_err();
    assert_eq!(error.to_string(), "field `status` is invalid: 0 is not a variant of `Status`");
}
