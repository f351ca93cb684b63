//! Declares the guessed fields of one word, and keeps only what the prover confirms.

use super::fields::{Fields, Form, Guess, Path};
use super::function::Function;
use super::report::{Finding, FindingKind, InferredWord};
use super::{refusal, source};
use crate::{Binder, Claim, Error, Fault, Imports, Origin, Project, Prover, Verdict};
use evm_bitfield_core::Layout;
use std::sync::Arc;

/// What became of one function's guess.
#[derive(Clone)]
pub(super) struct Outcome {
    /// The proved claim, or why there is none.
    pub(super) claim: Result<Claim, String>,
    pub(super) finding: Option<Finding>,
}

impl Outcome {
    /// Whether the function is not the accessor that was guessed, even with a fault.
    fn is_wrong(&self) -> bool {
        let is_fault = |finding: &Finding| matches!(finding.kind, FindingKind::Fault(_));
        self.claim.is_err() && !self.finding.as_ref().is_some_and(is_fault)
    }
}

pub(super) struct Confirmer<'a> {
    pub(super) prover: &'a mut Prover,
    pub(super) project: &'a Project,
    pub(super) imports: &'a Imports,
    pub(super) functions: &'a [Function<'a>],
    pub(super) name: &'a str,
    /// Whether tags must name the layout, because others are in sight and the word's type does not.
    pub(super) is_qualified: bool,
    pub(super) fields: Fields,
}

impl Confirmer<'_> {
    /// The word, unless none of its fields is proved, and the outcome of each of `guesses`.
    pub(super) fn run(
        mut self,
        guesses: &[(usize, Guess)],
    ) -> Result<(Option<InferredWord>, Vec<Outcome>), Error> {
        let mut outcomes = self.drop_wrong_rivals(guesses)?;
        self.drop_overlaps(guesses, &mut outcomes);
        loop {
            let word = self.declare()?;
            // A claim about the whole word may stop holding when a field goes, so proofs are made again.
            for ((id, guess), outcome) in guesses.iter().zip(&mut outcomes) {
                if outcome.as_ref().is_none_or(|it| it.claim.is_ok()) {
                    *outcome = Some(self.prove(word.as_ref().map(|it| &it.layout), *id, guess)?);
                }
            }
            let is_proved =
                |outcome: &Option<Outcome>| outcome.as_ref().is_some_and(|it| it.claim.is_ok());
            let proved: Vec<_> = guesses
                .iter()
                .zip(&outcomes)
                .filter(|(_, it)| is_proved(it))
                .map(|(it, _)| it)
                .collect();
            if !self.drop_unproved(&proved) {
                return Ok((word, outcomes.into_iter().flatten().collect()));
            }
        }
    }

    /// Tries each guess about a field that overlaps another, with only its own fields declared, and
    /// drops the fields of those that fail. A checked cast, for one, looks like a getter of the low
    /// bits, and must not push out the field that really has them.
    fn drop_wrong_rivals(
        &mut self,
        guesses: &[(usize, Guess)],
    ) -> Result<Vec<Option<Outcome>>, Error> {
        let (count, mut outcomes) = (self.fields.list.len(), vec![None; guesses.len()]);
        let mut is_used = vec![false; count];
        for ((id, guess), outcome) in guesses.iter().zip(&mut outcomes) {
            let own: Vec<_> = guess.paths.iter().map(|path| path.field).collect();
            let has_rival = |other| own.iter().any(|&at| self.fields.overlap(at, other));
            if own.iter().copied().any(has_rival) {
                // Its own fields cannot be declared together, so it vouches only for those it found.
                own.iter().for_each(|&at| is_used[at] |= self.fields.list[at].origin == *id);
                continue;
            }
            if (0..count).any(has_rival) {
                self.fields.keep(|at| own.contains(&at));
                let layout = self.declare()?.map(|word| word.layout);
                *outcome = Some(self.prove(layout.as_ref(), *id, guess)?).filter(Outcome::is_wrong);
            }
            own.iter().for_each(|&at| is_used[at] |= outcome.is_none());
        }
        self.fields.keep(|at| is_used[at]);
        Ok(outcomes)
    }

    /// Of fields that share a bit the narrower is kept, since a mask is more often too long than short.
    fn drop_overlaps(&mut self, guesses: &[(usize, Guess)], outcomes: &mut [Option<Outcome>]) {
        let list = &self.fields.list;
        let mut order: Vec<_> = (0..list.len()).filter(|&at| list[at].is_kept).collect();
        order.sort_by_key(|&at| list[at].place.whole().1);
        for (done, &at) in order.iter().enumerate() {
            let overlaps =
                |&other: &usize| self.fields.list[other].is_kept && self.fields.overlap(at, other);
            let Some(other) = order[..done].iter().copied().find(overlaps) else { continue };
            self.fields.list[at].is_kept = false;
            let list = &self.fields.list;
            let [own, others] = [at, other]
                .map(|it| list[it].place.whole())
                .map(|(offset, width)| offset..offset + width);
            let rival = &self.functions[list[other].origin].item.name;
            let message = format!(
                "uses bits {own:?}, which overlap bits {others:?} of `{}`, as `{rival}` has them",
                list[other].name
            );
            for ((id, _), outcome) in guesses
                .iter()
                .zip(&mut *outcomes)
                .filter(|((_, guess), outcome)| outcome.is_none() && guess.touches(at))
            {
                let site = self.functions[*id].shape.site.clone();
                let finding = Finding {
                    kind: FindingKind::Overlap,
                    site,
                    message: message.clone(),
                    claim: None,
                };
                *outcome = Some(Outcome {
                    claim: Err("its bits overlap another field's".into()),
                    finding: Some(finding),
                });
            }
        }
    }

    /// Drops each field that no proved function touches, and each range whose function is not
    /// proved. It says whether there was any.
    fn drop_unproved(&mut self, proved: &[&(usize, Guess)]) -> bool {
        let mut changed = false;
        for (at, field) in self.fields.list.iter_mut().enumerate().filter(|(_, it)| it.is_kept) {
            field.is_kept = proved.iter().any(|(_, guess)| guess.touches(at));
            let dropped =
                field.refined.take_if(|(_, origin)| proved.iter().all(|(id, _)| id != origin));
            changed |= !field.is_kept || dropped.is_some();
        }
        changed
    }

    /// The layout is read back from the printed text, so that what is shown is what is proved.
    fn declare(&self) -> Result<Option<InferredWord>, Error> {
        if self.fields.list.iter().all(|it| !it.is_kept) {
            return Ok(None);
        }
        let (root, declaration) =
            (self.project.root(), source::declaration(self.project, self.name, &self.fields));
        let was_declared = self.project.layouts()?.iter().any(|it| it.name() == self.name);
        // A second file sees the same names, and cannot clash with a declaration in the first.
        let path = root.path.with_file_name("inferred by evm-bitfield.sol");
        let file_name = root.path.file_name().unwrap_or_default().to_string_lossy();
        let text = format!("import {:?};\n{declaration}", format!("./{file_name}"));
        let declared = Project::open(&path, &self.imports.clone().with_text(&path, text))?
            .source_file()?
            .declarations()?;
        let layout =
            declared.iter().flat_map(|it| it.words()).next().expect("the text declares one word");
        Ok(Some(InferredWord { layout: Arc::new(layout), declaration, was_declared }))
    }

    fn tag(&self, guess: &Guess) -> String {
        let qualifier = if self.is_qualified { format!("{}.", self.name) } else { String::new() };
        let path = |Path { field, form }: &Path| {
            let field = &self.fields.list[*field];
            let path = format!(
                "{qualifier}{}{}",
                field.name,
                if field.place.array.is_some() { "[]" } else { "" }
            );
            match form {
                Form::Value => path,
                Form::Negated => format!("!{path}"),
                Form::Raw => format!("{path}.raw"),
                Form::Constant(value) => format!("{path} = {value}"),
            }
        };
        let paths = match &guess.paths[..] {
            [] => qualifier.trim_end_matches('.').into(),
            paths => paths.iter().map(path).collect::<Vec<_>>().join(", "),
        };
        format!("{} {paths}", guess.operation.name()).trim_end().into()
    }

    /// The claim that function `id` is `tag`, or why it cannot be that accessor.
    fn claim(
        &mut self,
        layout: &Arc<Layout>,
        id: usize,
        tag: &str,
    ) -> Result<Result<Claim, String>, Error> {
        let function = &self.functions[id];
        let item = function.shape.site.item.expect("it has source");
        match Binder::new([Arc::clone(layout)]).function(self.project, item, tag, Origin::Tag) {
            Ok(binding) => {
                let claim = self.prover.function(&binding, function.entry)?;
                // A checked `2 * x` reads the low 255 bits, on the condition that the top one is zero.
                Ok(match claim.preconditions.first().filter(|_| claim.is_proved()) {
                    Some(condition) => {
                        Err(format!("it is `{tag}` only with a precondition {condition}"))
                    }
                    None => Ok(claim),
                })
            }
            Err(mistake) => Ok(Err(format!("it is not `{tag}`: {}", mistake.message))),
        }
    }

    fn prove(
        &mut self,
        layout: Option<&Arc<Layout>>,
        id: usize,
        guess: &Guess,
    ) -> Result<Outcome, Error> {
        let failed = |reason| Ok(Outcome { claim: Err(reason), finding: None });
        let Some(layout) = layout else { return failed("no field of its word is proved".into()) };
        let (function, tag) = (&self.functions[id], self.tag(guess));
        let refusal = guess
            .invalid
            .iter()
            .find_map(|arguments| Some((arguments, function.call(arguments).err()?)));
        if let Some(error) = refusal
            .and_then(|(arguments, data)| refusal::spell(self.project, function, arguments, &data))
            && let Ok(claim) = self.claim(layout, id, &format!("{tag} else {error}"))?
            && claim.is_proved()
        {
            return Ok(Outcome { claim: Ok(claim), finding: None });
        }
        let claim = match self.claim(layout, id, &tag)? {
            Ok(claim) => claim,
            Err(reason) => return failed(reason),
        };
        let fault = match &claim.verdict {
            Verdict::Proved => return Ok(Outcome { claim: Ok(claim), finding: None }),
            Verdict::Unknown(reason) => return failed(format!("it may be `{tag}`, but {reason}")),
            Verdict::Refuted(fault, _) => *fault,
        };
        let reason = format!("it is not `{tag}`: {}", fault.meaning());
        let Some((kind, message, modes)) = mistake(fault, guess.is_namesake) else {
            return failed(reason);
        };
        let finding = Some(Finding {
            kind,
            site: claim.binding.site.clone(),
            message: message.into(),
            claim: Some(claim),
        });
        for mode in modes {
            if let Ok(claim) = self.claim(layout, id, &format!("{tag} {mode}"))?
                && claim.is_proved()
            {
                return Ok(Outcome { claim: Ok(claim), finding });
            }
        }
        Ok(Outcome { claim: Err(reason), finding })
    }
}

/// If `fault` shows an accessor with a mistake, and not a wrong guess: the kind of finding, its
/// message, and the modes of a tag under which the function may still be proved.
fn mistake(
    fault: Fault,
    is_namesake: bool,
) -> Option<(FindingKind, &'static str, &'static [&'static str])> {
    let kind = FindingKind::Fault(fault);
    Some(match fault {
        Fault::Truncates => (kind, "takes a value that does not fit", &["truncate", "unchecked"]),
        Fault::Corrupts => (kind, "can change bits outside its field", &["unchecked"]),
        Fault::BadIndex => (kind, "takes an index past the end", &["unchecked"]),
        Fault::ExtraWrite => (kind, "changes more than the word", &[]),
        _ if is_namesake => {
            (FindingKind::Disagrees, "does not write what the getter of its name reads", &[])
        }
        _ => return None,
    })
}
