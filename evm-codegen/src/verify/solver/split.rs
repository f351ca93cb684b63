//! Cuts a condition into pieces that a solver finds easy, or that need none.

use crate::symbolic::{Bit, Node, Operator, Terms, Word};
use evm_bitfield_core::U256;
use std::collections::BTreeMap;

/// Whether `word` multiplies or divides by a constant. By a power of two it would be a splice.
pub(super) fn is_scaling(terms: &Terms, word: Word) -> bool {
    use Operator::{Div, Mod, Mul, Sdiv, Smod};
    matches!(terms.node(word), Node::Apply(Mul | Div | Mod | Sdiv | Smod, [_, by, _]) if terms.value(*by).is_some())
}

/// `members` by the unknowns that each depends on.
fn by_unknowns(terms: &Terms, members: &[Bit]) -> BTreeMap<Vec<Word>, Vec<Bit>> {
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for bits in members.chunk_by(|a, b| a.node() == b.node()) {
        groups.entry(terms.unknowns([bits[0].node()], false)).or_default().extend(bits);
    }
    groups
}

/// Conditions that share no unknown, and together say what `condition` does.
pub(super) fn independent_parts(terms: &mut Terms, condition: Bit) -> Vec<Bit> {
    let mut parts: Vec<(Vec<Word>, Vec<Bit>)> = Vec::new();
    for (mut unknowns, mut members) in by_unknowns(terms, &terms.conjuncts(condition)) {
        let own = unknowns.clone();
        let shares = |(others, _): &mut (Vec<Word>, _)| others.iter().any(|it| own.contains(it));
        for (others, more) in parts.extract_if(.., shares) {
            unknowns.extend(others);
            members.extend(more);
        }
        parts.push((unknowns, members));
    }
    parts.into_iter().map(|(_, members)| terms.all(members)).collect()
}

/// If `condition` needs one of several things that depend on different unknowns among `hard`, a
/// case for each.
pub(super) fn cases_by_unknowns(
    terms: &mut Terms,
    condition: Bit,
    hard: &[Word],
) -> Option<Vec<Bit>> {
    let parts = terms.conjuncts(condition);
    let groups = |&choice: &Bit| {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (mut unknowns, members) in by_unknowns(terms, &terms.conjuncts(!choice)) {
            unknowns.retain(|unknown| hard.contains(unknown));
            groups.entry(unknowns).or_default().extend(members);
        }
        (choice, groups)
    };
    let choices = parts.iter().filter(|part| part.is_negated()).map(groups);
    let (choice, groups) = choices.max_by_key(|(_, groups)| groups.len())?;
    let rest = terms.all(parts.into_iter().filter(|&part| part != choice));
    let several = groups.len() > 1;
    let case = |members| {
        let holds = terms.all(members);
        terms.both(rest, !holds)
    };
    several.then(|| groups.into_values().map(case).collect())
}

/// The amount and the operand of `word`, if it shifts an unknown by an unknown.
pub(super) fn as_shift(terms: &Terms, word: Word) -> Option<(Word, Word)> {
    match *terms.node(word) {
        Node::Apply(Operator::Shl | Operator::Shr | Operator::Sar, [amount, shifted, _]) => {
            terms.value(shifted).is_none().then_some((amount, shifted))
        }
        _ => None,
    }
}

/// If `condition` needs two things to differ, a case for each way round.
pub(super) fn cases_by_difference(terms: &mut Terms, condition: Bit) -> Option<Vec<Bit>> {
    let mut parts = terms.conjuncts(condition);
    let is_compound = |bit: Bit| matches!(terms.node(bit.node()), Node::All(_));
    let (at, a, b) =
        parts.iter().enumerate().find_map(|(at, part)| match *terms.node(part.node()) {
            Node::Xor(a, b) if is_compound(a) && is_compound(b) => {
                Some((at, a, b.negated_if(part.is_negated())))
            }
            _ => None,
        })?;
    parts.remove(at);
    let rest = terms.all(parts);
    Some(vec![terms.all([rest, a, !b]), terms.all([rest, !a, b])])
}

/// Cases of `condition`, whose closure is `nodes`, in each of which one of its shifts is constant.
///
/// A float is read with a shift by a few stored bits, and written with one by the length of its
/// value. z3 takes minutes to match two ways of finding that length. For each length alone, both
/// are the same constant.
pub(super) fn cases_by_shift(
    terms: &mut Terms,
    condition: Bit,
    nodes: &[Word],
) -> Option<Vec<Bit>> {
    let (mut by_bits, mut by_length) = (BTreeMap::new(), BTreeMap::new());
    for (amount, shifted) in nodes.iter().filter_map(|&word| as_shift(terms, word)) {
        let [unknown] = terms.unknowns([amount], false)[..] else { continue };
        let mask = terms.bits_used(&[amount], unknown) & terms.possible_bits(unknown);
        let lens = terms.range(unknown).min().bit_len()..=terms.range(unknown).max().bit_len();
        if (1..=8).contains(&mask.count_ones()) {
            by_bits.entry(unknown).or_insert_with(|| subsets(mask));
        } else if lens.start() < lens.end() && terms.unknowns([shifted], false) == [unknown] {
            by_length.entry(unknown).or_insert_with(|| lens.map(top_bits).collect());
        }
    }
    by_length.extend(by_bits);
    let case = |terms: &mut Terms, unknown, (bits, mask): Pattern| {
        let bits = terms.known(bits);
        let matches = terms.equal_under(unknown, bits, mask);
        terms.both(condition, matches)
    };
    // An unmasked write lies over the fields above it until its shift is known. The float that
    // leaves the fewest unknowns tied together goes first, so that the others' cases repeat.
    let is_only = by_length.len() == 1;
    let (unknown, patterns) = by_length.into_iter().min_by_key(|(unknown, patterns)| {
        let tied = |terms: &mut Terms| {
            let trial = case(terms, *unknown, patterns[patterns.len() / 2]);
            let reduced = terms.reduce(trial).condition;
            let parts = independent_parts(terms, reduced).into_iter();
            parts.map(|part| terms.unknowns([part.node()], false).len()).max()
        };
        if is_only { None } else { terms.scoped(tied) }
    })?;
    Some(patterns.into_iter().map(|pattern| case(terms, unknown, pattern)).collect())
}

/// Some bits, and the mask under which a word must have them.
type Pattern = (U256, U256);

fn subsets(mask: U256) -> Vec<Pattern> {
    let next = |&bits: &U256| (!bits.is_zero()).then(|| (bits - U256::ONE) & mask);
    std::iter::successors(Some(mask), next).map(|bits| (bits, mask)).collect()
}

/// The pattern of the words that have `len` significant bits.
fn top_bits(len: usize) -> Pattern {
    let position = len.saturating_sub(1);
    (U256::from(len.min(1)) << position, U256::MAX << position)
}
