//! What inference found: the words, the proved bindings, and what looks like a mistake.

use super::confirm::Outcome;
use crate::{Claim, Compiled, Error, Fault, Project, Site, Unbound};
use evm_bitfield_core::Layout;
use serde_json::{Value, json};
use std::fmt;
use std::sync::Arc;

/// The first solc that takes a doc comment on a struct's member.
const FIRST_SOLC: [u32; 3] = [0, 8, 4];

/// What the compiled functions of a file are proved to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "it may have findings"]
pub struct Inference {
    /// Each word that has a proved accessor.
    pub words: Vec<InferredWord>,
    /// A proved claim for each accessor, in the file's order. Its binding has the tag.
    pub claims: Vec<Claim>,
    /// What the code does that was probably not meant.
    pub findings: Vec<Finding>,
    /// The functions that are no accessor.
    pub unbound: Vec<Unbound>,
    /// The version of solc and its settings.
    pub compiler: String,
    /// The file with the declarations and tags added. A word that it declares already is left alone.
    pub text: String,
    /// The version of solc, if it is too old to compile `text`.
    old_solc: Option<String>,
}

/// A word and its declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InferredWord {
    /// What the declaration reads as.
    pub layout: Arc<Layout>,
    /// A tagged struct, in Solidity.
    pub declaration: String,
    /// Whether a layout of this name is in sight already, so that nothing was added for it.
    pub was_declared: bool,
}

/// Something that a function does, and that was probably not meant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of mistake it seems to be.
    pub kind: FindingKind,
    /// The function.
    pub site: Site,
    /// What it does, in a sentence.
    pub message: String,
    /// The refuted claim, with an input that shows it.
    pub claim: Option<Claim>,
}

/// A kind of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FindingKind {
    /// Two fields share a bit.
    Overlap,
    /// A setter does not write what the getter of its name reads.
    Disagrees,
    /// A function is an accessor, but for this fault.
    Fault(Fault),
}

impl FindingKind {
    /// `overlap`, `disagrees`, or the name of the fault.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Overlap => "overlap",
            Self::Disagrees => "disagrees",
            Self::Fault(fault) => fault.name(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} {}", self.kind.name(), self.site.qualified_name(), self.message)?;
        match &self.claim {
            // The first line of a claim would only repeat the function's name.
            Some(claim) => {
                claim.to_string().lines().skip(1).try_for_each(|line| write!(f, "\n{line}"))
            }
            None => write!(f, "\n  at {}", self.site.place()),
        }
    }
}

impl Inference {
    pub(super) fn new(compiled: &Compiled, unbound: Vec<Unbound>) -> Self {
        let compiler = format!("solc {}, {}", compiled.version, compiled.settings);
        let version = compiled.version.split('.').map_while(|part| part.parse::<u32>().ok());
        let old_solc = version.lt(FIRST_SOLC).then(|| compiled.version.clone());
        let (words, claims, findings) = Default::default();
        Self { words, claims, findings, unbound, compiler, text: String::new(), old_solc }
    }

    pub(super) fn set_aside(&mut self, site: &Site, reason: &str) {
        self.unbound.push(Unbound { site: site.clone(), reason: reason.into() });
    }

    pub(super) fn record(&mut self, site: &Site, outcome: Outcome) {
        self.findings.extend(outcome.finding);
        match outcome.claim {
            Ok(claim) => self.claims.push(claim),
            Err(reason) => self.set_aside(site, &reason),
        }
    }

    /// Puts every list in the order of the file.
    pub(super) fn finish(mut self, text: String) -> Self {
        self.claims.sort_by_key(|it| it.binding.site.item);
        self.findings.sort_by_key(|it| it.site.item);
        self.unbound.sort_by_key(|it| it.site.item);
        Self { text, ..self }
    }

    /// Whether a word was found, and there is no finding.
    pub fn is_ok(&self) -> bool {
        !self.words.is_empty() && self.findings.is_empty()
    }

    /// Writes [`text`](Self::text) to the first file of the project that was inferred, in that
    /// file's encoding. It says whether there was anything to add. It refuses if the solc that was
    /// used is older than 0.8.4, and so could not compile the result.
    pub fn save(&self, project: &Project) -> Result<bool, Error> {
        if self.text == project.root().text {
            return Ok(false);
        }
        if let Some(version) = &self.old_solc {
            return Err(Error::Write(format!(
                "tags need solc 0.8.4, and {version} would no longer compile `{}`; save the layout \
                 with `infer --to json`, and give that file to `prove --library`",
                project.root().name
            )));
        }
        crate::save::save(project, &self.text).map(|()| true)
    }

    /// The object that `infer --json` prints.
    pub fn to_json(&self) -> Value {
        let word = |word: &InferredWord| {
            let layout = evm_bitfield_syntax::to_json(&[Layout::clone(&word.layout).into()]);
            let layout: Value = serde_json::from_str(&layout).expect("layout JSON is JSON");
            json!({ "name": word.layout.name(), "declaration": word.declaration, "layout": layout })
        };
        let finding = |finding: &Finding| {
            let mut object = finding.site.to_json();
            object["kind"] = finding.kind.name().into();
            object["message"] = finding.message.as_str().into();
            object["claim"] = finding.claim.as_ref().map(Claim::to_json).into();
            object
        };
        json!({
            "ok": self.is_ok(),
            "compiler": self.compiler,
            "words": self.words.iter().map(word).collect::<Value>(),
            "claims": self.claims.iter().map(Claim::to_json).collect::<Value>(),
            "findings": self.findings.iter().map(finding).collect::<Value>(),
            "unbound": self.unbound.iter().map(Unbound::to_json).collect::<Value>(),
        })
    }
}
