//! What can go wrong, and the wording that several errors share.

use std::fmt::Display;

pub(crate) type BoxedError = Box<dyn std::error::Error + Send + Sync>;

/// Why a file, a path or a value was refused.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text holds no storage layout, or a broken one.
    #[error("{0}")]
    Input(String),
    /// The text holds several contracts, or not the one that was asked for.
    #[error("{0}")]
    Contract(String),
    /// A layout or an enum does not fit the type that it was joined to, or Rust cannot spell it.
    #[error("{0}")]
    Join(String),
    /// A path is malformed, or leads nowhere.
    #[error("cannot resolve `{path}`: {problem}")]
    #[non_exhaustive]
    Path {
        /// The path, up to and including the step that failed.
        path: String,
        /// Why it failed, and what exists there.
        problem: String,
    },
    /// A location cannot give or take a value.
    #[error("`{path}` {problem}")]
    #[non_exhaustive]
    Value {
        /// The location's path.
        path: String,
        /// What it holds, and what was asked of it.
        problem: String,
    },
    /// The source of slots failed. This is its error.
    #[error("the source of slots failed: {0}")]
    Source(BoxedError),
}

/// Some names, quoted. A long list is cut short.
pub(crate) fn list(names: &[impl Display]) -> String {
    const SHOWN: usize = 24;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("`{name}`")).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `sqrtPriceX96`, `sqrt_price_x96` and `_sqrtPriceX96` are one name to a reader.
pub(crate) fn plain_name(name: &str) -> String {
    name.replace('_', "").to_lowercase()
}

/// What exists in place of `wanted`, led by the nearest name if one is near.
pub(crate) fn choices(wanted: &str, names: &[impl AsRef<str>]) -> String {
    let wanted = plain_name(wanted);
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    let nearest = names
        .iter()
        .filter(|name| name.len().abs_diff(wanted.len()) <= wanted.len() + 2)
        .map(|name| (strsim::osa_distance(&wanted, &plain_name(name)), name))
        .filter(|&(distance, _)| distance <= wanted.len() / 3)
        .min();
    match (nearest, &names[..]) {
        (_, []) => "there are none".into(),
        (Some(_), [only]) => format!("did you mean `{only}`?"),
        (None, [only]) => format!("there is only `{only}`"),
        (Some((_, near)), _) => format!("did you mean `{near}`? there are {}", list(&names)),
        (None, _) => format!("there are {}", list(&names)),
    }
}

/// Text from outside, without the characters that would break a line or steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}
