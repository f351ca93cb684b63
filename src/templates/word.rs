//! A `#[bitfield]` struct.

/// The accessors of the fields. Each field's bits and codec are its constant `$access`.
///
/// A getter is listed twice when rustdoc is to show a plainer return type than rustc needs.
#[doc(hidden)]
#[macro_export]
macro_rules! __accessors {
    (
        $name:ident $value:ident
        $({
            [$($attr:tt)*] $doc:literal $vis:vis $access:ident $ty:ty,
            $(#[$cfg:meta])? $get:ident -> $read:ty, $with:ident $set:ident $try_with:ident $truncated:ident
            $(, $($for_rustdoc:tt)+)?
        })*
    ) => {
        impl $name {$(
            $($attr)*
            #[doc = $doc]
            $(#[$cfg])?
            #[inline]
            #[must_use]
            $vis const fn $get(self) -> $read {
                $access.codec.decode($access.slot.get(self.__limbs()))
            }

            $($($for_rustdoc)+)?

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with the new value. Panics if that is out of range."]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $with(self, $value: $ty) -> Self {
                Self::__new($access.slot.with(self.__limbs(), $access.codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Writes in place. Panics if the value is out of range."]
            #[inline]
            #[track_caller]
            $vis const fn $set(&mut self, $value: $ty) {
                *self = self.$with($value);
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with the new value, or an error if that is out of range."]
            #[inline]
            $vis const fn $try_with(
                self,
                $value: $ty,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                Self::__try_new($access.slot.try_with(self.__limbs(), $access.codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with the low bits of the new value."]
            #[inline]
            #[must_use]
            $vis const fn $truncated(self, $value: $ty) -> Self {
                Self::__new($access.slot.with_truncated(self.__limbs(), $access.codec.encode($value)))
            }
        )*}
    };
}

/// The accessors of an array's elements, whose codec is `$codec`.
#[doc(hidden)]
#[macro_export]
macro_rules! __element_accessors {
    (
        $name:ident $index:ident $value:ident
        [$($attr:tt)*] $doc:literal $vis:vis $access:ident $ty:ty, $codec:expr,
        $get:ident -> $read:ty, $with:ident $set:ident $try_with:ident $truncated:ident
    ) => {
        impl $name {
            $($attr)*
            #[doc = $doc]
            #[doc = "Reads one element. Panics if there is none at the index."]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $get(self, $index: ::core::primitive::usize) -> $read {
                $codec.decode($access.slot.get_at(self.__limbs(), $index))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with one new element. Panics if the index or the value is out of range."]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $with(self, $index: ::core::primitive::usize, $value: $ty) -> Self {
                Self::__new($access.slot.with_at(self.__limbs(), $index, $codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Writes one element in place. Panics if the index or the value is out of range."]
            #[inline]
            #[track_caller]
            $vis const fn $set(&mut self, $index: ::core::primitive::usize, $value: $ty) {
                *self = self.$with($index, $value);
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with one new element, or an error if the value is out of range. Panics if the index is."]
            #[inline]
            #[track_caller]
            $vis const fn $try_with(
                self,
                $index: ::core::primitive::usize,
                $value: $ty,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                Self::__try_new($access.slot.try_with_at(self.__limbs(), $index, $codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            #[doc = "Returns a copy with the low bits of one new element. Panics if there is none at the index."]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $truncated(self, $index: ::core::primitive::usize, $value: $ty) -> Self {
                Self::__new($access.slot.with_at_truncated(self.__limbs(), $index, $codec.encode($value)))
            }
        }
    };
}

/// All of a bitfield but its accessors. `__PLAN` is in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __word {
    (
        $name:ident $label:literal $docs:literal $bits:ident: $raw:ty = $zero:expr, $base:tt $abi:ident [$($group:expr),*]
        $($id:literal $by_index:tt $call:ident $argument:ty, [$($accessor:ident)*])*
    ) => {
        impl $name {
            /// Every bit clear.
            pub const ZERO: Self = Self($zero);

            /// The bits that belong to a field.
            pub const USED_MASK: $raw = Self::__new(Self::LAYOUT.used_mask().into_limbs()).0;

            /// The fields and their bits.
            pub const LAYOUT: &'static $crate::Layout = <Self as $crate::Bitfield>::LAYOUT;

            /// Every bit clear.
            #[inline]
            #[must_use]
            pub const fn zero() -> Self {
                Self::ZERO
            }

            /// The value with these bits, unchecked: stray ones are kept.
            #[inline]
            #[must_use]
            pub const fn from_bits($bits: $raw) -> Self {
                Self($bits)
            }

            /// The bits, stray ones included.
            #[inline]
            #[must_use]
            pub const fn to_bits(self) -> $raw {
                self.0
            }

            /// The value with these bits, or an error if one is stray or an enum field holds no variant.
            #[inline]
            pub const fn try_from_bits($bits: $raw) -> ::core::result::Result<Self, $crate::InvalidBits> {
                $crate::__private::validate(Self($bits), Self($bits).__limbs())
            }

            /// A copy without the bits that no field uses.
            #[inline]
            #[must_use]
            pub const fn sanitize(self) -> Self {
                Self::__new($crate::__private::sanitize::<Self>(self.__limbs()))
            }

            #[inline(always)]
            const fn __limbs(&self) -> $crate::__private::Limbs {
                $crate::__raw!($base $raw, split self.0)
            }

            #[inline(always)]
            const fn __new(__limbs: $crate::__private::Limbs) -> Self {
                Self($crate::__raw!($base $raw, join __limbs))
            }

            #[inline(always)]
            const fn __try_new(
                __result: ::core::result::Result<$crate::__private::Limbs, $crate::RangeError>,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                match __result {
                    ::core::result::Result::Ok(__limbs) => ::core::result::Result::Ok(Self::__new(__limbs)),
                    ::core::result::Result::Err(__error) => ::core::result::Result::Err(__error),
                }
            }
        }

        impl $crate::Bitfield for $name {
            const LAYOUT: &'static $crate::Layout = &__PLAN.layout(
                $label,
                $docs,
                $crate::Abi::$abi,
                const { &__PLAN.fields() },
                const { &[$($group),*] },
            );

            #[inline]
            fn to_word(self) -> $crate::U256 {
                $crate::U256::from_limbs(self.__limbs())
            }

            #[inline]
            fn from_word(__word: $crate::U256) -> ::core::option::Option<Self> {
                $crate::__private::from_word(__word, Self::__new)
            }

            #[inline]
            fn __probe(self, __probe: $crate::__private::Probe) -> $crate::__private::Outcome {
                match $crate::__private::target(__probe) {
                    $(::core::option::Option::Some(($id, $by_index)) => {
                        $crate::__private::$call::<Self, $argument, _>(self, __probe, $(Self::$accessor),*)
                    })*
                    _ => $crate::__private::other(self, __probe, Self::sanitize),
                }
            }
        }

        #[doc(hidden)]
        pub struct __One;

        impl __One {
            #[inline(always)]
            pub const fn decode(self, __limbs: $crate::__private::Limbs) -> $name {
                $name::__new(__limbs)
            }

            #[inline(always)]
            pub const fn encode(self, __value: $name) -> $crate::__private::Value {
                $crate::__private::Value::new(__value.__limbs())
            }
        }

        #[doc(hidden)]
        pub struct __Many;

        impl __Many {
            $crate::__many!(__One, $name, $name);
        }

        #[doc(hidden)]
        impl<const __B: ::core::primitive::bool> $crate::__private::Element<__B> for $name {
            type Read = Self;
            type One = __One;
            type Many = __Many;
            type Stack = $crate::__private::Nested;
            const ONE: __One = __One;
            const MANY: __Many = __Many;
            const TYPE: &'static $crate::FieldType = &$crate::FieldType::static_nested(Self::LAYOUT);
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::__private::show_word(*self, &Self::unpack(*self), __f)
            }
        }

        impl ::core::fmt::LowerHex for $name {
            #[inline]
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::LowerHex::fmt(&self.0, __f)
            }
        }

        $crate::__convert!($name, $raw, |__raw| Self(__raw), |__word| __word.0);
    };
}

/// Splits a raw value into limbs, or joins them. A full word skips its codec, for debug builds.
#[doc(hidden)]
#[macro_export]
macro_rules! __raw {
    (256 $raw:ty, split $value:expr) => {
        *$value.as_limbs()
    };
    (256 $raw:ty, join $limbs:expr) => {
        <$raw>::from_limbs($limbs)
    };
    ($base:tt $raw:ty, split $value:expr) => {
        <$raw as $crate::__private::Element<false>>::ONE.encode($value).limbs
    };
    ($base:tt $raw:ty, join $limbs:expr) => {
        <$raw as $crate::__private::Element<false>>::ONE.decode($limbs)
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
        impl $crate::__private::ruint::UintTryFrom<$name> for $integer {
            #[inline]
            fn uint_try_from(
                __word: $name,
            ) -> ::core::result::Result<Self, $crate::__private::ruint::ToUintError<Self>> {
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
