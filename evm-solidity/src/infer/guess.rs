//! Sorts functions by the word that they are about, and guesses which accessor each is.

use super::fields::{Fields, Guess};
use super::function::{Function, WordType, word_types};
use crate::{Primitive, Project, Receiver};
use evm_bitfield_syntax::solidity::Operation;

pub(super) const NO_WORD: &str = "it neither reads a word nor gives one";

/// The index of a function's word among all words, and the guess; or why there is none.
pub(super) type Guessed = Result<(usize, Guess), &'static str>;

/// What a signature allows a function to be. They are looked at in this order, so that a field is
/// named by its own getter, and whole-word functions see every field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Getter,
    /// It gives a plain word for a word, so it may be a getter, a setter or neither.
    Unclear,
    Setter,
    Getters,
    Packer,
}

pub(super) fn guess(project: &Project, functions: &[Function<'_>]) -> (Vec<Fields>, Vec<Guessed>) {
    let types: Vec<_> = functions.iter().map(|it| word_types(project, it.shape)).collect();
    let mut order: Vec<_> =
        (0..functions.len()).map(|id| (sort(&functions[id], types[id]), id)).collect();
    // A getter of raw bits comes after the one that shows what they mean.
    order.sort_by_key(|&(sort, id)| {
        (sort, functions[id].item.name.to_lowercase().contains("raw"), id)
    });
    let (mut words, mut guesses) = (Vec::new(), vec![Err(NO_WORD); functions.len()]);
    for stage in [Sort::Getter, Sort::Setter, Sort::Getters, Sort::Packer] {
        for &(sort, id) in &order {
            let (function, [takes, gives]) = (&functions[id], types[id]);
            let has_values = !function.values().is_empty();
            let (ty, find): (_, Finder) = match (stage, sort) {
                (Sort::Getter, Some(Sort::Getter | Sort::Unclear))
                | (Sort::Getters, Some(Sort::Getters)) => (takes, Fields::getter),
                (Sort::Setter, Some(Sort::Setter | Sort::Unclear)) if has_values => {
                    (takes, Fields::setter)
                }
                (Sort::Packer, Some(sort)) if has_values && sort != Sort::Setter => {
                    (gives, Fields::packer)
                }
                _ => continue,
            };
            if let (Err(_), Some(ty)) = (&guesses[id], ty) {
                let word = word_index(&mut words, ty);
                guesses[id] = find(&mut words[word], id, function).map(|guess| (word, guess));
            }
        }
    }
    // A validator may add ranges, which arithmetic needs, so it goes first.
    for validators in [true, false] {
        for (id, function) in functions.iter().enumerate() {
            let word =
                words.iter().position(|it| Some(it.ty) == types[id][0] && !it.list.is_empty());
            let (Err(_), Some(word)) = (&guesses[id], word) else { continue };
            let found = match validators {
                true => is_validator(function).then(|| words[word].validator(id, function)),
                false => whole_word(&words[word], function, sort(function, types[id])),
            };
            if let Some(guess) = found {
                guesses[id] = Ok((word, guess));
            }
        }
    }
    (words, guesses)
}

/// Adds the fields that a function seems to touch, and guesses its accessor.
type Finder = fn(&mut Fields, usize, &Function<'_>) -> Result<Guess, &'static str>;

/// The index in `words` of the word of type `ty`, which is added if it is new.
fn word_index(words: &mut Vec<Fields>, ty: WordType) -> usize {
    words.iter().position(|it| it.ty == ty).unwrap_or_else(|| {
        words.push(Fields { ty, list: Vec::new() });
        words.len() - 1
    })
}

fn sort(function: &Function<'_>, [takes, gives]: [Option<WordType>; 2]) -> Option<Sort> {
    let Some(takes) = takes else { return gives.map(|_| Sort::Packer) };
    match function.shape.results.len() {
        0 => (function.shape.receiver != Receiver::Value).then_some(Sort::Setter),
        1 if gives == Some(takes) => {
            Some(if takes.named.is_some() { Sort::Setter } else { Sort::Unclear })
        }
        1 if gives.is_some_and(|it| it.named.is_some())
            && takes.named.is_none()
            && !function.values().is_empty() =>
        {
            Some(Sort::Packer)
        }
        1 => Some(Sort::Getter),
        _ => Some(Sort::Getters),
    }
}

/// A validator must have `valid` in its name. Otherwise `isEmpty` would be proved to be `valid`, for
/// a layout in which every range holds only zero.
fn is_validator(function: &Function<'_>) -> bool {
    let is_test =
        matches!(&function.shape.results[..], [only] if only.primitive == Primitive::Bool);
    is_test && function.values().is_empty() && function.item.name.to_lowercase().contains("valid")
}

/// A function that gives a word for a word, and that replaces no bits with a parameter.
fn whole_word(fields: &Fields, function: &Function<'_>, sort: Option<Sort>) -> Option<Guess> {
    if !matches!(sort, Some(Sort::Setter | Sort::Unclear)) {
        return None;
    }
    let [first, second] = &function.item.as_function()?.parameters[..] else {
        let guess = fields.rewriter(function).ok().filter(|_| function.values().is_empty())?;
        // A function that changes nothing would pass for `sanitize` of a full word.
        let is_idle = function.first(fields.ty.mask(), &[]) == Some(fields.ty.mask());
        return (guess.operation != Operation::Sanitize || !is_idle).then_some(guess);
    };
    let [_] = function.values() else { return None };
    // At bit 0 an amount and a word look the same, so a word must reach the highest field.
    let top = fields
        .list
        .iter()
        .max_by_key(|it| it.place.offset)
        .filter(|it| it.place.offset > 0 && first.ty == second.ty);
    let of_words = Fields { ty: fields.ty, list: top.into_iter().cloned().collect() }
        .arithmetic(function, true);
    of_words.or_else(|| fields.arithmetic(function, false))
}
