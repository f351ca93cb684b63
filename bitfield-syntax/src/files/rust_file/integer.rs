//! Rust's integer arithmetic in constants, where overflow is an error.

use evm_bitfield_core::U256;
use std::fmt;
use syn::BinOp;

const NAMES: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

/// A primitive integer type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct IntType(&'static str);

impl IntType {
    /// The type of a literal that nothing else gives a type.
    pub(super) const I32: Self = Self("i32");
    pub(super) const I128: Self = Self("i128");
    pub(super) const U32: Self = Self("u32");
    pub(super) const U8: Self = Self("u8");
    pub(super) const USIZE: Self = Self("usize");

    pub(super) fn named(name: &str) -> Option<Self> {
        NAMES.into_iter().find(|known| *known == name).map(Self)
    }

    pub(super) fn is_signed(self) -> bool {
        self.0.starts_with('i')
    }

    /// `None` for `usize` and `isize`.
    pub(super) fn bits(self) -> Option<u32> {
        self.0[1..].parse().ok()
    }

    /// The bits that it has on every target that alloy runs on.
    fn sure_bits(self) -> usize {
        self.bits().unwrap_or(32) as usize
    }

    /// The value, if the type holds it.
    pub(super) fn exact(self, value: U256) -> Option<Integer> {
        (self.low_bits(value) == value).then_some(Integer { ty: self, value })
    }

    /// The low bits of the value, unless they depend on the target.
    pub(super) fn wrap(self, value: U256) -> Option<Integer> {
        self.exact(if self.bits().is_some() { self.low_bits(value) } else { value })
    }

    fn low_bits(self, value: U256) -> U256 {
        let spare = 256 - self.sure_bits();
        if self.is_signed() {
            (value << spare).arithmetic_shr(spare)
        } else {
            value << spare >> spare
        }
    }

    /// `BITS`, `MIN` or `MAX`.
    pub(super) fn constant(self, name: &str) -> Option<Integer> {
        let bits = self.bits()?;
        let max = U256::MAX >> (256 - bits + u32::from(self.is_signed()));
        match name {
            "BITS" => Self::U32.exact(U256::from(bits)),
            "MAX" => self.exact(max),
            "MIN" => self.wrap(!max),
            _ => None,
        }
    }
}

impl fmt::Display for IntType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// A value of a primitive type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Integer {
    pub(super) ty: IntType,
    /// Sign-extended. In 256 bits, no sum or product of two of them wraps back into range.
    pub(super) value: U256,
}

impl Integer {
    /// `None` for a `u128` with its top bit set.
    pub(super) fn to_i128(self) -> Option<i128> {
        IntType::I128.exact(self.value).map(|it| it.value.wrapping_to::<u128>().cast_signed())
    }

    fn is_negative(self) -> bool {
        self.value.bit(255)
    }

    fn magnitude(self) -> U256 {
        if self.is_negative() { -self.value } else { self.value }
    }

    /// `None` on overflow or division by zero, and for an operator that gives no integer.
    pub(super) fn apply(self, operator: BinOp, other: Self) -> Option<Self> {
        let (ty, left, right) = (self.ty, self.value, other.value);
        let shift = || usize::try_from(right).ok().filter(|&shift| shift < ty.sure_bits());
        let quotient = || {
            let magnitude = self.magnitude().checked_div(other.magnitude())?;
            ty.exact(if self.is_negative() == other.is_negative() { magnitude } else { -magnitude })
        };
        match operator {
            BinOp::Add(_) => ty.exact(left.wrapping_add(right)),
            BinOp::Sub(_) => ty.exact(left.wrapping_sub(right)),
            BinOp::Mul(_) => ty.exact(left.wrapping_mul(right)),
            BinOp::Div(_) => quotient(),
            BinOp::Rem(_) => ty.exact(left.wrapping_sub(quotient()?.value.wrapping_mul(right))),
            BinOp::BitAnd(_) => ty.exact(left & right),
            BinOp::BitOr(_) => ty.exact(left | right),
            BinOp::BitXor(_) => ty.exact(left ^ right),
            BinOp::Shl(_) => ty.wrap(left << shift()?),
            BinOp::Shr(_) => ty.exact(left.arithmetic_shr(shift()?)),
            _ => None,
        }
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_negative() { "-" } else { "" }, self.magnitude())
    }
}
