//! A second opinion on a proof: revm runs a few inputs, and must do as the paths say.

use super::duty::Duty;
use super::judge::{Judge, Run, Suspicion};
use crate::Place;
use alloy_primitives::keccak256;
use evm_bitfield_codegen::Fork;
use evm_bitfield_codegen::symbolic::{Assignment, Byte, End, Path, Terms, World};
use evm_bitfield_core::U256;

const SAMPLES: u8 = 4;

impl Duty<'_> {
    /// Values for the arguments and the word. Those to be written are the greatest that is valid, the
    /// least, one too many, and then anything.
    pub(super) fn sample(&self, terms: &Terms, round: u8) -> Assignment {
        let words = self.case.arguments.iter().chain(&self.case.guards).chain([&self.raw_word]);
        let mut values = Assignment::default();
        for (count, unknown) in terms.unknowns(words.copied(), false).into_iter().enumerate() {
            let noise: U256 = keccak256([&count.to_be_bytes()[..], &[round]].concat()).into();
            let range = terms.range(unknown);
            let offset = range.span().checked_add(U256::ONE).map_or(noise, |len| noise % len);
            values.0.insert(unknown, range.start() + offset);
        }
        for (target, part) in self.binding.targets.iter().zip(&self.parts) {
            let edges = [part.field.max(), part.field.min(), part.field.max() + U256::ONE];
            if let (Place::Parameter(at), Some(&edge)) =
                (target.value, edges.get(usize::from(round)))
                && let [unknown] = terms.unknowns([self.case.arguments[at]], false)[..]
                && terms.range(unknown).contains(edge)
            {
                values.0.insert(unknown, edge);
            }
        }
        values
    }
}

impl Judge<'_> {
    /// Why the proof is not to be believed, if a sample contradicts it. No sample may meet a
    /// suspicion that was `cleared`.
    pub(super) fn sample(&mut self, runs: &[Run<'_>], cleared: &[Suspicion]) -> Option<String> {
        let terms = &mut self.terms;
        // The first index, the last valid one, and one past the end.
        let chosen = runs.iter().enumerate().filter(|(at, _)| *at == 0 || at + 2 >= runs.len());
        for ((at, run), round) in chosen.flat_map(|run| (0..SAMPLES).map(move |round| (run, round)))
        {
            let mut world = World::new(terms, run.duty.sample(terms, round));
            let is_taken =
                |path: &&Path| path.branches.iter().all(|&branch| world.holds(terms, branch));
            let path = run.paths.iter().map(|(path, _)| path).find(is_taken);
            let predicted = path.map(|path| outcome(terms, &mut world, path));
            if predicted == Some(None) {
                continue;
            }
            let Some(replay) = world.replay(terms, &self.function.code, Fork::default(), &run.call)
            else {
                continue;
            };
            let agrees = predicted == Some(outcome(terms, &mut world, &replay.path));
            if !agrees || cleared.iter().any(|it| it.run == at && world.holds(terms, it.condition))
            {
                let data = alloy_primitives::hex::encode_prefixed(bytes(
                    terms,
                    &mut world,
                    &run.call.data,
                ));
                return Some(format!(
                    "the proof is contradicted by a run in revm, with the calldata {data}"
                ));
            }
        }
        None
    }
}

pub(super) fn bytes(terms: &mut Terms, world: &mut World, data: &[Byte]) -> Vec<u8> {
    let words = terms.words(data).into_iter();
    words.flat_map(|word| world.word(terms, word).to_be_bytes::<32>()).take(data.len()).collect()
}

/// Whether `path` succeeds, its data, and each slot and word that it stores. `None` if it is lost.
fn outcome(
    terms: &mut Terms,
    world: &mut World,
    path: &Path,
) -> Option<(bool, Vec<u8>, Vec<U256>)> {
    let (succeeds, data) = match &path.end {
        End::Returned(data) => (true, &data[..]),
        End::Reverted(data) => (false, &data[..]),
        End::Halted => (false, &[][..]),
        End::Left(_) | End::Lost(..) | End::Unmodelled(..) => return None,
    };
    let stores = path.effects.stores.iter().flat_map(|store| [store.slot, store.value]);
    let stores = stores.map(|word| world.word(terms, word)).collect();
    Some((succeeds, bytes(terms, world, data), stores))
}
