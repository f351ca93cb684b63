//! Rust values, to and from what a location holds.

use alloy_primitives::{Address, B256, Bytes, FixedBytes, I256, Signed, U256, Uint};
use evm_bitfield_core::{FieldLayout, FieldType, Kind};

/// A type that a location can be read as.
///
/// | Solidity | Rust |
/// |---|---|
/// | `bool` | `bool` |
/// | An integer or an enum | Any primitive integer, `Uint` or `Signed` that holds the value |
/// | `address`, a contract | `Address` |
/// | `bytesN` | `FixedBytes<N>` |
/// | `bytes`, `string` | `Vec<u8>`, `Bytes`, or `String` if it is UTF-8 |
///
/// A user-defined value type whose inner type is unknown is taken for what the Rust type says.
pub trait FromStorage: Decode {}

impl<T: Decode> FromStorage for T {}

/// A type that can be written to a location, or be a key: those of [`FromStorage`], `str`, `[u8]`, and
/// references to them.
pub trait ToStorage: Encode {}

impl<T: Encode + ?Sized> ToStorage for T {}

/// A value between its Rust type and its bits.
#[derive(Clone, Debug)]
pub enum Datum {
    Bool(bool),
    Uint(U256),
    Int(I256),
    Address(Address),
    /// `bytesN` as on the stack, and `N`.
    Fixed(B256, usize),
    Bytes(Vec<u8>),
}

pub trait Decode: Sized {
    /// What `width` bits of an unknown type are taken for.
    fn assumed(width: u32) -> FieldType {
        FieldType::uint(width)
    }

    fn decode(datum: Datum) -> Option<Self>;
}

pub trait Encode {
    /// `None` for an integer beyond 256 bits.
    fn encode(&self) -> Option<Datum>;
}

impl Datum {
    /// From a value of `field` as it is on the stack.
    pub(crate) fn from_value(field: &FieldLayout, value: U256) -> Self {
        match field.kind() {
            Kind::Bool => Self::Bool(!value.is_zero()),
            Kind::Int => Self::Int(I256::from_raw(value)),
            Kind::Address => Self::Address(Address::from_word(value.into())),
            Kind::Bytes => Self::Fixed(value.into(), field.width() as usize / 8),
            Kind::Uint | Kind::Enum(_) | Kind::Nested(_) | Kind::Array { .. } => Self::Uint(value),
        }
    }

    /// What `width` bits of an unknown type are taken for.
    pub(crate) fn assumed(&self, width: u32) -> FieldType {
        match self {
            Self::Bool(_) => bool::assumed(width),
            Self::Int(_) => I256::assumed(width),
            Self::Address(_) => Address::assumed(width),
            Self::Fixed(..) => FieldType::bytes(width / 8),
            Self::Uint(_) | Self::Bytes(_) => U256::assumed(width),
        }
    }

    /// The value as on the stack, if it is of this kind. Only `bytesN` is checked against `width`.
    pub(crate) fn to_value(&self, kind: Kind<'_>, width: u32) -> Option<U256> {
        match (kind, self) {
            (Kind::Bool, Self::Bool(value)) => Some(U256::from(*value)),
            (Kind::Address, Self::Address(address)) => Some(address.into_word().into()),
            (Kind::Bytes, Self::Fixed(word, len)) if len * 8 == width as usize => {
                Some((*word).into())
            }
            (Kind::Bool | Kind::Address | Kind::Bytes, _) => None,
            (Kind::Int, _) => self.signed().map(I256::into_raw),
            (Kind::Uint | Kind::Enum(_) | Kind::Nested(_) | Kind::Array { .. }, _) => {
                self.unsigned()
            }
        }
    }

    pub(crate) fn unsigned(&self) -> Option<U256> {
        match *self {
            Self::Uint(value) => Some(value),
            Self::Int(value) => value.try_into().ok(),
            _ => None,
        }
    }

    fn signed(&self) -> Option<I256> {
        match *self {
            Self::Uint(value) => value.try_into().ok(),
            Self::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The value, for a message.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Bool(value) => value.to_string(),
            Self::Uint(value) => value.to_string(),
            Self::Int(value) => value.to_string(),
            Self::Address(value) => format!("the address {value}"),
            Self::Fixed(_, len) => format!("a `bytes{len}`"),
            Self::Bytes(bytes) => match str::from_utf8(bytes) {
                Ok(_) => format!("a string of {} bytes", bytes.len()),
                Err(_) => format!("{} bytes that are not UTF-8", bytes.len()),
            },
        }
    }
}

/// Types whose values are exactly one variant of [`Datum`].
macro_rules! simple {
    ($($ty:ty: $variant:ident, $assumed:expr;)*) => {$(
        impl Decode for $ty {
            fn assumed(_: u32) -> FieldType {
                $assumed
            }

            fn decode(datum: Datum) -> Option<Self> {
                if let Datum::$variant(value) = datum { Some(value) } else { None }
            }
        }

        impl Encode for $ty {
            fn encode(&self) -> Option<Datum> {
                Some(Datum::$variant(*self))
            }
        }
    )*};
}

simple! {
    bool: Bool, FieldType::bool();
    Address: Address, FieldType::address();
}

macro_rules! integers {
    ($($ty:ty),*: $variant:ident, $convert:ident, $assumed:ident) => {$(
        impl Decode for $ty {
            fn assumed(width: u32) -> FieldType {
                FieldType::$assumed(width)
            }

            fn decode(datum: Datum) -> Option<Self> {
                datum.$convert()?.try_into().ok()
            }
        }

        impl Encode for $ty {
            fn encode(&self) -> Option<Datum> {
                (*self).try_into().ok().map(Datum::$variant)
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, usize: Uint, unsigned, uint);
integers!(i8, i16, i32, i64, i128, isize: Int, signed, int);

impl<const BITS: usize, const LIMBS: usize> Decode for Uint<BITS, LIMBS> {
    fn decode(datum: Datum) -> Option<Self> {
        Self::checked_from_limbs_slice(datum.unsigned()?.as_limbs())
    }
}

impl<const BITS: usize, const LIMBS: usize> Encode for Uint<BITS, LIMBS> {
    fn encode(&self) -> Option<Datum> {
        U256::checked_from_limbs_slice(self.as_limbs()).map(Datum::Uint)
    }
}

impl<const BITS: usize, const LIMBS: usize> Decode for Signed<BITS, LIMBS> {
    fn assumed(width: u32) -> FieldType {
        FieldType::int(width)
    }

    fn decode(datum: Datum) -> Option<Self> {
        resize(datum.signed()?)
    }
}

impl<const BITS: usize, const LIMBS: usize> Encode for Signed<BITS, LIMBS> {
    fn encode(&self) -> Option<Datum> {
        resize(*self).map(Datum::Int)
    }
}

fn resize<const B: usize, const L: usize, const BITS: usize, const LIMBS: usize>(
    value: Signed<B, L>,
) -> Option<Signed<BITS, LIMBS>> {
    let (sign, magnitude) = value.into_sign_and_abs();
    Signed::checked_from_sign_and_abs(sign, Uint::checked_from_limbs_slice(magnitude.as_limbs())?)
}

impl<const N: usize> Decode for FixedBytes<N> {
    fn assumed(width: u32) -> FieldType {
        FieldType::bytes(width / 8)
    }

    fn decode(datum: Datum) -> Option<Self> {
        if let Datum::Fixed(word, len) = datum { word[..len].try_into().ok() } else { None }
    }
}

impl<const N: usize> Encode for FixedBytes<N> {
    fn encode(&self) -> Option<Datum> {
        Some(Datum::Fixed(B256::right_padding_from(&self[..N.min(32)]), N))
    }
}

impl Decode for Vec<u8> {
    fn decode(datum: Datum) -> Option<Self> {
        if let Datum::Bytes(bytes) = datum { Some(bytes) } else { None }
    }
}

impl Decode for Bytes {
    fn decode(datum: Datum) -> Option<Self> {
        Vec::decode(datum).map(Self::from)
    }
}

impl Decode for String {
    fn decode(datum: Datum) -> Option<Self> {
        Self::from_utf8(Vec::decode(datum)?).ok()
    }
}

macro_rules! byte_strings {
    ($($ty:ty),*) => {$(
        impl Encode for $ty {
            fn encode(&self) -> Option<Datum> {
                Some(Datum::Bytes(AsRef::<[u8]>::as_ref(self).into()))
            }
        }
    )*};
}

byte_strings!([u8], Vec<u8>, Bytes, str, String);

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self) -> Option<Datum> {
        T::encode(self)
    }
}
