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

/// `; did you mean …?` if one of `known` is near `wanted`, or else a list of them.
pub fn choices<'a>(wanted: &str, known: impl Iterator<Item = &'a str> + Clone) -> String {
    const SHOWN: usize = 16;
    // `sqrtPriceX96` and `sqrt_price_x96` are one name to a reader.
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    let nearest =
        known.clone().map(|name| (strsim::osa_distance(&plain(wanted), &plain(name)), name)).min();
    match nearest {
        Some((distance, name)) if distance <= wanted.len().max(3) / 3 => {
            format!("; did you mean `{name}`?")
        }
        _ => {
            let more = if known.clone().count() > SHOWN { ", ..." } else { "" };
            format!("; there are {}{more}", known.take(SHOWN).collect::<Vec<_>>().join(", "))
        }
    }
}
