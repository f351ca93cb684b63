//! What was claimed of a function, and what came of it.

use super::Witness;
use super::home::Home;
use crate::{Binding, Site, Unbound};
use evm_bitfield_core::report::{brief, choices};
use serde_json::{Value, json};
use std::fmt;
use std::str::FromStr;

/// A kind of fault. Of several, a claim gives the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// It is wrong for a valid input, or refuses with another error than its tag names.
    WrongResult,
    /// An invalid value, or an argument with dirty upper bits, changes bits outside the field.
    Corrupts,
    /// An invalid value is taken, and the neighbours are kept.
    Truncates,
    /// A valid value is refused.
    Refuses,
    /// An index past the end is taken.
    BadIndex,
    /// Another slot, or other memory of the caller's, is changed.
    ExtraWrite,
}

impl Fault {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::WrongResult,
        Self::Corrupts,
        Self::Truncates,
        Self::Refuses,
        Self::BadIndex,
        Self::ExtraWrite,
    ];

    /// The name in JSON and on the command line, such as `wrong_result`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::WrongResult => "wrong_result",
            Self::Corrupts => "corrupts",
            Self::Truncates => "truncates",
            Self::Refuses => "refuses",
            Self::BadIndex => "bad_index",
            Self::ExtraWrite => "extra_write",
        }
    }

    pub(crate) const fn meaning(self) -> &'static str {
        match self {
            Self::WrongResult => "it does not do what the layout says",
            Self::Corrupts => "an invalid or dirty argument changes bits outside the field",
            Self::Truncates => "an invalid value is taken",
            Self::Refuses => "a valid value is refused",
            Self::BadIndex => "an index past the end is taken",
            Self::ExtraWrite => "it changes something other than the word",
        }
    }
}

impl FromStr for Fault {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.iter().copied().find(|fault| fault.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|fault| fault.name()).collect();
            let (shown, choices) = (brief(name), choices(name, &names));
            crate::Error::NotFound(format!("there is no fault `{shown}`; {choices}"))
        })
    }
}

/// Whether a claim holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds for every input that meets the assumptions and the preconditions.
    Proved,
    /// It fails on this input, in revm.
    Refuted(Fault, Box<Witness>),
    /// Neither was shown, for this reason.
    Unknown(String),
}

impl Verdict {
    /// `proved`, `refuted` or `unknown`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted(..) => "refuted",
            Self::Unknown(_) => "unknown",
        }
    }
}

/// Something to know that does not fail a claim.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// A narrow result has dirty upper bits. That is legal Solidity, but assembly can see them.
    DirtyResult,
    /// The function has a fault that was [allowed](super::Prover::with_allowed).
    Allowed(Fault, Box<Witness>),
}

impl Note {
    /// `dirty_result`, or the name of the fault.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::DirtyResult => "dirty_result",
            Self::Allowed(fault, _) => fault.name(),
        }
    }
}

/// That a function is the accessor that its binding says. It displays as one line, and then an
/// indented line for each detail.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "the claim may not hold"]
pub struct Claim {
    /// The function and its accessor.
    pub binding: Binding,
    /// The verdict.
    pub verdict: Verdict,
    /// What the verdict takes for granted.
    pub assumptions: Vec<String>,
    /// Conditions on the caller, on other fields or on other state, under which it refuses.
    pub preconditions: Vec<String>,
    /// How it refuses invalid input, if its tag does not say.
    pub errors: Vec<String>,
    /// What else there is to know.
    pub notes: Vec<Note>,
    pub(super) home: Option<Home>,
}

impl Claim {
    /// Whether the verdict is [`Verdict::Proved`].
    pub fn is_proved(&self) -> bool {
        self.verdict == Verdict::Proved
    }

    /// The fault, if the claim is refuted.
    pub const fn fault(&self) -> Option<Fault> {
        if let Verdict::Refuted(fault, _) = self.verdict { Some(fault) } else { None }
    }

    /// The object that `prove --json` prints for it.
    pub fn to_json(&self) -> Value {
        let binding = &self.binding;
        let paths: Vec<_> = binding.targets.iter().map(|target| target.path.as_str()).collect();
        let mut object = binding.site.to_json();
        object["layout"] = binding.layout.name().into();
        object["field"] = json!((!paths.is_empty()).then(|| paths.join(", ")));
        object["op"] = binding.operation.name().into();
        object["binding"] = binding.tag.as_str().into();
        object["verdict"] = self.verdict.name().into();
        object["assumptions"] = json!(self.assumptions);
        object["preconditions"] = json!(self.preconditions);
        object["errors"] = json!(self.errors);
        object["notes"] = self.notes.iter().map(Note::name).collect();
        for note in &self.notes {
            if let Note::Allowed(fault, witness) = note {
                object["allowed"][fault.name()] = witness.to_json();
            }
        }
        match &self.verdict {
            Verdict::Proved => {}
            Verdict::Refuted(fault, witness) => {
                object["fault"] = fault.name().into();
                object["counterexample"] = witness.to_json();
            }
            Verdict::Unknown(reason) => object["reason"] = reason.as_str().into(),
        }
        object
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Binding { site, tag, .. } = &self.binding;
        write!(f, "{}: {} as `{tag}`", self.verdict.name(), site.qualified_name())?;
        match &self.verdict {
            Verdict::Proved => {}
            Verdict::Refuted(fault, witness) => {
                let (place, name, meaning) = (site.place(), fault.name(), fault.meaning());
                write!(f, "\n  at {place}\n  {name}: {meaning}{witness}")?;
            }
            Verdict::Unknown(reason) => write!(f, "\n  at {}\n  {reason}", site.place())?,
        }
        self.assumptions.iter().try_for_each(|it| write!(f, "\n  assumes that {it}"))?;
        self.preconditions.iter().try_for_each(|it| write!(f, "\n  precondition {it}"))?;
        self.errors.iter().try_for_each(|it| write!(f, "\n  invalid input gives {it}"))?;
        self.notes.iter().try_for_each(|note| match note {
            Note::DirtyResult => {
                write!(
                    f,
                    "\n  note dirty_result: a result has dirty upper bits, which assembly can see"
                )
            }
            Note::Allowed(fault, witness) => {
                let witness = witness.to_string().replace('\n', "\n  ");
                write!(f, "\n  note {}: {}{witness}", fault.name(), fault.meaning())
            }
        })
    }
}

impl Site {
    /// `Library.function`, or the name of a free function.
    pub fn qualified_name(&self) -> String {
        self.container.iter().chain([&self.name]).map(String::as_str).collect::<Vec<_>>().join(".")
    }

    pub(crate) fn place(&self) -> String {
        self.line.map_or(self.file.clone(), |line| format!("{}:{line}", self.file))
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({ "function": self.name, "container": self.container, "file": self.file, "line": self.line })
    }
}

impl Unbound {
    pub(crate) fn to_json(&self) -> Value {
        let mut object = self.site.to_json();
        object["reason"] = self.reason.as_str().into();
        object
    }
}

/// The claims about the functions of a file or an artifact.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "a claim may not hold"]
pub struct Report {
    /// One for each bound function, in order.
    pub claims: Vec<Claim>,
    /// The functions of which nothing is claimed.
    pub unbound: Vec<Unbound>,
    /// The version of solc and its settings, as far as they are known.
    pub compiler: Option<String>,
}

impl Report {
    /// Whether there are claims, and all are proved.
    pub fn is_proved(&self) -> bool {
        !self.claims.is_empty() && self.claims.iter().all(Claim::is_proved)
    }

    /// The object that `prove --json` prints.
    pub fn to_json(&self) -> Value {
        json!({
            "ok": self.is_proved(),
            "compiler": self.compiler,
            "claims": self.claims.iter().map(Claim::to_json).collect::<Value>(),
            "unbound": self.unbound.iter().map(Unbound::to_json).collect::<Value>(),
        })
    }
}
