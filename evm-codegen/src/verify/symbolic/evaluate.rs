//! The value of a term, once its unknowns have values.

use super::{Bit, Node, Operator, Range, Space, Terms, Unknown, Word};
use alloy_primitives::keccak256;
use evm_bitfield_core::U256;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

impl Operator {
    pub(super) fn evaluate(self, [a, b, c]: [U256; 3]) -> U256 {
        let signed = |negative: bool, word: U256| if negative { -word } else { word };
        let (a_size, b_size) = (signed(a.bit(255), a), signed(b.bit(255), b));
        let shift = a.saturating_to::<usize>().min(256);
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div | Self::Sdiv | Self::Mod | Self::Smod if b.is_zero() => b,
            Self::Div => a / b,
            Self::Sdiv => signed(a.bit(255) != b.bit(255), a_size / b_size),
            Self::Mod => a % b,
            Self::Smod => signed(a.bit(255), a_size % b_size),
            Self::AddMod => a.add_mod(b, c),
            Self::MulMod => a.mul_mod(b, c),
            Self::Shl => b << shift,
            Self::Shr => b >> shift,
            Self::Sar => b.arithmetic_shr(shift.min(255)),
            Self::Clz => U256::from(a.leading_zeros()),
            Self::Select if a.is_zero() => c,
            Self::Select => b,
        }
    }
}

pub(super) fn keccak(byte_len: usize, words: impl IntoIterator<Item = U256>) -> U256 {
    let bytes = words.into_iter().flat_map(|word| word.to_be_bytes::<32>());
    U256::from_be_bytes(keccak256(bytes.take(byte_len).collect::<Vec<_>>()).0)
}

type Values = FxHashMap<Word, U256>;

fn bit_value(values: &Values, bit: Bit) -> bool {
    bit.known().unwrap_or_else(|| values[&bit.node()].bit(bit.position()) != bit.is_negated())
}

/// Adds the value of each of `words` to `values`. They come after their parts.
fn evaluate(
    terms: &Terms,
    words: &[Word],
    values: &mut Values,
    mut unknown: impl FnMut(Word, &Unknown, Range, &Values) -> U256,
) {
    for &word in words {
        if values.contains_key(&word) {
            continue;
        }
        let bit = |bit: &Bit| bit_value(values, *bit);
        let value = match terms.node(word) {
            Node::Known(value) => *value,
            Node::Unknown(which, range) => unknown(word, which, *range, values),
            Node::Apply(operator, operands) => operator.evaluate(operands.map(|it| values[&it])),
            Node::Splice(bits) => U256::from_limbs(std::array::from_fn(|limb| {
                bits[64 * limb..][..64].iter().rfold(0, |high, it| high << 1 | u64::from(bit(it)))
            })),
            Node::All(members) => U256::from(members.iter().all(bit)),
            Node::Xor(a, b) => U256::from(bit(a) != bit(b)),
            Node::Less(a, b) => U256::from(values[a] < values[b]),
        };
        values.insert(word, value);
    }
}

/// The value of an unknown that nothing constrains.
pub(crate) fn plainest(range: Range) -> U256 {
    if range.contains(U256::ZERO) { U256::ZERO } else { range.start() }
}

/// A value for some unknowns, hashes and stored words included. Any other is 0, if it can be.
#[derive(Clone, Debug, Default)]
pub struct Assignment(pub BTreeMap<Word, U256>);

impl Assignment {
    /// The value of `word`.
    pub fn word(&self, terms: &Terms, word: Word) -> U256 {
        let mut values = Values::default();
        evaluate(terms, &terms.closure([word], false), &mut values, |word, _, range, _| {
            self.0.get(&word).copied().unwrap_or_else(|| plainest(range))
        });
        values[&word]
    }

    /// Whether `condition` holds.
    pub fn holds(&self, terms: &Terms, condition: Bit) -> bool {
        self.word(terms, condition.node()).bit(condition.position()) != condition.is_negated()
    }

    /// Clears each bit that `condition` does not need, so that an example shows only what matters.
    pub fn shrink(&mut self, terms: &Terms, condition: Bit) {
        for (word, mut value) in self.0.clone() {
            let mut spans = vec![(0_usize, 256_usize)];
            while let Some((start, len)) = spans.pop() {
                let cleared = value & !(U256::MAX >> (256 - len) << start);
                if cleared == value {
                    continue;
                }
                self.0.insert(word, cleared);
                if terms.range(word).contains(cleared) && self.holds(terms, condition) {
                    value = cleared;
                } else if len > 1 {
                    spans.extend([(start, len / 2), (start + len / 2, len / 2)]);
                }
            }
            self.0.insert(word, value);
        }
    }
}

/// An [`Assignment`] made real: hashes are true ones, and stored words lie in numbered slots.
#[derive(Clone, Debug)]
pub struct World {
    assignment: Assignment,
    values: Values,
    storage: BTreeMap<(Space, U256), U256>,
}

impl World {
    /// Where two stored words of `assignment` turn out to share a slot, the older one is kept.
    pub fn new(terms: &Terms, assignment: Assignment) -> Self {
        let assigned: Vec<_> = assignment.0.keys().copied().collect();
        let mut world = Self { assignment, values: Values::default(), storage: BTreeMap::new() };
        for word in assigned {
            world.word(terms, word);
        }
        world
    }

    /// The value of `word`.
    pub fn word(&mut self, terms: &Terms, word: Word) -> U256 {
        if let Some(value) = terms.value(word).or_else(|| self.values.get(&word).copied()) {
            return value;
        }
        let Self { assignment, values, storage } = self;
        evaluate(terms, &terms.closure([word], true), values, |word, which, range, values| {
            let assigned = assignment.0.get(&word).copied().unwrap_or_else(|| plainest(range));
            match which {
                Unknown::Stored(space, slot) => {
                    *storage.entry((*space, values[slot])).or_insert(assigned)
                }
                Unknown::Hash { byte_len, words } => {
                    keccak(*byte_len, words.iter().map(|word| values[word]))
                }
                _ => assigned,
            }
        });
        values[&word]
    }

    /// Whether `condition` holds.
    pub fn holds(&mut self, terms: &Terms, condition: Bit) -> bool {
        self.word(terms, condition.node()).bit(condition.position()) != condition.is_negated()
    }

    /// The values that it was made from.
    pub const fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// The slots that have been given a word. All others hold 0.
    pub const fn storage(&self) -> &BTreeMap<(Space, U256), U256> {
        &self.storage
    }
}
