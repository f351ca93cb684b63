//! The 64- and 128-bit words that every peer can express.
//!
//! A checked write takes a primitive and panics, so the peers whose types hold the range check it
//! in the type's constructor.

use crate::{Case, Io, cases};

pub fn all() -> Vec<Case> {
    [
        ours::all(),
        with_struct::all(),
        with_bitbybit::all(),
        with_bilge::all(),
        modular::all(),
        by_hand(),
    ]
    .concat()
}

/// Stores the word of a write that may be refused.
#[inline(always)]
fn keep(io: &mut Io, word: Option<u64>) {
    match word {
        Some(word) => io.word64 = word,
        None => io.refused = true,
    }
}

mod ours {
    use super::*;
    use evm_bitfield::bitfield;

    #[bitfield(u64)]
    struct A {
        _low: bool,
        flag: bool,
        #[bits(3)]
        tier: u8,
        #[bits(4)]
        delta: i8,
        #[bits(40)]
        amount: u64,
    }

    #[bitfield(u128)]
    struct B {
        #[bits(40)]
        _low: u64,
        #[bits(48)]
        amount: u64,
        #[bits(3)]
        tier: u8,
    }

    pub fn all() -> Vec<Case> {
        cases!("narrow", "evm-bitfield", io:
            "u64: read bool" => io.flag = A::from_bits(io.word64).flag(),
            "u64: read 3 bits" => io.tier = A::from_bits(io.word64).tier(),
            "u64: read 4 signed bits" => io.delta = A::from_bits(io.word64).delta(),
            "u64: read 40 bits" => io.amount = A::from_bits(io.word64).amount(),
            "u64: write bool" => io.word64 = A::from_bits(io.word64).with_flag(io.flag).to_bits(),
            "u64: write 3 bits, checked" => io.word64 = A::from_bits(io.word64).with_tier(io.tier).to_bits(),
            "u64: write 3 bits, fallible" => keep(io, A::from_bits(io.word64).try_with_tier(io.tier).ok().map(A::to_bits)),
            "u64: write 3 bits, truncated" => io.word64 = A::from_bits(io.word64).with_tier_truncated(io.tier).to_bits(),
            "u64: write 4 signed bits, checked" => io.word64 = A::from_bits(io.word64).with_delta(io.delta).to_bits(),
            "u64: write 40 bits, checked" => io.word64 = A::from_bits(io.word64).with_amount(io.amount).to_bits(),
            "u128: read 3 bits" => io.tier = B::from_bits(io.word128).tier(),
            "u128: read across limbs" => io.amount = B::from_bits(io.word128).amount(),
            "u128: write 3 bits, checked" => io.word128 = B::from_bits(io.word128).with_tier(io.tier).to_bits(),
            "u128: write across limbs, checked" => io.word128 = B::from_bits(io.word128).with_amount(io.amount).to_bits(),
        ).into()
    }
}

mod with_struct {
    use super::*;
    use bitfield_struct::bitfield;

    #[bitfield(u64)]
    struct A {
        _low: bool,
        flag: bool,
        #[bits(3)]
        tier: u8,
        #[bits(4)]
        delta: i8,
        #[bits(40)]
        amount: u64,
        #[bits(15)]
        _high: u16,
    }

    #[bitfield(u128)]
    struct B {
        #[bits(40)]
        _low: u64,
        #[bits(48)]
        amount: u64,
        #[bits(3)]
        tier: u8,
        #[bits(37)]
        _high: u64,
    }

    pub fn all() -> Vec<Case> {
        cases!("narrow", "bitfield-struct", io:
            "u64: read bool" => io.flag = A::from_bits(io.word64).flag(),
            "u64: read 3 bits" => io.tier = A::from_bits(io.word64).tier(),
            "u64: read 4 signed bits" => io.delta = A::from_bits(io.word64).delta(),
            "u64: read 40 bits" => io.amount = A::from_bits(io.word64).amount(),
            "u64: write bool" => io.word64 = A::from_bits(io.word64).with_flag(io.flag).into_bits(),
            "u64: write 3 bits, checked" => io.word64 = A::from_bits(io.word64).with_tier(io.tier).into_bits(),
            "u64: write 3 bits, fallible" => keep(io, A::from_bits(io.word64).with_tier_checked(io.tier).ok().map(A::into_bits)),
            "u64: write 3 bits, truncated" => io.word64 = A::from_bits(io.word64).with_tier(io.tier & 7).into_bits(),
            "u64: write 4 signed bits, checked" => io.word64 = A::from_bits(io.word64).with_delta(io.delta).into_bits(),
            "u64: write 40 bits, checked" => io.word64 = A::from_bits(io.word64).with_amount(io.amount).into_bits(),
            "u128: read 3 bits" => io.tier = B::from_bits(io.word128).tier(),
            "u128: read across limbs" => io.amount = B::from_bits(io.word128).amount(),
            "u128: write 3 bits, checked" => io.word128 = B::from_bits(io.word128).with_tier(io.tier).into_bits(),
            "u128: write across limbs, checked" => io.word128 = B::from_bits(io.word128).with_amount(io.amount).into_bits(),
        ).into()
    }
}

mod with_bitbybit {
    use super::*;
    use arbitrary_int::{i4, u3, u40, u48};
    use bitbybit::bitfield;

    #[bitfield(u64)]
    struct A {
        #[bit(1, rw)]
        flag: bool,
        #[bits(2..=4, rw)]
        tier: u3,
        #[bits(5..=8, rw)]
        delta: i4,
        #[bits(9..=48, rw)]
        amount: u40,
    }

    #[bitfield(u128)]
    struct B {
        #[bits(40..=87, rw)]
        amount: u48,
        #[bits(88..=90, rw)]
        tier: u3,
    }

    pub fn all() -> Vec<Case> {
        cases!("narrow", "bitbybit", io:
            "u64: read bool" => io.flag = A::new_with_raw_value(io.word64).flag(),
            "u64: read 3 bits" => io.tier = A::new_with_raw_value(io.word64).tier().value(),
            "u64: read 4 signed bits" => io.delta = A::new_with_raw_value(io.word64).delta().value(),
            "u64: read 40 bits" => io.amount = A::new_with_raw_value(io.word64).amount().value(),
            "u64: write bool" => io.word64 = A::new_with_raw_value(io.word64).with_flag(io.flag).raw_value(),
            "u64: write 3 bits, checked" => io.word64 = A::new_with_raw_value(io.word64).with_tier(u3::new(io.tier)).raw_value(),
            "u64: write 3 bits, fallible" => keep(io, u3::try_new(io.tier).ok().map(|tier| A::new_with_raw_value(io.word64).with_tier(tier).raw_value())),
            "u64: write 3 bits, truncated" => io.word64 = A::new_with_raw_value(io.word64).with_tier(u3::new(io.tier & 7)).raw_value(),
            "u64: write 4 signed bits, checked" => io.word64 = A::new_with_raw_value(io.word64).with_delta(i4::new(io.delta)).raw_value(),
            "u64: write 40 bits, checked" => io.word64 = A::new_with_raw_value(io.word64).with_amount(u40::new(io.amount)).raw_value(),
            "u128: read 3 bits" => io.tier = B::new_with_raw_value(io.word128).tier().value(),
            "u128: read across limbs" => io.amount = B::new_with_raw_value(io.word128).amount().value(),
            "u128: write 3 bits, checked" => io.word128 = B::new_with_raw_value(io.word128).with_tier(u3::new(io.tier)).raw_value(),
            "u128: write across limbs, checked" => io.word128 = B::new_with_raw_value(io.word128).with_amount(u48::new(io.amount)).raw_value(),
        ).into()
    }
}

mod with_bilge {
    use super::*;
    use bilge::prelude::*;

    #[bitsize(64)]
    #[derive(FromBits)]
    struct A {
        low: bool,
        flag: bool,
        tier: u3,
        delta: i4,
        amount: u40,
        high: u15,
    }

    #[bitsize(128)]
    #[derive(FromBits)]
    struct B {
        low: u40,
        amount: u48,
        tier: u3,
        high: u37,
    }

    #[inline(always)]
    fn edit<Raw: From<T>, T: From<Raw>>(word: Raw, change: impl FnOnce(&mut T)) -> Raw {
        let mut value = T::from(word);
        change(&mut value);
        value.into()
    }

    pub fn all() -> Vec<Case> {
        cases!("narrow", "bilge", io:
            "u64: read bool" => io.flag = A::from(io.word64).flag(),
            "u64: read 3 bits" => io.tier = A::from(io.word64).tier().value(),
            "u64: read 4 signed bits" => io.delta = A::from(io.word64).delta().value(),
            "u64: read 40 bits" => io.amount = A::from(io.word64).amount().value(),
            "u64: write bool" => io.word64 = edit(io.word64, |it: &mut A| it.set_flag(io.flag)),
            "u64: write 3 bits, checked" => io.word64 = edit(io.word64, |it: &mut A| it.set_tier(u3::new(io.tier))),
            "u64: write 3 bits, fallible" => keep(io, u3::try_new(io.tier).ok().map(|tier| edit(io.word64, |it: &mut A| it.set_tier(tier)))),
            "u64: write 3 bits, truncated" => io.word64 = edit(io.word64, |it: &mut A| it.set_tier(u3::new(io.tier & 7))),
            "u64: write 4 signed bits, checked" => io.word64 = edit(io.word64, |it: &mut A| it.set_delta(i4::new(io.delta))),
            "u64: write 40 bits, checked" => io.word64 = edit(io.word64, |it: &mut A| it.set_amount(u40::new(io.amount))),
            "u128: read 3 bits" => io.tier = B::from(io.word128).tier().value(),
            "u128: read across limbs" => io.amount = B::from(io.word128).amount().value(),
            "u128: write 3 bits, checked" => io.word128 = edit(io.word128, |it: &mut B| it.set_tier(u3::new(io.tier))),
            "u128: write across limbs, checked" => io.word128 = edit(io.word128, |it: &mut B| it.set_amount(u48::new(io.amount))),
        ).into()
    }
}

/// It has no signed fields.
#[allow(dead_code)]
mod modular {
    use super::*;
    use modular_bitfield::prelude::*;

    #[bitfield]
    #[repr(u64)]
    struct A {
        #[skip]
        low: bool,
        flag: bool,
        tier: B3,
        #[skip]
        delta: B4,
        amount: B40,
        #[skip]
        high: B15,
    }

    #[bitfield]
    #[repr(u128)]
    struct B {
        #[skip]
        low: B40,
        amount: B48,
        tier: B3,
        #[skip]
        high: B37,
    }

    pub fn all() -> Vec<Case> {
        cases!("narrow", "modular-bitfield", io:
            "u64: read bool" => io.flag = A::from(io.word64).flag(),
            "u64: read 3 bits" => io.tier = A::from(io.word64).tier(),
            "u64: read 40 bits" => io.amount = A::from(io.word64).amount(),
            "u64: write bool" => io.word64 = A::from(io.word64).with_flag(io.flag).into(),
            "u64: write 3 bits, checked" => io.word64 = A::from(io.word64).with_tier(io.tier).into(),
            "u64: write 3 bits, fallible" => keep(io, A::from(io.word64).with_tier_checked(io.tier).ok().map(u64::from)),
            "u64: write 3 bits, truncated" => io.word64 = A::from(io.word64).with_tier(io.tier & 7).into(),
            "u64: write 40 bits, checked" => io.word64 = A::from(io.word64).with_amount(io.amount).into(),
            "u128: read 3 bits" => io.tier = B::from(io.word128).tier(),
            "u128: read across limbs" => io.amount = B::from(io.word128).amount(),
            "u128: write 3 bits, checked" => io.word128 = B::from(io.word128).with_tier(io.tier).into(),
            "u128: write across limbs, checked" => io.word128 = B::from(io.word128).with_amount(io.amount).into(),
        ).into()
    }
}

fn by_hand() -> Vec<Case> {
    const BITS_40: u64 = (1 << 40) - 1;
    const BITS_48: u64 = (1 << 48) - 1;
    cases!("narrow", "by hand", io:
        "u64: read bool" => io.flag = io.word64 & 2 != 0,
        "u64: read 3 bits" => io.tier = (io.word64 >> 2 & 7) as u8,
        "u64: read 4 signed bits" => io.delta = ((io.word64 << 55) as i64 >> 60) as i8,
        "u64: read 40 bits" => io.amount = io.word64 >> 9 & BITS_40,
        "u64: write bool" => io.word64 = io.word64 & !2 | u64::from(io.flag) << 1,
        "u64: write 3 bits, checked" => {
            assert!(io.tier <= 7);
            io.word64 = io.word64 & !(7 << 2) | u64::from(io.tier) << 2;
        },
        "u64: write 3 bits, fallible" => keep(io, (io.tier <= 7).then(|| io.word64 & !(7 << 2) | u64::from(io.tier) << 2)),
        "u64: write 3 bits, truncated" => io.word64 = io.word64 & !(7 << 2) | u64::from(io.tier & 7) << 2,
        "u64: write 4 signed bits, checked" => {
            assert!((-8..8).contains(&io.delta));
            io.word64 = io.word64 & !(15 << 5) | (io.delta as u64 & 15) << 5;
        },
        "u64: write 40 bits, checked" => {
            assert!(io.amount <= BITS_40);
            io.word64 = io.word64 & !(BITS_40 << 9) | io.amount << 9;
        },
        "u128: read 3 bits" => io.tier = (io.word128 >> 88 & 7) as u8,
        "u128: read across limbs" => io.amount = (io.word128 >> 40) as u64 & BITS_48,
        "u128: write 3 bits, checked" => {
            assert!(io.tier <= 7);
            io.word128 = io.word128 & !(7 << 88) | u128::from(io.tier) << 88;
        },
        "u128: write across limbs, checked" => {
            assert!(io.amount <= BITS_48);
            io.word128 = io.word128 & !(u128::from(BITS_48) << 40) | u128::from(io.amount) << 40;
        },
    ).into()
}
