//! What was claimed, and what came of it.

use super::Counterexample;
use crate::{Op, Target};
use serde_json::{Value, json};
use std::fmt;
use std::time::Duration;

/// A property of a field's definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// After a write of a value in range, a read gives that value. A field that rounds gives a valid
    /// value less than one step from it, on the side that it rounds to.
    WriteReadsBack,
    /// A write of any value changes no bit outside its field or element.
    WriteKeepsOtherBits,
    /// A read of any word is in range. For an enum, or a field with an attribute, it is in the
    /// readable range, which may be wider than the valid one.
    ReadIsInRange,
    /// `sanitize` keeps the field; of a nested layout, exactly its used bits.
    SanitizeKeepsField,
}

impl Law {
    pub(super) const ALL: [Self; 4] = [
        Self::WriteReadsBack,
        Self::WriteKeepsOtherBits,
        Self::ReadIsInRange,
        Self::SanitizeKeepsField,
    ];

    /// The name in JSON, such as `write_reads_back`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::WriteReadsBack => "write_reads_back",
            Self::WriteKeepsOtherBits => "write_keeps_other_bits",
            Self::ReadIsInRange => "read_is_in_range",
            Self::SanitizeKeepsField => "sanitize_keeps_field",
        }
    }
}

/// What is to be proved for all inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// The fragment compiled for this target does the operation.
    Fragment(Op, Target),
    /// The given code does the operation.
    Code(Op),
    /// The field's definitions obey the law.
    Law(Law),
}

/// Why a claim is neither proved nor refuted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// The solver gave no answer in this time.
    #[error("the solver gave no answer in {0:?}; allow it more time")]
    TimedOut(Duration),
    /// The solver answered `unknown`.
    #[error("the solver answered `unknown`")]
    GaveUp,
    /// The solver said that there is no input at all.
    #[error("the solver says that there is no input at all, so its proof is empty")]
    Vacuous,
    /// The solver gave a counterexample, and the replay did not confirm it.
    #[error("the solver gave a counterexample that could not be confirmed")]
    Unconfirmed,
    /// The code may take a path that the executor cannot follow.
    #[error("the code cannot be followed past byte {offset}: {reason}")]
    #[non_exhaustive]
    Unfollowed {
        /// The offset of the instruction.
        offset: usize,
        /// What it does.
        reason: &'static str,
    },
    /// The solver said that there is no counterexample, and sampling in revm found this one.
    #[error("the solver says that there is no counterexample, but revm fails on this one:\n{0}")]
    Contradicted(Box<Counterexample>),
}

/// Whether a claim holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It holds for every input.
    Proved,
    /// It fails on these inputs, in revm.
    Refuted(Box<Counterexample>),
    /// Neither was shown.
    Unknown(Doubt),
}

impl Verdict {
    /// `proved`, `refuted` or `unknown`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
        }
    }
}

/// A claim and its verdict. It displays as one line, and then any counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "the claim may not hold"]
pub struct Outcome {
    /// The layout's name.
    pub layout: String,
    /// The name of the field or group, if the claim is about one.
    pub field: Option<String>,
    /// The claim.
    pub claim: Claim,
    /// The verdict.
    pub verdict: Verdict,
    /// What the caller must promise. The verdict says nothing of other inputs.
    pub assumption: Option<&'static str>,
}

impl Outcome {
    /// Whether the verdict is [`Verdict::Proved`].
    pub fn is_proved(&self) -> bool {
        self.verdict == Verdict::Proved
    }

    /// An object with `layout`, `field` and `verdict`; `op` or `law`; for a fragment `goal`, `fork`
    /// and `shared_reverts`; any `assumptions`; and unless it is proved, `counterexample` or `reason`.
    pub fn to_json(&self) -> Value {
        let mut object =
            json!({ "layout": self.layout, "field": self.field, "verdict": self.verdict.name() });
        match self.claim {
            Claim::Fragment(op, target) => {
                object["op"] = op.name().into();
                object["goal"] = target.goal.name().into();
                object["fork"] = target.fork.name().into();
                object["shared_reverts"] = target.shared_reverts.into();
            }
            Claim::Code(op) => object["op"] = op.name().into(),
            Claim::Law(law) => object["law"] = law.name().into(),
        }
        if let Some(assumption) = self.assumption {
            object["assumptions"] = json!([assumption]);
        }
        match &self.verdict {
            Verdict::Proved => {}
            Verdict::Refuted(example) => object["counterexample"] = example.to_json(),
            Verdict::Unknown(doubt) => object["reason"] = doubt.to_string().into(),
        }
        object
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.verdict.name(), self.layout)?;
        if let Some(field) = &self.field {
            write!(f, ".{field}")?;
        }
        match self.claim {
            Claim::Fragment(op, target) => {
                let shared = if target.shared_reverts { ", shared reverts" } else { "" };
                write!(f, " {op} ({}{shared})", target.goal)?;
            }
            Claim::Code(op) => write!(f, " {op} (the given code)")?,
            Claim::Law(law) => write!(f, " law {}", law.name())?,
        }
        match &self.verdict {
            Verdict::Proved => {
                self.assumption.map_or(Ok(()), |it| write!(f, ", assuming that {it}"))
            }
            Verdict::Refuted(example) => write!(f, "\n{example}"),
            Verdict::Unknown(doubt) => write!(f, ": {doubt}"),
        }
    }
}

/// The outcomes of several claims. It displays as a count of each verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "a claim may not hold"]
pub struct Report {
    /// In the order in which they were decided.
    pub outcomes: Vec<Outcome>,
}

impl Report {
    /// Whether every claim is proved.
    pub fn is_proved(&self) -> bool {
        self.outcomes.iter().all(Outcome::is_proved)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [proved, refuted, unknown] = ["proved", "refuted", "unknown"]
            .map(|name| self.outcomes.iter().filter(|o| o.verdict.name() == name).count());
        write!(f, "{proved} proved, {refuted} refuted, {unknown} unknown")
    }
}
