//! Gathers problems while a file is read.

pub(crate) use evm_bitfield_core::report::{Speller, brief, is_hidden};
use std::fmt::Display;

/// More problems than this are only counted, so that a file of nothing but mistakes stays cheap.
const MAX_PROBLEMS: usize = 1000;

/// Some bytes of the decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        let offset = |at| u32::try_from(at).expect("the size limit is far below 4 GiB");
        Self { start: offset(start), end: offset(end) }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One mistake, before it has a line and a column.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Problem {
    pub(crate) span: Span,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    /// The other side of an overlap or a clash, with its label.
    pub(crate) related: Option<(Span, String)>,
    /// The input is not in its format at all, or is over a limit.
    pub(crate) unreadable: bool,
}

impl Problem {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, related: None, unreadable: false }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Replaces the help when there is a near name.
    pub(crate) fn suggest(self, near: Option<&str>) -> Self {
        match near {
            Some(near) => self.help(format!("did you mean `{}`?", brief(near))),
            None => self,
        }
    }

    pub(crate) fn related(self, span: Span, label: impl Into<String>) -> Self {
        Self { related: Some((span, label.into())), ..self }
    }

    pub(crate) fn unreadable(self) -> Self {
        Self { unreadable: true, ..self }
    }
}

/// The problems of one declaration, or of a file as a whole.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub(crate) problems: Vec<Problem>,
    pub(crate) omitted: usize,
}

impl Report {
    pub(crate) fn add(&mut self, problem: Problem) {
        match self.problems.len() {
            // Most reports hold one problem, and a file may have a million reports.
            0 => self.problems = vec![problem],
            // A bad constant comes back from each field that uses it.
            _ if self.problems.last() == Some(&problem) => {}
            1..MAX_PROBLEMS => self.problems.push(problem),
            _ => self.omitted += 1,
        }
    }

    /// The value, or `None` once its problem is noted.
    pub(crate) fn check<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.add(problem)).ok()
    }

    pub(crate) fn include(&mut self, other: &Self) {
        other.problems.iter().for_each(|problem| self.add(problem.clone()));
        self.omitted += other.omitted;
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.problems.is_empty()
    }
}

impl From<Problem> for Report {
    fn from(problem: Problem) -> Self {
        Self { problems: vec![problem], omitted: 0 }
    }
}

/// `` `a`, `b` or `c` ``.
pub(crate) fn one_of(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", names.join(", ")) }
}
