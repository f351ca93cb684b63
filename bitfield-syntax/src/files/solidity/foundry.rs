//! Reads the keys of `foundry.toml` that decide how a source is found and compiled.

use crate::files::report::{Problem, Span};
use crate::files::{Diagnostics, Failure, read_text};
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub(super) const MAX_CONFIG_BYTES: usize = 1 << 20;

/// The profile that `FOUNDRY_PROFILE` names, over the default one. A key that neither sets is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Foundry {
    /// The folder of `foundry.toml`.
    pub root: PathBuf,
    pub remappings: Vec<String>,
    pub libs: Option<Vec<String>>,
    /// A version or a path.
    pub solc: Option<String>,
    pub optimizer: Option<bool>,
    pub optimizer_runs: Option<u64>,
    pub via_ir: Option<bool>,
    pub evm_version: Option<String>,
    /// In the form that solc's standard JSON takes.
    pub optimizer_details: Option<serde_json::Value>,
    pub revert_strings: Option<String>,
    /// That of `forge fmt`.
    pub line_length: Option<u64>,
}

impl Foundry {
    /// The project of the nearest folder above `file` that has a `foundry.toml`.
    pub fn around(file: &Path) -> Result<Option<Self>, Diagnostics> {
        let file = super::imports::absolute(file);
        let root = file.ancestors().find(|folder| folder.join("foundry.toml").is_file());
        root.map(Self::open).transpose()
    }

    pub(super) fn open(root: &Path) -> Result<Self, Diagnostics> {
        let path = root.join("foundry.toml");
        let (name, text) = (super::imports::shown(&path), read_text(&path, MAX_CONFIG_BYTES)?);
        let table: Table = text.parse().map_err(|error: toml::de::Error| {
            let span = error.span().unwrap_or_default();
            let problem = Problem::new(Span::new(span.start, span.end), error.message());
            Diagnostics::new(&name, &text.as_str().into(), problem.unreadable().into())
        })?;
        let chosen = std::env::var("FOUNDRY_PROFILE").unwrap_or_default();
        let profiles = [&chosen, "default"].map(|name| table.get("profile")?.get(name));
        let keys = Keys { file: &name, profiles };
        let text = |value: &Value| value.as_str().map(String::from);
        let texts = |value: &Value| value.as_array()?.iter().map(text).collect();
        let count = |value: &Value| u64::try_from(value.as_integer()?).ok();
        let json = |value: &Value| serde_json::to_value(value.as_table()?).ok();
        let own_fmt = profiles.into_iter().flatten().find_map(|profile| profile.get("fmt"));
        let fmt = Keys { file: &name, profiles: [own_fmt, table.get("fmt")] };
        Ok(Self {
            root: root.into(),
            remappings: keys.get(&["remappings"], "a list of strings", texts)?.unwrap_or_default(),
            libs: keys.get(&["libs"], "a list of strings", texts)?,
            solc: keys.get(&["solc", "solc_version"], "a string", text)?,
            optimizer: keys.get(&["optimizer"], "true or false", Value::as_bool)?,
            optimizer_runs: keys.get(&["optimizer_runs"], "a count", count)?,
            via_ir: keys.get(&["via_ir"], "true or false", Value::as_bool)?,
            evm_version: keys.get(&["evm_version"], "a string", text)?,
            optimizer_details: keys.get(&["optimizer_details"], "a table", json)?,
            revert_strings: keys.get(&["revert_strings"], "a string", text)?,
            line_length: fmt.get(&["line_length"], "a count", count)?,
        })
    }
}

struct Keys<'a> {
    file: &'a str,
    /// A key in the first overrides the same key in the second.
    profiles: [Option<&'a Value>; 2],
}

impl Keys<'_> {
    fn get<T>(
        &self,
        names: &[&str],
        expected: &str,
        read: impl Fn(&Value) -> Option<T>,
    ) -> Result<Option<T>, Diagnostics> {
        // forge takes `via-ir` for `via_ir`.
        let spellings = || names.iter().flat_map(|name| [name.to_string(), name.replace('_', "-")]);
        let mut profiles = self.profiles.iter().flatten();
        let found = profiles.find_map(|profile| spellings().find_map(|name| profile.get(name)));
        let wrong = || {
            let message = format!("`{}` in `{}` must be {expected}", names[0], self.file);
            Diagnostics::general(Failure::Unreadable, self.file, message, None)
        };
        found.map(|value| read(value).ok_or_else(wrong)).transpose()
    }
}
