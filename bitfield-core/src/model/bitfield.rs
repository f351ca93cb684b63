//! The trait that every `#[bitfield]` struct has.

use crate::{FieldType, Layout, U256};

/// A `#[bitfield]` struct: its layout and its word, for generic code.
///
/// Only the macro implements this.
pub trait Bitfield: Copy {
    /// The fields and their bits.
    const LAYOUT: &'static Layout;

    /// The word, zero-extended.
    fn to_word(self) -> U256;

    /// The value with these bits, stray ones included. `None` if a bit above the base is set.
    fn from_word(word: U256) -> Option<Self>;

    /// Calls a generated accessor on behalf of the cross-check.
    #[cfg(feature = "__probe")]
    #[doc(hidden)]
    fn __probe(self, probe: Probe) -> Outcome;
}

/// A declared type that storage can hold in one value: a bitfield, an enum or a value type.
///
/// No function takes `self`, so that none can clash with a method of the user's.
pub trait Stored: Copy {
    /// The type, as a field has it.
    const TYPE: &'static FieldType;

    /// The value as it is on the stack.
    fn to_value(it: Self) -> U256;

    /// `None` if the type has no such value.
    fn from_value(value: U256) -> Option<Self>;
}

impl<T: Bitfield> Stored for T {
    const TYPE: &'static FieldType = &FieldType::static_nested(T::LAYOUT);

    fn to_value(it: Self) -> U256 {
        it.to_word()
    }

    fn from_value(value: U256) -> Option<Self> {
        T::from_word(value)
    }
}

/// Keeps generated code that only the cross-check needs.
#[cfg(feature = "__probe")]
#[doc(hidden)]
#[macro_export]
macro_rules! __probed {
    ($($code:tt)*) => { $($code)* };
}

/// Drops generated code that only the cross-check needs, so that other builds do not pay for it.
#[cfg(not(feature = "__probe"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __probed {
    ($($code:tt)*) => {};
}

/// A call of a generated accessor. `field` is an id, and values are stack words.
///
/// With `index`, an array is reached through its `_at` accessors. Without `by_index`, through
/// those that take and give the whole array, changing or picking element `index`.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Probe {
    Get {
        field: u32,
        index: u32,
        by_index: bool,
    },
    Write {
        field: u32,
        index: u32,
        by_index: bool,
        form: Write,
        value: U256,
    },
    /// `x_raw`.
    GetRaw {
        field: u32,
        index: u32,
        by_index: bool,
    },
    /// `with_x_raw` and its siblings, of which none truncates.
    WriteRaw {
        field: u32,
        index: u32,
        by_index: bool,
        form: Write,
        value: U256,
    },
    /// `try_add_x` or `try_sub_x`; with `panics`, `add_x` or `sub_x`.
    Offset {
        field: u32,
        subtract: bool,
        panics: bool,
        amount: U256,
    },
    /// `checked_add` or `checked_sub`; with `panics`, `+` or `-`. `other` is cut to the base.
    Combine {
        subtract: bool,
        panics: bool,
        other: U256,
    },
    /// `try_from_bits`, which gives 1 for `Ok` and 0 for `Err`.
    IsValid,
    Sanitize,
}

/// A generated setter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Write {
    /// `try_with_x`.
    TryWith,
    /// `with_x`, which panics when the value is out of range.
    With,
    /// `set_x`, likewise.
    Set,
    /// `with_x_truncated`.
    Truncated,
}

/// What a generated accessor did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It gave this value, or this word.
    Returned(U256),
    /// It gave `Err`.
    Refused,
    /// It cannot be called so: the Rust type has no such value, or the field no such accessor.
    Inexpressible,
}
