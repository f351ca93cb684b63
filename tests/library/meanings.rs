//! Ranges, scales, biases, floats, sentinels, value types and arithmetic, on worked examples.

use crate::panic_of;
use evm_bitfield::aliases::{I24, U24, U48, U112, U512};
use evm_bitfield::{
    Address, I256, InvalidBits, Kind, RangeError, Refusal, U256, bitfield, pack, packed_struct,
};
use serde_json::json;
use test_declarations::meanings::{Delta, Market, Offer, Shares, Stake};

#[track_caller]
fn refusal<T: std::fmt::Debug>(result: Result<T, RangeError>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn zero_bits_read_by_the_attributes() {
    let zero = Market::ZERO;
    assert_eq!((zero.rate(), zero.partial_fills(), zero.valid_until()), (-500_000, true, U48::MAX));
    assert_eq!(Market::try_from_bits(U256::ZERO), Ok(zero));
    assert!(format!("{zero:?}").contains("rate: -500000, partial_fills: true"));
}

#[test]
fn every_attribute_works_in_a_constant() {
    const MARKET: Market = pack!(Market {
        reduction: 10_000,
        swap_fee: 3e15,
        rate: -1,
        partial_fills: false,
        valid_until: 7,
        supply: 1e30,
    })
    .add_nonce(5)
    .sub_nonce(2);
    const RAW: (u64, u32) = (MARKET.swap_fee_raw(), MARKET.rate_raw());
    const VALID: bool = Market::try_from_bits(MARKET.to_bits()).is_ok();

    assert_eq!((RAW, VALID), ((30_000, 499_999), true));
    // 10^30 has 100 bits, of which the mantissa keeps 56.
    let supply = 10u128.pow(30) >> 44 << 8 | 44;
    let fields =
        [(10_000, 0), (30_000, 14), (499_999, 38), (1, 61), (7, 62), (supply, 110), (3, 174)];
    let word = fields.into_iter().map(|(bits, offset)| U256::from(bits) << offset).sum::<U256>();
    assert_eq!(MARKET.to_bits(), word);
    assert_eq!(MARKET.supply(), U256::from(10u128.pow(30) >> 44 << 44));
}

#[test]
fn a_read_never_fails_but_try_from_bits_does() {
    let market = Market::ZERO.with_reduction_truncated(0xffff);
    assert_eq!(market.reduction(), 0x3fff);
    let error = Market::try_from_bits(market.to_bits()).unwrap_err();
    assert!(matches!(error, InvalidBits::OutOfRange { field: "reduction", .. }));
    assert_eq!(
        error.to_string(),
        "field `reduction` is invalid: its bits 0x3fff read as no value in range"
    );

    let wrapped = Market::ZERO.with_supply_raw(U256::from(0b11 << 8 | 255));
    assert_eq!(wrapped.supply(), U256::ONE << 255);
    assert!(Market::try_from_bits(wrapped.to_bits()).is_err());
    assert_eq!(serde_json::from_value::<Market>(json!(wrapped)).unwrap(), wrapped);

    let nested = Offer::ZERO.with_lots(1).with_market(market);
    assert_eq!(Offer::try_from_words(nested.to_words()), Err(error));
}

#[bitfield(u256)]
#[rustfmt::skip]
struct Exact {
    #[bits(8)] #[scale(100)] price: i16,
    #[bits(12)] #[float(exponent = 4)] size: U256,
    #[bits(8)] #[zero_means(1000)] #[range(..=100)] limit: u16,
    #[zero_means(99)] skew: i8,
    #[bits(8)] #[scale(10, round = up)] steps: [i8; 2],
}

#[test]
fn a_refusal_says_why() {
    let (zero, market) = (Exact::ZERO, Market::ZERO);
    for (actual, expected) in [
        (
            refusal(market.try_with_reduction(10_001)),
            "`reduction` cannot hold 10001; its range is 0..=10000",
        ),
        (
            refusal(market.try_with_rate(-500_001)),
            "`rate` cannot hold -500001; its range is -500000..=500000",
        ),
        (
            refusal(market.try_with_rate_raw(1 << 23)),
            "`rate.raw` cannot hold 8388608; its range is 0..=8388607",
        ),
        (refusal(market.try_sub_nonce(3)), "`nonce` cannot hold -3; its range is 0..=4294967295"),
        (
            refusal(zero.try_with_price(-150)),
            "`price` cannot hold -150 exactly; it stores multiples of 100",
        ),
        (
            refusal(zero.try_with_size(U256::from(257))),
            "`size` cannot hold 257 exactly; it stores 8 significant bits",
        ),
        (
            refusal(zero.try_with_limit(500)),
            "`limit` cannot hold 500; its range is 1..=100, or 1000",
        ),
        (
            refusal(zero.try_with_skew(0)),
            "`skew` cannot hold 0; that would be stored as zero bits, which read as 99",
        ),
        (refusal(zero.try_with_steps([0, 71])), "`steps[1]` cannot hold 71; its range is -80..=70"),
    ] {
        assert_eq!(actual, format!("field {expected}"));
    }
    let inexact = zero.try_with_price(-150).unwrap_err();
    assert_eq!((inexact.refusal(), inexact.min()), (Refusal::Inexact, -U256::from(12_800)));
    assert_eq!(zero.try_with_price(12_750).unwrap_err().refusal(), Refusal::OutOfRange);
    assert_eq!(panic_of(|| market.sub_nonce(3)), refusal(market.try_sub_nonce(3)));
    assert_eq!(panic_of(|| zero.with_price(-150)), inexact.to_string());
}

#[test]
fn an_array_has_raw_accessors_for_one_element_and_for_all() {
    let word = Exact::ZERO.with_steps([-11, 11]);
    assert_eq!(
        (word.steps(), word.steps_raw(), word.steps_at_raw(0)),
        ([-20, 20], [0xeu8, 2], 0xe)
    );
    assert_eq!(word.with_steps_at_raw(1, 0xf).steps_at(1), -10);
    assert!(word.try_with_steps_at_raw(1, 16).is_err());
}

#[test]
fn a_number_may_be_a_constant_of_any_integer_type() {
    const UNIT: u64 = 1_000;
    const CAP: U256 = U256::from_limbs([0, 0, 1, 0]);
    const FLOOR: I24 = I24::MINUS_ONE;
    const BITS: u8 = 40;
    #[bitfield(u256)]
    #[rustfmt::skip]
    struct Computed {
        #[bits(8)] #[scale(2 * UNIT)] a: u32,
        #[bits(130)] #[range(..CAP)] b: U256,
        #[bits(8)] #[range(FLOOR..)] c: I256,
        #[range(..1 << BITS)] d: u64,
        #[bits(8)] #[zero_means(0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff)] e: U256,
        #[bits(8)] #[range(1..)] #[ops(add)] f: U512,
    }
    let [a, b, c, d, ..] = Computed::LAYOUT.fields() else { panic!() };
    assert_eq!((a.max(), b.max()), (U256::from(510_000), U256::from(u128::MAX)));
    assert_eq!((c.min(), d.max()), (U256::MAX, U256::from((1u64 << 40) - 1)));
    assert_eq!(Computed::ZERO.with_e(U256::MAX), Computed::ZERO);
    assert!(Computed::ZERO.try_with_f((U512::ONE << 256) + U512::ONE).is_err());
    assert!(Computed::ZERO.try_add_f((U512::ONE << 256) + U512::ONE).is_err());
    assert_eq!(Computed::ZERO.add_f(U512::ONE).f(), U512::ONE);
}

#[test]
fn msb_order_is_that_of_encode_packed() {
    #[bitfield(u64, order = "msb")]
    struct Header {
        kind: u8,
        _gap: u8,
        list: [u8; 3],
        #[bits(1)]
        last: u8,
    }
    let header = pack!(Header { kind: 0xaa, list: [1, 2, 3], last: 1 });
    assert_eq!(header.to_bits().to_be_bytes(), [0xaa, 0, 1, 2, 3, 0x80, 0, 0]);
    assert_eq!(header.with_list_at(0, 9).list(), [9, 2, 3]);
}

#[test]
fn words_add_and_subtract_half_by_half() {
    let delta = |amount0, amount1| pack!(Delta { amount0, amount1 });
    assert_eq!(delta(1, -1).to_bits(), (U256::ONE << 129) - U256::ONE);
    assert_eq!(delta(5, -1) + delta(-7, 1), delta(-2, 0));
    let mut total = delta(0, 0);
    total -= delta(1, 1);
    total += delta(0, 3);
    assert_eq!(total, delta(-1, 2));
    assert_eq!(delta(0, i128::MAX).checked_add(delta(0, 1)), None);
    assert_eq!(
        panic_of(|| delta(i128::MIN, 0) - delta(1, 0)),
        "a field of `Delta` overflowed; `checked_sub` returns `None` instead"
    );
}

#[test]
fn a_value_type_reads_as_itself() {
    let shares = |count: u64| Shares(U112::from(count));
    let stake = pack!(Stake { shares: 5, pending: [1, 2] }).add_shares(shares(2));
    assert_eq!((stake.shares(), stake.pending_at(1)), (shares(7), shares(2)));
    assert!(stake.try_with_pending_at(0, Shares(U112::MAX)).is_err());
    assert_eq!(json!(stake), json!({ "shares": "7", "pending": ["1", "2"] }));

    let field = Stake::LAYOUT.field("shares").unwrap();
    assert_eq!((field.kind(), field.ty().value_type().unwrap().name()), (Kind::Uint, "Shares"));

    #[bitfield]
    struct Owner(Address);
    #[bitfield]
    #[derive(PartialOrd, Ord, serde::Serialize)]
    struct Tick(i32);
    #[bitfield(u256)]
    struct Position {
        owner: Owner,
        #[bits(16)]
        #[scale(60)]
        tick: Tick,
    }
    let position = pack!(Position { owner: Owner(Address::repeat_byte(1)), tick: -120 });
    assert_eq!(
        (position.owner().0[0], position.tick(), position.tick_raw()),
        (1, Tick(-120), 0xfffeu32)
    );
    assert!(Tick(-1) < Tick::default());
}

#[test]
fn a_packed_struct_stores_the_raw_number_as_solc_would() {
    const OFFER: Offer = pack!(Offer { fee: 3e11, open: false, lots: 999 }).sub_lots(0x3e5);
    assert_eq!(OFFER.to_words()[0], U256::from(0x0002_0100_0003u64) << 160);
    assert_eq!((OFFER.fee(), OFFER.fee_raw(), OFFER.open()), (300_000_000_000, 3, false));
    assert_eq!(refusal(OFFER.try_sub_lots(2)), "field `lots` cannot hold 0; its range is 1..=999");
    assert_eq!(OFFER.try_with_fee(1).unwrap_err().refusal(), Refusal::Inexact);
    assert!(OFFER.try_with_fee_raw(1 << 24).is_err());
    assert_eq!(OFFER.with_lots_truncated(5000).lots(), 5000);
    assert!(Offer::try_from_words(OFFER.to_words()).is_ok());
    assert!(Offer::try_from_words(Offer::ZERO.to_words()).is_err());

    let offer = OFFER.with_skews_at(1, [-99, 100]);
    assert_eq!((offer.to_words()[2], offer.skews_raw()), (U256::from(0xc801), [[0, 0], [1, 200]]));
    assert_eq!(offer.try_with_skews_at(1, [0, 101]).unwrap_err().index(), Some(3));
    assert_eq!(serde_json::from_value::<Offer>(json!(offer)).unwrap(), offer);
}

#[test]
fn a_refused_write_changes_no_element() {
    type Fees = [U24; 2];
    #[packed_struct]
    struct Tiers {
        #[bits(64)]
        #[scale(2)]
        fees: [Fees; 2],
    }
    let [two, three] = [2, 3].map(U24::from);
    let mut tiers = Tiers::ZERO;
    let message =
        panic_of(std::panic::AssertUnwindSafe(|| tiers.set_fees([[two, two], [two, three]])));
    assert_eq!((tiers, &message[..15]), (Tiers::ZERO, "field `fees[3]`"));
    assert_eq!(tiers.with_fees_at(1, [two, two]).to_words(), [0, 0x1_0001].map(U256::from));
}
