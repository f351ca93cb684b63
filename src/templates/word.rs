//! A `#[bitfield]` struct, but for its accessors.

/// The constants, the traits, the codecs, and the private methods that the accessors call.
#[doc(hidden)]
#[macro_export]
macro_rules! __word {
    (
        $name:ident $label:literal $count:literal $bits:ident: $raw:ty = $zero:expr, $base:tt
        { $($names:tt)* } $word_ops:tt $($target:tt $call:tt)*
    ) => {
        impl $name {
            /// Every bit clear.
            pub const ZERO: Self = Self($zero);

            /// The bits that belong to a field.
            pub const USED_MASK: $raw = Self::__new(__rt::sanitize::<Self>([!0; 4])).0;

            /// The fields and their bits.
            pub const LAYOUT: &'static $crate::Layout = __rt::layout_of::<Self>();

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

            /// The value with these bits, or an error if one is stray, an enum holds no variant, or a
            /// field is out of range.
            #[inline]
            pub const fn try_from_bits($bits: $raw) -> ::core::result::Result<Self, $crate::InvalidBits> {
                __rt::validate::<Self, $count>(Self($bits), Self($bits).__limbs())
            }

            /// A copy without the bits that no field uses.
            #[inline]
            #[must_use]
            pub const fn sanitize(self) -> Self {
                Self::__new(__rt::sanitize::<Self>(self.__limbs()))
            }

            #[inline(always)]
            const fn __limbs(&self) -> __rt::Limbs {
                $crate::__raw!($base $raw, split self.0)
            }

            #[inline(always)]
            const fn __new(__limbs: __rt::Limbs) -> Self {
                Self($crate::__raw!($base $raw, join __limbs))
            }
        }

        #[inline(always)]
        const fn __get<__I: __rt::Index, const __N: ::core::primitive::usize>(
            __word: $name,
        ) -> [__rt::Limbs; __N] {
            __rt::get::<$name, __I, __N>(&__word.__limbs(), 0)
        }

        #[inline(always)]
        #[track_caller]
        const fn __with<__I: __rt::Index, const __N: ::core::primitive::usize>(
            __word: $name,
            __values: [__rt::Value; __N],
        ) -> $name {
            $name::__new(__rt::with::<$name, __I, __N>(__word.__limbs(), 0, __values))
        }

        #[inline(always)]
        const fn __truncated<__I: __rt::Index, const __N: ::core::primitive::usize>(
            __word: $name,
            __values: [__rt::Value; __N],
        ) -> $name {
            $name::__new(__rt::truncated::<$name, __I, __N>(__word.__limbs(), 0, __values))
        }

        #[inline(always)]
        const fn __try_with<__I: __rt::Index, const __N: ::core::primitive::usize>(
            __word: $name,
            __values: [__rt::Value; __N],
        ) -> ::core::result::Result<$name, $crate::RangeError> {
            $crate::__map_ok!($name::__new, __rt::try_with::<$name, __I, __N>(__word.__limbs(), 0, __values))
        }

        impl $crate::Bitfield for $name {
            const LAYOUT: &'static $crate::Layout = __rt::layout::<Self, $count>();

            #[inline]
            fn to_word(self) -> $crate::U256 {
                $crate::U256::from_limbs(self.__limbs())
            }

            #[inline]
            fn from_word(__word: $crate::U256) -> ::core::option::Option<Self> {
                __rt::from_word(__word, Self::__new)
            }

            __rt::probed! {
                #[inline]
                fn __probe(self, __probe: __rt::Probe) -> __rt::Outcome {
                    match __rt::target(__probe) {
                        $(__rt::Some($target) => $crate::__probe_call!(self __probe $call),)*
                        _ => {
                            let __raw = (Self::to_bits as _, Self::try_from_bits as _);
                            __rt::other::<Self, $raw>(self, __probe, Self::sanitize, __raw, $word_ops)
                        }
                    }
                }
            }
        }

        #[doc(hidden)]
        pub struct __One;

        impl __One {
            #[inline(always)]
            pub const fn decode(self, [__limbs]: [__rt::Limbs; 1]) -> $name {
                $name::__new(__limbs)
            }

            #[inline(always)]
            pub const fn encode(self, __value: $name) -> [__rt::Value; 1] {
                [__rt::Value::new(__value.__limbs())]
            }
        }

        #[doc(hidden)]
        pub struct __Many;

        impl __Many {
            $crate::__many!(__One, $name, $name);
        }

        #[doc(hidden)]
        impl<const __B: ::core::primitive::bool> __rt::Element<__B> for $name {
            type Read = Self;
            type Raw = ::core::primitive::u8;
            type One = __One;
            type Many = __Many;
            type Stack = __rt::Nested;
            const ONE: __One = __One;
            const MANY: __Many = __Many;
            const TYPE: &'static $crate::FieldType = __rt::nested::<Self>();
            $($names)*
        }

        $crate::__copy!($name);
        $crate::__default!($name);

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                Self::unpack(*self).__show(__f, $label, &__rt::stray_of(*self))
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

/// Hands the accessors of one family to the function that calls them for the cross-check.
#[doc(hidden)]
#[macro_export]
macro_rules! __probe_call {
    ($word:tt $probe:ident [offset $op:ident $try_op:ident]) => {
        __rt::offset($word, $probe, Self::$op, Self::$try_op)
    };
    ($word:tt $probe:ident [$call:ident $argument:ty, [$($accessor:ident)*] $truncated:ident]) => {
        __rt::$call::<Self, $argument, _>($word, $probe, $(Self::$accessor,)* __rt::Some(Self::$truncated))
    };
    ($word:tt $probe:ident [$call:ident $argument:ty, [$($accessor:ident)*]]) => {
        __rt::$call::<Self, $argument, _>($word, $probe, $(Self::$accessor,)* __rt::None)
    };
}

/// `Result::map`, which is not `const`.
#[doc(hidden)]
#[macro_export]
macro_rules! __map_ok {
    ($map:path, $result:expr) => {
        match $result {
            ::core::result::Result::Ok(__value) => ::core::result::Result::Ok($map(__value)),
            ::core::result::Result::Err(__error) => ::core::result::Result::Err(__error),
        }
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
        <$raw as __rt::Element<false>>::ONE.encode($value)[0].limbs
    };
    ($base:tt $raw:ty, join $limbs:expr) => {
        <$raw as __rt::Element<false>>::ONE.decode([$limbs])
    };
}
