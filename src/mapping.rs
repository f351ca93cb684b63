//! The slot of a mapping's value, for the modules that `evm-bitfield import` prints.

use alloy_primitives::{Address, B256, FixedBytes, Signed, U256, Uint, keccak256};

/// The slot where a Solidity mapping at `root` keeps the value of `key`.
///
/// Give the key its Solidity kind: a signed integer is sign-extended, `FixedBytes` is padded on the
/// right, and a string or a slice is not padded. The width of an integer makes no difference.
///
/// ```
/// use evm_bitfield::{Address, U256, mapping_slot};
///
/// let balance = mapping_slot(U256::ZERO, Address::ZERO);
/// assert_eq!(
///     format!("{balance:x}"),
///     "ad3228b676f7d3cd4284a5443f17f1962b36e491b30a40b2405849e597ba5fb5",
/// );
/// ```
#[inline]
pub fn mapping_slot(root: U256, key: impl MappingKey) -> U256 {
    key.hash_onto(root.into()).into()
}

/// A key for [`mapping_slot`]: `bool`, an integer of up to 256 bits, `Address`, `FixedBytes` of up
/// to 32 bytes, `&str` or `&[u8]`.
pub trait MappingKey: Sealed {}

impl<T: Sealed> MappingKey for T {}

pub trait Sealed {
    fn hash_onto(self, root: B256) -> B256;
}

impl<const N: usize> Sealed for FixedBytes<N> {
    #[inline]
    fn hash_onto(self, root: B256) -> B256 {
        const { assert!(N <= 32, "a key has at most 32 bytes") };
        keccak256([B256::right_padding_from(&self.0).0, root.0].as_flattened())
    }
}

impl<const BITS: usize, const LIMBS: usize> Sealed for Uint<BITS, LIMBS> {
    #[inline]
    fn hash_onto(self, root: B256) -> B256 {
        const { assert!(BITS <= 256, "a key has at most 256 bits") };
        B256::from(U256::from_limbs_slice(self.as_limbs())).hash_onto(root)
    }
}

impl<const BITS: usize, const LIMBS: usize> Sealed for Signed<BITS, LIMBS> {
    #[inline]
    fn hash_onto(self, root: B256) -> B256 {
        const { assert!(BITS <= 256, "a key has at most 256 bits") };
        let sign = if self.is_negative() { U256::MAX << BITS } else { U256::ZERO };
        (U256::from_limbs_slice(self.into_raw().as_limbs()) | sign).hash_onto(root)
    }
}

impl Sealed for &[u8] {
    #[inline]
    fn hash_onto(self, root: B256) -> B256 {
        let mut hasher = alloy_primitives::Keccak256::new();
        hasher.update(self);
        hasher.update(root);
        hasher.finalize()
    }
}

/// Types that are hashed as another.
macro_rules! converted {
    ($($($ty:ty),* => $convert:expr;)*) => {$($(
        impl Sealed for $ty {
            #[inline]
            fn hash_onto(self, root: B256) -> B256 {
                $convert(self).hash_onto(root)
            }
        }
    )*)*};
}

converted! {
    bool, u8, u16, u32, u64, u128 => U256::from;
    i8, i16, i32, i64, i128 => Signed::<256, 4>::unchecked_from;
    Address => |address: Address| address.into_word();
    &str => str::as_bytes;
}
