//! Calls generated accessors for the cross-check, which speaks in stack words.
//!
//! Values are converted by ruint and alloy, never by a codec: a fault in one would cancel out.

use crate::access::validate::from_value;
use crate::declare::field_types::Element;
use crate::{Bitfield, InvalidBits, InvalidVariant, Layout, RangeError, U256};
use alloy_primitives::{Address, FixedBytes, Signed, Uint};
use evm_bitfield_core::__private::{Outcome, Probe, Write};

/// Converts values of `T` to and from words as Solidity holds them.
pub trait Stack<T> {
    /// The word of `value`.
    fn to_word(value: T) -> U256;

    /// A value near `word`. It is the right one only if it converts back.
    fn nearest(word: U256) -> Option<T>;
}

/// The [`Stack`] of the built-in types.
#[derive(Debug)]
pub struct Builtin;

/// The [`Stack`] of nested bitfields.
#[derive(Debug)]
pub struct Nested;

macro_rules! stack {
    ($($ty:ty [$($param:ident),*]: |$value:ident| $to:expr, |$word:ident| $from:expr;)*) => {$(
        impl<$(const $param: usize),*> Stack<$ty> for Builtin {
            fn to_word($value: $ty) -> U256 {
                $to
            }

            fn nearest($word: U256) -> Option<$ty> {
                $from
            }
        }
    )*};
    (unsigned $($ty:ty)*) => {
        stack!($($ty []: |value| U256::from(value), |word| word.try_into().ok();)*);
    };
    (signed $($ty:ty)*) => {
        stack!($($ty []: |value| if value < 0 { !U256::from(!value) } else { U256::from(value) },
            |word| Some(word.wrapping_to::<u128>() as $ty);)*);
    };
}

stack!(unsigned u8 u16 u32 u64 u128);
stack!(signed i8 i16 i32 i64 i128);
stack! {
    bool []: |value| U256::from(value), |word| Some(word.bit(0));
    Address []: |value| value.into_word().into(), |word| Some(Address::from_word(word.into()));
    FixedBytes<N> [N]:
        |value| FixedBytes::<32>::right_padding_from(value.as_slice()).into(),
        |word| FixedBytes::try_from(word.to_be_bytes::<32>().get(..N)?).ok();
    Uint<BITS, LIMBS> [BITS, LIMBS]:
        |value| U256::wrapping_from(value), |word| Some(Uint::wrapping_from(word));
    Signed<BITS, LIMBS> [BITS, LIMBS]:
        |value| resize(value.into_raw()), |word| Some(Signed::from_raw(resize(word)));
}

/// A two's complement number at another width.
fn resize<const A: usize, const M: usize, const B: usize, const N: usize>(
    value: Uint<A, M>,
) -> Uint<B, N> {
    if value.bit(A - 1) { !Uint::wrapping_from(!value) } else { Uint::wrapping_from(value) }
}

impl<T: Bitfield> Stack<T> for Nested {
    fn to_word(value: T) -> U256 {
        value.to_word()
    }

    fn nearest(word: U256) -> Option<T> {
        T::from_word(word)
    }
}

/// A scalar that can be probed.
pub trait Scalar: Element<false, Stack: Stack<Self>> {}
impl<T: Element<false, Stack: Stack<T>>> Scalar for T {}

fn exact<T: Scalar>(word: U256) -> Option<T> {
    from_value::<T, T::Stack>(word)
}

/// What a getter returns.
pub trait Reading: Copy {
    /// The value, or that of element `index`.
    fn outcome(self, index: usize) -> Outcome;
}

impl<T: Scalar> Reading for T {
    fn outcome(self, _: usize) -> Outcome {
        Outcome::Returned(T::Stack::to_word(self))
    }
}

impl<T: Scalar> Reading for Result<T, InvalidVariant> {
    fn outcome(self, index: usize) -> Outcome {
        self.map_or(Outcome::Refused, |value| value.outcome(index))
    }
}

impl<R: Reading, const N: usize> Reading for [R; N] {
    fn outcome(self, index: usize) -> Outcome {
        self.get(index).map_or(Outcome::Inexpressible, |element| element.outcome(0))
    }
}

/// What a setter takes.
pub trait Argument: Copy {
    /// The value `word`; or the array that `read` gives, with `word` as element `index`.
    fn build(word: U256, index: usize, read: &dyn Fn(usize) -> Option<U256>) -> Option<Self>;

    /// Whether it is an array.
    const MANY: bool = false;
}

impl<T: Scalar> Argument for T {
    fn build(word: U256, _: usize, _: &dyn Fn(usize) -> Option<U256>) -> Option<Self> {
        exact(word)
    }
}

impl<T: Scalar, const N: usize> Argument for [T; N] {
    fn build(word: U256, index: usize, read: &dyn Fn(usize) -> Option<U256>) -> Option<Self> {
        let mut values = [exact(word)?; N];
        values.get(index)?;
        for other in (0..N).filter(|&other| other != index) {
            if let Some(word) = read(other) {
                values[other] = exact(word)?;
            }
        }
        Some(values)
    }

    const MANY: bool = true;
}

/// Which of a field's accessors a probe is for.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Family {
    Value,
    Raw,
    Add,
    Sub,
}

/// The field that `probe` is about, whether through its `_at` accessors, and which of them.
pub fn target(probe: Probe) -> Option<(u32, bool, Family)> {
    match probe {
        Probe::Get { field, by_index, .. } | Probe::Write { field, by_index, .. } => {
            Some((field, by_index, Family::Value))
        }
        Probe::GetRaw { field, by_index, .. } | Probe::WriteRaw { field, by_index, .. } => {
            Some((field, by_index, Family::Raw))
        }
        Probe::Offset { field, subtract, .. } => {
            Some((field, false, if subtract { Family::Sub } else { Family::Add }))
        }
        Probe::Combine { .. } | Probe::IsValid | Probe::Sanitize => None,
    }
}

/// The element that `probe` is about, and the form and the value if it writes.
fn request(probe: Probe) -> (usize, Option<(Write, U256)>) {
    match probe {
        Probe::Get { index, .. } | Probe::GetRaw { index, .. } => (index as usize, None),
        Probe::Write { index, form, value, .. } | Probe::WriteRaw { index, form, value, .. } => {
            (index as usize, Some((form, value)))
        }
        _ => unreachable!("`target` sends only reads and writes here"),
    }
}

/// Calls one of a field's five accessors. Pointers cost rustc less to check than `impl Fn`.
pub fn whole<S: Bitfield, T: Argument, R: Reading>(
    word: S,
    probe: Probe,
    get: fn(S) -> R,
    with: fn(S, T) -> S,
    set: fn(&mut S, T),
    try_with: fn(S, T) -> Result<S, RangeError>,
    truncated: Option<fn(S, T) -> S>,
) -> Outcome {
    call(word, probe, get, with, set, try_with, truncated)
}

fn call<S: Bitfield, T: Argument, R: Reading>(
    word: S,
    probe: Probe,
    get: impl Fn(S) -> R,
    with: impl Fn(S, T) -> S,
    set: impl Fn(&mut S, T),
    try_with: impl Fn(S, T) -> Result<S, RangeError>,
    truncated: Option<impl Fn(S, T) -> S>,
) -> Outcome {
    let (index, write) = request(probe);
    let Some((form, value)) = write else { return get(word).outcome(index) };
    let before = word.to_word();
    let read = |index| match get(word).outcome(index) {
        Outcome::Returned(value) if !is_replaced(S::LAYOUT, probe, index, before) => Some(value),
        _ => None,
    };
    let Some(value) = T::build(value, index, &read) else {
        return Outcome::Inexpressible;
    };
    let mut written = word;
    match (form, truncated) {
        (Write::With, _) => written = with(word, value),
        (Write::Set, _) => set(&mut written, value),
        (Write::Truncated, Some(truncated)) => written = truncated(word, value),
        (Write::Truncated, None) => return Outcome::Inexpressible,
        (Write::TryWith, _) => match try_with(word, value) {
            Ok(next) => written = next,
            Err(_) => return Outcome::Refused,
        },
    }
    let after = written.to_word();
    Outcome::Returned(if T::MANY { restore(S::LAYOUT, probe, before, after) } else { after })
}

/// Whether element `index` of the array that `probe` writes cannot be written back as it is in
/// `word`: it is no variant, is out of range, or shares its value with other bits.
fn is_replaced(layout: &Layout, probe: Probe, index: usize, word: U256) -> bool {
    let Probe::Write { field, .. } = probe else { return false };
    let Some(element) = layout.fields()[field as usize].element(index as u32) else { return false };
    element.get(word).and_then(|value| element.set(word, value)) != Ok(word)
}

/// A probe changes one element, but a whole array is written with the others as they were read.
/// This puts back those that had to be [replaced](is_replaced).
fn restore(layout: &Layout, probe: Probe, before: U256, after: U256) -> U256 {
    let Probe::Write { field, index, .. } = probe else { return after };
    let elements = layout.fields()[field as usize].elements().enumerate();
    let replaced =
        elements.filter(|&(at, _)| at != index as usize && is_replaced(layout, probe, at, before));
    replaced.fold(after, |word, (_, element)| element.set_bits(word, element.get_bits(before)))
}

/// Calls one of an array's five `_at` accessors.
pub fn indexed<S: Bitfield, T: Argument, R: Reading>(
    word: S,
    probe: Probe,
    get: impl Fn(S, usize) -> R,
    with: impl Fn(S, usize, T) -> S,
    set: impl Fn(&mut S, usize, T),
    try_with: impl Fn(S, usize, T) -> Result<S, RangeError>,
    truncated: Option<fn(S, usize, T) -> S>,
) -> Outcome {
    let (index, _) = request(probe);
    call(
        word,
        probe,
        |word| get(word, index),
        |word, value| with(word, index, value),
        |word, value| set(word, index, value),
        |word, value| try_with(word, index, value),
        truncated.map(|truncated| move |word, value| truncated(word, index, value)),
    )
}

/// Calls `add_x` or `try_add_x`, or the same for subtraction.
pub fn offset<S: Bitfield, T: Argument>(
    word: S,
    probe: Probe,
    op: fn(S, T) -> S,
    try_op: fn(S, T) -> Result<S, RangeError>,
) -> Outcome {
    let Probe::Offset { panics, amount, .. } = probe else { return Outcome::Inexpressible };
    let Some(amount) = T::build(amount, 0, &|_| None) else { return Outcome::Inexpressible };
    let result = if panics { Ok(op(word, amount)) } else { try_op(word, amount) };
    result.map_or(Outcome::Refused, |word| Outcome::Returned(word.to_word()))
}

/// A layout's `+` and `checked_add`, or the same for subtraction.
pub type WordOp<S> = Option<(fn(S, S) -> S, fn(S, S) -> Option<S>)>;

/// Calls a method of the whole word.
pub fn other<S: Bitfield, Raw>(
    word: S,
    probe: Probe,
    sanitize: fn(S) -> S,
    (to_bits, try_from_bits): (fn(S) -> Raw, Validator<S, Raw>),
    [add, sub]: [WordOp<S>; 2],
) -> Outcome {
    match probe {
        Probe::Sanitize => Outcome::Returned(sanitize(word).to_word()),
        Probe::IsValid => Outcome::Returned(U256::from(try_from_bits(to_bits(word)).is_ok())),
        Probe::Combine { subtract, panics, other } => {
            let other = S::from_word(other & S::LAYOUT.base_mask());
            let Some(((op, checked), other)) = if subtract { sub } else { add }.zip(other) else {
                return Outcome::Inexpressible;
            };
            let result = if panics { Some(op(word, other)) } else { checked(word, other) };
            result.map_or(Outcome::Refused, |word| Outcome::Returned(word.to_word()))
        }
        _ => Outcome::Inexpressible,
    }
}

type Validator<S, Raw> = fn(Raw) -> Result<S, InvalidBits>;

/// The one of an enum's `variants` that is stored as `word`.
pub fn find<T: Copy, S: Stack<T>>(variants: &[T], word: U256) -> Option<T> {
    variants.iter().copied().find(|variant| S::to_word(*variant) == word)
}
