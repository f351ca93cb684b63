//! A `#[bitfield]` enum.

/// Makes `$name` a field type.
///
/// `$bits` and `$bytes` say how it reads at its own width and in whole bytes: `total` when every
/// pattern is a variant, else `partial`.
#[doc(hidden)]
#[macro_export]
macro_rules! __enumeration {
    (
        $name:ident $label:literal $docs:literal $width:literal $non_exhaustive:literal
        $bits:ident $bytes:ident $first:ident $names:tt
        $($variant:ident $variant_label:literal $variant_docs:literal)*
    ) => {
        const __TYPE: &$crate::FieldType = &$crate::FieldType::static_enumeration(const {
            &$crate::EnumLayout::from_static(
                $label,
                $docs,
                $width,
                const {
                    &[$(__rt::variant(
                        $variant_label,
                        $variant_docs,
                        $name::$variant as ::core::primitive::i128,
                        $width,
                    )),*]
                },
                $non_exhaustive,
            )
        });

        #[inline(always)]
        const fn __find(
            __bits: ::core::primitive::u64,
        ) -> ::core::result::Result<$name, $crate::InvalidVariant> {
            ::core::result::Result::Ok(match __bits {
                $(_ if __bits == $name::$variant as ::core::primitive::u64 => $name::$variant,)*
                _ => return ::core::result::Result::Err($crate::InvalidVariant::new($label, __bits)),
            })
        }

        #[doc(hidden)]
        pub struct __Stack;

        impl __rt::Stack<$name> for __Stack {
            #[inline]
            fn to_word(__value: $name) -> $crate::U256 {
                $crate::U256::from(__value as ::core::primitive::u64)
            }

            #[inline]
            fn nearest(__word: $crate::U256) -> ::core::option::Option<$name> {
                __rt::find::<_, Self>(&[$($name::$variant),*], __word)
            }
        }

        $crate::__stored!($name);

        $crate::__enumeration!(@$bits $name false $first $names);
        $crate::__enumeration!(@$bytes $name true $first $names);
    };
    (@total $name:ident $whole_bytes:literal $first:ident $names:tt) => {
        $crate::__enumeration!(@codecs $name $whole_bytes $names $name, |__found| match __found {
            ::core::result::Result::Ok(__variant) => __variant,
            // Never, and the optimiser sees that; a panic would cost a branch where it does not.
            ::core::result::Result::Err(_) => $name::$first,
        });
    };
    (@partial $name:ident $whole_bytes:literal $first:ident $names:tt) => {
        $crate::__enumeration!(
            @codecs $name $whole_bytes $names ::core::result::Result<$name, $crate::InvalidVariant>,
            |__found| __found
        );
    };
    (@codecs $name:ident $whole_bytes:literal { $($names:tt)* } $read:ty, |$found:ident| $finish:expr) => {
        const _: () = {
            #[doc(hidden)]
            pub struct __One;

            impl __One {
                #[inline(always)]
                pub const fn decode(self, __limbs: [__rt::Limbs; 1]) -> $read {
                    let $found = __find(__limbs[0][0]);
                    $finish
                }

                #[inline(always)]
                pub const fn encode(self, __value: $name) -> [__rt::Value; 1] {
                    [__rt::Value::new([__value as ::core::primitive::u64, 0, 0, 0])]
                }
            }

            #[doc(hidden)]
            pub struct __Many;

            impl __Many {
                $crate::__many!(__One, $name, $read);
            }

            #[doc(hidden)]
            impl __rt::Element<$whole_bytes> for $name {
                type Read = $read;
                type Raw = ::core::primitive::u8;
                type One = __One;
                type Many = __Many;
                type Stack = __Stack;
                const ONE: __One = __One;
                const MANY: __Many = __Many;
                const TYPE: &'static $crate::FieldType = __TYPE;
                $($names)*
            }
        };
    };
}
