//! What a declaration asks for by name: `impls(…)`, `#[indexed]` and `Arbitrary`.

use arbitrary::Unstructured;
use evm_bitfield::aliases::{U24, U112};
use evm_bitfield::{B256, FieldError, U256, bitfield, pack, packed_struct};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use std::collections::HashSet;
use test_support::random::Rng;

#[bitfield(u2, impls(display, from_str, int))]
enum State {
    Open = 1,
    r#Final = 3,
}

#[bitfield(u24, impls(display, from_str, from_fields, bytes))]
struct Order {
    state: State,
    #[bits(3)]
    tier: u8,
    history: [State; 2],
}

#[test]
fn a_word_is_written_and_read_as_hex() {
    let order = Order::from_bits(U24::from(0xab1));
    assert_eq!(format!("{order} {order:>9}"), "0x000ab1  0x000ab1");
    for text in ["0x000ab1", "0XAB1", "2737", &format!("0x{:064x}", 0xab1)] {
        assert_eq!(text.parse(), Ok(order));
    }
    for (text, problem) in [
        ("", "write hex digits"),
        ("0x", "write hex digits"),
        ("ab1", "write hex digits"),
        ("-1", "write hex digits"),
        ("é1", "write hex digits"),
        ("000100", "may be hex or decimal"),
        ("0x1000000", "does not fit 24 bits"),
        (&"9".repeat(80), "does not fit 24 bits"),
    ] {
        let error = text.parse::<Order>().unwrap_err().to_string();
        assert!(error.starts_with("the text is no `Order`") && error.contains(problem), "{error}");
    }
}

#[test]
fn bytes_are_big_endian() {
    const ORDER: Order = Order::from_be_bytes([1, 2, 3]);
    assert_eq!((ORDER.to_bits(), ORDER.to_be_bytes()), (U24::from(0x01_0203), [1, 2, 3]));

    #[bitfield(impls(bytes))]
    struct Wide {
        on: bool,
    }
    let bytes = std::array::from_fn(|index| index as u8);
    assert_eq!(Wide::from_be_bytes(bytes), Wide::from(B256::new(bytes)));
    assert_eq!(Wide::from_be_bytes(bytes).to_be_bytes(), bytes);
}

#[test]
fn an_enum_converts_to_its_name_and_its_number() {
    assert_eq!((State::Final.to_string(), "Open".parse()), ("Final".into(), Ok(State::Open)));
    let error = "open".parse::<State>().unwrap_err();
    assert_eq!(error.to_string(), "the text is no `State`; there are Open, Final");
    assert_eq!((u8::from(State::Final), State::try_from(1)), (3, Ok(State::Open)));
    assert_eq!(State::try_from(5).unwrap_err().value(), 5);

    #[bitfield(u33, impls(int))]
    enum Far {
        Away = 1 << 32,
    }
    assert_eq!(Far::try_from(u64::from(Far::Away)), Ok(Far::Away));
}

#[test]
fn a_value_type_is_written_and_read_as_what_it_wraps() {
    #[bitfield(impls(display, from_str))]
    struct Shares(U112);
    assert_eq!("12".parse::<Shares>().unwrap().to_string(), "12");
}

#[test]
fn unpacked_fields_pack_again_unless_one_is_invalid() {
    let order = pack!(Order { state: State::Open, tier: 5, history: [State::Open, State::Final] });
    assert_eq!(order.unpack().try_into(), Ok(order));
    let too_high = Order::try_from(OrderFields { tier: 8, ..order.unpack() });
    assert_eq!(too_high, Err(FieldError::Range(order.try_with_tier(8).unwrap_err())));
    let error = Order::try_from(Order::ZERO.with_state(State::Open).unpack()).unwrap_err();
    assert_eq!(error.to_string(), "field `history` is invalid: 0 is not a variant of `State`");

    #[packed_struct]
    struct Side {
        order: Order,
    }
    #[packed_struct(impls(from_fields))]
    struct Book {
        sides: [Side; 2],
        grid: [[State; 1]; 2],
    }
    let book = pack!(Book { sides: [pack!(Side { order }); 2], grid: [[State::Final]; 2] });
    assert_eq!(book.unpack().try_into(), Ok(book));
    assert!(Book::try_from(Book::ZERO.unpack()).is_err());
}

#[test]
fn an_alias_of_an_array_can_ask_for_element_accessors() {
    type Fees = [u8; 3];
    #[bitfield(u16)]
    struct Word {
        #[bits(12)]
        #[indexed]
        #[scale(10)]
        fees: Fees,
    }
    #[packed_struct]
    struct Packed {
        #[indexed]
        fees: Fees,
    }
    let word = Word::ZERO.with_fees_at(2, 30);
    assert_eq!((word.to_bits(), word.fees_at(2), word.fees_at_raw(2)), (0x300, 30, 3));
    assert_eq!(Packed::ZERO.with_fees_at(1, 1).to_words(), [U256::from(0x100)]);
}

mod fuzzed {
    use super::*;
    use arbitrary::Arbitrary;

    #[bitfield(u64)]
    #[derive(Arbitrary)]
    pub struct Word {
        #[bits(3)]
        #[range(2..5)]
        pub tier: u8,
        pub order: Order,
    }

    #[packed_struct]
    #[derive(arbitrary::Arbitrary)]
    pub struct Packed {
        pub words: [Word; 5],
        _gap: U256,
    }
}

mod drawn {
    use super::*;
    use proptest_derive::Arbitrary;

    #[bitfield(u256)]
    #[derive(Arbitrary)]
    pub struct Word {
        #[bits(24)]
        #[scale(1e11)]
        #[range(1e12..=2e12)]
        pub fee: u64,
        pub state: State,
    }

    #[packed_struct]
    #[derive(Arbitrary)]
    pub struct Packed {
        pub word: Word,
        pub state: State,
    }
}

#[test]
fn arbitrary_gives_every_valid_value_and_no_other() {
    let mut bytes = vec![0; 100_000];
    Rng::with_seed(1).fill(&mut bytes);
    let (mut input, mut seen) = (Unstructured::new(&bytes), HashSet::new());
    for _ in 0..500 {
        let (word, packed): (fuzzed::Word, fuzzed::Packed) = input.arbitrary().unwrap();
        assert_eq!(fuzzed::Word::try_from_bits(word.to_bits()), Ok(word));
        assert_eq!(fuzzed::Packed::try_from_words(packed.to_words()), Ok(packed));
        seen.insert((word.tier(), word.order().state()));
    }
    assert_eq!(seen.len(), 3 * 2);
}

#[test]
fn proptest_draws_and_shrinks_to_valid_words() {
    let (mut runner, mut fees) = (TestRunner::deterministic(), HashSet::new());
    let strategy = proptest::arbitrary::any::<(drawn::Word, drawn::Packed)>();
    for _ in 0..100 {
        let mut tree = strategy.new_tree(&mut runner).unwrap();
        fees.insert(tree.current().0.fee());
        for _ in 0..5 {
            let (word, packed) = tree.current();
            assert_eq!(drawn::Word::try_from_bits(word.to_bits()), Ok(word));
            assert_eq!(drawn::Packed::try_from_words(packed.to_words()), Ok(packed));
            tree.simplify();
        }
    }
    assert_eq!(fees.len(), 11);
}
