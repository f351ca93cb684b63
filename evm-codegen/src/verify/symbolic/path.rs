//! What goes into a run, and what comes out of it.

use super::{Bit, Byte, Range, Space, Terms, Unknown, Word};
use revm::bytecode::opcode as op;
use std::ops;

/// Bytecode, some bytes of which may be set only when it is deployed.
#[derive(Clone, Debug)]
pub struct Code {
    pub(super) bytes: Vec<u8>,
    /// Immutables and addresses of libraries, each with its name.
    pub(super) holes: Vec<(String, ops::Range<usize>)>,
    /// For each byte, whether it is a `JUMPDEST` outside the data of a push.
    pub(super) destinations: Vec<bool>,
}

impl Code {
    /// Code whose bytes are all known.
    pub fn new(bytes: &[u8]) -> Self {
        let (mut destinations, mut offset) = (vec![false; bytes.len()], 0);
        while let Some(&opcode) = bytes.get(offset) {
            destinations[offset] = opcode == op::JUMPDEST;
            offset += 1 + push_len(opcode);
        }
        Self { bytes: bytes.to_vec(), holes: Vec::new(), destinations }
    }

    /// Makes `bytes` an unknown called `name`. Holes of one name and size hold the same value.
    /// `None` unless the bytes are all the data of a push, where solc puts such values.
    pub fn with_hole(mut self, name: &str, bytes: ops::Range<usize>) -> Option<Self> {
        let opcode = *self.bytes.get(bytes.start.checked_sub(1)?)?;
        let is_data = !bytes.is_empty() && push_len(opcode) == bytes.len();
        (is_data && bytes.end <= self.bytes.len()).then(|| {
            self.holes.push((name.into(), bytes));
            self
        })
    }

    /// Each hole's bytes, and the unknown that fills them.
    pub(super) fn unknowns(&self, terms: &mut Terms) -> Vec<(ops::Range<usize>, Word)> {
        let unknown = |(name, bytes): &(String, ops::Range<usize>)| {
            let range = Range::unsigned(8 * bytes.len() as u32);
            (bytes.clone(), terms.unknown(Unknown::Immutable(name.as_str().into()), range))
        };
        self.holes.iter().map(unknown).collect()
    }
}

pub(super) fn push_len(opcode: u8) -> usize {
    if (op::PUSH0..=op::PUSH32).contains(&opcode) { usize::from(opcode - op::PUSH0) } else { 0 }
}

/// A call of a contract, from any caller, in any block and state.
#[derive(Clone, Debug)]
pub struct Call {
    /// The calldata.
    pub data: Vec<Byte>,
    /// The ether that is sent.
    pub value: Word,
    /// Whether the code is a harness, which reads the word past the end of `data` and then calls an
    /// internal function. In a real contract that function would see other calldata and return data,
    /// so a path that looks at them from then on is lost. The words after the selector stay readable,
    /// because solc may move the harness's own reads of them.
    pub is_internal: bool,
}

impl Call {
    /// The call of `selector` with `arguments`, a word each, and no ether.
    pub fn new(terms: &mut Terms, selector: &[u8], arguments: &[Word]) -> Self {
        let mut data = terms.bytes(selector);
        data.extend(arguments.iter().flat_map(|&word| Byte::of(word)));
        Self { data, value: Word::ZERO, is_internal: false }
    }
}

impl Unknown {
    /// How Solidity writes the result of an opcode that [`Terms::context`] takes.
    pub const fn context_name(opcode: u8) -> &'static str {
        match opcode {
            op::ADDRESS => "address(this)",
            op::ORIGIN => "tx.origin",
            op::CALLER => "msg.sender",
            op::CALLVALUE => "msg.value",
            op::GASPRICE => "tx.gasprice",
            op::COINBASE => "block.coinbase",
            op::TIMESTAMP => "block.timestamp",
            op::NUMBER => "block.number",
            op::DIFFICULTY => "block.prevrandao",
            op::GASLIMIT => "block.gaslimit",
            op::CHAINID => "block.chainid",
            op::BASEFEE => "block.basefee",
            _ => "block.blobbasefee",
        }
    }
}

impl Terms {
    /// The result of `opcode`, if it reads the transaction or the block and takes no operand.
    pub fn context(&mut self, opcode: u8) -> Option<Word> {
        let bits = match opcode {
            op::ADDRESS | op::ORIGIN | op::CALLER | op::COINBASE => 160,
            op::CALLVALUE | op::GASPRICE | op::TIMESTAMP | op::NUMBER | op::DIFFICULTY => 256,
            op::GASLIMIT | op::CHAINID | op::BASEFEE | op::BLOBBASEFEE => 256,
            _ => return None,
        };
        Some(self.unknown(Unknown::Context(opcode), Range::unsigned(bits)))
    }
}

/// How a path ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// A fragment ran off the end of its code with this word in place of its inputs.
    Left(Word),
    /// A call succeeded with this data.
    Returned(Vec<Byte>),
    /// It reverted with this data.
    Reverted(Vec<Byte>),
    /// It halted, or did something that no fragment may do.
    Halted,
    /// The model cannot say what happens from the byte at this offset on, for this reason.
    Lost(usize, &'static str),
    /// The byte at this offset is this opcode, which is not modelled.
    Unmodelled(usize, &'static str),
}

/// An `SSTORE` or a `TSTORE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Store {
    pub space: Space,
    pub slot: Word,
    pub value: Word,
}

/// An event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Log {
    pub topics: Vec<Word>,
    pub data: Vec<Byte>,
}

/// What a path has done besides ending. A revert undoes it.
#[derive(Clone, Debug, Default)]
pub struct Effects {
    /// In order.
    pub stores: Vec<Store>,
    /// In order.
    pub logs: Vec<Log>,
}

impl Effects {
    /// What `slot` holds after the stores.
    pub fn load(&self, terms: &mut Terms, space: Space, slot: Word) -> Word {
        let before = terms.stored(space, slot);
        self.stores.iter().filter(|store| store.space == space).fold(before, |word, store| {
            let same = terms.equal(store.slot, slot);
            terms.select(same, store.value, word)
        })
    }
}

/// One way through the code.
#[derive(Clone, Debug)]
pub struct Path {
    /// What held at each branch that could have gone either way, in order.
    pub branches: Vec<Bit>,
    /// How it ends.
    pub end: End,
    /// What it stored and logged.
    pub effects: Effects,
    /// The word at `0x60` in memory when it ends. Solidity relies on its being 0.
    pub zero_slot: Word,
}

impl Path {
    /// Whether the code comes this way.
    pub fn taken(&self, terms: &mut Terms) -> Bit {
        terms.all(self.branches.iter().copied())
    }
}
