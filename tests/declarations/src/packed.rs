//! Packed structs with their types erased.

use evm_bitfield::__private::{Element, Stack, from_value};
use evm_bitfield::{PackedLayout, RangeError, U256};

/// Given a struct's words and a value, reads a member's first scalar and writes the value to it.
/// It gives what was read, and the words unless the write was refused. `None` if the Rust type has
/// no such value.
pub type MemberCall = fn(&[U256], U256) -> Option<(U256, Option<Vec<U256>>)>;

/// A declared packed struct.
#[derive(Clone, Copy, Debug)]
pub struct Packed {
    /// Its `LAYOUT`.
    pub layout: &'static PackedLayout,
    /// One for each member.
    pub members: &'static [MemberCall],
    /// Whether `try_from_words` takes these.
    pub is_valid: fn(&[U256]) -> bool,
}

pub(crate) fn call<S: Into<[U256; N]>, T: Element<false, Stack: Stack<T>>, const N: usize>(
    read: T,
    value: U256,
    try_with: impl Fn(T) -> Result<S, RangeError>,
) -> Option<(U256, Option<Vec<U256>>)> {
    let written = try_with(from_value::<T, T::Stack>(value)?);
    Some((T::Stack::to_word(read), written.ok().map(|it| it.into().to_vec())))
}

/// Gives a module the table `STRUCTS`.
macro_rules! structs {
    ($count:literal, $($name:ident $([$get:ident $try_with:ident $($index:literal)?])*),*) => {
        pub const STRUCTS: [crate::packed::Packed; $count] = [$(crate::packed::Packed {
            layout: $name::LAYOUT,
            members: &[$(|words, value| {
                let it = $name::from_words(words.try_into().unwrap());
                crate::packed::call(it.$get($($index)?), value, |value| it.$try_with($($index,)? value))
            }),*],
            is_valid: |words| $name::try_from_words(words.try_into().unwrap()).is_ok(),
        }),*];
    };
}
pub(crate) use structs;
