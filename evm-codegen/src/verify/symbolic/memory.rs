//! Bytes that depend on unknowns: memory, calldata, code and returned data.

use super::{Bit, Terms, Word};
use evm_bitfield_core::U256;

/// One byte of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Byte {
    pub(super) word: Word,
    /// 0 for the least significant.
    pub(super) index: u8,
}

impl Byte {
    pub(super) const ZERO: Self = Self { word: Word::ZERO, index: 0 };

    /// The 32 bytes of `word`, the most significant first.
    pub fn of(word: Word) -> [Self; 32] {
        std::array::from_fn(|at| Self { word, index: 31 - at as u8 })
    }
}

impl Terms {
    /// Constant data.
    pub fn bytes(&mut self, data: &[u8]) -> Vec<Byte> {
        let mut bytes = Vec::with_capacity(data.len());
        for chunk in data.chunks(32) {
            let word = self.known(U256::from_be_slice(chunk));
            bytes.extend(&Byte::of(word)[32 - chunk.len()..]);
        }
        bytes
    }

    /// The word that starts with up to 32 `bytes`, and goes on with zeros.
    pub fn word(&mut self, bytes: &[Byte]) -> Word {
        if let Some(first) = bytes.first().filter(|first| bytes == Byte::of(first.word)) {
            return first.word;
        }
        let (mut bits, mut end) = ([Bit::FALSE; 256], 256);
        for run in bytes.chunk_by(|a, b| a.word == b.word) {
            let source = self.bits(run[0].word);
            for byte in run {
                end -= 8;
                bits[end..][..8].copy_from_slice(&source[8 * usize::from(byte.index)..][..8]);
            }
        }
        self.splice(&bits)
    }

    /// `bytes` as words, the last one padded with zeros.
    pub fn words(&mut self, bytes: &[Byte]) -> Vec<Word> {
        bytes.chunks(32).map(|chunk| self.word(chunk)).collect()
    }

    /// Whether the two are the same data.
    pub fn equal_bytes(&mut self, a: &[Byte], b: &[Byte]) -> Bit {
        if a.len() != b.len() {
            return Bit::FALSE;
        }
        let pairs = self.words(a).into_iter().zip(self.words(b));
        let same: Vec<_> = pairs.map(|(a, b)| self.equal(a, b)).collect();
        self.all(same)
    }
}
