//! The codecs of the built-in field types.

use crate::access::cross_check::Builtin;
use crate::access::field_bits::Value;
use crate::access::limbs::{Limbs, mask};
use crate::declare::field_types::{Element, Wrappable};
use alloy_primitives::{Address, FixedBytes, Signed, Uint};
use evm_bitfield_core::FieldType;

/// A module with the two codecs of `$ty`. Each type has structs of its own, so that rustc finds a
/// method without trying those of every other type.
macro_rules! codec {
    (
        $module:ident<$($param:ident),*> for $ty:ty as $field_type:expr, raw $raw:ty;
        decode($limbs:ident) $decode:block
        encode($value:ident) $encode:block
    ) => {
        #[allow(missing_docs)]
        mod $module {
            use super::*;

            #[derive(Debug)]
            pub struct One<$(const $param: usize),*>;
            #[derive(Debug)]
            pub struct Many<$(const $param: usize),*>;

            impl<$(const $param: usize),*> One<$($param),*> {
                #[inline(always)]
                pub const fn decode(self, [ref $limbs]: [Limbs; 1]) -> $ty $decode

                #[inline(always)]
                pub const fn encode(self, $value: $ty) -> [Value; 1] {
                    [$encode]
                }
            }

            impl<$(const $param: usize),*> Many<$($param),*> {
                crate::__many!(One::<$($param),*>, $ty, $ty);
            }

            impl<$(const $param: usize,)* const B: bool> Element<B> for $ty {
                type Read = Self;
                type Raw = $raw;
                type One = One<$($param),*>;
                type Many = Many<$($param),*>;
                type Stack = Builtin;
                const ONE: Self::One = One;
                const MANY: Self::Many = Many;
                const TYPE: &'static FieldType = &$field_type;
            }
        }
    };
}

macro_rules! primitive_codecs {
    ($($module:ident: $ty:ident as $unsigned:ident, $kind:ident;)*) => {$(
        codec! {
            $module<> for $ty as FieldType::$kind(<$ty>::BITS), raw $unsigned;
            decode(limbs) { ((limbs[1] as u128) << 64 | limbs[0] as u128) as $ty }
            encode(value) {
                let bits = value as $unsigned as u128;
                Value::new([bits as u64, (bits >> 64) as u64, 0, 0])
            }
        }

        #[diagnostic::do_not_recommend]
        impl Wrappable for $ty {}
    )*};
}

primitive_codecs! {
    uint8: u8 as u8, uint;
    uint16: u16 as u16, uint;
    uint32: u32 as u32, uint;
    uint64: u64 as u64, uint;
    uint128: u128 as u128, uint;
    int8: i8 as u8, int;
    int16: i16 as u16, int;
    int32: i32 as u32, int;
    int64: i64 as u64, int;
    int128: i128 as u128, int;
}

codec! {
    boolean<> for bool as FieldType::bool(), raw u8;
    decode(limbs) { limbs[0] != 0 }
    encode(value) { Value::new([value as u64, 0, 0, 0]) }
}

codec! {
    uint<BITS, LIMBS> for Uint<BITS, LIMBS> as FieldType::uint(BITS as u32), raw Uint<BITS, LIMBS>;
    decode(limbs) { to_uint(limbs, 0) }
    encode(value) { from_uint(value.as_limbs(), BITS, false) }
}

codec! {
    int<BITS, LIMBS> for Signed<BITS, LIMBS> as FieldType::int(BITS as u32), raw Uint<BITS, LIMBS>;
    decode(limbs) { Signed::from_raw(to_uint(limbs, sign_fill(limbs[3]))) }
    encode(value) { from_uint(value.as_limbs(), BITS, true) }
}

codec! {
    bytes<N> for FixedBytes<N> as FieldType::bytes(N as u32), raw u8;
    decode(limbs) { FixedBytes(to_bytes(limbs)) }
    encode(value) { from_bytes(&value.0) }
}

codec! {
    address<> for Address as FieldType::address(), raw u8;
    decode(limbs) { Address(FixedBytes(to_bytes(limbs))) }
    encode(value) { from_bytes(&value.0.0) }
}

#[diagnostic::do_not_recommend]
impl<const BITS: usize, const LIMBS: usize> Wrappable for Uint<BITS, LIMBS> {}
#[diagnostic::do_not_recommend]
impl<const BITS: usize, const LIMBS: usize> Wrappable for Signed<BITS, LIMBS> {}
#[diagnostic::do_not_recommend]
impl<const N: usize> Wrappable for FixedBytes<N> {}
#[diagnostic::do_not_recommend]
impl Wrappable for Address {}

#[inline(always)]
const fn sign_fill(top: u64) -> u64 {
    (top as i64 >> 63) as u64
}

/// `fill` goes in the limbs of a type wider than a word.
#[inline(always)]
const fn to_uint<const BITS: usize, const LIMBS: usize>(
    limbs: &Limbs,
    fill: u64,
) -> Uint<BITS, LIMBS> {
    let mut out = if LIMBS > 4 { [fill; LIMBS] } else { [0; LIMBS] };
    if LIMBS > 0 {
        out[0] = limbs[0];
    }
    if LIMBS > 1 {
        out[1] = limbs[1];
    }
    if LIMBS > 2 {
        out[2] = limbs[2];
    }
    if LIMBS > 3 {
        out[3] = limbs[3];
    }
    if LIMBS > 0 {
        // This also lets the optimiser drop the assertion in `from_limbs`.
        out[const { LIMBS.saturating_sub(1) }] &= Uint::<BITS, LIMBS>::MASK;
    }
    Uint::from_limbs(out)
}

#[inline(always)]
const fn from_uint<const LIMBS: usize>(source: &[u64; LIMBS], bits: usize, signed: bool) -> Value {
    Value {
        limbs: [
            if LIMBS > 0 { source[0] } else { 0 },
            if LIMBS > 1 { source[1] } else { 0 },
            if LIMBS > 2 { source[2] } else { 0 },
            if LIMBS > 3 { source[3] } else { 0 },
        ],
        overflow: LIMBS > 4 && overflows(source, bits, signed),
    }
}

/// Whether a value of more than 256 `bits` is more than its low 256, extended.
const fn overflows(source: &[u64], bits: usize, signed: bool) -> bool {
    let (fill, mut index) = (if signed { sign_fill(source[3]) } else { 0 }, 4);
    while index < source.len() && source[index] == fill & mask(bits as u32, index as u32) {
        index += 1;
    }
    index < source.len()
}

/// The low `N` bytes, most significant first. The rules refuse a field of more than 32.
#[inline(always)]
pub const fn to_bytes<const N: usize>(limbs: &Limbs) -> [u8; N] {
    let chunks = [
        limbs[3].to_be_bytes(),
        limbs[2].to_be_bytes(),
        limbs[1].to_be_bytes(),
        limbs[0].to_be_bytes(),
    ];
    match chunks.as_flattened().last_chunk() {
        Some(bytes) => *bytes,
        None => [0; N],
    }
}

/// The inverse of [`to_bytes`].
#[inline(always)]
pub const fn from_bytes<const N: usize>(bytes: &[u8; N]) -> Value {
    let mut chunks = [[0; 8]; 4];
    if let Some(low) = chunks.as_flattened_mut().last_chunk_mut() {
        *low = *bytes;
    }
    Value::new([
        u64::from_be_bytes(chunks[3]),
        u64::from_be_bytes(chunks[2]),
        u64::from_be_bytes(chunks[1]),
        u64::from_be_bytes(chunks[0]),
    ])
}
