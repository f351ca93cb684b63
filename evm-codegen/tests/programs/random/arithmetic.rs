//! The EVM's arithmetic and the IR's types, written apart from the compiler's.

use alloy_primitives::I256;
use evm_bitfield_core::U256;

pub const UNARY: [&str; 2] = ["iszero", "not"];
pub const COMPARISONS: [&str; 10] =
    ["lt", "gt", "slt", "sgt", "eq", "ne", "le", "ge", "sle", "sge"];
pub const BINARY: [&str; 11] =
    ["add", "sub", "mul", "div", "sdiv", "mod", "smod", "exp", "and", "or", "xor"];
/// Their first operand is a count.
pub const SHIFTS: [&str; 5] = ["shl", "shr", "sar", "byte", "signextend"];

fn from_bits(bit: impl Fn(usize) -> bool) -> U256 {
    let mut limbs = [0; 4];
    (0..256).for_each(|at| limbs[at / 64] |= u64::from(bit(at)) << (at % 64));
    U256::from_limbs(limbs)
}

pub fn compute(op: &str, a: U256, b: U256) -> U256 {
    let (x, y, count) = (I256::from_raw(a), I256::from_raw(b), a.saturating_to::<u16>() as usize);
    match op {
        "add" => a.wrapping_add(b),
        "sub" => a.wrapping_sub(b),
        "mul" => a.wrapping_mul(b),
        "div" | "sdiv" | "mod" | "smod" if b.is_zero() => U256::ZERO,
        "div" => a / b,
        "mod" => a % b,
        "sdiv" => x.wrapping_div(y).into_raw(),
        "smod" => x.wrapping_rem(y).into_raw(),
        "exp" => a.wrapping_pow(b),
        "and" => a & b,
        "or" => a | b,
        "xor" => a ^ b,
        "not" => !a,
        "shl" => from_bits(|at| at >= count && b.bit(at - count)),
        "shr" => from_bits(|at| at + count < 256 && b.bit(at + count)),
        "sar" => from_bits(|at| b.bit((at + count).min(255))),
        "signextend" => from_bits(|at| b.bit(at.min(8 * count + 7))),
        "byte" => U256::from(b.to_be_bytes::<32>().get(count).copied().unwrap_or(0)),
        _ => U256::from(match op {
            "iszero" => a.is_zero(),
            "eq" => a == b,
            "ne" => a != b,
            "lt" => a < b,
            "le" => a <= b,
            "gt" => a > b,
            "ge" => a >= b,
            "slt" => x < y,
            "sle" => x <= y,
            "sgt" => x > y,
            "sge" => x >= y,
            _ => panic!("there is no operation `{op}`"),
        }),
    }
}

/// `word` as a value of `ty`. It is one already if this changes nothing.
pub fn cast(word: U256, ty: &str) -> U256 {
    let stem = ty.trim_end_matches(|c: char| c.is_ascii_digit());
    let size = || ty[stem.len()..].parse::<usize>().unwrap();
    match stem {
        "bool" => U256::from(!word.is_zero()),
        "address" => cast(word, "u160"),
        "u" | "uint" => word & (U256::MAX >> (256 - size())),
        "i" | "int" => compute("signextend", U256::from(size() / 8 - 1), word),
        "bytes" => word & (U256::MAX << (256 - 8 * size())),
        _ if ty.starts_with("ptr<") => word,
        _ => panic!("there is no type `{ty}`"),
    }
}

/// The name of `ty` in a signature.
pub fn abi_name(ty: &str) -> String {
    match ty.split_at(1) {
        ("u", "160") => "address".into(),
        ("u", bits) if bits.parse::<u32>().is_ok() => format!("uint{bits}"),
        ("i", bits) if bits.parse::<u32>().is_ok() => format!("int{bits}"),
        _ => ty.into(),
    }
}
