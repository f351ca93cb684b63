//! The plain struct that `unpack` returns.

/// Declares `$unpacked`, and gives `$name` the method `unpack`.
#[doc(hidden)]
#[macro_export]
macro_rules! __unpacked {
    (
        [$($allow:tt)*] $(#[$attr:meta])* $vis:vis $name:ident $unpacked:ident $doc:literal $members:tt
        $($get:ident $label:literal)*
    ) => {
        #[doc = $doc]
        $(#[$attr])*
        #[derive(::core::cmp::PartialEq)]
        $vis struct $unpacked $members

        $($allow)*
        const _: () = {
            impl $name {
                /// Every field at once, in a plain struct that can be matched.
                #[inline]
                #[must_use]
                pub const fn unpack(self) -> $unpacked {
                    $unpacked { $($get: self.$get(),)* }
                }
            }

            $crate::__copy!($unpacked);

            impl $unpacked {
                #[inline]
                fn __show(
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
                    self.__show(__f, ::core::stringify!($unpacked), &[])
                }
            }
        };
    };
}
