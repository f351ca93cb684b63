//! What TypeScript and Python share. Both have integers of any size, so each accessor is written
//! once, from the field's meaning, and a [`Language`] spells it.
//!
//! Generated code calls helpers, which each language keeps in a source file of its own under the
//! same names. A module gets a copy of those that it calls, and so depends on nothing.

mod code;
mod methods;
mod model;
mod module;
mod scalar;
mod whole;

pub(super) use code::{Code, Statement};
pub(super) use methods::{Method, operators};
pub(super) use model::{Alias, Enum, Field, Record, Types, Value};
pub(super) use module::{Module, generate, is_among, single};

use super::names::Stem;
use super::writer::{Page, Writer};
use evm_bitfield_core::{FieldLayout, Layout, U256};

/// The spellings that differ between the languages.
pub(super) struct Syntax {
    pub page: Page,
    /// The source of the helpers.
    pub runtime: &'static str,
    /// What follows the digits of an integer of any size.
    pub big: &'static str,
    pub index_type: &'static str,
    pub equal: &'static str,
    pub unequal: &'static str,
    /// The blank lines between two items at the top level.
    pub gap: &'static str,
    pub comment: &'static str,
    /// The comment that keeps the formatter off a file with a line that we cannot break its way.
    pub no_format: &'static str,
}

pub(super) trait Language {
    fn syntax(&self) -> &'static Syntax;

    fn file_name(&self, name: &str) -> String;

    /// A name of ours that the module does not export, given in camel case or in upper case.
    fn private(&self, name: &str) -> String;

    /// A member's name: `stem` between the words `prefix` and `suffix`, which are in lower case.
    fn member(&self, prefix: &str, stem: Stem<'_>, suffix: &[&str]) -> String;

    fn variant(&self, stem: Stem<'_>, name: &str) -> String;

    /// Whether a field cannot be called `name` in a module that has these `types`.
    fn is_reserved_member(&self, name: &str, record: &Record, types: &Types) -> bool;

    /// Whether a type cannot be called `name`. The caller also refuses the names of the helpers,
    /// and of the local variables that both languages have.
    fn is_reserved_type(&self, name: &str) -> bool;

    fn hex(&self, number: U256) -> String;

    /// `index / divisor`, rounded down.
    fn quotient(&self, index: &str, divisor: u32) -> String;

    fn select(&self, condition: Code, then: Code, otherwise: Code) -> Code;

    /// Whether `bits` are not among `variants`.
    fn lacks(&self, variants: &str, bits: &Code) -> Code;

    /// A small integer, as one that can shift a word.
    fn widen(&self, small: Code) -> Code;

    /// The word that a method works on; for a packed struct, the one at index `at`.
    fn word(&self, module: &Module<'_>, record: &Record, at: &Code) -> Code;

    /// A call of another method of `record`, on the same word.
    fn call(&self, record: &Record, method: &str, arguments: Vec<Code>) -> Code;

    /// A new value of `record` with bits replaced. The arguments are those of the helper `insert`.
    fn store(&self, module: &Module<'_>, record: &Record, at: Code, arguments: [Code; 3]) -> Code;

    /// The low `width` bits of `shifted`, as two's complement. If `is_clean`, it has no others.
    fn signed(&self, module: &Module<'_>, shifted: Code, width: u32, is_clean: bool) -> Code;

    /// The low 256 bits of `number`, which is not negative.
    fn truncate(&self, module: &Module<'_>, number: Code) -> Code;

    /// An integer that was read, as the type of `scalar`.
    fn wrap(&self, module: &Module<'_>, scalar: &FieldLayout, number: Code) -> Code;

    /// The integer in `value`, a word of the layout `inner`.
    fn nested_word(&self, module: &Module<'_>, inner: &Layout, value: Code) -> Code;

    /// The packed struct `inner`, which starts in word `at` of `record`.
    fn read_struct(&self, module: &Module<'_>, record: &Record, at: Code, inner: &Record) -> Code;

    fn write_struct(&self, module: &Module<'_>, record: &Record, at: Code, inner: &Record) -> Code;

    /// The body that reads every element of an array through `getter`.
    fn read_all(
        &self,
        module: &Module<'_>,
        record: &Record,
        field: &Field,
        getter: &str,
    ) -> Vec<Statement>;

    /// The leading arguments of the helper `writeAll`: the word, and `setter` as a function.
    fn write_all(&self, module: &Module<'_>, record: &Record, setter: &str) -> [Code; 2];

    /// Whether `bits`, the word or words of `inner`, are valid.
    fn is_valid(&self, inner: &Record, bits: Code) -> Code;

    /// A list that stands for an array.
    fn array(&self, elements: Vec<Code>) -> Code;

    /// The type of one value as it is read, or else as a write takes it.
    fn type_of(&self, module: &Module<'_>, value: &Value, is_read: bool) -> String;

    /// The type that takes any integer.
    fn integer_type(&self, module: &Module<'_>) -> String;

    fn array_type(&self, module: &Module<'_>, element: String, len: u32, is_read: bool) -> String;

    fn write_alias(&self, out: &mut Writer, module: &Module<'_>, alias: &Alias);

    fn write_enum(&self, out: &mut Writer, module: &Module<'_>, enumeration: &Enum);

    fn write_record(&self, out: &mut Writer, module: &Module<'_>, record: &Record);

    /// The declaration of a constant at the top level.
    fn constant(&self, name: &str, value: &str) -> String;

    /// What stands between the header and the declarations, once all else is written.
    fn prelude(&self, module: &Module<'_>) -> String;
}
