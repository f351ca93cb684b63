//! How a command ends.

use crate::output::{self, ERROR};
use evm_bitfield_syntax::{Diagnostics, Failure};
use serde_json::{Value, json};
use std::fmt::Display;

pub type Result<T = Status> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success,
    /// A bad layout, a mismatch, an incompatible change or a stale file.
    Finding,
    /// Bad usage or unreadable input.
    Unusable,
}

impl Status {
    pub const fn finding_if(found: bool) -> Self {
        if found { Self::Finding } else { Self::Success }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub struct Error {
    pub status: Status,
    /// For standard error, in colour.
    pub rendered: String,
    /// An array of objects, each with a `message`.
    pub json: Value,
}

impl Error {
    pub fn new(status: Status, message: impl Display) -> Self {
        let message = message.to_string();
        let rendered = format!("{ERROR}error{ERROR:#}: {}", output::printable(&message));
        Self { status, rendered, json: json!([{ "message": message }]) }
    }

    pub fn unusable(message: impl Display) -> Self {
        Self::new(Status::Unusable, message)
    }

    pub fn finding(message: impl Display) -> Self {
        Self::new(Status::Finding, message)
    }

    /// For a command whose JSON is a verdict: a program then gets one for a bad file too.
    pub fn also_as_json(self, json: bool) -> Self {
        if json && let Err(error) = output::json(&json!({ "ok": false, "errors": self.json })) {
            return error;
        }
        self
    }
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        let status = if diagnostics.failure() == Failure::BadLayout {
            Status::Finding
        } else {
            Status::Unusable
        };
        Self { status, rendered: diagnostics.render(true), json: json!(*diagnostics) }
    }
}

/// The end of a message about an unknown name: what exists in place of `wanted`.
pub fn choices<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> String {
    format!("; {}", evm_bitfield_core::report::choices(wanted, &known.collect::<Vec<_>>()))
}
