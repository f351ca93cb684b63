//! What became of each function of a file.

use crate::save::save;
use crate::{Difference, Error, Project, Site};
use serde_json::{Value, json};
use std::fmt;
use std::sync::Arc;

/// A file as it would be with its bodies filled. Nothing is on disk until it is saved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Filled {
    /// The new text, without a byte-order mark.
    pub text: String,
    /// Each tagged function, in order.
    pub functions: Vec<FilledFunction>,
    /// solc's version and settings, if it was needed.
    pub compiler: Option<String>,
    /// Says so, if the project asks for a solc that is not installed.
    pub note: Option<String>,
    pub(super) project: Arc<Project>,
}

impl Filled {
    /// Writes the file if a body has changed, atomically and in its own encoding. It refuses a file
    /// that was edited after it was read.
    pub fn save(&self) -> Result<(), Error> {
        if self.text == self.project.root().text { Ok(()) } else { save(&self.project, &self.text) }
    }
}

/// One tagged function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FilledFunction {
    /// The function, at its line in the old text.
    pub site: Site,
    /// What became of its body.
    pub action: Action,
    /// The gas of the old and of the new body on one input, if both were compiled. Each includes
    /// the same caller, so only their difference is the function's.
    pub gas: Option<[u64; 2]>,
}

/// What became of a body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// It is what would be written, but for its formatting.
    Unchanged,
    /// It was empty, or a stale one of ours.
    Written,
    /// It was hand-written, and the new one is proved to behave the same.
    Proved,
    /// It was hand-written, and is replaced without a proof.
    Forced,
    /// It is hand-written and stays, as this input tells it from ours.
    Differs(Box<Difference>),
    /// It is hand-written and stays, as there was no proof, for this reason.
    Unproved(String),
}

impl Action {
    /// Whether the body is replaced.
    pub const fn is_written(&self) -> bool {
        matches!(self, Self::Written | Self::Proved | Self::Forced)
    }

    /// Whether a hand-written body stays.
    pub const fn is_kept(&self) -> bool {
        matches!(self, Self::Differs(_) | Self::Unproved(_))
    }

    /// `written`, `unchanged` or `kept`.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Written | Self::Proved | Self::Forced => "written",
            Self::Differs(_) | Self::Unproved(_) => "kept",
        }
    }
}

impl FilledFunction {
    /// An object with `name`, `action`, the function's place, and whatever else is known.
    pub fn to_json(&self) -> Value {
        let Site { name, container, file, line, .. } = &self.site;
        let mut json = json!({
            "name": name, "action": self.action.name(), "container": container, "file": file, "line": line,
        });
        match &self.action {
            Action::Unchanged | Action::Written => {}
            Action::Proved | Action::Forced => {
                json["proved"] = matches!(self.action, Action::Proved).into()
            }
            Action::Differs(difference) => json["difference"] = difference.to_json(),
            Action::Unproved(reason) => json["reason"] = reason.as_str().into(),
        }
        if let Some([before, after]) = self.gas {
            json["gas"] = json!({ "before": before, "after": after });
        }
        json
    }
}

/// The name, and what there is to say beyond the [action's name](Action::name).
impl fmt::Display for FilledFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.site.qualified_name())?;
        match (&self.action, self.gas) {
            (Action::Unchanged | Action::Written, _) => Ok(()),
            (Action::Proved, Some([old, new])) if old != new => {
                let way = if new < old { "less" } else { "more" };
                write!(f, ": proved the same, for {} gas {way}", old.abs_diff(new))
            }
            (Action::Proved, _) => f.write_str(": proved the same"),
            (Action::Forced, _) => f.write_str(": replaced without a proof"),
            (Action::Differs(difference), _) => {
                write!(f, ": the new body would behave differently{difference}")
            }
            (Action::Unproved(reason), _) => {
                write!(f, ": no proof that the new body behaves the same, as {reason}")
            }
        }
    }
}
