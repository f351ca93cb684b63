//! What a user may have added to a declared type. A declaration that gained any of these would clash.

use super::any;
use crate::words::{Delta, Flags, Order, OrderFields, Side, Slot0, Vault};
use std::{fmt, ops, str};

macro_rules! methods {
    ($ty:ty: $($name:ident)*) => {
        impl $ty {
            $(fn $name(self) {})*
        }
    };
}

macro_rules! operators {
    ($ty:ty: $($operator:ident $method:ident $assign:ident $assign_method:ident),*) => {$(
        impl ops::$operator for $ty {
            type Output = Self;

            fn $method(self, _: Self) -> Self {
                any()
            }
        }

        impl ops::$assign for $ty {
            fn $assign_method(&mut self, _: Self) {}
        }
    )*};
}

macro_rules! own {
    ($($ty:ty),*) => {$(
        methods!($ty: is_valid validate check valid raw to_raw value get inner bits parse min_value max_value
            checked_add checked_sub try_add try_sub wrapping_add wrapping_sub saturating_add saturating_sub);
        operators!($ty: Add add AddAssign add_assign, Sub sub SubAssign sub_assign,
            BitOr bitor BitOrAssign bitor_assign, BitAnd bitand BitAndAssign bitand_assign);

        impl $ty {
            const MIN: u8 = 0;
            const MAX: u8 = 0;
            const BITS: u8 = 0;

            fn new() -> Self {
                any()
            }
            fn pack() {}
            fn from_raw() {}
        }

        impl fmt::Display for $ty {
            fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
                any()
            }
        }

        impl fmt::UpperHex for $ty {
            fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
                any()
            }
        }

        impl str::FromStr for $ty {
            type Err = ();

            fn from_str(_: &str) -> Result<Self, ()> {
                any()
            }
        }

        impl ops::Neg for $ty {
            type Output = Self;

            fn neg(self) -> Self {
                any()
            }
        }

        impl TryFrom<u64> for $ty {
            type Error = ();

            fn try_from(_: u64) -> Result<Self, ()> {
                any()
            }
        }

        impl std::error::Error for $ty {}
    )*};
}

own!(Flags, Order, OrderFields, Slot0, Delta, Vault, Side);

methods!(Order: tier_raw with_tier_raw set_tier_raw try_with_tier_raw add_tier sub_tier try_add_tier
    try_sub_tier tier_min tier_max fees_raw fees_at_raw fees_raw_at is_paid toggle_paid with_terms);
methods!(Delta: amount0_raw with_amount0_raw add_amount0 sub_amount0 try_add_amount0 try_sub_amount0);
methods!(Vault: nonce_raw with_nonce_raw add_nonce sub_nonce try_add_nonce try_sub_nonce);

impl PartialOrd for Delta {
    fn partial_cmp(&self, _: &Self) -> Option<std::cmp::Ordering> {
        any()
    }
}

impl From<OrderFields> for Order {
    fn from(_: OrderFields) -> Self {
        any()
    }
}

impl serde::Serialize for Slot0 {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        any()
    }
}
