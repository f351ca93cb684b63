//! The numbers that a user writes: discriminants, offsets, widths and alignments.

use evm_bitfield_core::__private::check_variant;
use evm_bitfield_core::Variant;

/// Raises the fault of a variant.
#[track_caller]
pub const fn require_variant(name: &str, value: i128, width: u32) {
    if let Err(fault) = check_variant(value, width) {
        fault.raise(name);
    }
}

/// A variant; in place of one that [`require_variant`] refuses, a stand-in.
pub const fn variant(name: &'static str, docs: &'static str, value: i128, width: u32) -> Variant {
    Variant::from_static(name, docs, if check_variant(value, width).is_ok() { value } else { 0 })
}

/// The types that an offset, a width or an alignment can have.
#[diagnostic::on_unimplemented(message = "a position must be an integer, not `{Self}`")]
pub trait Number {}

macro_rules! numbers {
    ($($ty:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $ty {}
    )*};
}
numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Keeps `as i128` from taking a float, a `bool` or a `char`.
pub const fn number<T: Number>(number: T) -> T {
    number
}
