//! What a builder's statements take: values, constants, types and places.

use super::{FunctionBuilder, checked_name};
use crate::ir::Location;
use crate::program::diagnostic::brief;
use crate::program::text::{Constant, is_name_char};
use alloy_primitives::{Address, FixedBytes, I256};
use evm_bitfield_core::U256;
use std::fmt;

/// A parameter or a result, within the function that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    pub(super) owner: usize,
    pub(super) index: usize,
}

/// A block, within the function that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub(super) owner: usize,
    pub(super) number: usize,
}

/// A [`Value`] or a constant. A negative number is sign-extended, and bytes are left-aligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operand {
    /// Known when the program runs.
    Value(Value),
    /// Known now.
    Constant(U256),
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

macro_rules! constants {
    ($($($ty:ty),+ => $word:expr;)*) => {$($(
        impl From<$ty> for Operand {
            fn from(constant: $ty) -> Self {
                Self::Constant($word(constant))
            }
        }
    )+)*};
}

constants! {
    bool, u8, u16, u32, u64, u128, usize, U256 => U256::from;
    i8, i16, i32, i64, i128 => |number| I256::unchecked_from(number).into_raw();
    I256 => I256::into_raw;
    Address => |address: Address| address.into_word().into();
}

impl<const N: usize> From<FixedBytes<N>> for Operand {
    fn from(bytes: FixedBytes<N>) -> Self {
        const { assert!(N <= 32, "a word has 32 bytes") };
        Self::Constant(FixedBytes::<32>::right_padding_from(&bytes.0).into())
    }
}

/// The type of a value, which is always one word. It displays as the text spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// 0 or 1.
    Bool,
    /// Of 8 to 256 bits, in steps of 8.
    Uint(u32),
    /// Of 8 to 256 bits, in steps of 8, and sign-extended.
    Int(u32),
    /// Also called `u160`.
    Address,
    /// Of 1 to 32 bytes, left-aligned.
    Bytes(u32),
    /// An offset into memory, and how many bytes are known to lie there.
    MemoryPointer(Option<u32>),
    /// Likewise, into calldata.
    CalldataPointer(Option<u32>),
    /// Likewise, into the contract's code.
    CodePointer(Option<u32>),
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use crate::ir::Type as Ir;
        let ty = match *self {
            Self::Bool => Ir::Bool,
            Self::Uint(bits) => Ir::Uint(bits as usize),
            Self::Int(bits) => Ir::Int(bits as usize),
            Self::Address => Ir::Address,
            Self::Bytes(len) => Ir::Bytes(len as usize),
            Self::MemoryPointer(size) => Ir::Pointer(Location::Memory, size),
            Self::CalldataPointer(size) => Ir::Pointer(Location::Calldata, size),
            Self::CodePointer(size) => Ir::Pointer(Location::Code, size),
        };
        ty.fmt(f)
    }
}

/// What is read or written: a whole word, until a method names a part of it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Place<'a> {
    location: Location,
    word: Word<'a>,
    part: Part<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Word<'a> {
    At(Operand),
    Named(&'a str),
}

#[derive(Clone, Copy, Debug)]
enum Part<'a> {
    Whole,
    Bytes { offset: Option<Operand>, len: Operand },
    Field { path: &'a str, index: Option<Operand> },
}

macro_rules! places {
    ($($(#[$doc:meta])* $name:ident($address:ident) => $location:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name($address: impl Into<Operand>) -> Self {
            Self { location: Location::$location, word: Word::At($address.into()), part: Part::Whole }
        }
    )*};
}

impl<'a> Place<'a> {
    places! {
        /// A slot of storage.
        storage(slot) => Storage;
        /// A slot of transient storage.
        transient(slot) => Transient;
        /// The word that starts at this byte of memory.
        memory(offset) => Memory;
        /// The word that starts at this byte of the calldata. It is read-only.
        calldata(offset) => Calldata;
        /// The word that starts at this byte of what the last external call gave. It is read-only.
        returndata(offset) => Returndata;
        /// The word that starts at this byte of the contract's code. It is read-only.
        code(offset) => Code;
    }

    /// A variable of the function. It starts as zero, and carries a value across a merge.
    pub const fn local(name: &'a str) -> Self {
        Self { location: Location::Local, word: Word::Named(name), part: Part::Whole }
    }

    /// A field of the word, such as `Pool.tick`, `Order.flags.live` or `Pool.fees[2]`.
    pub const fn field(self, path: &'a str) -> Self {
        Self { part: Part::Field { path, index: None }, ..self }
    }

    /// An element of the array field at `path`.
    pub fn element(self, path: &'a str, index: impl Into<Operand>) -> Self {
        Self { part: Part::Field { path, index: Some(index.into()) }, ..self }
    }

    /// Of a slot or a local, `len` bytes from `offset`, which counts from the low end.
    pub fn bytes(self, offset: impl Into<Operand>, len: impl Into<Operand>) -> Self {
        Self { part: Part::Bytes { offset: Some(offset.into()), len: len.into() }, ..self }
    }

    /// Only the first `len` bytes at an offset, or the lowest of a slot or a local.
    pub fn length(self, len: impl Into<Operand>) -> Self {
        Self { part: Part::Bytes { offset: None, len: len.into() }, ..self }
    }
}

impl FunctionBuilder {
    pub(super) fn operand(&mut self, operand: impl Into<Operand>) -> String {
        match operand.into() {
            Operand::Constant(constant) => Constant(constant).to_string(),
            Operand::Value(value) if value.owner == self.id => {
                format!("%{}", self.names[value.index])
            }
            Operand::Value(_) => {
                self.faults.push("this uses a value of another function".into());
                "%?".into()
            }
        }
    }

    pub(super) fn place(&mut self, Place { location, word, part }: Place<'_>) -> String {
        let address = match word {
            Word::At(address) => self.operand(address),
            Word::Named(name) => checked_name(name, &mut self.faults),
        };
        let part = match part {
            Part::Whole => String::new(),
            Part::Bytes { offset, len } => {
                let offset = offset.map(|offset| format!(", offset: {}", self.operand(offset)));
                format!("{}, length: {}", offset.unwrap_or_default(), self.operand(len))
            }
            Part::Field { path, index } => {
                let index = index.map(|index| format!("[{}]", self.operand(index)));
                format!(", field: {}{}", self.path(path), index.unwrap_or_default())
            }
        };
        format!("{}[{}: {address}{part}]", location.name(), location.address_key())
    }

    fn path(&mut self, path: &str) -> String {
        if path.chars().all(|c| is_name_char(c) || ".[]".contains(c)) {
            return path.into();
        }
        let path = brief(path);
        self.faults.push(format!("`{path}` is not a field such as `Layout.field`"));
        path
    }
}
