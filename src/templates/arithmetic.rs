//! `ops(add, sub)`, on a layout and on a field.

/// `checked_add`, `+` and `+=`, or the same for subtraction.
#[doc(hidden)]
#[macro_export]
macro_rules! __word_op {
    (add $($rest:tt)*) => {
        $crate::__word_op!(@"sum" false checked_add Add add AddAssign add_assign $($rest)*);
    };
    (sub $($rest:tt)*) => {
        $crate::__word_op!(@"difference" true checked_sub Sub sub SubAssign sub_assign $($rest)*);
    };
    (
        @$result:literal $subtract:literal $checked:ident $trait:ident $op:ident
        $assign_trait:ident $assign:ident $name:ident $label:literal $other:ident
    ) => {
        impl $name {
            #[doc = ::core::concat!("The ", $result, ", field by field, or `None` if a field overflows.")]
            #[doc = "Unused bits come from `self`."]
            #[inline]
            #[must_use]
            pub const fn $checked(self, $other: Self) -> ::core::option::Option<Self> {
                match __rt::combine::<Self>(self.__limbs(), $other.__limbs(), $subtract) {
                    __rt::Some(__limbs) => __rt::Some(Self::__new(__limbs)),
                    __rt::None => __rt::None,
                }
            }
        }

        /// Field by field. Panics if a field overflows, in release builds too.
        impl ::core::ops::$trait for $name {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $op(self, $other: Self) -> Self {
                match Self::$checked(self, $other) {
                    __rt::Some(__result) => __result,
                    __rt::None => __rt::overflowed($label, ::core::stringify!($checked)),
                }
            }
        }

        impl ::core::ops::$assign_trait for $name {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, $other: Self) {
                *self = ::core::ops::$trait::$op(*self, $other);
            }
        }
    };
}

/// `add_x` and `try_add_x`, or the same for subtraction. `$body` is the result for `$this`.
#[doc(hidden)]
#[macro_export]
macro_rules! __field_op {
    (
        $name:ident $value:ident [$($attr:tt)*] $doc:literal $verb:literal $vis:vis, $ty:ty,
        $op:ident $try_op:ident |$this:ident| $body:expr
    ) => {
        impl $name {
            $($attr)*
            #[doc = $doc]
            #[doc = ::core::concat!("Returns a copy with the value ", $verb, ". Panics if the result is out of range.")]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $op(self, $value: $ty) -> Self {
                __rt::or_raise(Self::$try_op(self, $value))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = ::core::concat!("Returns a copy with the value ", $verb, ", or an error if the result is out of range.")]
            #[inline]
            $vis const fn $try_op(self, $value: $ty) -> ::core::result::Result<Self, $crate::RangeError> {
                let $this = self;
                $body
            }
        }
    };
}
