//! What `impls(…)` asks for. None of it comes unasked, since a user may have written the same.

/// One item of `impls(…)`, for a `word`, an `enum` or a `value` type; `from_fields` is for any struct.
#[doc(hidden)]
#[macro_export]
macro_rules! __impl {
    (display word $name:ident $label:literal $base:literal) => {
        $crate::__impl!(@display $name |__it| __rt::hex($crate::Bitfield::to_word(*__it), $base));
    };
    (display enum $name:ident $label:literal $integer:ty, $($variant:ident $text:literal)*) => {
        $crate::__impl!(@display $name |__it| match __it { $(Self::$variant => $text,)* });
    };
    (display value $name:ident $inner:ty) => {
        $crate::__impl!(@display $name |__it| __it.0);
    };
    (from_str word $name:ident $label:literal $base:literal) => {
        $crate::__impl!(@from_str $name $crate::FromStrError, |__text| __rt::parse_word(__text, $label));
    };
    (from_str enum $name:ident $label:literal $integer:ty, $($variant:ident $text:literal)*) => {
        $crate::__impl!(
            @from_str $name $crate::FromStrError,
            |__text| __rt::parse_variant(__text, $label, &[$($text),*], &[$(Self::$variant),*])
        );
    };
    (from_str value $name:ident $inner:ty) => {
        $crate::__impl!(
            @from_str $name <$inner as ::core::str::FromStr>::Err,
            |__text| <$inner as ::core::str::FromStr>::from_str(__text).map(Self)
        );
    };
    (bytes word $name:ident $label:literal $base:literal) => {
        impl $name {
            /// The value with these bytes, the most significant first, unchecked: stray bits are kept.
            #[inline]
            #[must_use]
            pub const fn from_be_bytes(__bytes: [::core::primitive::u8; $base / 8]) -> Self {
                Self::__new(__rt::from_bytes(&__bytes).limbs)
            }

            /// The bytes, the most significant first, stray bits included.
            #[inline]
            #[must_use]
            pub const fn to_be_bytes(self) -> [::core::primitive::u8; $base / 8] {
                __rt::to_bytes(&self.__limbs())
            }
        }
    };
    (int enum $name:ident $label:literal $integer:ty, $($ignored:tt)*) => {
        impl ::core::convert::From<$name> for $integer {
            #[inline]
            fn from(__variant: $name) -> Self {
                __variant as Self
            }
        }

        impl ::core::convert::TryFrom<$integer> for $name {
            type Error = $crate::InvalidVariant;

            #[inline]
            fn try_from(__bits: $integer) -> ::core::result::Result<Self, $crate::InvalidVariant> {
                __find(::core::convert::From::from(__bits))
            }
        }
    };
    (from_fields $name:ident $unpacked:ident $($get:ident $label:literal $try_with:ident)*) => {
        /// Writes each field as its `try_with_` does, starting from `ZERO`.
        impl ::core::convert::TryFrom<$unpacked> for $name {
            type Error = $crate::FieldError;

            #[inline]
            fn try_from(__fields: $unpacked) -> ::core::result::Result<Self, $crate::FieldError> {
                let __word = Self::ZERO;
                $(let __word = __rt::write_back(__word, $label, Self::$try_with, __fields.$get)?;)*
                ::core::result::Result::Ok(__word)
            }
        }
    };
    (@display $name:ident |$it:ident| $shown:expr) => {
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let $it = self;
                ::core::fmt::Display::fmt(&$shown, __f)
            }
        }
    };
    (@from_str $name:ident $error:ty, |$text:ident| $parsed:expr) => {
        impl ::core::str::FromStr for $name {
            type Err = $error;

            #[inline]
            fn from_str($text: &::core::primitive::str) -> ::core::result::Result<Self, $error> {
                $parsed
            }
        }
    };
}
