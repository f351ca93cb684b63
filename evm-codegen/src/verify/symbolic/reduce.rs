//! Simplifies a condition by what its own parts say, often to `FALSE`.
//!
//! A path that has passed `value < 2^16` may write `value` without a mask. Once `value` is replaced
//! by an unknown of that range, its write is the same term as one with a mask.

use super::{Assignment, Bit, Node, Operator, Range, Terms, Unknown, Word};
use evm_bitfield_core::U256;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Each round learns from the last, and few conditions need more than three.
const MAX_ROUNDS: usize = 8;

/// A condition that can hold exactly when the original can.
#[derive(Debug)]
pub(crate) struct Reduced {
    pub(crate) condition: Bit,
    /// For each round, the unknowns that it replaced.
    rounds: Vec<BTreeMap<Word, Word>>,
}

impl Reduced {
    /// Turns values that meet the reduced condition into values that meet the original.
    pub(crate) fn restore(&self, terms: &Terms, mut assignment: Assignment) -> Assignment {
        for round in self.rounds.iter().rev() {
            let values: Vec<_> =
                round.iter().map(|(&old, &new)| (old, assignment.word(terms, new))).collect();
            assignment.0.extend(values);
        }
        assignment
    }
}

/// What the parts of a condition say of one word.
struct Facts {
    range: Range,
    /// The bits that are fixed, and their values.
    fixed: U256,
    values: U256,
    /// The bits that equal bit 255.
    signs: U256,
}

impl Default for Facts {
    fn default() -> Self {
        Self { range: Range::ALL, fixed: U256::ZERO, values: U256::ZERO, signs: U256::ZERO }
    }
}

impl Facts {
    /// The range that follows from all the facts, or `None` if they contradict each other.
    fn narrow(&self, own: Range) -> Option<Range> {
        let mut range = own.intersection(self.range)?;
        if !range.wraps() {
            // Above the bits that vary, the range fixes the rest.
            let varying = !(U256::MAX << (range.start() ^ range.end()).bit_len());
            let free = !(U256::MAX << (varying & !self.fixed).bit_len());
            let start = (range.start() & !varying | self.values & varying) & !free;
            range = range.intersection(Range::new(start, start | free))?;
        }
        range.intersection(Range::signed(256 - (self.signs << 1_usize).leading_ones() as u32))
    }
}

impl Terms {
    pub(crate) fn reduce(&mut self, mut condition: Bit) -> Reduced {
        let mut rounds = Vec::new();
        while condition.known().is_none() && rounds.len() < MAX_ROUNDS {
            let parts = self.conjuncts(condition);
            let Some(replaced) = self.learn(&parts) else {
                return Reduced { condition: Bit::FALSE, rounds };
            };
            let mut reduced = self.substitute(&parts, &replaced);
            for (&old, &new) in &replaced {
                reduced.push(self.within(new, self.range(old)));
            }
            let reduced = self.all(reduced);
            rounds.push(replaced);
            if std::mem::replace(&mut condition, reduced) == reduced {
                break;
            }
        }
        Reduced { condition, rounds }
    }

    /// A simpler term for each unknown that `parts` say something of. `None` if they cannot all hold.
    fn learn(&mut self, parts: &[Bit]) -> Option<BTreeMap<Word, Word>> {
        let mut ranges: BTreeMap<Word, Range> = BTreeMap::new();
        let facts = self.facts(parts)?;
        for (&word, facts) in &facts {
            let range = facts.narrow(self.range(word))?;
            // What holds of x + c holds of x, moved back.
            let (word, range) = match self.operands(word, Operator::Add) {
                Some([x, c]) => self.value(c).map_or((word, range), |c| (x, range.moved(-c))),
                None => (word, range),
            };
            let known = ranges.entry(word).or_insert_with(|| self.range(word));
            *known = known.intersection(range)?;
        }
        let mut replaced = BTreeMap::new();
        for (word, range) in ranges {
            if !matches!(self.node(word), Node::Unknown(..)) {
                continue;
            }
            let narrower = range.span() < self.range(word).span();
            let new = if narrower { self.unknown(Unknown::Narrowed(word), range) } else { word };
            let mut bits = self.bits(new);
            if let Some(facts) = facts.get(&word) {
                for position in (0..256).filter(|&position| facts.fixed.bit(position)) {
                    if bits[position] == Bit::of(new, position) {
                        bits[position] = facts.values.bit(position).into();
                    }
                }
            }
            let new = self.splice(&bits);
            replaced.extend((new != word).then_some((word, new)));
        }
        Some(replaced)
    }

    fn facts(&self, parts: &[Bit]) -> Option<BTreeMap<Word, Facts>> {
        let mut all: BTreeMap<Word, Facts> = BTreeMap::new();
        let mut sign_links = Vec::new();
        for &part in parts {
            match *self.node(part.node()) {
                Node::Less(word, bound) => {
                    let Some(bound) = self.value(bound) else { continue };
                    let below = Range::new(U256::ZERO, bound - U256::ONE);
                    let range = if part.is_negated() { below.complement()? } else { below };
                    let facts = all.entry(word).or_default();
                    facts.range = facts.range.intersection(range)?;
                }
                Node::Xor(low, high) if part.is_negated() && low.node() == high.node() => {
                    sign_links.push((low, high));
                }
                Node::Unknown(..) | Node::Apply(..) => {
                    let facts = all.entry(part.node()).or_default();
                    facts.fixed.set_bit(part.position(), true);
                    facts.values.set_bit(part.position(), !part.is_negated());
                }
                _ => {}
            }
        }
        // `signextend(n, x) == x` links the sign bit to each bit above it.
        for &(sign, _) in sign_links.iter().filter(|(_, high)| high.position() == 255) {
            let linked = sign_links.iter().filter(|(low, _)| *low == sign).map(|&(_, high)| high);
            let facts = all.entry(sign.node()).or_default();
            linked.chain([sign]).for_each(|bit| facts.signs.set_bit(bit.position(), true));
        }
        Some(all)
    }

    /// `parts` with the unknowns replaced, and with each part taken as true inside the others.
    fn substitute(&mut self, parts: &[Bit], replaced: &BTreeMap<Word, Word>) -> Vec<Bit> {
        let gates = parts.iter().filter(|part| self.node(part.node()).is_gate());
        let given: FxHashMap<_, _> = gates.map(|part| (part.node(), !part.is_negated())).collect();
        // What each changed word has become, and each changed node bit by bit.
        let mut words: FxHashMap<Word, Word> = FxHashMap::default();
        let mut bits: NewBits =
            given.iter().map(|(&gate, &holds)| (gate, vec![holds.into()])).collect();
        let mut new_parts = NewBits::default();
        for old in self.closure(parts.iter().map(|part| part.node()), false) {
            if !replaced.contains_key(&old) && !self.has_part(old, |part| bits.contains_key(&part))
            {
                continue;
            }
            let word = |word: Word| words.get(&word).copied().unwrap_or(word);
            let new = match self.node(old).clone() {
                Node::Known(_) | Node::Unknown(..) => Ok(replaced[&old]),
                Node::Apply(operator, operands) => Ok(self.apply(operator, operands.map(word))),
                Node::Splice(old) => Ok(self.splice(&renewed(&bits, *old))),
                Node::All(members) => Err(self.all(renewed(&bits, members.to_vec()))),
                Node::Xor(a, b) => {
                    let [a, b] = renewed(&bits, [a, b]);
                    Err(self.differ(a, b))
                }
                Node::Less(a, b) => Err(self.less(word(a), word(b))),
            };
            words.extend(new.ok().map(|new| (old, new)));
            // A part is true inside the others, but must itself still hold.
            let changes = if given.contains_key(&old) { &mut new_parts } else { &mut bits };
            changes.insert(old, new.map_or_else(|gate| vec![gate], |new| self.bits(new).to_vec()));
        }
        bits.retain(|node, _| !given.contains_key(node));
        bits.extend(new_parts);
        renewed(&bits, parts.to_vec())
    }
}

type NewBits = FxHashMap<Word, Vec<Bit>>;

fn renewed<T: AsMut<[Bit]>>(changes: &NewBits, mut bits: T) -> T {
    let (mut node, mut change) = (Word::ZERO, None);
    for bit in bits.as_mut() {
        if bit.node() != node {
            (node, change) = (bit.node(), changes.get(&bit.node()));
        }
        if let Some(new) = change {
            *bit = new[bit.position()].negated_if(bit.is_negated());
        }
    }
    bits
}
