//! The nine protocols of `tests/vectors` and seeded random layouts, declared with the real macro.
//!
//! [`all`] gives them with their types erased, and [`visit`] with their types.

pub mod meanings;
pub mod packed;
pub mod protocols;
pub mod seeded;

/// The declarations of [`seeded::layouts`].
#[allow(missing_docs)]
pub mod generated {
    use crate::words;
    include!(concat!(env!("OUT_DIR"), "/all.rs"));
}

/// The declarations of [`seeded::encoded_layouts`] and [`seeded::encoded_structs`].
#[allow(missing_docs)]
pub mod encoded {
    use crate::packed::structs;
    use crate::words;
    include!(concat!(env!("OUT_DIR"), "/encoded.rs"));
}

/// The source of the first few random layouts, without serde. It ends with a call of `words!`
/// that lists them.
pub const SOME_RANDOM_SOURCE: &str = include_str!(concat!(env!("OUT_DIR"), "/some.rs"));

use alloy_sol_types::{SolType, SolValue};
use evm_bitfield::{Bitfield, InvalidBits, Layout, U256};
pub use evm_bitfield_core::__private::{Outcome, Probe, Write};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use test_support::random;

/// What every declared type has.
pub trait Word:
    Bitfield
    + Debug
    + Eq
    + Serialize
    + DeserializeOwned
    + SolValue
    + From<<Self::SolType as SolType>::RustType>
{
    /// `try_from_bits` of this value's bits.
    fn validated(self) -> Result<Self, InvalidBits>;
}

/// Something to do with each declared type.
pub trait Visitor {
    /// Does it with `T`.
    fn visit<T: Word>(&mut self);
}

/// Implements [`Word`] for a module's types, and gives it a `visit`.
macro_rules! words {
    ($($name:ident),*) => {
        $(impl crate::Word for $name {
            fn validated(self) -> Result<Self, evm_bitfield::InvalidBits> {
                Self::try_from_bits(self.to_bits())
            }
        })*

        /// Visits this module's types, in order.
        pub fn visit(visitor: &mut impl crate::Visitor) {
            $(visitor.visit::<$name>();)*
        }
    };
}
use words;

/// Visits the protocols and the plain random layouts, then the words that have attributes.
pub fn visit(visitor: &mut impl Visitor) {
    protocols::visit(visitor);
    generated::visit(visitor);
    meanings::visit(visitor);
    encoded::visit(visitor);
}

/// A declared type, erased.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    /// Its `LAYOUT`.
    pub layout: &'static Layout,
    /// Calls a generated accessor on a word, which must fit the base.
    pub probe: fn(U256, Probe) -> Outcome,
}

impl Visitor for Vec<Declared> {
    fn visit<T: Word>(&mut self) {
        let probe =
            |word, probe| T::from_word(word).expect("the word fits the base").__probe(probe);
        self.push(Declared { layout: T::LAYOUT, probe });
    }
}

/// The nine protocols, in the order of `test_support::vectors::protocols`.
pub fn protocols() -> Vec<Declared> {
    let mut declared = Vec::new();
    protocols::visit(&mut declared);
    declared
}

/// The random layouts.
pub fn random() -> Vec<Declared> {
    let mut declared = Vec::new();
    generated::visit(&mut declared);
    declared
}

/// The random layouts that have attributes.
pub fn encoded() -> Vec<Declared> {
    let mut declared = Vec::new();
    encoded::visit(&mut declared);
    declared
}

/// Every word, in the order of [`visit`].
pub fn all() -> Vec<Declared> {
    let mut declared = Vec::new();
    visit(&mut declared);
    declared
}
