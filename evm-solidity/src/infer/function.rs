//! A compiled function of unknown purpose, to call in revm on chosen words.

use crate::{Binding, Entry, Operand, Primitive, Project, Receiver};
use evm_bitfield_codegen::Fork;
use evm_bitfield_codegen::symbolic::{self, Assignment, Call, End, Space, Terms, Word, World};
use evm_bitfield_core::U256;
use evm_bitfield_core::meaning::Interval;
use evm_bitfield_syntax::solidity::{Item, ItemId, Type, Variable};

/// A type that can hold a word. Functions that share one are taken to be about the same word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WordType {
    pub(super) primitive: Primitive,
    /// The value type or the struct, if it is one.
    pub(super) named: Option<ItemId>,
    /// For a plain `uint256` and the like, the library. Each has a word of its own.
    pub(super) container: Option<ItemId>,
}

impl WordType {
    pub(super) fn mask(self) -> U256 {
        low_mask(self.primitive.bits())
    }
}

/// The revert data of a call, which is empty for a halt.
pub(super) type Refusal = Vec<u8>;

pub(super) struct Function<'a> {
    pub(super) item: &'a Item,
    /// Only its site, receiver and operands mean anything.
    pub(super) shape: &'a Binding,
    pub(super) entry: &'a Entry,
    code: symbolic::Code,
}

/// The type of the first of `variables`, whose scalars start `operands`, if it can hold a word.
fn word_type(item: &Item, variables: &[Variable], operands: &[Operand]) -> Option<WordType> {
    let primitive = operands.first()?.primitive;
    let named = match variables.first()?.ty {
        Type::Value(_, named) => named,
        Type::Struct(id) if operands.get(1).is_none_or(|next| next.variable > 0) => Some(id),
        _ => return None,
    };
    let container = item.scope.container.filter(|_| named.is_none());
    matches!(primitive, Primitive::Uint(_) | Primitive::Int(256) | Primitive::Bytes(32))
        .then_some(WordType { primitive, named, container })
}

/// The types of the word that `shape` takes first, and of the one that is all it returns.
pub(super) fn word_types(project: &Project, shape: &Binding) -> [Option<WordType>; 2] {
    let item = &project[shape.site.item.expect("it has source")];
    let function = item.as_function().expect("it is a function");
    let takes = word_type(item, &function.parameters, &shape.parameters)
        .filter(|_| shape.receiver != Receiver::None);
    [takes, word_type(item, &function.results, &shape.results).filter(|_| shape.results.len() == 1)]
}

impl<'a> Function<'a> {
    /// `None` if the code has an immutable that cannot be given a value.
    pub(super) fn new(project: &'a Project, shape: &'a Binding, entry: &'a Entry) -> Option<Self> {
        Some(Self { item: &project[shape.site.item?], shape, entry, code: entry.code.symbolic()? })
    }

    /// The parameters after the word.
    pub(super) fn values(&self) -> &'a [Operand] {
        &self.shape.parameters[1..]
    }

    /// Calls it with a word for each parameter. It gives the results without dirt; if there are
    /// none, it gives the word as the function left it in memory or storage.
    pub(super) fn call(&self, arguments: &[U256]) -> Result<Vec<U256>, Refusal> {
        let (mut terms, mut assignment) = (Terms::default(), Assignment::default());
        let guards = [U256::ZERO; 2];
        let mut words: Vec<_> =
            arguments.iter().chain(&guards).map(|&it| terms.known(it)).collect();
        let is_stored = matches!(self.shape.receiver, Receiver::Storage { .. });
        if is_stored {
            words[0] = Word::ZERO;
            assignment.0.insert(terms.stored(Space::Storage, Word::ZERO), arguments[0]);
        }
        let call = Call::new(&mut terms, &self.entry.selector, &words);
        let mut world = World::new(&terms, assignment);
        let path =
            world.replay(&mut terms, &self.code, Fork::default(), &call).ok_or_else(Vec::new)?.path;
        let (End::Returned(data) | End::Reverted(data)) = &path.end else { return Err(Vec::new()) };
        let mut returned = terms.words(data);
        if let End::Reverted(_) = path.end {
            let bytes =
                returned.iter().flat_map(|&word| world.word(&terms, word).to_be_bytes::<32>());
            return Err(bytes.take(data.len()).collect());
        }
        let mut operands = &self.shape.results[..];
        if operands.is_empty() && self.shape.receiver != Receiver::Value {
            operands = &self.shape.parameters[..1];
            if is_stored {
                returned = vec![path.effects.load(&mut terms, Space::Storage, Word::ZERO)];
            }
        }
        let results: Vec<_> = operands
            .iter()
            .zip(returned)
            .map(|(operand, word)| clean(operand.primitive, world.word(&terms, word)))
            .collect();
        if results.len() == operands.len() { Ok(results) } else { Err(Vec::new()) }
    }

    /// The first result of a call with `word` and `values`.
    pub(super) fn first(&self, word: U256, values: &[U256]) -> Option<U256> {
        self.call(&[&[word], values].concat()).ok()?.first().copied()
    }
}

/// The value that Solidity sees in a word of this type.
pub(super) fn clean(primitive: Primitive, word: U256) -> U256 {
    let spare = 256 - primitive.bits() as usize;
    match primitive {
        Primitive::Bool => U256::from(!word.is_zero()),
        Primitive::Bytes(_) => word >> spare << spare,
        Primitive::Int(_) => (word << spare).arithmetic_shr(spare),
        Primitive::Uint(_) | Primitive::Address | Primitive::Enum(_) => word << spare >> spare,
    }
}

/// `2^width - 1`, for a width of 1 to 256.
pub(super) fn low_mask(width: u32) -> U256 {
    U256::MAX >> (256 - width)
}

/// The numbers that an integer type holds.
pub(super) fn holds(primitive: Primitive) -> Interval {
    Interval::of_bits(matches!(primitive, Primitive::Int(_)), primitive.bits())
}
