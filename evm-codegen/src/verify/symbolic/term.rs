//! Words and conditions that depend on unknowns. Equal terms are one node, so `==` compares them.

use super::Range;
use evm_bitfield_core::U256;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Not;
use std::rc::Rc;

/// A 256-bit term of some [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(u32);

impl Word {
    /// The constant 0.
    pub const ZERO: Self = Self(0);
    /// The constant 1.
    pub const ONE: Self = Self(1);
}

/// A condition, or one bit of a word: a bit of some node, perhaps negated.
///
/// The order is by node and then by position, so that sorting brings a word's bits together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

impl Bit {
    /// Never.
    pub const FALSE: Self = Self(0);
    /// Always.
    pub const TRUE: Self = Self(1);

    pub(crate) const fn of(node: Word, position: usize) -> Self {
        Self(node.0 << 9 | (position as u32) << 1)
    }

    /// The word that this is a bit of, or the gate that computes it.
    pub const fn node(self) -> Word {
        Word(self.0 >> 9)
    }

    /// Which bit of its node this is. A gate has only bit 0.
    pub const fn position(self) -> usize {
        (self.0 >> 1 & 0xff) as usize
    }

    /// Whether this is the negation of the node's bit.
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The value, if it is a constant.
    pub const fn known(self) -> Option<bool> {
        if self.0 < 2 { Some(self.0 == 1) } else { None }
    }

    /// Its negation if `negate`, and else itself.
    #[must_use]
    pub const fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ negate as u32)
    }

    pub(crate) const fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    /// Whether `next` is the bit above this one in the same word, with the same sign.
    pub(crate) const fn precedes(self, next: Self) -> bool {
        self.0 + 2 == next.0 && self.position() < 255
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

/// Where each bit of a word comes from, the least significant first.
pub type Bits = [Bit; 256];

/// Storage, or transient storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Space {
    /// `SLOAD` and `SSTORE`.
    Storage,
    /// `TLOAD` and `TSTORE`.
    Transient,
}

/// A word that is not computed from others, as far as a solver is told.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Unknown {
    /// An input, by a number that the caller chose.
    Input(usize),
    /// The result of this opcode, such as `CALLER`.
    Context(u8),
    /// An immutable or a library's address, by its name.
    Immutable(Rc<str>),
    /// What a slot held before the call.
    Stored(Space, Word),
    /// The Keccak-256 of the first `byte_len` bytes of these words.
    Hash {
        /// The length of the data.
        byte_len: usize,
        /// The data, padded with zeros.
        words: Rc<[Word]>,
    },
    /// Stands for another unknown, where that is known to lie in a smaller range.
    Narrowed(Word),
}

/// An operation that mixes bits. Operands are in the order of the opcode, the top of the stack first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Sdiv,
    Mod,
    Smod,
    AddMod,
    MulMod,
    Shl,
    Shr,
    Sar,
    Clz,
    /// The second operand if the first is 1, and the third if it is 0.
    Select,
}

/// What a term is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A constant.
    Known(U256),
    /// Any word in the range.
    Unknown(Unknown, Range),
    /// An operation. Operands that it does not have are [`Word::ZERO`].
    Apply(Operator, [Word; 3]),
    /// A word made of single bits. All masks, constant shifts and extensions come to this.
    Splice(Rc<Bits>),
    /// A gate: whether all of two or more sorted bits are set.
    All(Rc<[Bit]>),
    /// A gate: whether two bits, neither negated, differ.
    Xor(Bit, Bit),
    /// A gate: whether the first word is below the second, unsigned.
    Less(Word, Word),
}

impl Node {
    pub(crate) const fn is_gate(&self) -> bool {
        matches!(self, Self::All(_) | Self::Xor(..) | Self::Less(..))
    }

    /// Calls `visit` with each node that this one is made from, perhaps more than once.
    fn for_each_part(&self, through_unknowns: bool, mut visit: impl FnMut(Word)) {
        let mut visit_bits = |bits: &[Bit]| {
            let mut last = Word::ZERO;
            for bit in bits {
                if bit.node().0 != last.0 {
                    last = bit.node();
                    visit(last);
                }
            }
        };
        match self {
            Self::Splice(bits) => visit_bits(&bits[..]),
            Self::All(bits) => visit_bits(bits),
            Self::Xor(a, b) => visit_bits(&[*a, *b]),
            Self::Less(a, b) => [*a, *b].into_iter().for_each(visit),
            Self::Apply(_, operands) => operands.iter().copied().for_each(visit),
            Self::Unknown(Unknown::Stored(_, slot), _) if through_unknowns => visit(*slot),
            Self::Unknown(Unknown::Hash { words, .. }, _) if through_unknowns => {
                words.iter().copied().for_each(visit);
            }
            Self::Known(_) | Self::Unknown(..) => {}
        }
    }
}

/// Every term of some runs and of the claims about them. Its constructors simplify.
///
/// # Invariants
/// 1. A node comes after the nodes that it is made from.
/// 2. A word lies in its range, whatever values the unknowns take in theirs.
/// 3. A [`Bit`] is constant, or belongs to an unknown, an operation or a gate: never to a splice.
#[derive(Debug)]
pub struct Terms {
    nodes: Vec<(Node, Range)>,
    ids: FxHashMap<Node, Word>,
    /// The hashes of constant data that were taken, each with its data.
    pub(super) known_hashes: Vec<(Word, Unknown)>,
    byte_len: usize,
}

impl Default for Terms {
    fn default() -> Self {
        let (nodes, ids, known_hashes) = Default::default();
        let mut terms = Self { nodes, ids, known_hashes, byte_len: 0 };
        terms.known(U256::ZERO);
        terms.known(U256::ONE);
        terms
    }
}

impl Terms {
    pub(super) fn intern(&mut self, node: Node, range: Range) -> Word {
        if let Some(&word) = self.ids.get(&node) {
            return word;
        }
        assert!(
            self.nodes.len() < 1 << 23,
            "the executor's limits keep a node's number to 23 bits"
        );
        let word = Word(self.nodes.len() as u32);
        self.byte_len += 256
            + match &node {
                Node::Splice(bits) => size_of_val(&**bits),
                Node::All(bits) => size_of_val(&**bits),
                _ => 0,
            };
        self.ids.insert(node.clone(), word);
        self.nodes.push((node, range));
        word
    }

    /// Runs `work`, and then forgets the terms that it made. It must not hash constants.
    pub(crate) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (count, byte_len) = (self.nodes.len(), self.byte_len);
        let result = work(self);
        for (node, _) in self.nodes.drain(count..) {
            self.ids.remove(&node);
        }
        self.byte_len = byte_len;
        result
    }

    /// Whether `word` has not been forgotten.
    pub(crate) const fn has(&self, word: Word) -> bool {
        (word.0 as usize) < self.nodes.len()
    }

    /// Roughly the memory that the terms take.
    pub const fn byte_len(&self) -> usize {
        self.byte_len
    }

    /// A constant.
    pub fn known(&mut self, value: U256) -> Word {
        self.intern(Node::Known(value), Range::new(value, value))
    }

    /// A small constant.
    pub fn number(&mut self, value: usize) -> Word {
        self.known(U256::from(value))
    }

    /// Any word in `range`.
    pub fn unknown(&mut self, unknown: Unknown, range: Range) -> Word {
        if range.span().is_zero() {
            return self.known(range.start());
        }
        self.intern(Node::Unknown(unknown, range), range)
    }

    /// Input `number`, which may be any word.
    pub fn input(&mut self, number: usize) -> Word {
        self.unknown(Unknown::Input(number), Range::ALL)
    }

    /// What `word` is.
    pub fn node(&self, word: Word) -> &Node {
        &self.nodes[word.0 as usize].0
    }

    /// A range that `word` lies in.
    pub fn range(&self, word: Word) -> Range {
        self.nodes[word.0 as usize].1
    }

    /// The value of `word`, if it is a constant.
    pub fn value(&self, word: Word) -> Option<U256> {
        if let Node::Known(value) = self.node(word) { Some(*value) } else { None }
    }

    /// The operands of `word`, if it is an `operator`.
    pub(super) fn operands(&self, word: Word, operator: Operator) -> Option<[Word; 2]> {
        match *self.node(word) {
            Node::Apply(found, [a, b, _]) if found == operator => Some([a, b]),
            _ => None,
        }
    }

    /// `roots` and all that they are made from, each after its parts. With `through_unknowns`, that
    /// includes the slot of a stored word and the data of a hash.
    pub(crate) fn closure(
        &self,
        roots: impl IntoIterator<Item = Word>,
        through_unknowns: bool,
    ) -> Vec<Word> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut done = 0;
        while let Some(&word) = found.get(done) {
            let add = |part| found.extend(seen.insert(part).then_some(part));
            self.node(word).for_each_part(through_unknowns, add);
            done += 1;
        }
        found.sort_unstable();
        found
    }

    /// The unknowns that `roots` depend on, oldest first. With `through_unknowns`, also those that
    /// choose a slot or are hashed.
    pub fn unknowns(
        &self,
        roots: impl IntoIterator<Item = Word>,
        through_unknowns: bool,
    ) -> Vec<Word> {
        let mut words = self.closure(roots, through_unknowns);
        words.retain(|&word| matches!(self.node(word), Node::Unknown(..)));
        words
    }

    /// The bits of `unknown` that `roots` may depend on.
    pub fn bits_used(&self, roots: &[Word], unknown: Word) -> U256 {
        let mut used = if roots.contains(&unknown) { U256::MAX } else { U256::ZERO };
        for word in self.closure(roots.iter().copied(), false) {
            let bits = match self.node(word) {
                Node::Splice(bits) => &bits[..],
                Node::All(bits) => bits,
                &Node::Xor(a, b) => &[a, b],
                _ if self.has_part(word, |part| part == unknown) => return U256::MAX,
                _ => &[],
            };
            let own = bits.iter().filter(|bit| bit.node() == unknown);
            own.for_each(|bit| used.set_bit(bit.position(), true));
        }
        used
    }

    /// Whether `changed` holds for any node that `word` is directly made from.
    pub(super) fn has_part(&self, word: Word, changed: impl Fn(Word) -> bool) -> bool {
        let mut found = false;
        self.node(word).for_each_part(false, |part| found = found || changed(part));
        found
    }
}
