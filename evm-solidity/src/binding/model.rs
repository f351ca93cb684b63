//! A binding as data: which accessor a function is, and what each of its words is for.

use evm_bitfield_core::{FieldLayout, Kind, Layout, U256};
use evm_bitfield_syntax::solidity::{ItemId, Mode, Mutability, Operation, Primitive};
use std::sync::Arc;

/// Says which accessor a Solidity function is.
///
/// # Invariants
/// Each index into `parameters` or `results` is in range, and the operand there has a type that
/// suits its use. A result can hold every value of its field.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// The function.
    pub site: Site,
    /// Where the binding comes from.
    pub origin: Origin,
    /// The text of its tag, such as `set ltv else Errors.INVALID_LTV`. One by name has one too.
    pub tag: String,
    /// The layout of the word.
    pub layout: Arc<Layout>,
    /// What the function does.
    pub operation: Operation,
    /// The scalars that it reads or writes, in order. An array that is named whole gives one for
    /// each element. It is empty for `valid` and `sanitize`, and for `add` and `sub` of two words.
    pub targets: Vec<Target>,
    /// What it does with an invalid value.
    pub mode: Mode,
    /// The error of every refusal, if the tag has an `else`.
    pub error: Option<Revert>,
    /// How the word arrives.
    pub receiver: Receiver,
    /// What the function may do to state.
    pub mutability: Mutability,
    /// The parameters, a word each. A struct or an array of values gives one for each scalar.
    pub parameters: Vec<Operand>,
    /// The results, likewise. A write without results is in place.
    pub results: Vec<Operand>,
    /// A virtual function or modifier that the body may reach, which a derived contract can replace.
    pub virtual_callee: Option<String>,
}

impl Binding {
    /// Whether the function changes the word where it lies, and returns nothing.
    pub fn is_in_place(&self) -> bool {
        self.results.is_empty()
    }

    /// Whether it takes a struct in memory and returns one, which may then be the same struct.
    pub fn may_return_its_argument(&self) -> bool {
        let is_struct = |result: &Operand| result.role == Role::Word && !result.access.is_empty();
        matches!(self.receiver, Receiver::Memory { .. })
            && self.results.first().is_some_and(is_struct)
    }

    /// Each parameter that is an index, and the length of its array.
    pub fn indices(&self) -> impl Iterator<Item = (usize, u32)> + '_ {
        self.parameters.iter().enumerate().filter_map(|(at, operand)| match operand.role {
            Role::Index { len } => Some((at, len)),
            _ => None,
        })
    }
}

/// A function of a source file or of an artifact.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The function's name.
    pub name: String,
    /// Its library or contract. A free function has none.
    pub container: Option<String>,
    /// The path of the source file or the artifact.
    pub file: String,
    /// The line of the function's name in a source file.
    pub line: Option<usize>,
    /// The function in its project, if it has source.
    pub item: Option<ItemId>,
    /// Its selector, if it is an entry of an artifact's ABI.
    pub selector: Option<[u8; 4]>,
}

/// Where a binding comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A `@custom:bitfield` tag.
    Tag,
    /// A tag from outside, as with `--bind`.
    Given,
    /// The function's name.
    Name,
    /// The generator that wrote the function.
    Generator,
}

/// How the word reaches a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Receiver {
    /// It takes none, as it is a `pack`.
    None,
    /// The first parameter is the word.
    Value,
    /// The first parameter is a struct in memory, whose one member is the word.
    Memory {
        /// The member's name.
        member: String,
    },
    /// The first parameter is a struct in storage, whose one member is the word.
    Storage {
        /// The member's name.
        member: String,
    },
    /// The word is some slot of the artifact's contract, which the keys choose.
    State,
}

/// One word among the parameters or the results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operand {
    /// What it is for.
    pub role: Role,
    /// How it lies in its word. For a struct that holds the word, this is the member's type.
    pub primitive: Primitive,
    /// The name to show, with `access`. It is empty if the variable has none.
    pub name: String,
    /// The index of its variable among the function's own parameters or results.
    pub variable: usize,
    /// The way from that variable to this scalar, such as `.data` or `[2]`. Mostly empty.
    pub access: String,
    /// The enum, user-defined value type or contract that the scalar is declared as.
    /// [`Project::spell`](crate::Project::spell) gives its name.
    pub named: Option<ItemId>,
    /// The index of the member or element at each level of `access`.
    pub(crate) positions: Vec<usize>,
}

/// What an [`Operand`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The word that is read or written; among the results, the new word.
    Word,
    /// The right operand of `add` or `sub` of two words.
    OtherWord,
    /// An index into an array of this length.
    Index {
        /// The number of elements.
        len: u32,
    },
    /// The value of a target, or the result of `valid`.
    Value,
    /// In an artifact, a word that may help to choose the slot.
    Key,
}

/// A scalar that a function reads or writes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    /// The path without `.raw` or `!`, such as `legs[].strike`.
    pub path: String,
    /// The field at each level, from the word's own layout inwards. There is at least one.
    pub steps: Vec<Step>,
    /// Whether the value is the stored bits.
    pub raw: bool,
    /// Whether the value is the flag's negation.
    pub negated: bool,
    /// Where the value comes from, or goes to.
    pub value: Place,
    /// In generated Solidity, the field's own error for a value that it cannot hold.
    pub error: Option<Revert>,
}

/// One level of a [`Target`].
#[derive(Clone, Debug)]
pub struct Step {
    /// The field as its own layout has it.
    pub field: FieldLayout,
    /// The element, if the field is an array.
    pub index: Option<Index>,
}

/// Which element of an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    /// The one that this parameter gives.
    Parameter(usize),
    /// Always this one.
    Constant(u32),
}

/// Where a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// In [`Binding::parameters`], at this index.
    Parameter(usize),
    /// In [`Binding::results`], at this index.
    Result(usize),
    /// It is this word, as Solidity holds it on the stack.
    Constant(U256),
}

impl Target {
    /// The scalar at its bits in the word. `index` gives the value of an index parameter, and the
    /// result is `None` if one is past the end.
    pub fn locate(&self, mut index: impl FnMut(usize) -> u32) -> Option<FieldLayout> {
        let mut outer: Option<FieldLayout> = None;
        for step in &self.steps {
            let field = match &outer {
                Some(outer) => outer.descend(&step.field)?,
                None => step.field.clone(),
            };
            outer = Some(match step.index {
                Some(Index::Parameter(parameter)) => field.element(index(parameter))?,
                Some(Index::Constant(at)) => field.element(at)?,
                None => field,
            });
        }
        outer
    }

    /// The scalar when every index parameter is 0.
    pub fn scalar(&self) -> FieldLayout {
        self.locate(|_| 0).expect("a bound path lies within its word")
    }

    /// As [`scalar`](Self::scalar), but as plain bits if the target is `raw`.
    pub fn view(&self) -> FieldLayout {
        if self.raw { self.scalar().raw() } else { self.scalar() }
    }

    /// Each index parameter on the path, and the length of its array.
    pub fn indices(&self) -> impl Iterator<Item = (usize, u32)> + '_ {
        self.steps.iter().filter_map(|step| match (step.index?, step.field.kind()) {
            (Index::Parameter(parameter), Kind::Array { len }) => Some((parameter, len)),
            _ => None,
        })
    }
}

/// The error after `else`. Its revert data is the selector, then the words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Revert {
    /// The Solidity expression: a call such as `TooWide(ltv)`, or a string.
    pub source: String,
    /// The bytes of the string, unless it is a custom error.
    pub message: Option<Vec<u8>>,
    /// The selector of the custom error, or of `Error(string)`.
    pub selector: [u8; 4],
    /// Constants, and parameters once they are cleaned to their types.
    pub words: Vec<Place>,
}

/// A function that has no binding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unbound {
    /// The function.
    pub site: Site,
    /// Why it has none.
    pub reason: String,
}

/// The functions of a file or an artifact, in their order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Bindings {
    /// Those that are accessors.
    pub bound: Vec<Binding>,
    /// The others.
    pub unbound: Vec<Unbound>,
}
