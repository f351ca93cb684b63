//! `evm-bitfield`, and what its macros generate.

use super::{Data, Failure, Key, any, have, is};
use crate::words::*;
use alloy_sol_types::SolValue;
use evm_bitfield::aliases::{I24, U24, U160};
use evm_bitfield::{
    Address, B256, Bitfield, Field, FixedBytes, I256, InvalidBits, InvalidVariant, Layout,
    PackedField, PackedLayout, RangeError, Signed, U256, Uint, pack,
};
use serde::{Serialize, de::DeserializeOwned};
use std::borrow::Borrow;
use std::fmt::LowerHex;

have!(Key, Default, LowerHex, Bitfield, SolValue, Field, PackedField: Flags, Order, Slot0, Delta, Many);
have!(Key, Default, PackedField, From<[U256; 6]>, Into<[U256; 6]>: Vault);
have!(Key, Field, Field<true>, PackedField: Side, Mode, Open);
have!(Data, Copy: OrderFields, VaultFields);
have!(Serialize, DeserializeOwned: Order, Vault);
have!(Ord, From<u8>, Into<u8>, Borrow<u8>: Flags);
have!(From<U24>, Into<U24>: Many);
have!(From<U256>, Into<U256>, From<B256>, Into<B256>: Order, Slot0, Delta);
have!(From<I256>, Into<I256>: Delta);
have!(Field, PackedField: bool, u8, u16, u32, u64, u128, i8, i16, i32, i64, i128, Uint<72, 2>,
    Signed<72, 2>, Address, FixedBytes<3>, [u8; 2]);
have!(Data, Copy, Failure: RangeError, InvalidBits);
have!(Key, Failure: InvalidVariant);

/// The five accessors of a field, or with an index those of an element.
macro_rules! accessors {
    ($word:ty, $ty:ty => $read:ty: $get:ident $with:ident $set:ident $try:ident $cut:ident $(, $index:ty)?) => {
        is::<$read>(<$word>::ZERO.$get($(any::<$index>())?));
        is::<$word>(<$word>::ZERO.$with($(any::<$index>(),)? any::<$ty>()));
        let () = <$word>::$set(any::<&mut $word>(), $(any::<$index>(),)? any::<$ty>());
        is::<Result<$word, RangeError>>(<$word>::ZERO.$try($(any::<$index>(),)? any::<$ty>()));
        is::<$word>(<$word>::ZERO.$cut($(any::<$index>(),)? any::<$ty>()));
    };
}

type Partial<E> = Result<E, InvalidVariant>;

const fn fields() {
    accessors!(Order, Side => Side: side with_side set_side try_with_side with_side_truncated);
    accessors!(Order, Mode => Partial<Mode>: mode with_mode set_mode try_with_mode with_mode_truncated);
    accessors!(Many, Open => Partial<Open>: ops with_ops set_ops try_with_ops with_ops_truncated);
    accessors!(Order, u8 => u8: tier with_tier set_tier try_with_tier with_tier_truncated);
    accessors!(Order, bool => bool: paid with_paid set_paid try_with_paid with_paid_truncated);
    accessors!(Order, I24 => I24: tick with_tick set_tick try_with_tick with_tick_truncated);
    accessors!(Order, Flags => Flags: flags with_flags set_flags try_with_flags with_flags_truncated);
    accessors!(Order, [u8; 3] => [u8; 3]: fees with_fees set_fees try_with_fees with_fees_truncated);
    accessors!(Order, u8 => u8: fees_at with_fees_at set_fees_at try_with_fees_at with_fees_at_truncated, usize);
    accessors!(Order, FixedBytes<4> => FixedBytes<4>: r#type with_type set_type try_with_type with_type_truncated);
    accessors!(Order, Address => Address: maker with_maker set_maker try_with_maker with_maker_truncated);
    accessors!(Slot0, U160 => U160: price with_price set_price try_with_price with_price_truncated);
    accessors!(Wide, I256 => I256: debt with_debt set_debt try_with_debt with_debt_truncated);
    accessors!(Wide, [Side; 2] => [Partial<Side>; 2]: sides with_sides set_sides try_with_sides with_sides_truncated);
    accessors!(Vault, Side => Partial<Side>: side with_side set_side try_with_side with_side_truncated);
    accessors!(Vault, u32 => u32: nonce with_nonce set_nonce try_with_nonce with_nonce_truncated);
    accessors!(Vault, Owner => Owner: owner with_owner set_owner try_with_owner with_owner_truncated);
    accessors!(Vault, [i64; 2] => [i64; 2]: grid_at with_grid_at set_grid_at try_with_grid_at with_grid_at_truncated, usize);
}

const fn words(order: Order, vault: Vault) {
    is::<[Order; 4]>([Order::ZERO, Order::zero(), Order::from_bits(U256::ONE), order.sanitize()]);
    is::<[U256; 2]>([Order::USED_MASK, order.to_bits()]);
    is::<(u8, U24, u64)>((Flags::USED_MASK, Many::USED_MASK, Windows::USED_MASK));
    is::<Result<Order, InvalidBits>>(Order::try_from_bits(U256::ONE));
    is::<&'static Layout>(Order::LAYOUT);
    is::<Order>(pack!(Order { tier: 1, tick: -1, fees: [1, 2, 3], ..order }));
    let FlagsFields { live: _, step: _ } = Flags::ZERO.unpack();
    if let Flags::ZERO = order.flags() {}

    is::<[Vault; 4]>([Vault::ZERO, Vault::zero(), Vault::from_words(any()), vault.sanitize()]);
    is::<[[U256; Vault::WORDS]; 2]>([Vault::USED_MASK, vault.to_words()]);
    is::<Result<Vault, InvalidBits>>(Vault::try_from_words(any()));
    is::<&'static PackedLayout>(Vault::LAYOUT);
    is::<Vault>(pack!(Vault { open: true, nonce: 1 }));
    let OwnerFields { key: _, since: _ } = vault.owner().unpack();
}

fn generic<T: Bitfield>(word: T) {
    is::<&'static Layout>(T::LAYOUT);
    is::<U256>(word.to_word());
    is::<Option<T>>(T::from_word(U256::ONE));
    is::<<Mode as Field>::Read>(any::<Partial<Mode>>());
    is::<<Side as PackedField>::Read>(any::<Partial<Side>>());
    is::<U256>(U256::from(Order::ZERO));
}

const fn errors(range: RangeError, variant: InvalidVariant, bits: InvalidBits) {
    is::<(&'static str, Option<usize>, bool)>((range.field(), range.index(), range.is_signed()));
    is::<[U256; 3]>([range.value(), range.min(), range.max()]);
    is::<(&'static str, u64)>((variant.enum_name(), variant.value()));
    match bits {
        InvalidBits::Stray { word, bits, .. } => is::<(usize, U256)>((word, bits)),
        InvalidBits::Variant { field, error, .. } => is::<(&str, InvalidVariant)>((field, error)),
        _ => {}
    }
}

/// The library's re-exports are the types of core and of alloy.
macro_rules! same {
    ($home:ident: $($name:ident),*) => {
        $(const _: fn($home::$name) -> evm_bitfield::$name = |it| it;)*
    };
}

same!(alloy_primitives: Address, B256, I256, U256);
same!(evm_bitfield_core: Abi, EnumLayout, FieldLayout, FieldType, Group, Kind, Layout, Member,
    MemberType, PackedLayout, Refusal, Variant, U256);
