//! Array fields.

use crate::declared::words::*;
use crate::panic_of;
use evm_bitfield::U256;
use evm_bitfield::aliases::I24;

#[test]
fn element_zero_is_lowest_and_each_is_extended_alone() {
    let book = Book::ZERO.with_steps([1, -2, 7]);
    assert_eq!(book.to_bits(), U256::from(0x7e1));
    assert_eq!((book.steps(), book.steps_at(1)), ([1, -2, 7], -2));
    assert_eq!(book.with_steps_at(0, -8).steps(), [-8, -2, 7]);
    assert_eq!(book.with_steps_at_truncated(2, 15).steps(), [1, -2, -1]);
}

#[test]
fn an_error_names_the_element() {
    let error = Book::ZERO.try_with_steps([0, 0, 8]).unwrap_err();
    assert_eq!(error.index(), Some(2));
    assert_eq!(error.to_string(), "field `steps[2]` cannot hold 8; its range is -8..=7");
    assert_eq!(Book::ZERO.try_with_steps_at(2, 8), Err(error));
    assert_eq!(panic_of(|| Book::ZERO.with_steps([0, 0, 8])), error.to_string());
    assert_eq!(panic_of(|| Book::zero().set_steps_at(2, 8)), error.to_string());
}

#[test]
fn an_array_of_one_is_still_an_array() {
    #[evm_bitfield::bitfield(u8)]
    struct Single {
        #[bits(3)]
        list: [u8; 1],
    }
    assert_eq!(Single::ZERO.try_with_list([8]).unwrap_err().index(), Some(0));
    assert_eq!(Single::ZERO.with_list([5]).list_at(0), 5);
}

#[test]
fn a_bad_index_panics_in_every_form() {
    // The second is 0 once it is cut to 32 bits.
    for index in [3, usize::MAX / 2 + 1] {
        let expected = format!("field `sizes` has no element {index}; its indices are 0..3");
        assert_eq!(panic_of(|| Book::ZERO.sizes_at(index)), expected);
        assert_eq!(panic_of(|| Book::ZERO.with_sizes_at(index, 0)), expected);
        assert_eq!(panic_of(|| Book::zero().set_sizes_at(index, 0)), expected);
        assert_eq!(panic_of(|| Book::ZERO.try_with_sizes_at(index, 0)), expected);
        assert_eq!(panic_of(|| Book::ZERO.with_sizes_at_truncated(index, 0)), expected);
    }
}

#[test]
fn enums_and_layouts_are_elements_too() {
    let book = Book::ZERO.with_states_at(1, Status::Open).with_flags_at(1, Flags::from_bits(1));
    assert_eq!(book.states().map(Result::ok), [None, Some(Status::Open)]);
    assert_eq!(book.flags().map(Flags::live), [false, true]);
}

#[test]
fn an_alias_of_an_array_is_read_and_written_whole() {
    assert_eq!(Book::ZERO.with_ticks([I24::MIN, I24::MAX]).ticks(), [I24::MIN, I24::MAX]);
}
