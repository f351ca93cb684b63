//! Finds the layout and the bindings of a library that has neither: it guesses, and then proves.
//!
//! Each `function` is called in revm to find the `place` and the `meaning` of the `fields` that it
//! touches, which gives a `guess`. `confirm` keeps what the prover proves, and `source` prints it.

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
use crate::{Bindings, Error, Harness, Imports, Project, Prover, Toolchain, Unbound};
use confirm::Confirmer;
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
        let Bindings { bound: shapes, mut unbound } = callable(project, container)?;
        let mut set_aside = |site: &crate::Site, reason: &str| {
            unbound.push(Unbound { site: site.clone(), reason: reason.into() })
        };
        let (shapes, others): (Vec<_>, Vec<_>) =
            shapes.into_iter().partition(|it| word_types(project, it) != [None, None]);
        others.iter().for_each(|it| set_aside(&it.site, guess::NO_WORD));
        let compiled = toolchain.compile(&[Harness::new(project, &shapes)])?.remove(0);
        let mut functions = Vec::new();
        for (shape, entry) in shapes.iter().zip(&compiled.entries) {
            match Function::new(project, shape, entry) {
                Some(function) => functions.push(function),
                None => set_aside(&shape.site, "an immutable is not the data of a push"),
            }
        }
        let (words, guesses) = guess::guess(project, &functions);
        for (function, guess) in functions.iter().zip(&guesses) {
            guess.as_ref().err().inspect(|reason| set_aside(&function.shape.site, reason));
        }

        self.name_errors(project);
        let is_alone =
            project.layouts()?.len() + words.iter().filter(|it| !it.list.is_empty()).count() == 1;
        let (mut found, mut claims, mut findings) =
            (Vec::<InferredWord>::new(), Vec::new(), Vec::new());
        let mut insertions = Insertions::new(project);
        for (index, fields) in words.into_iter().enumerate() {
            let own = guesses.iter().enumerate().filter_map(|(id, it)| {
                it.as_ref().ok().filter(|it| it.0 == index).map(|it| (id, it.1.clone()))
            });
            let (own, name): (Vec<_>, _) = (own.collect(), word_name(project, fields.ty, &found));
            let is_qualified =
                !is_alone && fields.ty.named.is_none_or(|id| project[id].name != name);
            let confirmer = Confirmer {
                prover: self,
                project,
                imports,
                functions: &functions,
                name: &name,
                is_qualified,
                fields,
            };
            let (word, outcomes) = confirmer.run(&own)?;
            let new_word = word.as_ref().filter(|word| !word.was_declared);
            new_word
                .inspect(|word| insertions.declare(functions[own[0].0].item, &word.declaration));
            for ((id, _), outcome) in own.iter().zip(outcomes) {
                let function = &functions[*id];
                findings.extend(outcome.finding);
                match outcome.claim {
                    Ok(claim) => {
                        let tags = project.root().tags(&function.item.docs);
                        if new_word.is_some() && tags.iter().all(|tag| tag.name != "bitfield") {
                            insertions.tag(function.item, &claim.binding.tag);
                        }
                        claims.push(claim);
                    }
                    Err(reason) => set_aside(&function.shape.site, &reason),
                }
            }
            found.extend(word);
        }
        claims.sort_by_key(|it| it.binding.site.item);
        findings.sort_by_key(|it| it.site.item);
        unbound.sort_by_key(|it| it.site.item);
        let compiler = format!("solc {}, {}", compiled.version, compiled.settings);
        Ok(Inference {
            words: found,
            claims,
            findings,
            unbound,
            compiler,
            text: insertions.finish(),
        })
    }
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
    while earlier.iter().any(|word| word.layout.name() == name) {
        name.push('_');
    }
    name
}
