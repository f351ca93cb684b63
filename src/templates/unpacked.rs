//! The plain struct that `unpack` returns.

/// Declares `$unpacked`, and gives `$name` the method `unpack`.
#[doc(hidden)]
#[macro_export]
macro_rules! __unpacked {
    (
        $vis:vis $name:ident $unpacked:ident $doc:literal $members:tt
        $($get:ident $label:literal)*
    ) => {
        #[doc = $doc]
        #[derive(::core::cmp::PartialEq)]
        $vis struct $unpacked $members

        #[allow(deprecated)]
        const _: () = {
            impl $name {
                /// Every field at once, in a plain struct that can be matched.
                #[inline]
                #[must_use]
                pub const fn unpack(self) -> $unpacked {
                    $unpacked { $($get: self.$get(),)* }
                }
            }

            #[automatically_derived]
            impl ::core::clone::Clone for $unpacked {
                #[inline]
                fn clone(&self) -> Self {
                    *self
                }
            }

            impl ::core::marker::Copy for $unpacked {}

            impl ::core::cmp::Eq for $unpacked {}

            impl $crate::__private::Unpacked for $unpacked {
                #[inline]
                fn show(
                    &self,
                    __f: &mut ::core::fmt::Formatter<'_>,
                    __name: &::core::primitive::str,
                    __stray: &[$crate::U256],
                ) -> ::core::fmt::Result {
                    $crate::__private::show(__f, __name, __stray, &[$($label),*], &[$(&self.$get),*])
                }
            }

            impl ::core::fmt::Debug for $unpacked {
                #[inline]
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    $crate::__private::Unpacked::show(self, __f, ::core::stringify!($unpacked), &[])
                }
            }
        };
    };
}
