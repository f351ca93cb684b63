//! What inference found: the words, the proved bindings, and what looks like a mistake.

use crate::{Claim, Error, Fault, Project, Site, Unbound};
use evm_bitfield_core::Layout;
use serde_json::{Value, json};
use std::fmt;
use std::sync::Arc;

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
    /// Whether a word was found, and there is no finding.
    pub fn is_ok(&self) -> bool {
        !self.words.is_empty() && self.findings.is_empty()
    }

    /// Writes [`text`](Self::text) to the first file of the project that was inferred, in that
    /// file's encoding. It says whether there was anything to add.
    pub fn save(&self, project: &Project) -> Result<bool, Error> {
        let is_new = self.text != project.root().text;
        is_new.then(|| crate::save::save(project, &self.text)).transpose().map(|_| is_new)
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
