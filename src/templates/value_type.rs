//! A `#[bitfield]` tuple struct: a value type.

/// Makes `$name`, which wraps `$inner`, a field type.
#[doc(hidden)]
#[macro_export]
macro_rules! __value_type {
    ($name:ident $inner:ty) => {
        #[doc(hidden)]
        pub struct __One;

        impl __One {
            #[inline(always)]
            pub const fn decode(self, __limbs: [__rt::Limbs; 1]) -> $name {
                $name(<$inner as $crate::Field>::CODEC.decode(__limbs))
            }

            #[inline(always)]
            pub const fn encode(self, __value: $name) -> [__rt::Value; 1] {
                <$inner as $crate::Field>::CODEC.encode(__value.0)
            }
        }

        #[doc(hidden)]
        pub struct __Many;

        impl __Many {
            $crate::__many!(__One, $name, $name);
        }

        #[doc(hidden)]
        pub struct __Stack;

        impl __rt::Stack<$name> for __Stack {
            #[inline]
            fn to_word(__value: $name) -> $crate::U256 {
                <__rt::Builtin as __rt::Stack<$inner>>::to_word(__value.0)
            }

            #[inline]
            fn nearest(__word: $crate::U256) -> ::core::option::Option<$name> {
                <__rt::Builtin as __rt::Stack<$inner>>::nearest(__word).map($name)
            }
        }

        $crate::__stored!($name);

        #[doc(hidden)]
        impl<const __B: ::core::primitive::bool> __rt::Element<__B> for $name {
            type Read = Self;
            type Raw = <$inner as $crate::Field>::Raw;
            type One = __One;
            type Many = __Many;
            type Stack = __Stack;
            const ONE: __One = __One;
            const MANY: __Many = __Many;
            const TYPE: &'static $crate::FieldType = &$crate::FieldType::static_value(__TYPE);
        }

        // An address is no `Integer`. With `for`, rustc skips the impl instead of refusing the bound.
        #[doc(hidden)]
        impl __rt::Integer for $name where for<'__any> $inner: __rt::Integer {}
    };
}
