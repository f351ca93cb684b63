//! Finds the slot in which a function keeps the word. An artifact's functions are proved one by
//! one, so only their slots tie a field's setter to its getter.

use super::function::{Case, Function, Returned, Seen};
use super::judge::Run;
use super::witness::name_of;
use super::{Claim, Verdict};
use crate::{Operation, Receiver, Role};
use evm_bitfield_codegen::symbolic::{Node, Operator, Path, Space, Terms, Unknown, Word};
use evm_bitfield_core::U256;

impl Function<'_> {
    /// The slot of the word, if it is in storage. `paths` are those of `case`.
    pub(super) fn slot(
        &self,
        terms: &mut Terms,
        case: &Case,
        paths: &[Path],
    ) -> Option<(Space, Word)> {
        match self.binding.receiver {
            Receiver::Storage { .. } => Some((Space::Storage, case.arguments[0])),
            Receiver::State => self.find_slot(terms, case, paths),
            Receiver::None | Receiver::Value | Receiver::Memory { .. } => None,
        }
    }

    /// The slot of an artifact that is written, or that its results depend on. One slot is chosen for
    /// all paths, and never one that a value chooses, so that a stray write cannot pass for the word.
    fn find_slot(&self, terms: &mut Terms, case: &Case, paths: &[Path]) -> Option<(Space, Word)> {
        let operands = self.binding.parameters.iter().zip(&case.arguments);
        let values = operands.filter(|(operand, _)| operand.role == Role::Value).map(|(_, &it)| it);
        let values = terms.unknowns(values, false);
        let uses_value = |terms: &Terms, word, through| {
            terms.unknowns([word], through).iter().any(|unknown| values.contains(unknown))
        };
        let own = self
            .binding
            .targets
            .iter()
            .fold(U256::ZERO, |mask, it| mask | it.scalar().shifted_mask());
        let mut candidates = Vec::new();
        for path in paths {
            let Seen::Returned(Returned { results, .. }) = self.see(terms, case, path) else {
                continue;
            };
            if results.is_empty() {
                for store in &path.effects.stores {
                    let before = terms.stored(store.space, store.slot);
                    let keeps_some = terms.unknowns([store.value], false).contains(&before);
                    let rank = (keeps_some, uses_value(terms, store.value, false));
                    candidates.push((rank, (store.space, store.slot)));
                }
                continue;
            }
            let branches: Vec<_> = path.branches.iter().map(|branch| branch.node()).collect();
            for (is_direct, roots) in [(true, results), (false, branches)] {
                for word in terms.unknowns(roots.iter().copied(), false) {
                    if let Node::Unknown(Unknown::Stored(space, slot), _) = *terms.node(word) {
                        let reads_field = !(terms.bits_used(&roots, word) & own).is_zero();
                        candidates.push(((is_direct, reads_field), (space, slot)));
                    }
                }
            }
        }
        candidates.retain(|&(_, (_, slot))| !uses_value(terms, slot, true));
        // Of equals the first is taken, and `max_by_key` gives the last.
        candidates.into_iter().rev().max_by_key(|&(rank, _)| rank).map(|(_, slot)| slot)
    }
}

/// The slot that was taken for the word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Home {
    space: Space,
    /// Such as `slot keccak(key 1, 0x2) + 0x1`.
    pub(super) text: String,
    key_count: usize,
}

/// The name of each key, and the unknowns that it is made of.
fn keys<'a>(terms: &Terms, run: &Run<'a>) -> Vec<(&'a str, Vec<Word>)> {
    let operands = run.duty.binding.parameters.iter().zip(&run.duty.case.arguments);
    let keys = operands.filter(|(operand, _)| operand.role == Role::Key);
    keys.map(|(operand, &word)| (operand.name.as_str(), terms.unknowns([word], false))).collect()
}

impl Home {
    /// `None` unless the slot was found from the code.
    pub(super) fn of(terms: &Terms, run: &Run<'_>) -> Option<Self> {
        let (space, slot) =
            run.duty.slot.filter(|_| run.duty.binding.receiver == Receiver::State)?;
        let (keys, prefix) =
            (keys(terms, run), if space == Space::Transient { "transient " } else { "" });
        let text = format!("{prefix}slot {}", formula(terms, slot, &keys, 8));
        Some(Self { space, text, key_count: keys.len() })
    }
}

fn formula(terms: &Terms, word: Word, keys: &[(&str, Vec<Word>)], depth: usize) -> String {
    let Some(depth) = depth.checked_sub(1) else { return "…".into() };
    let part = |word| formula(terms, word, keys, depth);
    let list = |words: &[Word]| words.iter().map(|&it| part(it)).collect::<Vec<_>>().join(", ");
    let unknowns = terms.unknowns([word], false);
    match (terms.node(word), keys.iter().position(|(_, key)| *key == unknowns)) {
        (Node::Known(value), _) => format!("{value:#x}"),
        (Node::Apply(Operator::Add, [a, b, _]), _) => format!("{} + {}", part(*a), part(*b)),
        (Node::Unknown(Unknown::Hash { words, .. }, _), _) if words.len() <= 8 => {
            format!("keccak({})", list(words))
        }
        (Node::Unknown(..), Some(at)) => format!("key {}", at + 1),
        // A key that is only extended or padded to its type starts with its own lowest bit.
        (Node::Splice(bits), Some(at)) if bits[0].position() == 0 && bits[0].known().is_none() => {
            format!("key {}", at + 1)
        }
        (Node::Unknown(..), None) => name_of(terms, word),
        _ => format!("a function of {}", list(&unknowns[..unknowns.len().min(4)])),
    }
}

/// Why the slot is in doubt, if the function has a key that neither chooses it nor is checked.
pub(super) fn ignored_key(terms: &Terms, runs: &[Run<'_>]) -> Option<String> {
    let paths = runs.iter().flat_map(|run| &run.paths);
    let branches = paths.flat_map(|(path, _)| &path.branches).map(|branch| branch.node());
    let used = terms.unknowns(branches.chain([runs[0].duty.slot?.1]), true);
    let mut keys = keys(terms, &runs[0]).into_iter().enumerate();
    let (at, (name, _)) = keys.find(|(_, (_, key))| !key.iter().any(|it| used.contains(it)))?;
    Some(format!(
        "the slot does not depend on key {} (`{name}`), so it may be the wrong one",
        at + 1
    ))
}

impl Claim {
    /// Doubts a proved write if its fields have proved getters among `others`, and none reads its slot.
    /// Slots that are chosen by different numbers of keys cannot be compared.
    pub(super) fn hold_to_getters<'a>(&mut self, others: impl Iterator<Item = &'a Self>) {
        let Some(home) =
            self.home.as_ref().filter(|_| self.is_proved() && self.binding.results.is_empty())
        else {
            return;
        };
        let reads_field = |other: &&Self| {
            let (mine, theirs) = (&self.binding, &other.binding);
            other.is_proved()
                && theirs.operation == Operation::Get
                && theirs.layout.name() == mine.layout.name()
                && theirs
                    .targets
                    .iter()
                    .any(|it| mine.targets.iter().any(|own| own.path == it.path))
        };
        let getters = others.filter(reads_field).filter_map(|it| Some((it, it.home.as_ref()?)));
        let getters: Vec<_> = getters
            .filter(|(_, it)| it.space != home.space || it.key_count == home.key_count)
            .collect();
        if let Some((getter, other)) = getters.first()
            && getters.iter().all(|(_, other)| other.text != home.text)
        {
            let name = &getter.binding.site.name;
            self.verdict = Verdict::Unknown(format!(
                "it writes {}, but `{name}` reads {}",
                home.text, other.text
            ));
        }
    }
}
