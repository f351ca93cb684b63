//! Standard traits and conversions.

/// `Clone`, `Copy` and `Eq`, which cost rustc less this way than derived.
#[doc(hidden)]
#[macro_export]
macro_rules! __copy {
    ($name:ident) => {
        #[automatically_derived]
        impl ::core::clone::Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::core::marker::Copy for $name {}

        impl ::core::cmp::Eq for $name {}
    };
}

/// `Default`, whose derive stops at arrays of 32.
#[doc(hidden)]
#[macro_export]
macro_rules! __default {
    ($name:ident) => {
        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::ZERO
            }
        }
    };
}

/// Lets storage read and write an enum or a value type, whose `Stack` is `__Stack`.
#[doc(hidden)]
#[macro_export]
macro_rules! __stored {
    ($name:ident) => {
        #[doc(hidden)]
        impl __rt::Stored for $name {
            const TYPE: &'static $crate::FieldType = <Self as $crate::Field>::TYPE;

            #[inline]
            fn to_value(__it: Self) -> $crate::U256 {
                <__Stack as __rt::Stack<Self>>::to_word(__it)
            }

            #[inline]
            fn from_value(__value: $crate::U256) -> ::core::option::Option<Self> {
                __rt::from_value::<Self, __Stack>(__value)
            }
        }
    };
}

/// `From` both ways between `$name` and `$other`.
#[doc(hidden)]
#[macro_export]
macro_rules! __convert {
    ($name:ident, $other:ty, |$theirs:ident| $from:expr, |$ours:ident| $into:expr) => {
        impl ::core::convert::From<$other> for $name {
            #[inline]
            fn from($theirs: $other) -> Self {
                $from
            }
        }

        impl ::core::convert::From<$name> for $other {
            #[inline]
            fn from($ours: $name) -> Self {
                $into
            }
        }
    };
}

/// The further conversions of a word whose raw type is one of ruint's.
#[doc(hidden)]
#[macro_export]
macro_rules! __conversions {
    // ruint's inherent `from` hides `From`, and asks for this trait instead.
    (Uint $name:ident $integer:ty) => {
        impl __rt::ruint::UintTryFrom<$name> for $integer {
            #[inline]
            fn uint_try_from(
                __word: $name,
            ) -> ::core::result::Result<Self, __rt::ruint::ToUintError<Self>> {
                ::core::result::Result::Ok(::core::convert::From::from(__word))
            }
        }
    };
    (Bytes32 $name:ident) => {
        $crate::__convert!(
            $name,
            $crate::B256,
            |__bytes| Self($crate::U256::from_be_bytes(__bytes.0)),
            |__word| Self(__word.0.to_be_bytes())
        );
    };
    (Int256 $name:ident) => {
        $crate::__conversions!(Uint $name $crate::I256);
        $crate::__convert!($name, $crate::I256, |__int| Self(__int.into_raw()), |__word| {
            Self::from_raw(__word.0)
        });
    };
}
