//! The accessors of a `#[bitfield]` struct.

/// The accessors of the fields. `$at` is a field's `Index`.
///
/// A getter is listed twice when rustdoc is to show a plainer return type than rustc needs.
/// `$absent` is `cfg(false)` for a field that has no truncating setter.
#[doc(hidden)]
#[macro_export]
macro_rules! __accessors {
    (
        $name:ident $value:ident
        $({
            [$($attr:tt)*] $doc:literal $vis:vis, $at:ty, $codec:expr, $ty:ty,
            $(#[$cfg:meta])? $get:ident -> $read:ty, $with:ident $set:ident $try_with:ident
            $(#[$absent:meta])? $truncated:ident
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
                $codec.decode(__get::<$at, _>(self))
            }

            $($($for_rustdoc)+)?

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with the new value. Panics if that is out of range.
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $with(self, $value: $ty) -> Self {
                __with::<$at, _>(self, $codec.encode($value))
            }

            $($attr)*
            #[doc = $doc]
            /// Writes in place. Panics if the value is out of range.
            #[inline]
            #[track_caller]
            $vis const fn $set(&mut self, $value: $ty) {
                *self = Self::$with(*self, $value);
            }

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with the new value, or an error if that is out of range.
            #[inline]
            $vis const fn $try_with(
                self,
                $value: $ty,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                __try_with::<$at, _>(self, $codec.encode($value))
            }

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with the low bits of the new value.
            #[inline]
            #[must_use]
            $(#[$absent])?
            $vis const fn $truncated(self, $value: $ty) -> Self {
                __truncated::<$at, _>(self, $codec.encode($value))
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
        [$($attr:tt)*] $doc:literal $vis:vis, $at:ty, $codec:expr, $ty:ty,
        $get:ident -> $read:ty, $with:ident $set:ident $try_with:ident
            $(#[$absent:meta])? $truncated:ident
    ) => {
        impl $name {
            $($attr)*
            #[doc = $doc]
            /// Reads one element. Panics if there is none at the index.
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $get(self, $index: ::core::primitive::usize) -> $read {
                let __index = __rt::element::<Self, $at>($index);
                $codec.decode(__rt::get::<Self, $at, 1>(&self.__limbs(), __index))
            }

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with one new element. Panics if the index or the value is out of range.
            #[inline]
            #[must_use]
            #[track_caller]
            $vis const fn $with(self, $index: ::core::primitive::usize, $value: $ty) -> Self {
                let __index = __rt::element::<Self, $at>($index);
                Self::__new(__rt::with::<Self, $at, 1>(self.__limbs(), __index, $codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            /// Writes one element in place. Panics if the index or the value is out of range.
            #[inline]
            #[track_caller]
            $vis const fn $set(&mut self, $index: ::core::primitive::usize, $value: $ty) {
                *self = Self::$with(*self, $index, $value);
            }

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with one new element, or an error if the value is out of range. Panics if the index is.
            #[inline]
            #[track_caller]
            $vis const fn $try_with(
                self,
                $index: ::core::primitive::usize,
                $value: $ty,
            ) -> ::core::result::Result<Self, $crate::RangeError> {
                let __index = __rt::element::<Self, $at>($index);
                $crate::__map_ok!(Self::__new, __rt::try_with::<Self, $at, 1>(self.__limbs(), __index, $codec.encode($value)))
            }

            $($attr)*
            #[doc = $doc]
            /// Returns a copy with the low bits of one new element. Panics if there is none at the index.
            #[inline]
            #[must_use]
            #[track_caller]
            $(#[$absent])?
            $vis const fn $truncated(self, $index: ::core::primitive::usize, $value: $ty) -> Self {
                let __index = __rt::element::<Self, $at>($index);
                Self::__new(__rt::truncated::<Self, $at, 1>(self.__limbs(), __index, $codec.encode($value)))
            }
        }
    };
}
