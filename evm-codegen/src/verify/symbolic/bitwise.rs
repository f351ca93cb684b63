//! Gates, and the operations that move or combine a word's bits one by one.
//!
//! They leave no trace of how a word was masked and shifted. Two ways to write one field therefore
//! give the same term, and need no solver.

use super::{Bit, Bits, Node, Range, Terms, Word};
use evm_bitfield_core::U256;
use std::array;
use std::rc::Rc;

fn constant_bits(value: U256) -> Bits {
    let (limbs, mut bits) = (value.into_limbs(), [Bit::FALSE; 256]);
    for position in 0..value.bit_len() {
        bits[position] = Bit::FALSE.negated_if(limbs[position / 64] >> (position % 64) & 1 == 1);
    }
    bits
}

/// The least and the greatest word that `bits` can be, as far as their constants tell.
fn bounds(bits: &Bits) -> (U256, U256) {
    let (mut min, mut max) = ([0; 4], [0; 4]);
    for (position, bit) in bits.iter().enumerate() {
        let (least, most) = match bit.known() {
            Some(value) => (value as u64, value as u64),
            None => (0, 1),
        };
        min[position / 64] |= least << (position % 64);
        max[position / 64] |= most << (position % 64);
    }
    (U256::from_limbs(min), U256::from_limbs(max))
}

impl Terms {
    /// Where each bit of `word` comes from. Bits that its range fixes are constants, and those that
    /// only repeat its sign are that one bit.
    pub fn bits(&self, word: Word) -> Bits {
        match self.node(word) {
            Node::Known(value) => return constant_bits(*value),
            Node::Splice(bits) => return **bits,
            _ => {}
        }
        let range = self.range(word);
        let (free, mut bits) = if range.wraps() {
            let sign = (!range.start()).bit_len().max(range.end().bit_len()).min(255);
            (sign, [Bit::of(word, sign); 256])
        } else {
            ((range.start() ^ range.end()).bit_len(), constant_bits(range.start()))
        };
        for (position, bit) in bits[..free].iter_mut().enumerate() {
            *bit = Bit::of(word, position);
        }
        bits
    }

    /// The bits of `word` that are not known to be zero.
    pub fn possible_bits(&self, word: Word) -> U256 {
        self.value(word).unwrap_or_else(|| bounds(&self.bits(word)).1)
    }

    /// The word that has these bits.
    pub fn splice(&mut self, bits: &Bits) -> Word {
        let (min, max) = bounds(bits);
        if min == max {
            return self.known(min);
        }
        if max == U256::ONE
            && let Some(is_listed) = self.look_up(bits[0])
        {
            return self.flag(is_listed);
        }
        let source = bits[0].node();
        if bits[0] == Bit::of(source, 0)
            && !self.node(source).is_gate()
            && self.bits(source) == *bits
        {
            return source;
        }
        let signs = bits.iter().rev().take_while(|&&bit| bit == bits[255]).count() as u32;
        let range = match bits[255].known() {
            None if signs > 1 => Range::signed(257 - signs),
            _ => Range::new(min, max),
        };
        self.intern(Node::Splice(Rc::new(*bits)), range)
    }

    /// 1 if `condition` holds, and else 0.
    pub fn flag(&mut self, condition: Bit) -> Word {
        let mut bits = [Bit::FALSE; 256];
        bits[0] = condition;
        self.splice(&bits)
    }

    pub(super) fn gate(&mut self, node: Node) -> Bit {
        Bit::of(self.intern(node, Range::unsigned(1)), 0)
    }

    /// Conditions that hold together exactly when `condition` does.
    pub fn conjuncts(&self, condition: Bit) -> Vec<Bit> {
        match self.node(condition.node()) {
            Node::All(members) if !condition.is_negated() => members.to_vec(),
            _ if condition == Bit::TRUE => Vec::new(),
            _ => vec![condition],
        }
    }

    /// Whether all of `conditions` hold.
    pub fn all(&mut self, conditions: impl IntoIterator<Item = Bit>) -> Bit {
        let mut members = Vec::new();
        for condition in conditions {
            match (condition.known(), self.node(condition.node())) {
                (Some(false), _) => return Bit::FALSE,
                (Some(true), _) => {}
                (None, Node::All(inner)) if !condition.is_negated() => members.extend(&**inner),
                (None, _) => members.push(condition),
            }
        }
        members.sort_unstable();
        members.dedup();
        let denies = |&member: &Bit| match self.node(member.node()) {
            Node::All(inner) => inner.iter().all(|bit| members.binary_search(bit).is_ok()),
            _ => member.is_negated() && members.binary_search(&!member).is_ok(),
        };
        match members[..] {
            [] => Bit::TRUE,
            [only] => only,
            _ if members.iter().any(denies) => Bit::FALSE,
            _ => self.gate(Node::All(members.into())),
        }
    }

    /// Whether any of `conditions` holds.
    pub fn any(&mut self, conditions: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(conditions.into_iter().map(|condition| !condition))
    }

    /// Whether both hold.
    pub fn both(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.known(), b.known()) {
            (Some(true), _) | (_, Some(false)) => b,
            (Some(false), _) | (_, Some(true)) => a,
            (None, None) if a == b => a,
            (None, None) => self.all([a, b]),
        }
    }

    /// Whether at least one holds.
    pub fn either(&mut self, a: Bit, b: Bit) -> Bit {
        !self.both(!a, !b)
    }

    /// Whether exactly one holds.
    pub fn differ(&mut self, a: Bit, b: Bit) -> Bit {
        let negated = a.is_negated() != b.is_negated();
        let (a, b) = (a.positive(), b.positive());
        if a == b {
            return Bit::FALSE.negated_if(negated);
        }
        let (a, b) = if a < b { (a, b) } else { (b, a) };
        // A gate is newer than its inputs, so only `b` can contain `a`: x ^ (x ^ y) = y.
        let bit = match *self.node(b.node()) {
            _ if a == Bit::FALSE => b,
            Node::Xor(x, y) if x == a => y,
            Node::Xor(x, y) if y == a => x,
            _ => self.gate(Node::Xor(a, b)),
        };
        bit.negated_if(negated)
    }

    /// `then` if `condition` holds, and else `otherwise`.
    pub fn choose(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.both(condition, then), self.both(!condition, otherwise));
        self.either(then, otherwise)
    }

    pub(super) fn zip(
        &mut self,
        a: Word,
        b: Word,
        gate: impl Fn(&mut Self, Bit, Bit) -> Bit,
    ) -> Word {
        let (mut bits, others) = (self.bits(a), self.bits(b));
        for (bit, other) in bits.iter_mut().zip(others) {
            *bit = gate(self, *bit, other);
        }
        self.splice(&bits)
    }

    /// `AND`.
    pub fn and(&mut self, a: Word, b: Word) -> Word {
        self.zip(a, b, Self::both)
    }

    /// `OR`.
    pub fn or(&mut self, a: Word, b: Word) -> Word {
        self.zip(a, b, Self::either)
    }

    /// `XOR`.
    pub fn xor(&mut self, a: Word, b: Word) -> Word {
        self.zip(a, b, Self::differ)
    }

    /// `NOT`.
    pub fn not(&mut self, word: Word) -> Word {
        self.splice(&self.bits(word).map(|bit| !bit))
    }

    /// `word & mask`.
    pub fn mask(&mut self, word: Word, mask: U256) -> Word {
        let mask = self.known(mask);
        self.and(word, mask)
    }

    /// `word << by`.
    pub fn shift_left(&mut self, word: Word, by: usize) -> Word {
        let (by, mut bits) = (by.min(256), [Bit::FALSE; 256]);
        bits[by..].copy_from_slice(&self.bits(word)[..256 - by]);
        self.splice(&bits)
    }

    /// `word >> by`, filled with zeros or, if `signed`, with the sign.
    pub fn shift_right(&mut self, word: Word, by: usize, signed: bool) -> Word {
        let (by, source) = (by.min(256), self.bits(word));
        let mut bits = [if signed { source[255] } else { Bit::FALSE }; 256];
        bits[..256 - by].copy_from_slice(&source[by..]);
        self.splice(&bits)
    }

    /// `width` bits of `word` from `offset` up, as a signed or unsigned number.
    pub fn extract(&mut self, word: Word, offset: u32, width: u32, signed: bool) -> Word {
        let source = self.bits(word);
        let source = &source[offset as usize..][..width as usize];
        let fill = if signed { source[source.len() - 1] } else { Bit::FALSE };
        self.splice(&array::from_fn(|position| source.get(position).copied().unwrap_or(fill)))
    }

    /// `word` with the low `width` bits of `value` from `offset` up.
    pub fn insert(&mut self, word: Word, offset: u32, width: u32, value: Word) -> Word {
        let (mut bits, width) = (self.bits(word), width as usize);
        bits[offset as usize..][..width].copy_from_slice(&self.bits(value)[..width]);
        self.splice(&bits)
    }
}
