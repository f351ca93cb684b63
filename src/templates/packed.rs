//! A `#[packed_struct]`.
//!
//! A constant function cannot be generic over how its elements are read. So each member's type
//! gets a *shape*: a unit struct with `read` and `write`, one for each level of its arrays.

/// The shape of a type that is not written as an array, or of an array of the shape `$element`.
#[doc(hidden)]
#[macro_export]
macro_rules! __shape {
    ($shape:ident $ty:ty, $read:ty) => {
        struct $shape;

        impl $shape {
            const TYPE: $crate::MemberType = <$ty as $crate::PackedField>::TYPE;

            #[inline(always)]
            const fn read(__words: &[$crate::U256], __at: __rt::Place) -> $read {
                let __access = <$ty as $crate::PackedField>::ACCESS;
                __access.codec.decode(__access.bits.get(__words, __at))
            }

            #[inline(always)]
            const fn write(__words: &mut [$crate::U256], __at: __rt::Place, __value: $ty) {
                let __access = <$ty as $crate::PackedField>::ACCESS;
                __access.bits.set(__words, __at, __access.codec.encode(__value));
            }
        }
    };
    ($shape:ident $ty:ty, $read:ty, [$element:ident; $len:expr]) => {
        struct $shape;

        impl $shape {
            const LEN: ::core::primitive::usize = $len;
            const EACH: __rt::Footprint = __rt::footprint(const { &$element::TYPE });
            const TYPE: $crate::MemberType = $crate::MemberType::static_array(
                const { &$element::TYPE },
                Self::LEN as ::core::primitive::u64,
            );

            #[inline]
            const fn read(__words: &[$crate::U256], __at: __rt::Place) -> $read {
                let (mut __values, mut __index) = ([$element::read(__words, __at); Self::LEN], 1);
                while __index < Self::LEN {
                    __values[__index] = $element::read(__words, __at.element(Self::EACH, __index));
                    __index += 1;
                }
                __values
            }

            #[inline]
            const fn write(__words: &mut [$crate::U256], __at: __rt::Place, __values: $ty) {
                let mut __index = 0;
                while __index < Self::LEN {
                    $element::write(__words, __at.element(Self::EACH, __index), __values[__index]);
                    __index += 1;
                }
            }
        }
    };
}

/// The shape of the values, or the stored bits, of a member with attributes. `$encoded` is its
/// `Encoded`. Unlike a plain shape, it has `check`, which must pass before `write`.
#[doc(hidden)]
#[macro_export]
macro_rules! __encoded_shape {
    ($shape:ident $ty:ty, $read:ty, in $encoded:ty) => {
        struct $shape;

        impl $shape {
            const TYPE: $crate::MemberType = <$encoded>::TYPE;

            #[inline(always)]
            const fn read(__words: &[$crate::U256], __at: __rt::Place) -> $read {
                <$ty as $crate::Field<true>>::CODEC.decode(<$encoded>::get(__words, __at))
            }

            #[inline(always)]
            const fn write(__words: &mut [$crate::U256], __at: __rt::Place, __value: $ty) {
                <$encoded>::set(__words, __at, <$ty as $crate::Field<true>>::CODEC.encode(__value));
            }

            #[inline(always)]
            const fn check(
                __row: ::core::primitive::usize,
                __value: $ty,
            ) -> ::core::result::Result<(), $crate::RangeError> {
                <$encoded>::check(__row, <$ty as $crate::Field<true>>::CODEC.encode(__value))
            }
        }
    };
    ($shape:ident $ty:ty, $read:ty, [$element:ident; $len:expr]) => {
        $crate::__shape!($shape $ty, $read, [$element; $len]);

        impl $shape {
            #[inline]
            const fn check(
                __row: ::core::primitive::usize,
                __values: $ty,
            ) -> ::core::result::Result<(), $crate::RangeError> {
                let mut __index = 0;
                while __index < Self::LEN {
                    let __result = $element::check(__row * Self::LEN + __index, __values[__index]);
                    if __result.is_err() {
                        return __result;
                    }
                    __index += 1;
                }
                ::core::result::Result::Ok(())
            }
        }
    };
}

/// The accessors of a value of shape `$shape` at `$place`, which may depend on `$index`.
/// `$check` refuses `$value`, if the member has attributes; `$panics` and `$fails` document that.
#[doc(hidden)]
#[macro_export]
macro_rules! __member_accessors {
    (
        $name:ident $value:ident $(($index:ident))?
        [$($attr:tt)*] $doc:literal $vis:vis $shape:ident $ty:ty, $place:expr,
        [$($check:expr)?] $panics:literal $fails:literal $truncates:literal
        $get:ident -> $read:ty, $with:ident $set:ident $try_with:ident
            $(#[$absent:meta])? $truncated:ident
    ) => {
        impl $name {
            $($attr)*
            #[doc = $doc]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $get(self $(, $index: ::core::primitive::usize)?) -> $read {
                $shape::read(&self.0, $place)
            }

            $($attr)*
            #[doc = $doc]
            #[doc = ::core::concat!("Returns a copy with the new value.", $panics)]
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $with(mut self, $($index: ::core::primitive::usize,)? $value: $ty) -> Self {
                Self::$set(&mut self, $($index,)? $value);
                self
            }

            $($attr)*
            #[doc = $doc]
            #[doc = ::core::concat!("Writes in place.", $panics)]
            #[inline]
            #[track_caller]
            $vis const fn $set(&mut self, $($index: ::core::primitive::usize,)? $value: $ty) {
                let __at = $place;
                $(__rt::or_raise($check);)?
                $shape::write(&mut self.0, __at, $value);
            }

            $($attr)*
            #[doc = $doc]
            #[doc = $fails]
            #[inline]
            #[track_caller]
            $vis const fn $try_with(
                mut self,
                $($index: ::core::primitive::usize,)?
                $value: $ty,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                let __at = $place;
                $(if let ::core::result::Result::Err(__error) = $check {
                    return ::core::result::Result::Err(__error);
                })?
                $shape::write(&mut self.0, __at, $value);
                ::core::result::Result::Ok(self)
            }

            $($attr)*
            #[doc = $doc]
            #[doc = $truncates]
            #[inline]
            #[must_use]
            #[track_caller]
            $(#[$absent])?
            $vis const fn $truncated(mut self, $($index: ::core::primitive::usize,)? $value: $ty) -> Self {
                $shape::write(&mut self.0, $place, $value);
                self
            }
        }
    };
}

/// All of a packed struct but its accessors, and the constant `__PLACEMENT`.
#[doc(hidden)]
#[macro_export]
macro_rules! __packed {
    (
        $name:ident $label:literal $docs:literal $words:ident $count:literal { $($names:tt)* }
        $($index:literal $shape:ident $description:expr,)*
    ) => {
        const __PLACEMENT: &__rt::PackedPlacement<$count> =
            &__rt::PackedPlacement::new(const { &[$($shape::TYPE),*] });

        impl $name {
            /// The number of words, or storage slots.
            pub const WORDS: ::core::primitive::usize =
                __PLACEMENT.footprint().words() as ::core::primitive::usize;

            /// Every bit clear.
            pub const ZERO: Self = Self([$crate::U256::ZERO; Self::WORDS]);

            /// The bits of each word that belong to a member.
            pub const USED_MASK: [$crate::U256; Self::WORDS] =
                __rt::used_masks(Self::LAYOUT);

            /// The members and their places.
            pub const LAYOUT: &'static $crate::PackedLayout = &$crate::PackedLayout::from_static(
                $label,
                $docs,
                const { &[$(__PLACEMENT.member($index, $description, $shape::TYPE)),*] },
                __PLACEMENT.footprint(),
            );

            /// Every bit clear.
            #[inline]
            #[must_use]
            pub const fn zero() -> Self {
                Self::ZERO
            }

            /// The value with these words, lowest slot first, unchecked: stray bits are kept.
            #[inline]
            #[must_use]
            pub const fn from_words($words: [$crate::U256; Self::WORDS]) -> Self {
                Self($words)
            }

            /// The words, lowest slot first, stray bits included.
            #[inline]
            #[must_use]
            pub const fn to_words(self) -> [$crate::U256; Self::WORDS] {
                self.0
            }

            /// The value with these words, or an error if a bit is stray, an enum holds no variant,
            /// or a member is out of range.
            #[inline]
            pub const fn try_from_words(
                $words: [$crate::U256; Self::WORDS],
            ) -> ::core::result::Result<Self, $crate::InvalidBits> {
                match __rt::validate_words(Self::LAYOUT, &$words, &Self::USED_MASK) {
                    ::core::result::Result::Ok(()) => ::core::result::Result::Ok(Self($words)),
                    ::core::result::Result::Err(__error) => ::core::result::Result::Err(__error),
                }
            }

            /// A copy without the bits that no member uses.
            #[inline]
            #[must_use]
            pub const fn sanitize(self) -> Self {
                Self(__rt::sanitize_words(self.0, &Self::USED_MASK))
            }
        }

        #[doc(hidden)]
        pub struct __Codec;

        impl __Codec {
            #[inline(always)]
            pub const fn decode(self, __words: [$crate::U256; $name::WORDS]) -> $name {
                $name(__words)
            }

            #[inline(always)]
            pub const fn encode(self, __value: $name) -> [$crate::U256; $name::WORDS] {
                __value.0
            }
        }

        impl $crate::PackedField for $name {
            type Read = Self;
            type Access =
                __rt::Access<__rt::Words<{ $name::WORDS }>, __Codec>;
            const ACCESS: Self::Access =
                __rt::Access { bits: __rt::Words, codec: __Codec };
            const TYPE: $crate::MemberType = $crate::MemberType::static_packed(Self::LAYOUT);
            $($names)*
        }

        #[doc(hidden)]
        impl __rt::ReadAs<Self> for $name {
            #[inline]
            fn value(__read: Self) -> ::core::result::Result<Self, $crate::InvalidVariant> {
                ::core::result::Result::Ok(__read)
            }
        }

        $crate::__copy!($name);
        $crate::__default!($name);

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let __stray = __rt::stray(&self.0, &Self::USED_MASK);
                Self::unpack(*self).__show(__f, $label, &__stray)
            }
        }

        $crate::__convert!($name, [$crate::U256; $name::WORDS], |__words| Self(__words), |__it| __it.0);
    };
}
