//! Finds the layout and the bindings of a library that has neither: it guesses, and then proves.
//!
//! `function` calls each compiled function in revm. From the results, `place` finds which bits it
//! touches and `meaning` what they stand for. `fields` gathers those for each word, and `guess` says
//! which accessor each function seems to be. `confirm` keeps only what the prover proves, and
//! `source` prints that as Solidity.

mod confirm;
mod fields;
mod function;
mod guess;
mod meaning;
mod place;
mod refusal;
mod report;
mod source;

pub use report::{Finding, FindingKind, Inference, InferredWord};

use crate::binding::callable::callable;
use crate::{Bindings, Error, Harness, Imports, Project, Prover, Toolchain};
use confirm::{Confirmer, Outcome};
use evm_bitfield_syntax::solidity::ItemKind;
use fields::{Fields, Guess};
use function::{Function, WordType, word_types};
use source::Insertions;

impl Prover {
    /// Infers the words of the project's first file, or of one `container` in it. `imports` are
    /// those that the project was opened with. No file is changed.
    pub fn infer(
        &mut self,
        project: &Project,
        container: Option<&str>,
        imports: &Imports,
        toolchain: &Toolchain,
    ) -> Result<Inference, Error> {
        project.check()?;
        let Bindings { bound, unbound } = callable(project, container)?;
        let (shapes, others): (Vec<_>, Vec<_>) =
            bound.into_iter().partition(|it| word_types(project, it) != [None, None]);
        let compiled = toolchain.compile(&[Harness::new(project, &shapes)])?.remove(0);
        let mut inference = Inference::new(&compiled, unbound);
        others.iter().for_each(|it| inference.set_aside(&it.site, guess::NO_WORD));
        let mut functions = Vec::new();
        for (shape, entry) in shapes.iter().zip(&compiled.entries) {
            match Function::new(project, shape, entry) {
                Some(function) => functions.push(function),
                None => inference.set_aside(&shape.site, "an immutable is not the data of a push"),
            }
        }
        let (mut words, guesses) = guess::guess(project, &functions);
        let mut guesses_by_word = vec![Vec::new(); words.len()];
        for (id, guess) in guesses.into_iter().enumerate() {
            match guess {
                Ok((word, guess)) => guesses_by_word[word].push((id, guess)),
                Err(reason) => inference.set_aside(&functions[id].shape.site, reason),
            }
        }

        self.name_errors(project);
        let layout_names = layout_names(project, &words)?;
        // A member whose type has the name of a layout would read back as that layout, nested.
        for field in words.iter_mut().flat_map(|word| &mut word.list) {
            field.declared.1.take_if(|id| layout_names.contains(&project[*id].name));
        }
        let mut insertions = Insertions::new(project);
        for (fields, guesses) in words.into_iter().zip(&guesses_by_word) {
            let name = &word_name(project, fields.ty, &inference.words);
            let is_qualified = layout_names.len() > 1
                && fields.ty.named.is_none_or(|id| project[id].name != *name);
            let (prover, functions) = (&mut *self, &functions[..]);
            let confirmer =
                Confirmer { prover, project, imports, functions, name, is_qualified, fields };
            let (word, outcomes) = confirmer.run(guesses)?;
            if let Some(word) = word.as_ref().filter(|word| !word.was_declared) {
                insert(&mut insertions, word, functions, guesses, &outcomes);
            }
            inference.words.extend(word);
            for ((id, _), outcome) in guesses.iter().zip(outcomes) {
                inference.record(&functions[*id].shape.site, outcome);
            }
        }
        Ok(inference.finish(insertions.finish()))
    }
}

/// Adds the declaration of `word` above its first function, and a tag to each proved function.
fn insert(
    insertions: &mut Insertions<'_>,
    word: &InferredWord,
    functions: &[Function<'_>],
    guesses: &[(usize, Guess)],
    outcomes: &[Outcome],
) {
    insertions.declare(functions[guesses[0].0].item, &word.declaration);
    for ((id, _), outcome) in guesses.iter().zip(outcomes) {
        if let Ok(claim) = &outcome.claim {
            insertions.tag(functions[*id].item, &claim.binding.tag);
        }
    }
}

/// The names of the layouts in sight, and of the words that may be added to them.
fn layout_names(project: &Project, words: &[Fields]) -> Result<Vec<String>, Error> {
    let new =
        words.iter().filter(|it| !it.list.is_empty()).map(|it| word_name(project, it.ty, &[]));
    Ok(project.layouts()?.iter().map(|it| it.name().into()).chain(new).collect())
}

/// The name of the word's type; for a plain type, that of its library or its file.
fn word_name(project: &Project, ty: WordType, earlier: &[InferredWord]) -> String {
    let file = project.root().path.file_stem().unwrap_or_default().to_string_lossy();
    let name = match (ty.named, ty.container) {
        (Some(id), _) => &project[id].name,
        (None, Some(id)) => {
            let name = &project[id].name;
            ["Library", "Lib"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
        }
        (None, None) => &*file,
    };
    let mut name: String =
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_').collect();
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert_str(0, "Word");
    }
    // A tag that names a value type says that it is the word, and a plain word is not that type.
    let mut types = project.items().filter(|(_, it)| matches!(it.kind, ItemKind::ValueType(_)));
    if ty.named.is_none() && types.any(|(_, it)| it.name == name) {
        name += "Word";
    }
    while earlier.iter().any(|word| word.layout.name() == name) {
        name.push('_');
    }
    name
}
