//! The traits that say what a Rust type is as a field.
//!
//! A trait's methods cannot be `const`, so each type names a *codec*: a unit struct with inherent
//! `const fn`s `encode` and `decode`, which an accessor reaches through an associated constant.
//! On the side of the bits they take and give an array: of elements, or of one scalar.

use super::names::Names;
use evm_bitfield_core::FieldType;

/// A type that a field of a [`#[bitfield]`](crate::bitfield) struct can have.
///
/// Only this crate and its macros implement it. `WHOLE_BYTES` is for a field that gives a `bool`
/// or an enum whole bytes, as solc does.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a bitfield",
    label = "no fixed width in bits",
    note = "use `bool`, an integer of fixed width, `Address`, `FixedBytes`, a `#[bitfield]` enum \
            or struct, or an array of one of these"
)]
pub trait Field<const WHOLE_BYTES: bool = false> {
    /// What the getter returns: the type itself, but `Result<E, InvalidVariant>` for an enum `E`
    /// that lacks a variant for some pattern of the field's bits. An array is read by element.
    type Read: Copy;

    /// What the `_raw` accessors give and take: the unsigned integer that is as wide as this one,
    /// or an array of them.
    type Raw: Field;

    #[doc(hidden)]
    const SUPPORTED: bool = true;
    #[doc(hidden)]
    type Codec;
    #[doc(hidden)]
    const CODEC: Self::Codec;
    #[doc(hidden)]
    const TYPE: &'static FieldType;
    /// The type of one element.
    #[doc(hidden)]
    const SCALAR: &'static FieldType;
    #[doc(hidden)]
    const NAMES: Names;
}

/// A type that a value type can wrap.
#[diagnostic::on_unimplemented(
    message = "a value type cannot wrap `{Self}`",
    label = "no value type of Solidity holds this",
    note = "use an integer of fixed width, `Address` or `FixedBytes`"
)]
pub trait Wrappable {
    /// For [`Vetted`].
    const SUPPORTED: bool = true;
}

/// Gives a type back. The macro names each type once, as `<T as Vetted<{ T::SUPPORTED }>>::Same`:
/// if that fails, rustc says so once, and is silent about everything that uses the name.
pub trait Vetted<const SUPPORTED: bool> {
    /// The type itself.
    type Same: ?Sized;
}

impl<T: ?Sized, const SUPPORTED: bool> Vetted<SUPPORTED> for T {
    type Same = T;
}

/// Names the element type of an array.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an array, so its field cannot be `#[indexed]`",
    label = "remove the attribute"
)]
pub trait Array {
    /// `T`, of `[T; N]`.
    type Element;
    /// For [`Vetted`].
    const SUPPORTED: bool = true;
    /// `N`.
    const LEN: usize;
}

#[diagnostic::do_not_recommend]
impl<T, const N: usize> Array for [T; N] {
    type Element = T;
    const LEN: usize = N;
}

/// A field type that is no array.
pub trait Element<const WHOLE_BYTES: bool>: Copy {
    /// As [`Field::Read`].
    type Read: Copy;
    /// As [`Field::Raw`]. Only an integer has such accessors, so any type serves for the others.
    type Raw: Element<false>;
    /// The codec of one value.
    type One;
    /// The codec of an array.
    type Many;
    /// How the cross-check converts values: a [`Stack`](crate::access::cross_check::Stack).
    type Stack;
    /// The codec of one value.
    const ONE: Self::One;
    /// The codec of an array.
    const MANY: Self::Many;
    /// The type in a layout.
    const TYPE: &'static FieldType;
    /// How serde spells its fields or variants.
    const NAMES: Names = Names::Declared;
}

#[diagnostic::do_not_recommend]
impl<T: Element<B>, const B: bool> Field<B> for T {
    type Read = T::Read;
    type Raw = T::Raw;
    type Codec = T::One;
    const CODEC: T::One = T::ONE;
    const TYPE: &'static FieldType = T::TYPE;
    const SCALAR: &'static FieldType = T::TYPE;
    const NAMES: Names = T::NAMES;
}

#[diagnostic::do_not_recommend]
impl<T: Element<B>, const B: bool, const N: usize> Field<B> for [T; N] {
    type Read = [T::Read; N];
    type Raw = [T::Raw; N];
    type Codec = T::Many;
    const CODEC: T::Many = T::MANY;
    const TYPE: &'static FieldType = &T::TYPE.static_clone().array(N as u64);
    const SCALAR: &'static FieldType = T::TYPE;
    const NAMES: Names = T::NAMES;
}

/// The methods of an array's codec, which apply the codec `$one` to each element.
#[doc(hidden)]
#[macro_export]
macro_rules! __many {
    ($one:expr, $ty:ty, $read:ty) => {
        #[inline(always)]
        pub const fn decode<const __N: ::core::primitive::usize>(
            self,
            __bits: [$crate::__private::Limbs; __N],
        ) -> [$read; __N] {
            let mut __values = [$one.decode([[0; 4]]); __N];
            let mut __index = 0;
            while __index < __N {
                __values[__index] = $one.decode([__bits[__index]]);
                __index += 1;
            }
            __values
        }

        #[inline(always)]
        pub const fn encode<const __N: ::core::primitive::usize>(
            self,
            __values: [$ty; __N],
        ) -> [$crate::__private::Value; __N] {
            let mut __bits = [$crate::__private::Value::ZERO; __N];
            let mut __index = 0;
            while __index < __N {
                [__bits[__index]] = $one.encode(__values[__index]);
                __index += 1;
            }
            __bits
        }
    };
}
