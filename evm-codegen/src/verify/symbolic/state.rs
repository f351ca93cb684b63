//! Hashes and stored words, and what may be assumed of them.
//!
//! Keccak-256 is taken to behave as solc's storage layout needs: different data give different
//! hashes, and no hash lies within 2^64 of slot 0 or of another hash.

use super::evaluate::keccak;
use super::{Bit, Node, Operator, Range, Space, Terms, Unknown, Word};
use evm_bitfield_core::U256;

const MARGIN: U256 = U256::from_limbs([0, 1, 0, 0]);

impl Terms {
    /// The hash of the first `byte_len` bytes of `words`, whose other bytes are zero.
    pub fn hash(&mut self, byte_len: usize, words: Vec<Word>) -> Word {
        let known: Option<Vec<_>> = words.iter().map(|&word| self.value(word)).collect();
        let data = Unknown::Hash { byte_len, words: words.into() };
        let Some(values) = known else { return self.unknown(data, Range::new(MARGIN, !MARGIN)) };
        let hash = self.known(keccak(byte_len, values));
        if self.known_hashes.iter().all(|&(other, _)| other != hash) {
            self.known_hashes.push((hash, data));
        }
        hash
    }

    /// What `slot` held before the call.
    pub fn stored(&mut self, space: Space, slot: Word) -> Word {
        self.unknown(Unknown::Stored(space, slot), Range::ALL)
    }

    /// `word` as the hash of some data plus a small offset.
    fn as_hash(&self, word: Word) -> Option<(&Unknown, U256)> {
        let (base, offset) = match self.operands(word, Operator::Add) {
            Some([base, offset]) => (base, self.value(offset)?),
            None => (word, U256::ZERO),
        };
        let found = match self.node(base) {
            Node::Unknown(data @ Unknown::Hash { .. }, _) => Some((data, offset)),
            Node::Known(value) => self.known_hashes.iter().find_map(|(hash, data)| {
                Some((data, *value - self.value(*hash)?)).filter(|&(_, offset)| offset < MARGIN)
            }),
            _ => None,
        };
        found.filter(|&(_, offset)| offset < MARGIN)
    }

    /// Whether the words are equal, if each is a hash plus a small offset.
    pub(super) fn equal_hashes(&mut self, a: Word, b: Word) -> Option<Bit> {
        let ((a, a_offset), (b, b_offset)) = (self.as_hash(a)?, self.as_hash(b)?);
        let (Unknown::Hash { byte_len: a_len, words: a }, Unknown::Hash { byte_len, words: b }) =
            (a.clone(), b.clone())
        else {
            return None;
        };
        if (a_len, a_offset) != (byte_len, b_offset) {
            return Some(Bit::FALSE);
        }
        let same: Vec<_> = a.iter().zip(&*b).map(|(&a, &b)| self.equal(a, b)).collect();
        Some(self.all(same))
    }

    /// `condition`, and what links its unknowns: equal slots hold equal words, and hashes are equal
    /// exactly when their data are. After this, each unknown may be taken for a free variable.
    pub(crate) fn with_axioms(&mut self, condition: Bit) -> Bit {
        let mut linked = self.unknowns([condition.node()], true);
        linked.retain(|&word| {
            matches!(self.node(word), Node::Unknown(Unknown::Stored(..) | Unknown::Hash { .. }, _))
        });
        let mut facts = vec![condition];
        for (count, &a) in linked.iter().enumerate() {
            for &b in &linked[..count] {
                match (self.node(a).clone(), self.node(b).clone()) {
                    (
                        Node::Unknown(Unknown::Stored(a_space, a_slot), _),
                        Node::Unknown(Unknown::Stored(b_space, b_slot), _),
                    ) if a_space == b_space => {
                        let same_slot = self.equal(a_slot, b_slot);
                        if same_slot != Bit::FALSE {
                            let same_word = self.equal(a, b);
                            facts.push(self.either(!same_slot, same_word));
                        }
                    }
                    _ => {
                        if let Some(same_data) = self.equal_hashes(a, b) {
                            let same_hash = self.equal_under(a, b, U256::MAX);
                            facts.push(!self.differ(same_data, same_hash));
                        }
                    }
                }
            }
        }
        self.all(facts)
    }
}
