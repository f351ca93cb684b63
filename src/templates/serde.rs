//! `#[derive(Serialize, Deserialize)]`, with the feature `serde`.

/// Implements one of serde's traits for a bitfield (`word`) or a packed struct (`words`).
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    (Serialize word $name:ident) => {
        $crate::__serde!(@serialize $name |__it, __out| serialize(__FORMAT, *__it, __it.0, __out));
    };
    (Serialize words $name:ident) => {
        $crate::__serde!(@serialize $name |__it, __out| serialize_words(__FORMAT, Self::LAYOUT, &__it.0, __out));
    };
    (Deserialize word $name:ident) => {
        $crate::__serde!(@deserialize $name |__in| __rt::serde::deserialize(__FORMAT, Self, __in));
    };
    (Deserialize words $name:ident) => {
        $crate::__serde!(
            @deserialize $name
            |__in| __rt::serde::deserialize_words(__FORMAT, Self::LAYOUT, __in).map(Self)
        );
    };
    (@serialize $name:ident |$it:ident, $out:ident| $function:ident $arguments:tt) => {
        impl __rt::serde::Serialize for $name {
            fn serialize<__S: __rt::serde::Serializer>(
                &self,
                $out: __S,
            ) -> ::core::result::Result<__S::Ok, __S::Error> {
                let $it = self;
                __rt::serde::$function $arguments
            }
        }
    };
    (@deserialize $name:ident |$in:ident| $body:expr) => {
        impl<'de> __rt::serde::Deserialize<'de> for $name {
            fn deserialize<__D: __rt::serde::Deserializer<'de>>(
                $in: __D,
            ) -> ::core::result::Result<Self, __D::Error> {
                $body
            }
        }
    };
}

/// Keeps code that only serde needs.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($code:tt)*) => { $($code)* };
}

/// Drops code that only serde needs.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($code:tt)*) => {};
}

/// An error, without the feature: serde's own derive would give another format.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde {
    ($derive:ident $($ignored:tt)*) => {
        ::core::compile_error!(::core::concat!(
            "deriving `",
            ::core::stringify!($derive),
            "` needs the feature `serde` of evm-bitfield; enable it in Cargo.toml",
        ));
    };
}
