//! ABI encoding, with the feature `abi`.

/// Makes `$name` encode as its ABI type.
#[cfg(feature = "abi")]
#[doc(hidden)]
#[macro_export]
macro_rules! __abi {
    // alloy encodes whatever borrows as the raw integer.
    (Uint $name:ident $raw:ty, $base:literal) => {
        impl ::core::borrow::Borrow<$raw> for $name {
            #[inline]
            fn borrow(&self) -> &$raw {
                &self.0
            }
        }

        impl __rt::abi::SolValue for $name {
            type SolType = __rt::abi::sol_data::Uint<$base>;
        }
    };
    (Bytes32 $name:ident $($ignored:tt)*) => {
        $crate::__abi!(@word $name __rt::abi::sol_data::FixedBytes<32>);
    };
    (Int256 $name:ident $($ignored:tt)*) => {
        $crate::__abi!(@word $name __rt::abi::Int256);
    };
    (@word $name:ident $sol:ty) => {
        impl __rt::abi::SolTypeValue<$sol> for $name {
            #[inline]
            fn stv_to_tokens(&self) -> __rt::abi::WordToken {
                __rt::abi::WordToken(::core::convert::From::from(*self))
            }

            #[inline]
            fn stv_abi_encode_packed_to(
                &self,
                __out: &mut __rt::abi::Vec<::core::primitive::u8>,
            ) {
                __out.extend_from_slice(&self.0.to_be_bytes::<32>());
            }

            #[inline]
            fn stv_eip712_data_word(&self) -> $crate::B256 {
                ::core::convert::From::from(*self)
            }
        }

        impl __rt::abi::SolValue for $name {
            type SolType = $sol;
        }
    };
}

/// Nothing, without the feature.
#[cfg(not(feature = "abi"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __abi {
    ($($ignored:tt)*) => {};
}
